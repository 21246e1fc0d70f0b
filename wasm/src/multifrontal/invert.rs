//! Gauss–Jordan inversion of a panel's pivot block. With the inverse at hand, the rest of the factorisation
//! and both sweeps of a solve are plain products, and row exchanges stay inside this file.

use super::dense::{Column, flush};
use super::symbolic::{PAD, PANEL, padded};
use crate::simd::{Grid, Real, Vector, vectors, vectors_mut};
use std::array::from_fn;

/// The diagonal is the pivot unless an entry below it is this many times larger.
const PIVOT_RATIO: f64 = 8.0;

/// Writes −D⁻¹ to `a`, padded with zeros. Returns a bit for each column whose pivot was lost in rounding and has
/// been replaced by √ε, as in static pivoting (Li and Demmel, 1998).
#[inline(never)]
pub fn negated_inverse<T: Real>(
    (d, stride): (&[T], usize),
    width: usize,
    a: &mut [Column<T>; PANEL],
    spare: &mut Column<T>,
) -> u64 {
    assert!(width <= PANEL);
    let rows = padded(width).min(PANEL);
    let d = Grid::new(d, 0, stride, [rows / T::LANES, width]);
    let (mut exchanged, mut perturbed) = ([0u8; PANEL], 0);
    for v in 0..rows / T::LANES {
        let inside = Vector::first_lanes(width.saturating_sub(v * T::LANES));
        (0..width)
            .for_each(|j| vectors_mut(&mut a[j])[v] = (Vector::ZERO - flush(d.get::<1>(v, j)[0])) & inside);
        (width..rows).for_each(|j| vectors_mut(&mut a[j])[v] = Vector::ZERO);
    }
    for p in 0..width {
        let row = choose_pivot(&a[p], p, width);
        exchanged[p] = row as u8;
        if row != p {
            a[..width].iter_mut().for_each(|column| column.swap(p, row));
        }
        let mut pivot = a[p][p].wide();
        if pivot.abs() < T::EPSILON {
            pivot = T::EPSILON.sqrt().copysign(pivot);
            perturbed |= 1 << p;
        }
        eliminate(a, p, rows, 1.0 / pivot, vectors_mut(spare));
    }
    for p in (0..width).rev().filter(|&p| exchanged[p] as usize != p) {
        (0..width).for_each(|i| a.as_flattened_mut().swap(p * PANEL + i, exchanged[p] as usize * PANEL + i));
    }
    for column in &mut a[..width] {
        vectors_mut(&mut column[..rows]).iter_mut().for_each(|part| *part = flush(*part));
    }
    perturbed
}

#[inline(always)]
fn choose_pivot<T: Real>(column: &Column<T>, p: usize, width: usize) -> usize {
    let size = |i: usize| column[i].wide().abs();
    let bound = Vector::splat(column[p]).abs() * Vector::splat(T::of(PIVOT_RATIO));
    let exceeds = |v: usize| bound.less(vectors(column)[v].abs());
    let first = exceeds(p / T::LANES) & !Vector::first_lanes(p % T::LANES);
    if !(p / T::LANES + 1..width.div_ceil(T::LANES)).map(exceeds).fold(first, |a, b| a | b).any() {
        return p;
    }
    (p..width).fold(p, |best, i| if size(i) > size(best) { i } else { best })
}

/// One step in place: column p of the matrix gives way to column p of the inverse.
#[inline(always)]
fn eliminate<T: Real>(
    a: &mut [Column<T>; PANEL],
    p: usize,
    rows: usize,
    reciprocal: f64,
    factors: &mut [Vector<T>],
) {
    let (own, factors) = (p / T::LANES, &mut factors[..rows / T::LANES]);
    let lane = Vector::first_lanes(p % T::LANES + 1) & !Vector::first_lanes(p % T::LANES);
    let (column, scale) = (vectors_mut(&mut a[p]), Vector::splat(T::of(reciprocal)));
    let own_factor = lane.select(Vector::splat(T::of(-reciprocal)), flush(column[own] * scale));
    for (factor, part) in factors.iter_mut().zip(&mut *column) {
        *factor = flush(std::mem::replace(part, Vector::ZERO) * scale);
    }
    column[own] = Vector::splat(T::of(1.0)) & lane;
    for a in a[..rows].as_chunks_mut::<PAD>().0 {
        let row: [_; PAD] = from_fn(|k| flush(Vector::splat(a[k][p])));
        let kept: [_; PAD] = from_fn(|k| vectors(&a[k])[own] & !lane);
        for (v, &factor) in factors.iter().enumerate() {
            (0..PAD).for_each(|k| vectors_mut(&mut a[k])[v] -= factor * row[k]);
        }
        (0..PAD).for_each(|k| vectors_mut(&mut a[k])[own] = kept[k] - own_factor * row[k]);
    }
}
