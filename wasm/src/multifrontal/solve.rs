//! The two sweeps of a solve. Going up, each front hands its parent a vector, as it did a Schur complement, so
//! threads never add to the same entry. Going down, it reads what its ancestors have solved.

use super::dense::{Spare, clear, flush};
use super::dense::{subtract_lower, subtract_lower_transposed, subtract_upper, subtract_upper_transposed};
use super::schedule::{Schedule, Task};
use super::storage::{Arrays, Storage, ThreadSpace, own_space};
use super::symbolic::{PAD, Panel, Symbolic, padded};
use crate::block::{ANY, part, part_mut, size, with_size};
use crate::parallel::{Strided, for_chunks, for_items, for_parts};
use crate::simd::{Real, Vector, f64x2, vectors, vectors_mut};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The largest entry of the scaled right-hand side. Well above one, so that few entries are negligible,
/// and far enough below overflow for any solution that single precision can resolve.
const RIGHT_SIDE_SIZE: f64 = (1u64 << 30) as f64;

/// Entries to a task, when looking for the largest.
const CHUNK: usize = 8192;
/// Block rows to a task, when permuting.
const ROW_CHUNK: usize = 2048;

/// It passes over NaN, which reaches the solution anyway.
#[inline(never)]
fn largest_product(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_tail), (b, b_tail)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut most = [f64x2::ZERO; 2];
    for (a, b) in a.iter().zip(b) {
        for k in 0..2 {
            most[k] = most[k].fast_max((f64::pair(a, 2 * k) * f64::pair(b, 2 * k)).abs());
        }
    }
    let most = most.iter().flat_map(|pair| pair.to_array()).fold(0.0, f64::max);
    a_tail.iter().zip(b_tail).fold(most, |most, (a, b)| most.max((a * b).abs()))
}

/// z = A⁻¹ r or A⁻ᵀ r, in place if there is no r.
pub fn solve<T: Real>(
    symbolic: &Symbolic,
    schedule: &Schedule,
    storage: &mut Storage,
    r: Option<&[f64]>,
    z: &mut [f64],
    transposed: bool,
) {
    let (rows, columns) = (&*storage.row_scales, &*storage.column_scales);
    let (before, after) = if transposed { (columns, rows) } else { (rows, columns) };
    let (r, largest, b) = (r.unwrap_or(z), AtomicU64::new(0), symbolic.block);
    for_chunks(before.len(), CHUNK, &|range| {
        largest.fetch_max(largest_product(&r[range.clone()], &before[range]).to_bits(), Relaxed);
    });
    let size = (f64::from_bits(largest.into_inner()) / RIGHT_SIDE_SIZE).max(f64::MIN_POSITIVE);
    let Arrays { lower, upper, solution, shared, threads } = &mut storage.arrays;
    let (solution, updates) =
        (&mut solution.get_mut::<T>()[..symbolic.order.len() * b], shared.vectors.get_mut());
    for_parts(
        Strided(solution, b),
        ROW_CHUNK,
        |first, Strided(part, _)| with_size!(b, [3, 4], B => permute_in::<T, B>(b, &symbolic.order[first..], (r, before, 1.0 / size), part)),
    );
    let sweeps = Sweeps { symbolic, schedule, lower: lower.get(), upper: upper.get(), transposed };
    for tasks in
        schedule.stages.iter().map(|stage| &schedule.tasks[stage.clone()]).filter(|tasks| !tasks.is_empty())
    {
        let (below, mut updates) = updates.split_at_mut(tasks[0].vectors.start);
        let parts = cut(tasks, b, solution)
            .map(|part| (updates.split_off_mut(..part.0.vectors.len()).unwrap(), part));
        for_items(parts, |(updates, (task, own))| {
            let forward = with_size!(b, [3, 4], B => Sweeps::forward::<B>);
            forward(&sweeps, task, own, (below, updates), &mut own_space(threads));
        });
    }
    for tasks in schedule.stages.iter().rev().map(|stage| &schedule.tasks[stage.clone()]) {
        let end = tasks.last().map_or(0, |task| task.places.end);
        let (solution, above) = solution.split_at_mut(end * b);
        for_items(cut(tasks, b, solution), |(task, own)| {
            let backward = with_size!(b, [3, 4], B => Sweeps::backward::<B>);
            backward(&sweeps, task, own, (end, above), &mut own_space(threads));
        });
    }
    for_parts(Strided(z, b), ROW_CHUNK, |first, Strided(z, _)| {
        let scales = &after[first * b..];
        with_size!(b, [3, 4], B => permute_out::<T, B>(b, &symbolic.place[first..], (solution, scales, size), z))
    });
}

/// The tasks of a stage, each with its part of the solution.
fn cut<'a, T>(
    tasks: &'a [Task],
    b: usize,
    solution: &'a mut [T],
) -> impl ExactSizeIterator<Item = (&'a Task, &'a mut [T])> {
    let mut rest = &mut solution[tasks.first().map_or(0, |task| task.places.start * b)..];
    tasks.iter().map(move |task| (task, rest.split_off_mut(..task.places.len() * b).unwrap()))
}

/// In a pass of its own the loads overlap; the fronts would each wait for their parts.
#[inline(never)]
fn permute_in<T: Real, const B: usize>(
    b: usize,
    order: &[u32],
    (r, scales, factor): (&[f64], &[f64], f64),
    solution: &mut [T],
) {
    let (b, scales) = (size::<B>(b), &scales[..r.len()]);
    for (place, &row) in solution.chunks_exact_mut(b).zip(order) {
        let (r, scales) = (part::<B, _>(b, r, row as usize), part::<B, _>(b, scales, row as usize));
        (0..b).for_each(|c| place[c] = T::of(r[c] * scales[c] * factor));
    }
}

#[inline(never)]
fn permute_out<T: Real, const B: usize>(
    b: usize,
    places: &[u32],
    (solution, scales, factor): (&[T], &[f64], f64),
    z: &mut [f64],
) {
    let b = size::<B>(b);
    for ((z, scales), &place) in z.chunks_exact_mut(b).zip(scales.chunks_exact(b)).zip(places) {
        let values = part::<B, _>(b, solution, place as usize);
        (0..b).for_each(|c| z[c] = values[c].wide() * factor * scales[c]);
    }
}

struct Sweeps<'a, T> {
    symbolic: &'a Symbolic,
    schedule: &'a Schedule,
    lower: &'a [T],
    upper: &'a [T],
    transposed: bool,
}

impl<T: Real> Sweeps<'_, T> {
    /// `own` is the task's part of the solution. Of the shared vectors, `below` are those of earlier stages, and
    /// `updates` the task's.
    #[inline(never)]
    fn forward<const B: usize>(
        &self,
        task: &Task,
        own: &mut [T],
        (below, updates): (&[T], &mut [T]),
        space: &mut ThreadSpace,
    ) {
        let (symbolic, slots) = (self.symbolic, &self.schedule.slots);
        let (b, scratch) = (size::<B>(symbolic.block), space.stack.scratch.scratch().1);
        let (w, stack) = (space.vector.get_mut(), space.stack.vectors.get_mut());
        for (front, f) in symbolic.fronts[task.fronts.clone()].iter().zip(task.fronts.start..) {
            let (own, head) =
                (&mut own[(front.blocks.start - task.places.start) * b..], padded(front.pivots));
            take_pivots(own, front.pivots, w);
            clear(&mut w[head..], front.size + PAD - head);
            for child in symbolic.children.neighbours(f as u32).iter().map(|&child| child as usize) {
                let update = &(if slots[child].shared { below } else { &*stack })[slots[child].vector..];
                for (i, &row) in symbolic.in_parent[symbolic.fronts[child].border.clone()].iter().enumerate()
                {
                    let (to, from) = (part_mut::<B, _>(b, w, row as usize), part::<B, _>(b, update, i));
                    (0..b).for_each(|c| to[c] += from[c]);
                }
            }
            for index in 0..symbolic.panel_count(front) {
                let panel = symbolic.panel(front, index);
                self.forward_panel(&panel, &mut w[panel.first..], &mut own[panel.first..], scratch);
            }
            let slot = slots[f];
            let update = if slot.shared {
                &mut updates[slot.vector - task.vectors.start..]
            } else {
                &mut stack[slot.vector..]
            };
            let border = &vectors(&w[front.pivots..])[..(front.size - front.pivots).div_ceil(T::LANES)];
            vectors_mut(update).iter_mut().zip(border).for_each(|(to, &from)| *to = flush(from));
        }
    }

    /// Eliminates the panel's pivots, at the head of `w`, from the rest of it, and saves them in `saved`.
    #[inline(never)]
    fn forward_panel(&self, panel: &Panel, w: &mut [T], saved: &mut [T], [x, y, ..]: &mut Spare<T>) {
        let &Panel { width, rest, .. } = panel;
        take_pivots(w, width, x);
        if self.transposed {
            let (right, inverse) = self.upper[panel.upper().start..].split_at(rest * padded(width));
            clear(y, padded(width));
            subtract_upper_transposed(inverse, &x[..padded(width)], &mut y[..width]);
            take_pivots(y, width, x);
            subtract_upper_transposed(right, &x[..padded(width)], &mut w[width..][..rest]);
        } else {
            subtract_lower(&self.lower[panel.lower().start..], padded(rest), &x[..width], &mut w[width..]);
        }
        copy(x, saved, width);
    }

    /// `above` is the solution from the place `end` on.
    #[inline(never)]
    fn backward<const B: usize>(
        &self,
        task: &Task,
        own: &mut [T],
        (end, above): (usize, &[T]),
        space: &mut ThreadSpace,
    ) {
        let symbolic = self.symbolic;
        let (b, w, scratch) =
            (size::<B>(symbolic.block), space.vector.get_mut(), space.stack.scratch.scratch().1);
        for front in symbolic.fronts[task.fronts.clone()].iter().rev() {
            let border = &symbolic.border[front.border.clone()];
            let (near, far) = border.split_at(
                border.iter().rposition(|&place| (place as usize) < end).map_or(0, |last| last + 1),
            );
            gather::<T, B>(b, near, (task.places.start, own), &mut w[front.pivots..]);
            gather::<T, B>(b, far, (end, above), &mut w[front.pivots + near.len() * b..]);
            vectors_mut(&mut w[front.size..][..PAD]).fill(Vector::ZERO);
            let own = &mut own[(front.blocks.start - task.places.start) * b..];
            for index in (0..symbolic.panel_count(front)).rev() {
                let panel = symbolic.panel(front, index);
                self.backward_panel(&panel, &mut w[panel.first..], &own[panel.first..], scratch);
            }
            copy(w, own, front.pivots);
        }
    }

    /// Solves for the panel's pivots, at the head of `w`, from the rest of it and what the forward sweep saved.
    #[inline(never)]
    fn backward_panel(&self, panel: &Panel, w: &mut [T], saved: &[T], [x, y, spare @ ..]: &mut Spare<T>) {
        let &Panel { width, rest, .. } = panel;
        if self.transposed {
            take_pivots(saved, width, y);
            let lower = &self.lower[panel.lower().start..];
            subtract_lower_transposed(
                lower,
                &w[width..][..padded(rest)],
                &mut y[..width],
                spare.as_flattened_mut(),
            );
        } else {
            let (right, inverse) = self.upper[panel.upper().start..].split_at(rest * padded(width));
            take_pivots(saved, width, x);
            subtract_upper(right, padded(width), &w[width..][..rest], x);
            for (x, y) in vectors_mut(&mut x[..padded(width)]).iter_mut().zip(vectors_mut(y)) {
                (*x, *y) = (flush(*x), Vector::ZERO);
            }
            subtract_upper(inverse, padded(width), &x[..width], y);
        }
        for (v, (w, &y)) in vectors_mut(w)[..width.div_ceil(T::LANES)].iter_mut().zip(vectors(y)).enumerate()
        {
            *w = Vector::first_lanes(width - v * T::LANES).select(flush(y), *w);
        }
    }
}

/// Copies the blocks at `places`, from a part of the solution that starts at the place `first`.
#[inline(always)]
fn gather<T: Real, const B: usize>(b: usize, places: &[u32], (first, from): (usize, &[T]), to: &mut [T]) {
    for (i, place) in places.iter().map(|&place| place as usize - first).enumerate() {
        if B == ANY {
            // What overhangs a block is overwritten by the next, or by the zeros after the last.
            (0..b).step_by(T::LANES).for_each(|c| Vector::load(from, place * b + c).store(to, i * b + c));
        } else {
            part_mut::<B, _>(b, to, i).copy_from_slice(part::<B, _>(b, from, place));
        }
    }
}

/// Copies `width` scalars without the negligible ones, and pads them with zeros.
#[inline(always)]
fn take_pivots<T: Real>(from: &[T], width: usize, to: &mut [T]) {
    let count = padded(width) / T::LANES;
    let (from, to) = (&vectors(from)[..count], &mut vectors_mut(to)[..count]);
    (0..count).for_each(|v| to[v] = flush(from[v] & Vector::first_lanes(width.saturating_sub(v * T::LANES))));
}

/// Written so that it stays a loop: `memory.copy` calls out of WASM, which costs more than a short copy.
#[inline(always)]
fn copy<T: Real>(from: &[T], to: &mut [T], len: usize) {
    let Some(last) = len.checked_sub(T::LANES) else {
        return Vector::first_lanes(len).select(Vector::load(from, 0), Vector::load(to, 0)).store(to, 0);
    };
    (0..len).step_by(T::LANES).map(|i| i.min(last)).for_each(|i| Vector::load(from, i).store(to, i));
}
