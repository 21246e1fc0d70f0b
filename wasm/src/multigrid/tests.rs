use super::block::{Arrow, ArrowSum, Block, Value};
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
