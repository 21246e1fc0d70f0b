use super::Level;
use super::block::{Arrow, ArrowSum, Block, Value};
use super::graph::{Edge, Graph};
use super::matrix::Damping;
use crate::testing::{assert_near, noise};

fn value(seed: usize) -> Value {
    let numbers = noise(4, seed);
    Value::from_array(std::array::from_fn(|k| numbers[k] as f32))
}

#[track_caller]
fn assert_same(a: Value, b: Value) {
    assert_near(&a.to_array().map(f64::from), &b.to_array().map(f64::from), 1e-5);
}

#[test]
fn a_saddle_point_block_has_an_inverse() {
    let gradient = Value::from([0.0, 1.0, -2.0, 0.5]);
    let block = Arrow { column: gradient, row: Value::from([3.0, -1.0, 2.0, -0.5]) }.full();
    assert_same(block.inverse().times(block.times(value(1))), value(1));
    let block = Block([1, 2, 3, 4].map(value)).plus(5.0, Block::diagonal(1.0, 1.0));
    assert_same(block.inverse().times(block.times(value(5))), value(5));
}

#[test]
fn an_arrow_acts_as_its_full_block() {
    let (arrow, x) = (Arrow { column: value(1), row: value(2) }, value(3));
    assert_same(ArrowSum::ZERO.plus(&arrow, x).total(), arrow.full().times(x));
    assert_same(arrow.transposed().full().times(x), arrow.full().transposed().times(x));
}

#[test]
fn sweeps_solve_a_ring_of_several_runs() {
    let rows = 3000;
    let beside = |row: usize| [(row + 1) % rows, (row + rows - 1) % rows];
    let graph = Graph::new(rows, |row| beside(row).into_iter().map(|to| Edge { to: to as u32, weight: 1.0 }));
    let mut level = Level::new(3, rows, graph.unwrap()).unwrap();
    let (arrow, own) = (Arrow { column: value(1), row: value(2) }, Block::diagonal(8.0, 8.0));
    level.set_rows(|row, builder| {
        beside(row).into_iter().for_each(|other| builder.add_link(other, arrow, Damping::default()));
        own.plus(2.0, arrow.full())
    });
    level.factor(&mut Level::new(3, 0, Graph::new(0, |_| std::iter::empty()).unwrap()).unwrap());
    for row in 0..rows {
        let [a, b] = beside(row).map(value);
        level.r[row] = own.times(value(row)) + arrow.full().times(a + b);
    }
    level.first_sweep();
    (0..30).for_each(|_| level.sweep(true));
    (0..rows).for_each(|row| assert_same(level.x[row], value(row)));
}

#[test]
#[should_panic(expected = "no reverse")]
fn runs_of_one_colour_may_not_be_linked() {
    let graph = Graph::new(3000, |row| (row == 0).then_some(Edge { to: 2999, weight: 1.0 }).into_iter());
    Level::new(3, 3000, graph.unwrap());
}
