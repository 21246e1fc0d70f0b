//! Dense vector kernels. Sums run over fixed chunks and are added in order, whatever the thread count.

use crate::foreign::{distinct, slice, slice_mut, slices};
use crate::parallel::{Strided, for_parts};
use crate::simd::{Real, f64x2, sum};
use std::array::from_fn;
use wasm_bindgen::prelude::*;

/// Entries to a task: 32 KiB, so that a chunk stays in cache while a whole basis passes over it.
pub const CHUNK: usize = 4096;

/// Over the length of y.
#[inline(always)]
pub fn dot<T: Real>(x: &[T], y: &[f64]) -> f64 {
    let ((x, x_tail), (y, y_tail)) = (x[..y.len()].as_chunks::<8>(), y.as_chunks::<8>());
    let mut partial = [f64x2::ZERO; 4];
    for (x, y) in x.iter().zip(y) {
        (0..4).for_each(|k| partial[k] += T::pair(x, 2 * k) * f64::pair(y, 2 * k));
    }
    let tail: f64 = x_tail.iter().zip(y_tail).map(|(x, y)| x.wide() * y).sum();
    sum((partial[0] + partial[1]) + (partial[2] + partial[3])) + tail
}

/// Sets y to `pair` of itself and of K vectors, two entries at a time.
#[inline(always)]
fn update<T: Real, const K: usize>(y: &mut [f64], x: [&[T]; K], pair: impl Fn(f64x2, [f64x2; K]) -> f64x2) {
    // Eight entries to a turn share the cost of the pointers.
    let (len, (groups, tail)) = (y.len(), y.as_chunks_mut::<8>());
    let mut inputs = [&[][..]; K];
    (0..K).for_each(|k| inputs[k] = &x[k].as_chunks::<8>().0[..groups.len()]);
    for i in 0..groups.len() {
        for (p, y) in groups[i].as_chunks_mut().0.iter_mut().enumerate() {
            *y = pair((*y).into(), from_fn(|k| T::pair(&inputs[k][i], 2 * p))).to_array();
        }
    }
    for (y, i) in tail.iter_mut().zip(len - len % 8..) {
        *y = pair(f64x2::splat(*y), from_fn(|k| f64x2::splat(x[k][i].wide()))).to_array()[0];
    }
}

/// y += sign Σ a_k x(k), with one pass over y for every four terms.
#[inline(always)]
pub fn add_terms<'a, T: Real>(y: &mut [f64], sign: f64, a: &[f64], x: impl Fn(usize) -> &'a [T]) {
    #[inline(never)]
    fn add<T: Real, const K: usize>(y: &mut [f64], terms: [(f64, &[T]); K]) {
        let a: [f64x2; K] = from_fn(|k| f64x2::splat(terms[k].0));
        update::<T, K>(y, from_fn(|k| terms[k].1), |y, x| (0..K).fold(y, |sum, k| sum + x[k] * a[k]));
    }
    for first in (0..a.len()).step_by(4) {
        let term = |k: usize| (sign * a[first + k], x(first + k));
        match a.len() - first {
            1 => add::<T, 1>(y, from_fn(term)),
            2 => add::<T, 2>(y, from_fn(term)),
            3 => add::<T, 3>(y, from_fn(term)),
            _ => add::<T, 4>(y, from_fn(term)),
        }
    }
}

/// `partial` holds a number for each of `totals`, chunk after chunk.
pub fn add_up(partial: &[f64], totals: &mut [f64]) {
    let count = totals.len();
    (0..count).for_each(|k| totals[k] = partial.iter().skip(k).step_by(count).sum());
}

/// Doubles of scratch space that the sums below need, for each sum.
#[wasm_bindgen]
pub fn vector_chunks(n: usize) -> usize {
    n.div_ceil(CHUNK)
}

/// out_k = basis_k · y for k < count.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn vector_dots(
    n: usize,
    basis: *const usize,
    count: usize,
    y: *const f64,
    out: *mut f64,
    scratch: *mut f64,
) {
    // SAFETY: the contract of `foreign`.
    let (basis, y, out, partial) = unsafe {
        (
            slices::<f64>(basis, count, n),
            slice(y, n),
            slice_mut(out, count),
            slice_mut(scratch, vector_chunks(n) * count),
        )
    };
    for_parts(Strided(partial, count.max(1)), 1, |chunk, Strided(sums, _)| {
        let (first, y) = (chunk * CHUNK, &y[chunk * CHUNK..n.min((chunk + 1) * CHUNK)]);
        sums.iter_mut().enumerate().for_each(|(k, sum)| *sum = dot(&basis(k)[first..], y));
    });
    add_up(partial, out);
}

/// y += Σ coefficients_k basis_k. Returns the new y · y.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn vector_accumulate(
    n: usize,
    basis: *const usize,
    count: usize,
    coefficients: *const f64,
    y: *mut f64,
    scratch: *mut f64,
) -> f64 {
    // SAFETY: the contract of `foreign`.
    let (basis, a, y, partial) = unsafe {
        (
            slices::<f64>(basis, count, n),
            slice(coefficients, count),
            slice_mut(y, n),
            slice_mut(scratch, vector_chunks(n)),
        )
    };
    for_parts((Strided(y, CHUNK), &mut *partial), 1, |chunk, (Strided(y, _), square)| {
        add_terms(y, 1.0, a, |k| &basis(k)[chunk * CHUNK..]);
        square[0] = dot(y, y);
    });
    partial.iter().sum()
}

/// out = a x + b y.
///
/// # Safety
/// See [`crate::foreign`]. Any of the three may be the same vector.
#[wasm_bindgen]
pub unsafe fn vector_combine(n: usize, a: f64, x: *const f64, b: f64, y: *const f64, out: *mut f64) {
    // SAFETY: the contract of `foreign`.
    let (x, y, out) = unsafe { (distinct(x, out, n), distinct(y, out, n), slice_mut(out, n)) };
    for_parts(out, CHUNK, |first, out| {
        let (a, b) = (f64x2::splat(a), f64x2::splat(b));
        match (x, y) {
            (Some(x), Some(y)) => update(out, [&x[first..], &y[first..]], |_, [x, y]| x * a + y * b),
            (Some(x), None) => update(out, [&x[first..]], |y, [x]| x * a + y * b),
            (None, Some(y)) => update(out, [&y[first..]], |x, [y]| x * a + y * b),
            (None, None) => update::<f64, 0>(out, [], |x, []| x * a + x * b),
        }
    });
}

/// out = a x.
///
/// # Safety
/// See [`crate::foreign`]. The two may be the same vector.
#[wasm_bindgen]
pub unsafe fn vector_scale(n: usize, a: f64, x: *const f64, out: *mut f64) {
    // SAFETY: the contract of `foreign`.
    let (x, out) = unsafe { (distinct(x, out, n), slice_mut(out, n)) };
    for_parts(out, CHUNK, |first, out| match (x, f64x2::splat(a)) {
        (Some(x), a) => update(out, [&x[first..]], |_, [x]| x * a),
        (None, a) => update::<f64, 0>(out, [], |x, []| x * a),
    });
}
