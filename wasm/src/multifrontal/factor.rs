//! The numeric factorisation. Every entry gets the same operations in the same order, however the work is shared.

use super::Perturbed;
use super::dense::{Column, Spare, flush, store_lower, update_columns};
use super::invert::negated_inverse;
use super::schedule::{BATCH, Schedule, Step, Task};
use super::storage::{Arrays, Buffer, ThreadSpace, own_space};
use super::symbolic::{Front, PAD, PANEL, Panel, Symbolic, padded};
use crate::parallel::{for_items, threads};
use crate::product::Matrix;
use crate::simd::{Grid, Real, vectors, vectors_mut};
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

/// Flops for each thread between returns to the caller: about 10 ms.
const SLICE_FLOPS: f64 = 3e8;
/// Tasks for each thread in a slice, when there are several threads: enough that they end nearly together.
const SLICE_TASKS: usize = 4;
/// A front that threads share is cut into about this many parts for each, of at least `MIN_PART` rows or columns.
const PARTS: usize = 8;
const MIN_PART: usize = 32;

/// How far the factorisation has come: a step of the schedule, and a task or panel within it.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    step: usize,
    part: usize,
}

/// What all the tasks of a factorisation read.
pub struct Factoring<'a> {
    pub matrix: Matrix<'a>,
    pub row_scales: &'a [f64],
    pub column_scales: &'a [f64],
    pub symbolic: &'a Symbolic,
    pub schedule: &'a Schedule,
    pub perturbed: &'a Perturbed,
}

/// Where a panel's results go.
struct Results<'a, T> {
    lower: &'a mut [T],
    upper: &'a mut [T],
    /// For the last panel of a front, which writes the Schur complement to its slot.
    complement: Option<&'a mut [T]>,
}

/// The rows or columns in each part of `len` that threads share: whole strips.
fn part_length(len: usize) -> usize {
    (len / (PARTS * threads())).max(MIN_PART).next_multiple_of(2 * PAD)
}

/// The part of an array that each task of a batch writes, with the index at which it starts.
#[inline(never)]
fn parts<'a, T>(
    array: &'a mut [T],
    tasks: &[Task],
    range: &dyn Fn(&Task) -> Range<usize>,
) -> impl ExactSizeIterator<Item = (usize, &'a mut [T])> + use<'a, T> {
    let ranges: [_; BATCH] =
        std::array::from_fn(|t| tasks.get(t).map(range).filter(|r| !r.is_empty()).unwrap_or(0..0));
    let starts = ranges.each_ref().map(|range| range.start);
    starts.into_iter().zip(array.get_disjoint_mut(ranges).expect("tasks overlap"))
}

/// A range of an array, from a part that holds it.
#[inline(always)]
fn within<'a, T>((start, part): &'a mut (usize, &mut [T]), range: Range<usize>) -> &'a mut [T] {
    if range.is_empty() { &mut [] } else { &mut part[range.start - *start..range.end - *start] }
}

impl Factoring<'_> {
    /// Does the next slice of the work. Returns whether that was the last.
    pub fn slice<T: Real>(&self, arrays: &mut Arrays, cursor: &mut Cursor) -> bool {
        let mut flops = 0.0;
        while let Some(step) = self.schedule.steps.get(cursor.step) {
            if flops > SLICE_FLOPS * threads() as f64 {
                return false;
            }
            let parts = match *step {
                Step::Tasks(ref range) => {
                    let tasks = &self.schedule.tasks[range.start + cursor.part..range.end];
                    let tasks =
                        &tasks[..tasks.len().min(if threads() > 1 { SLICE_TASKS * threads() } else { 1 })];
                    self.run_tasks::<T>(tasks, arrays);
                    let fronts = tasks.iter().flat_map(|task| &self.symbolic.fronts[task.fronts.clone()]);
                    flops += fronts.map(|front| front.flops).sum::<f64>();
                    cursor.part += tasks.len();
                    range.len()
                }
                Step::Front(f) => {
                    let panel = self.symbolic.panel(&self.symbolic.fronts[f], cursor.part);
                    self.share_panel::<T>(f, &panel, arrays);
                    flops += 2.0 * panel.width as f64 * (panel.rest as f64).powi(2);
                    cursor.part += 1;
                    self.symbolic.panel_count(&self.symbolic.fronts[f])
                }
            };
            if cursor.part == parts {
                *cursor = Cursor { step: cursor.step + 1, part: 0 };
            }
        }
        true
    }

    #[inline(never)]
    fn run_tasks<T: Real>(&self, tasks: &[Task], Arrays { lower, upper, shared, threads, .. }: &mut Arrays) {
        let lower = parts(lower.get_mut::<T>(), tasks, &|task| self.symbolic.factors_of(&task.fronts).0);
        let upper = parts(upper.get_mut(), tasks, &|task| self.symbolic.factors_of(&task.fronts).1);
        let pool = parts(&mut shared.matrices.get_mut()[PAD..], tasks, &|task| task.pool.clone());
        for_items(tasks.iter().zip(lower.zip(upper).zip(pool)), |(task, ((lower, upper), pool))| {
            let (mut parts, mut space) = ([lower, upper, pool], own_space(threads));
            task.fronts.clone().for_each(|f| self.factor_front(f, &mut parts, &mut space));
        });
    }

    #[inline(never)]
    fn factor_front<T: Real>(
        &self,
        f: usize,
        [lower, upper, pool]: &mut [(usize, &mut [T]); 3],
        space: &mut ThreadSpace,
    ) {
        let (front, slot) = (&self.symbolic.fronts[f], self.schedule.slots[f]);
        let (dense, stack) = (space.stack.front.get_mut(), space.stack.matrices.get_mut());
        self.assemble(f, dense, 0..front.blocks.len() + front.border.len(), stack, &mut space.child_rows);
        let stack = &mut (0, &mut stack[PAD..]);
        for index in 0..self.symbolic.panel_count(front) {
            let panel = self.symbolic.panel(front, index);
            let place = front.complement(&panel, slot.matrix);
            let complement =
                place.map(|place| if slot.shared { within(pool, place) } else { within(stack, place) });
            let results = Results {
                lower: within(lower, panel.lower()),
                upper: within(upper, panel.upper()),
                complement,
            };
            self.eliminate(front, dense, &panel, results, &mut space.stack.scratch, false);
        }
    }

    /// A panel of a front above the tasks. The first one assembles it.
    #[inline(never)]
    fn share_panel<T: Real>(
        &self,
        f: usize,
        panel: &Panel,
        Arrays { lower, upper, shared, threads, .. }: &mut Arrays,
    ) {
        let (front, b) = (&self.symbolic.fronts[f], self.symbolic.block);
        let (dense, pool) = (shared.front.get_mut::<T>(), shared.matrices.get_mut());
        let is_shared = crate::parallel::threads() > 1;
        if panel.first == 0 {
            let (columns, mut rest) = (front.size / b, &mut *dense);
            let length = if is_shared { part_length(columns) } else { columns };
            let parts = (0..columns).step_by(length).map(|first| {
                let end = if first + length < columns { length * b * front.stride() } else { rest.len() };
                (first..columns.min(first + length), rest.split_off_mut(..end).unwrap())
            });
            for_items(parts, |(columns, dense)| {
                self.assemble(f, dense, columns, pool, &mut own_space(threads).child_rows)
            });
        }
        let complement =
            front.complement(panel, PAD + self.schedule.slots[f].matrix).map(|place| &mut pool[place]);
        let (lower, upper) = (&mut lower.get_mut()[panel.lower()], &mut upper.get_mut()[panel.upper()]);
        self.eliminate(
            front,
            dense,
            panel,
            Results { lower, upper, complement },
            &mut shared.scratch,
            is_shared,
        );
    }

    /// Stores a panel's factors and updates the rest of the front.
    #[inline(never)]
    fn eliminate<T: Real>(
        &self,
        front: &Front,
        dense: &mut [T],
        panel: &Panel,
        results: Results<T>,
        scratch: &mut Buffer,
        shared: bool,
    ) {
        let (&Panel { first, width, rest, .. }, Results { lower, upper, complement }) = (panel, results);
        let (stride, rows, height) = (front.stride(), padded(rest), padded(width));
        let (inverse, spare) = scratch.scratch();
        let (left, right) = dense.split_at_mut((first + width) * stride);
        let (corner, (upper, diagonal)) =
            (&left[first * stride + first..], upper.split_at_mut(rest * height));
        let perturbed = negated_inverse((corner, stride), width, inverse, &mut spare[0]);
        if perturbed != 0 {
            self.record_perturbed(front.blocks.start * self.symbolic.block + first, perturbed);
        }
        for j in 0..width {
            let to = vectors_mut(&mut diagonal[j * height..][..height]);
            to.iter_mut().zip(vectors(&inverse[j])).for_each(|(to, &from)| *to = flush(from));
        }
        if !shared {
            store_lower((&corner[width..], stride), inverse, (lower, rows, width), spare);
            return update(panel, (right, stride), lower, upper, complement, spare);
        }
        let (length, spare) = (part_length(rows), || [[T::of(0.0); PANEL]; 2 * PAD]);
        for_items(lower.chunks_mut(length * width).enumerate(), |(index, part)| {
            let (columns, rows) = (&corner[width + index * length..], part.len() / width);
            store_lower((columns, stride), inverse, (part, rows, width), &mut spare())
        });
        let mut targets = complement.map(|complement| complement.chunks_mut(length * rows.max(1)));
        let parts = right.chunks_mut(length * stride).zip(upper.chunks_mut(length * height));
        for_items(
            parts.map(|part| (part, targets.as_mut().and_then(Iterator::next))),
            |((right, upper), target)| update(panel, (right, stride), lower, upper, target, &mut spare()),
        );
    }

    #[cold]
    fn record_perturbed(&self, first: usize, columns: u64) {
        let b = self.symbolic.block;
        self.perturbed.count.fetch_add(columns.count_ones(), Relaxed);
        for place in (0..PANEL).filter(|p| columns >> p & 1 == 1).map(|p| first + p) {
            self.perturbed
                .first
                .fetch_min(self.symbolic.order[place / b] * b as u32 + (place % b) as u32, Relaxed);
        }
    }
}

/// For as many columns of `right` as `upper` has: stores the pivot rows there, and subtracts their product with
/// `lower` from the rows below them. The result goes to `target`, if there is one.
#[inline(never)]
fn update<T: Real>(
    &Panel { first, width, rest, .. }: &Panel,
    (right, stride): (&mut [T], usize),
    lower: &[T],
    upper: &mut [T],
    mut target: Option<&mut [T]>,
    spare: &mut Spare<T>,
) {
    let (rows, height) = (padded(rest), padded(width) / T::LANES);
    let (packed, mut upper): (&mut [Column<T>; PAD], _) =
        (spare.first_chunk_mut().unwrap(), vectors_mut(upper));
    assert!(height <= PANEL / T::LANES);
    let (mut j, shape) = (0, [rows / T::LANES, PAD]);
    while !upper.is_empty() {
        let top = Grid::new(right, j * stride + first, stride, [height, PAD]);
        let kept = upper.len().min(PAD * height);
        let kept = upper.split_off_mut(..kept).unwrap();
        for v in 0..height {
            for k in 0..PAD {
                let values = flush(top.get::<1>(v, k)[0]);
                vectors_mut(&mut packed[k])[v] = values;
                if let Some(place) = kept.get_mut(k * height + v) {
                    *place = values;
                }
            }
        }
        let below = Grid::new_mut(right, j * stride + first + width, stride, shape);
        let target = target.as_mut().map_or(below, |target| Grid::new_mut(target, j * rows, rows, shape));
        update_columns(lower, width, packed, below, target);
        j += PAD;
    }
}
