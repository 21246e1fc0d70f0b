//! Builds a dense front from the matrix and from its children's Schur complements.

use super::dense::clear;
use super::factor::Factoring;
use super::symbolic::{Front, PAD};
use crate::block::{block, part, size, with_size};
use crate::simd::{Real, Scatter, Vector};
use std::ops::Range;

/// Room for the parent's row of each scalar row of a child, and for the pieces that those form.
pub struct ChildRows {
    pub rows: Vec<u32>,
    pub pieces: Scatter,
}

impl Factoring<'_> {
    /// Fills the block columns `columns` of front `f`, with which `dense` starts. The children's complements are in
    /// `updates`.
    #[inline(never)]
    pub fn assemble<T: Real>(
        &self,
        f: usize,
        dense: &mut [T],
        columns: Range<usize>,
        updates: &[T],
        child_rows: &mut ChildRows,
    ) {
        let (symbolic, b) = (self.symbolic, self.symbolic.block);
        let front = &symbolic.fronts[f];
        let overhang = if columns.end * b == front.size { PAD - 1 } else { 0 };
        clear(dense, (columns.len() * b + overhang) * front.stride());
        with_size!(b, [3, 4], B => self.copy_entries::<T, B>(front, dense, &columns));
        for child in symbolic.children.neighbours(f as u32).iter().map(|&child| child as usize) {
            let update = &updates[self.schedule.slots[child].matrix..];
            self.extend_add(&symbolic.fronts[child], update, (dense, front.stride()), &columns, child_rows);
        }
    }

    #[inline(never)]
    fn copy_entries<T: Real, const B: usize>(&self, front: &Front, dense: &mut [T], columns: &Range<usize>) {
        let (symbolic, b, stride) = (self.symbolic, size::<B>(self.symbolic.block), front.stride());
        let (pivots, border) = (front.blocks.len(), &symbolic.border[front.border.clone()]);
        for entry in &symbolic.entries[front.entries.clone()] {
            let (row, column, source) = (entry.row as usize, entry.column as usize, entry.source as usize);
            if !columns.contains(&column) {
                continue;
            }
            let place = if row < pivots { front.blocks.start + row } else { border[row - pivots] as usize };
            let row_scales = part::<B, _>(b, self.row_scales, symbolic.order[place] as usize);
            let column_scales = part::<B, _>(b, self.column_scales, self.matrix.columns[source] as usize);
            let values = block::<B, _>(b, self.matrix.values, source);
            for (j, scale) in column_scales.iter().enumerate() {
                let target = &mut dense[((column - columns.start) * b + j) * stride + row * b..][..b];
                let values = part::<B, _>(b, values, j);
                (0..b).for_each(|i| target[i] = T::of(values[i] * row_scales[i] * scale));
            }
        }
    }

    /// `update` starts `PAD` scalars before the child's complement.
    #[inline(never)]
    fn extend_add<T: Real>(
        &self,
        child: &Front,
        update: &[T],
        (dense, stride): (&mut [T], usize),
        columns: &Range<usize>,
        ChildRows { rows, pieces }: &mut ChildRows,
    ) {
        let b = self.symbolic.block;
        let in_parent = &self.symbolic.in_parent[child.border.clone()];
        let before = |column: usize| in_parent.partition_point(|&row| (row as usize) < column);
        let whole = columns.start == 0 && in_parent.last().is_some_and(|&last| (last as usize) < columns.end);
        let (mut j, end) = if whole {
            (0, in_parent.len() * b)
        } else {
            (before(columns.start) * b, before(columns.end) * b)
        };
        if j == end {
            return;
        }
        find_pieces::<T>(in_parent, b, rows, pieces);
        let (step, rows) = (child.update_stride(), &rows[..end]);
        let start = |j: usize| (rows[j] as usize - columns.start * b) * stride;
        while j + 3 <= end {
            pieces.add((update, j * step, step), dense, [start(j), start(j + 1), start(j + 2)]);
            j += 3;
        }
        (j..end).for_each(|j| pieces.add((update, j * step, step), dense, [start(j)]));
    }
}

/// Pieces are aligned in the parent, as overlapping stores would stall. So one may start before the child's column.
#[inline(always)]
fn find_pieces<T: Real>(in_parent: &[u32], b: usize, rows: &mut [u32], pieces: &mut Scatter) {
    let mut start = 0;
    pieces.clear();
    for run in in_parent.chunk_by(|&a, &b| a + 1 == b) {
        let (first, len) = (run[0] as usize * b, run.len() * b);
        rows[start..start + len].iter_mut().zip(first as u32..).for_each(|(place, row)| *place = row);
        for to in first / T::LANES..(first + len).div_ceil(T::LANES) {
            let top = to * T::LANES;
            let lanes =
                Vector::<T>::first_lanes(first + len - top) & !Vector::first_lanes(first.saturating_sub(top));
            pieces.push(lanes, PAD + start + top - first, to);
        }
        start += len;
    }
}
