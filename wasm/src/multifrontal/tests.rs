use super::invert::negated_inverse;
use super::symbolic::PANEL;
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
