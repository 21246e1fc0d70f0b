//! The two sweeps of a solve. Going up, each front hands its parent a vector, as it did a Schur complement, so
//! threads never add to the same entry. Going down, it reads what its ancestors have solved.

use super::Numeric;
use super::assemble::clear;
use super::dense::{
    Scratch, subtract_lower, subtract_lower_transposed, subtract_upper, subtract_upper_transposed,
};
use super::real::{Real, ZERO, and, first_lanes, load, select, store};
use super::symbolic::{PAD, Panel, padded};
use crate::parallel::{Shared, for_chunks, for_each, threads};
use crate::simd::f64x2;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The largest entry of the scaled right-hand side. Well above one, so that few entries are negligible,
/// and far enough below overflow for any solution that single precision can resolve.
const RIGHT_SIDE_SIZE: f64 = (1u64 << 30) as f64;

/// Entries to a task, when looking for the largest.
const CHUNK: usize = 8192;
/// Block rows to a task, when permuting.
const ROW_CHUNK: usize = 2048;

/// A vector of the caller's, and the scales between it and the factors.
#[derive(Clone, Copy)]
struct Scaled {
    values: Shared<f64>,
    scales: Shared<f64>,
    factor: f64,
}

/// It passes over NaN, which reaches the solution anyway.
#[inline(never)]
fn largest_product(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_tail), (b, b_tail)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut most = [f64x2::ZERO; 2];
    for (a, b) in a.iter().zip(b) {
        for k in 0..2 {
            let size = (f64x2::from([a[2 * k], a[2 * k + 1]]) * f64x2::from([b[2 * k], b[2 * k + 1]])).abs();
            most[k] = most[k].simd_lt(size).select(size, most[k]);
        }
    }
    let most = most.iter().flat_map(|pair| pair.to_array()).fold(0.0, f64::max);
    a_tail.iter().zip(b_tail).fold(most, |most, (a, b)| most.max((a * b).abs()))
}

impl<T: Real> Numeric<'_, T> {
    /// z = A⁻¹ r, or A⁻ᵀ r. The two may be the same vector.
    pub unsafe fn solve(&self, r: *mut f64, z: *mut f64, transposed: bool) {
        let (rows, columns) = (&self.storage.row_scales, &self.storage.column_scales);
        let (before, after) = if transposed { (columns, rows) } else { (rows, columns) };
        let (r, largest) = (Shared(r), AtomicU64::new(0));
        for_chunks(before.len(), CHUNK, &|range| {
            largest.fetch_max(
                largest_product(unsafe { r.slice(range.clone()) }, &before[range]).to_bits(),
                Relaxed,
            );
        });
        let size = (f64::from_bits(largest.into_inner()) / RIGHT_SIDE_SIZE).max(f64::MIN_POSITIVE);
        let input = Scaled { values: r, scales: Shared(before.as_ptr().cast_mut()), factor: 1.0 / size };
        let output = Scaled { values: Shared(z), scales: Shared(after.as_ptr().cast_mut()), factor: size };
        let (b, rows) = (self.symbolic.block, self.symbolic.order.len());
        for_chunks(rows, ROW_CHUNK, &|range| unsafe {
            match b {
                3 => self.permute_in::<3>(input, range),
                4 => self.permute_in::<4>(input, range),
                _ => self.permute_in::<0>(input, range),
            }
        });
        unsafe {
            match b {
                3 => self.sweep::<3>(transposed),
                4 => self.sweep::<4>(transposed),
                _ => self.sweep::<0>(transposed),
            }
        }
        for_chunks(rows, ROW_CHUNK, &|range| unsafe {
            match b {
                3 => self.permute_out::<3>(output, range),
                4 => self.permute_out::<4>(output, range),
                _ => self.permute_out::<0>(output, range),
            }
        });
    }

    /// A pass of its own reads the caller's vector in sequence; the fronts would each wait for their parts.
    /// `B`, here and below, is the block size if that is known when compiling, and otherwise zero.
    #[inline(never)]
    unsafe fn permute_in<const B: usize>(&self, input: Scaled, rows: Range<usize>) {
        let (solution, b) = (self.solution(0), if B == 0 { self.symbolic.block } else { B });
        for (row, &place) in rows.clone().zip(&self.symbolic.place[rows]) {
            for (c, k) in (0..b).map(|c| (c, row * b + c)) {
                unsafe {
                    let value = input.values.get(k) * input.scales.get(k) * input.factor;
                    *solution.add(place as usize * b + c) = T::of(value);
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn permute_out<const B: usize>(&self, output: Scaled, rows: Range<usize>) {
        let (solution, b) = (self.solution(0), if B == 0 { self.symbolic.block } else { B });
        for (row, &place) in rows.clone().zip(&self.symbolic.place[rows]) {
            for (c, k) in (0..b).map(|c| (c, row * b + c)) {
                unsafe {
                    let value = (*solution.add(place as usize * b + c)).wide();
                    *output.values.at(k) = value * output.factor * output.scales.get(k);
                }
            }
        }
    }

    unsafe fn sweep<const B: usize>(&self, transposed: bool) {
        let up = |f: usize| unsafe { self.forward::<B>(f, transposed) };
        let down = |f: usize| unsafe { self.backward::<B>(f, transposed) };
        if threads() == 1 {
            (0..self.symbolic.fronts.len()).for_each(up);
            return (0..self.symbolic.fronts.len()).rev().for_each(down);
        }
        let (tasks, levels) = (&self.schedule.tasks, &self.schedule.levels);
        for_each(tasks.len(), &|t| tasks[t].clone().for_each(up));
        levels.iter().for_each(|level| for_each(level.len(), &|i| up(level[i] as usize)));
        levels.iter().rev().for_each(|level| for_each(level.len(), &|i| down(level[i] as usize)));
        for_each(tasks.len(), &|t| tasks[t].clone().rev().for_each(down));
    }

    #[inline(never)]
    unsafe fn forward<const B: usize>(&self, f: usize, transposed: bool) {
        let symbolic = self.symbolic;
        let (front, b) = (&symbolic.fronts[f], if B == 0 { symbolic.block } else { B });
        let w = self.thread_space().vector.pointer::<T>();
        unsafe {
            let (own, head) = (self.solution(front.blocks.start * b), padded(front.pivots));
            take_pivots(own, front.pivots, w);
            clear(w.add(head), front.size + PAD - head);
            for &child in symbolic.children.neighbours(f as u32) {
                let update = self.update_vector(child as usize);
                for (i, &row) in
                    symbolic.in_parent[symbolic.fronts[child as usize].border.clone()].iter().enumerate()
                {
                    (0..b).for_each(|c| *w.add(row as usize * b + c) += *update.add(i * b + c));
                }
            }
            for index in 0..symbolic.panel_count(front) {
                let panel = symbolic.panel(front, index);
                self.forward_panel(&panel, w.add(panel.first), own.add(panel.first), transposed);
            }
            let (border, update) = (w.add(front.pivots), self.update_vector(f));
            (0..front.size - front.pivots)
                .step_by(T::LANES)
                .for_each(|i| store(update.add(i), T::flush(load(border.add(i)))));
        }
    }

    /// Eliminates the panel's pivots, at the head of `w`, from the rest of it, and saves them in `saved`.
    #[inline(always)]
    unsafe fn forward_panel(&self, panel: &Panel, w: *mut T, saved: *mut T, transposed: bool) {
        let &Panel { width, rest, .. } = panel;
        let (mut x, mut y) = (Scratch::<T, 1>::uninit(), Scratch::<T, 1>::uninit());
        let (x, y) = (x.pointer(), y.pointer());
        unsafe {
            take_pivots(w, width, x);
            if transposed {
                clear(y, padded(width));
                subtract_upper_transposed(self.upper(panel).from(0, rest), width, x, y);
                take_pivots(y, width, x);
                subtract_upper_transposed(self.upper(panel), rest, x, w.add(width));
            } else {
                subtract_lower(self.lower(panel).pointer, padded(rest), width, x, w.add(width));
            }
            copy(x, saved, width);
        }
    }

    #[inline(never)]
    unsafe fn backward<const B: usize>(&self, f: usize, transposed: bool) {
        let symbolic = self.symbolic;
        let (front, b) = (&symbolic.fronts[f], if B == 0 { symbolic.block } else { B });
        let w = self.thread_space().vector.pointer::<T>();
        unsafe {
            let (solution, border) = (self.solution(0), w.add(front.pivots));
            for (i, &place) in symbolic.border[front.border.clone()].iter().enumerate() {
                // What overhangs a block is overwritten by the next, or by the zeros after the last.
                let (from, to) = (solution.add(place as usize * b), border.add(i * b));
                (0..b).step_by(T::LANES).for_each(|c| store(to.add(c), load(from.add(c))));
            }
            (0..PAD).for_each(|i| *w.add(front.size + i) = T::default());
            let own = self.solution(front.blocks.start * b);
            for index in (0..symbolic.panel_count(front)).rev() {
                let panel = symbolic.panel(front, index);
                self.backward_panel(&panel, w.add(panel.first), own.add(panel.first), transposed);
            }
            copy(w, own, front.pivots);
        }
    }

    /// Solves for the panel's pivots, at the head of `w`, from the rest of it and what the forward sweep saved.
    #[inline(always)]
    unsafe fn backward_panel(&self, panel: &Panel, w: *mut T, saved: *const T, transposed: bool) {
        let &Panel { width, rest, .. } = panel;
        let (mut x, mut y) = (Scratch::<T, 1>::uninit(), Scratch::<T, 1>::uninit());
        let (x, y) = (x.pointer(), y.pointer());
        unsafe {
            if transposed {
                take_pivots(saved, width, y);
                subtract_lower_transposed(self.lower(panel).pointer, rest, width, w.add(width), y);
            } else {
                take_pivots(saved, width, x);
                subtract_upper(self.upper(panel), rest, w.add(width), x);
                for i in (0..padded(width)).step_by(T::LANES) {
                    store(x.add(i), T::flush(load(x.add(i))));
                    store(y.add(i), ZERO);
                }
                subtract_upper(self.upper(panel).from(0, rest), width, x, y);
            }
            for i in (0..width).step_by(T::LANES) {
                store(
                    w.add(i),
                    select(T::flush(load(y.add(i))), load(w.add(i)), first_lanes::<T>(width - i)),
                );
            }
        }
    }
}

/// Copies `width` scalars without the negligible ones, and pads them with zeros.
#[inline(always)]
unsafe fn take_pivots<T: Real>(from: *const T, width: usize, to: *mut T) {
    for i in (0..padded(width)).step_by(T::LANES) {
        let inside = first_lanes::<T>(width.saturating_sub(i));
        unsafe { store(to.add(i), T::flush(and(load(from.add(i)), inside))) }
    }
}

/// Written so that it stays a loop: `memory.copy` calls out of WASM, which costs more than a short copy.
#[inline(always)]
unsafe fn copy<T: Real>(from: *const T, to: *mut T, len: usize) {
    unsafe {
        if len < T::LANES {
            return (0..len).for_each(|i| to.add(i).write_volatile(*from.add(i)));
        }
        let last = len - T::LANES;
        for i in (0..len).step_by(T::LANES).map(|i| i.min(last)) {
            store(to.add(i), load(from.add(i)));
        }
    }
}
