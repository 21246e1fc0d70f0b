//! Gauss–Jordan inversion of a panel's pivot block. With the inverse at hand, the rest of the factorisation
//! and both sweeps of a solve are plain products, and row exchanges stay inside this file.

use super::dense::{Block, Scratch, copy_flushed};
use super::real::{Lanes, Real, ZERO, and, and_not, first_lanes, load, select, store};
use super::symbolic::{PAD, PANEL, padded};

/// The diagonal is the pivot unless an entry below it is this many times larger.
const PIVOT_RATIO: f64 = 8.0;

/// Writes −D⁻¹, padded with zeros, to `out` with stride `PANEL`. Returns a bit for each column whose pivot
/// was lost in rounding and has been replaced by √ε, as in static pivoting (Li and Demmel, 1998).
#[inline(never)]
pub unsafe fn negated_inverse<T: Real>(d: Block<T>, width: usize, out: *mut T) -> u64 {
    let a = Block { pointer: out, stride: PANEL };
    let rows = padded(width);
    let (mut exchanged, mut perturbed) = ([0u8; PANEL], 0);
    unsafe {
        for i in (0..rows).step_by(T::LANES) {
            let inside = first_lanes::<T>(width.saturating_sub(i).min(T::LANES));
            (0..width).for_each(|j| store(a.at(i, j), and(T::sub(ZERO, T::flush(load(d.at(i, j)))), inside)));
            (width..rows).for_each(|j| store(a.at(i, j), ZERO));
        }
        for p in 0..width {
            let row = choose_pivot(a, p, width);
            exchanged[p] = row as u8;
            if row != p {
                (0..width).for_each(|j| std::ptr::swap(a.at(p, j), a.at(row, j)));
            }
            let mut pivot = (*a.at(p, p)).wide();
            if pivot.abs() < T::EPSILON {
                pivot = T::EPSILON.sqrt().copysign(pivot);
                perturbed |= 1 << p;
            }
            eliminate(out, p, rows, T::of(1.0 / pivot));
        }
        for p in (0..width).rev().filter(|&p| exchanged[p] as usize != p) {
            (0..width).for_each(|i| std::ptr::swap(a.at(i, p), a.at(i, exchanged[p] as usize)));
        }
        copy_flushed(a, a, rows, width);
    }
    perturbed
}

#[inline(always)]
unsafe fn choose_pivot<T: Real>(a: Block<T>, p: usize, width: usize) -> usize {
    unsafe {
        let size = |i: usize| (*a.at(i, p)).wide().abs();
        let bound = T::mul(T::abs((*a.at(p, p)).splat()), T::of(PIVOT_RATIO).splat());
        let exceeds = |i: usize| T::less(bound, T::abs(load(a.at(i, p))));
        let own = p - p % T::LANES;
        let first = and_not(exceeds(own), first_lanes::<T>(p - own));
        if !(own + T::LANES..width).step_by(T::LANES).map(exceeds).fold(first, |a, b| a | b).any() {
            return p;
        }
        (p..width).fold(p, |best, i| if size(i) > size(best) { i } else { best })
    }
}

/// One step in place: column p of the matrix gives way to column p of the inverse.
#[inline(always)]
unsafe fn eliminate<T: Real>(a: *mut T, p: usize, rows: usize, reciprocal: T) {
    let a = Block { pointer: a, stride: PANEL };
    let own = p - p % T::LANES;
    let lane: Lanes = and_not(first_lanes::<T>(p - own + 1), first_lanes::<T>(p - own));
    let mut factors = Scratch::<T, 1>::uninit();
    let factors = factors.pointer();
    unsafe {
        let own_factor =
            select((-reciprocal).splat(), T::flush(T::mul(load(a.at(own, p)), reciprocal.splat())), lane);
        for i in (0..rows).step_by(T::LANES) {
            store(factors.add(i), T::flush(T::mul(load(a.at(i, p)), reciprocal.splat())));
            store(a.at(i, p), ZERO);
        }
        store(a.at(own, p), and(T::of(1.0).splat(), lane));
        for j in (0..rows).step_by(PAD) {
            let a = a.from(0, j);
            let row: [Lanes; PAD] = std::array::from_fn(|k| T::flush((*a.at(p, k)).splat()));
            let kept: [Lanes; PAD] = std::array::from_fn(|k| and_not(load(a.at(own, k)), lane));
            for i in (0..rows).step_by(T::LANES) {
                let factor = load(factors.add(i));
                (0..PAD).for_each(|k| store(a.at(i, k), T::sub(load(a.at(i, k)), T::mul(factor, row[k]))));
            }
            (0..PAD).for_each(|k| store(a.at(own, k), T::sub(kept[k], T::mul(own_factor, row[k]))));
        }
    }
}
