use super::dense::update_columns;
use super::invert::negated_inverse;
use super::symbolic::{PAD, PANEL};
use crate::simd::{Grid, Scatter, Vector};
use crate::testing::{assert_near, noise};

/// −D⁻¹ with stride `PANEL`, for a D with that stride, and the columns whose pivots were lost.
fn invert(d: &[f64], width: usize) -> (Vec<f64>, u64) {
    let mut out = [[0.0; PANEL]; PANEL];
    let lost = negated_inverse((d, PANEL), width, &mut out, &mut [0.0; PANEL]);
    (out.concat(), lost)
}

#[test]
fn a_panel_with_a_zero_diagonal_is_inverted() {
    for width in 2..=PANEL {
        let mut d = noise(PANEL * PANEL, width);
        d.iter_mut().step_by(PANEL + 1).for_each(|entry| *entry = 0.0);
        let (out, lost) = invert(&d, width);
        assert_eq!(lost, 0);
        for j in 0..width {
            let entry = |i: usize| (0..width).map(|k| d[k * PANEL + i] * out[j * PANEL + k]).sum();
            let identity: Vec<f64> = (0..width).map(|i| -f64::from(i == j)).collect();
            assert_near(&(0..width).map(entry).collect::<Vec<_>>(), &identity, 1e-9);
        }
    }
}

#[test]
fn a_singular_panel_reports_its_lost_pivots() {
    assert_eq!(invert(&[1.0; PANEL * PANEL], 3).1, 0b110);
}

#[test]
fn the_micro_kernel_subtracts_a_product() {
    let (rows, width) = (12, 7);
    let (lower, b, mut c) = (noise(rows * width, 1), noise(PAD * PANEL, 2), noise(rows * PAD, 3));
    let entry = |i: usize, k: usize| lower[i / 4 * 4 * width + 4 * k + i % 4];
    let product = |at: usize| (0..width).map(|k| entry(at % rows, k) * b[at / rows * PANEL + k]).sum::<f64>();
    let expected: Vec<f64> = (0..c.len()).map(|at| c[at] - product(at)).collect();
    let grid = Grid::new_mut(&mut c, 0, rows, [rows / 2, PAD]);
    update_columns(&lower, width, b.as_chunks().0.first_chunk().unwrap(), grid, grid);
    assert_near(&c, &expected, 1e-14);
}

#[test]
#[should_panic(expected = "outside its array")]
fn a_dense_block_must_fit_its_array() {
    Grid::new(&[0f32; 19], 0, 12, [2, 2]);
}

#[test]
#[should_panic(expected = "outside its array")]
fn a_scatter_must_fit_its_target() {
    let mut scatter = Scatter::with_capacity(1).unwrap();
    scatter.push(Vector::<f32>::first_lanes(4), 0, 1);
    scatter.add((&[0f32; 16], 0, 0), &mut [0.0; 8], [1]);
}
