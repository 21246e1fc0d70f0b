//! Weighted least-squares polynomials, as weights on the samples: the fit at the origin is Σ weight · sample.
//!
//! Monomials are made orthonormal one by one, so that each degree refines the one below, and a monomial that the
//! samples cannot tell from earlier ones is left out.

use crate::foreign::{slice, slice_mut};
use crate::simd::{f64x2, sum};
use wasm_bindgen::prelude::*;

/// By degree, the most that Σ|weight| may be. It is the factor by which errors in the samples can grow.
/// A quadratic may extrapolate into a corner; a cubic is used only where it is surrounded by samples.
const GREATEST_GAIN: [f64; 4] = [f64::INFINITY, 50.0, 20.0, 2.5];

/// A monomial is dependent when less than this part of it is new.
const INDEPENDENCE: f64 = 1e-3;

/// A number for each sample, two at a time.
type Column = Vec<f64x2>;

#[inline(never)]
fn dot(a: &[f64x2], b: &[f64x2]) -> f64 {
    sum(a.iter().zip(b).fold(f64x2::ZERO, |sum, (&a, &b)| sum + a * b))
}

#[inline(never)]
fn add_multiple(to: &mut [f64x2], factor: f64, from: &[f64x2]) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to += from * factor);
}

#[inline(never)]
fn product(a: &[f64x2], b: &[f64x2]) -> Column {
    a.iter().zip(b).map(|(&a, &b)| a * b).collect()
}

#[inline(never)]
fn column(count: usize, entry: &dyn Fn(usize) -> f64) -> Column {
    let padded = |i: usize| if i < count { entry(i) } else { 0.0 };
    (0..count.div_ceil(2)).map(|pair| f64x2::from([padded(2 * pair), padded(2 * pair + 1)])).collect()
}

/// `offsets` are the samples' positions from the point of interest, in units of the local spacing.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn fit_weights(count: usize, dimension: usize, degree: usize, offsets: *const f64, out: *mut f64) {
    // SAFETY: the contract of `foreign`.
    let (offsets, out) = unsafe { (slice(offsets, count * dimension), slice_mut(out, count)) };
    let axes: Vec<Column> = (0..dimension).map(|a| column(count, &|i| offsets[i * dimension + a])).collect();
    // The root of the weight. It falls faster than a cubic grows, so that distant samples add little error.
    let square = |i: usize| offsets[i * dimension..][..dimension].iter().map(|x| x * x).sum::<f64>();
    let roots = column(count, &|i| (1.0 + square(i)).powi(-2));
    let least = INDEPENDENCE * dot(&roots, &roots);
    // Those of one degree, each with the last axis in it.
    let mut monomials = vec![(roots.clone(), 0)];
    // Each with its value at the origin.
    let mut basis: Vec<(Column, f64)> = Vec::new();
    let mut result = vec![f64x2::ZERO; roots.len()];
    for (present, &gain) in GREATEST_GAIN.iter().enumerate().take(degree + 1) {
        for (monomial, first) in std::mem::take(&mut monomials) {
            if present < degree {
                (first..dimension).for_each(|axis| monomials.push((product(&monomial, &axes[axis]), axis)));
            }
            let (size, mut rest, mut value) =
                (dot(&monomial, &monomial).max(least), monomial, f64::from(present == 0));
            for (known, at_origin) in &basis {
                let overlap = dot(&rest, known);
                add_multiple(&mut rest, -overlap, known);
                value -= overlap * at_origin;
            }
            let remainder = dot(&rest, &rest);
            if remainder > INDEPENDENCE * INDEPENDENCE * size {
                let scale = 1.0 / remainder.sqrt();
                rest.iter_mut().for_each(|entry| *entry *= scale);
                add_multiple(&mut result, value * scale, &rest);
                basis.push((rest, value * scale));
            }
        }
        let weights = product(&roots, &result);
        if weights.iter().map(|pair| sum(pair.abs())).sum::<f64>() > gain {
            break;
        }
        out.iter_mut().enumerate().for_each(|(i, out)| *out = weights[i / 2].to_array()[i % 2]);
    }
}
