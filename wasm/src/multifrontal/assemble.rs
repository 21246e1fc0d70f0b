//! Builds a dense front from the matrix and from its children's Schur complements.

use super::Numeric;
use super::dense::Block;
use super::real::{Lanes, Real, ZERO, and, and_not, first_lanes, load, store};
use super::symbolic::{Front, PAD};
use std::ops::Range;

/// Consecutive rows of a child that fall in one aligned vector of its parent. Overlapping stores would stall.
pub struct Piece {
    lanes: Lanes,
    /// The child's row for the first lane. It is negative if the piece starts the column at a later lane.
    from: isize,
    to: usize,
}

impl<T: Real> Numeric<'_, T> {
    /// Fills the block columns `columns` of front `f`.
    #[inline(never)]
    pub unsafe fn assemble(&self, f: usize, dense: Block<T>, columns: Range<usize>) {
        let (symbolic, b) = (self.symbolic, self.symbolic.block);
        let front = &symbolic.fronts[f];
        let scalars = columns.start * b..columns.end * b;
        let end = if scalars.end == front.size { front.size + PAD - 1 } else { scalars.end };
        unsafe {
            clear(dense.at(0, scalars.start), (end - scalars.start) * dense.stride);
            match b {
                3 => self.copy_entries::<3>(front, dense, &columns),
                4 => self.copy_entries::<4>(front, dense, &columns),
                _ => self.copy_entries::<0>(front, dense, &columns),
            }
            for &child in symbolic.children.neighbours(f as u32) {
                self.extend_add(child as usize, dense, &columns);
            }
        }
    }

    /// `B` is the block size if that is known when compiling, and otherwise zero.
    #[inline(never)]
    unsafe fn copy_entries<const B: usize>(&self, front: &Front, dense: Block<T>, columns: &Range<usize>) {
        let symbolic = self.symbolic;
        let b = if B == 0 { symbolic.block } else { B };
        let (pivots, border) = (front.blocks.len(), &symbolic.border[front.border.clone()]);
        for entry in &symbolic.entries[front.entries.clone()] {
            let (row, column, source) = (entry.row as usize, entry.column as usize, entry.source as usize);
            if !columns.contains(&column) {
                continue;
            }
            let place = if row < pivots { front.blocks.start + row } else { border[row - pivots] as usize };
            unsafe {
                let row_scales = self.storage.row_scales.as_ptr().add(symbolic.order[place] as usize * b);
                let column_scales =
                    self.storage.column_scales.as_ptr().add(self.matrix.columns[source] as usize * b);
                let (values, target) =
                    (self.matrix.values.as_ptr().add(source * b * b), dense.from(row * b, column * b));
                for j in 0..b {
                    let scale = *column_scales.add(j);
                    (0..b).for_each(|i| {
                        *target.at(i, j) = T::of(*values.add(j * b + i) * *row_scales.add(i) * scale)
                    });
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn extend_add(&self, child: usize, dense: Block<T>, columns: &Range<usize>) {
        let b = self.symbolic.block;
        let in_parent = &self.symbolic.in_parent[self.symbolic.fronts[child].border.clone()];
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
        let (space, update) = (self.thread_space(), self.update_matrix(child));
        let rows = space.rows.pointer::<u32>();
        unsafe {
            let pieces = find_pieces::<T>(in_parent, b, rows, space.pieces.pointer());
            while j + 3 <= end {
                add_columns::<T, 3>(pieces, update.from(0, j), dense, rows.add(j));
                j += 3;
            }
            (j..end).for_each(|j| add_columns::<T, 1>(pieces, update.from(0, j), dense, rows.add(j)));
        }
    }
}

/// Zeroes `len` scalars, rounded up to whole vectors. `memory.fill` would call out of WASM, which costs more.
#[inline(always)]
pub unsafe fn clear<T: Real>(pointer: *mut T, len: usize) {
    let zero = std::hint::black_box(ZERO);
    (0..len).step_by(T::LANES).for_each(|i| unsafe { store(pointer.add(i), zero) });
}

/// Writes the parent's row for each scalar row of a child, and the pieces that those form.
#[inline(always)]
unsafe fn find_pieces<'a, T: Real>(
    in_parent: &[u32],
    b: usize,
    rows: *mut u32,
    pieces: *mut Piece,
) -> &'a [Piece] {
    let (mut count, mut start) = (0, 0);
    unsafe {
        for run in in_parent.chunk_by(|&a, &b| a + 1 == b) {
            let (first, len) = (run[0] as usize * b, run.len() * b);
            (0..len).for_each(|i| *rows.add(start + i) = (first + i) as u32);
            for to in (first - first % T::LANES..first + len).step_by(T::LANES) {
                let lanes =
                    and_not(first_lanes::<T>(first + len - to), first_lanes::<T>(first.saturating_sub(to)));
                pieces.add(count).write(Piece { lanes, from: (start + to) as isize - first as isize, to });
                count += 1;
            }
            start += len;
        }
        std::slice::from_raw_parts(pieces, count)
    }
}

#[inline(always)]
unsafe fn add_columns<T: Real, const N: usize>(
    pieces: &[Piece],
    from: Block<T>,
    to: Block<T>,
    columns: *const u32,
) {
    unsafe {
        let targets: [*mut T; N] = std::array::from_fn(|j| to.at(0, *columns.add(j) as usize));
        for &Piece { lanes, from: row, to } in pieces {
            for j in 0..N {
                let (source, target) = (from.at(0, j).offset(row), targets[j].add(to));
                store(target, T::add(load(target), and(load(source), lanes)));
            }
        }
    }
}
