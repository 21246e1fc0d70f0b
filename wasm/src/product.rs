//! A block-sparse matrix, and its products with vectors. Blocks are column-major.

use crate::block::{ANY, Entries, Sum, size, with_size};
use crate::foreign::{HeldMatrix, slice, slice_mut};
use crate::parallel::{Strided, for_parts};
use std::ops::Range;
use wasm_bindgen::prelude::*;

/// Matrix entries to a task: some 20 µs of work, against 1 µs to hand it to another thread.
const TASK_ENTRIES: usize = 32_768;

#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub block_size: usize,
    pub pointers: &'a [u32],
    pub columns: &'a [u32],
    pub values: &'a [f64],
}

impl<'a> Matrix<'a> {
    pub fn rows(self) -> usize {
        self.pointers.len() - 1
    }

    #[inline(always)]
    pub fn entries(self, row: usize) -> Range<usize> {
        self.pointers[row] as usize..self.pointers[row + 1] as usize
    }

    /// The blocks of a row, end to end.
    pub fn row_values(self, row: usize) -> &'a [f64] {
        let (area, entries) = (self.block_size.pow(2), self.entries(row));
        &self.values[entries.start * area..entries.end * area]
    }

    /// The largest magnitude in a scalar row.
    pub fn row_scale(self, row: usize) -> f64 {
        let n = self.block_size;
        self.row_values(row / n)
            .iter()
            .skip(row % n)
            .step_by(n)
            .fold(0.0, |most, value| value.abs().max(most))
    }

    #[inline(never)]
    fn multiply_rows<const B: usize>(self, x: &[f64], first: usize, y: &mut [f64]) {
        let n = size::<B>(self.block_size);
        for (ends, y) in self.pointers[first..].windows(2).zip(y.chunks_exact_mut(n)) {
            Entries::<B, _>::new(n, (self.columns, self.values), ends[0] as usize..ends[1] as usize).times(
                x,
                Sum::Alone,
                y,
            );
        }
    }

    /// y = A x
    pub fn multiply(self, x: &[f64], y: &mut [f64]) {
        let row_entries = (self.columns.len() / self.rows().max(1)).max(1) * self.block_size.pow(2);
        for_parts(
            Strided(y, self.block_size),
            TASK_ENTRIES.div_ceil(row_entries),
            |first, Strided(y, n)| with_size!(n, B => self.multiply_rows::<B>(x, first, y)),
        );
    }

    /// y −= Aᵀ x. Rows add to the same entries, so they are taken in order.
    pub fn subtract_transposed(self, x: &[f64], y: &mut [f64]) {
        let n = self.block_size;
        for (row, x) in x.chunks_exact(n).enumerate() {
            Entries::<ANY, _>::new(n, (self.columns, self.values), self.entries(row))
                .subtract_transposed(x, 0, y);
        }
    }
}

/// y = A x. The two must be different vectors. Under MPI x is the longer, by its ghosts.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
#[allow(clippy::too_many_arguments)]
pub unsafe fn matrix_multiply(
    rows: usize,
    n: usize,
    pointers: *const u32,
    columns: *const u32,
    values: *const f64,
    x: *const f64,
    x_len: usize,
    y: *mut f64,
) {
    // SAFETY: the contract of `foreign`.
    let (matrix, x, y) = unsafe {
        (HeldMatrix::new(rows, n, pointers, columns, values), slice(x, x_len), slice_mut(y, rows * n))
    };
    matrix.get().multiply(x, y);
}

/// y −= Aᵀ x, for two different vectors.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn subtract_transposed_product(
    rows: usize,
    n: usize,
    pointers: *const u32,
    columns: *const u32,
    values: *const f64,
    x: *const f64,
    y: *mut f64,
) {
    // SAFETY: the contract of `foreign`.
    let (matrix, x, y) = unsafe {
        (HeldMatrix::new(rows, n, pointers, columns, values), slice(x, rows * n), slice_mut(y, rows * n))
    };
    matrix.get().subtract_transposed(x, y);
}
