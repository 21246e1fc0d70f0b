//! A block multifrontal LU (Duff and Reid, 1983) on the pattern of A + Aᵀ, with pivoting inside panels only.

mod assemble;
mod dense;
mod factor;
mod invert;
mod scaling;
mod schedule;
mod solve;
mod storage;
mod symbolic;
#[cfg(test)]
mod tests;
mod tree;

use crate::foreign::{HeldMatrix, distinct, slice, slice_mut};
use crate::ordering::graph::{Graph, NONE};
use crate::ordering::nested_dissection;
use crate::product::Matrix;
use crate::simd::{Grid, Real};
use crate::{heap, parallel};
use factor::{Cursor, Factoring};
use schedule::Schedule;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use storage::Storage;
use symbolic::{PAD, PANEL, Symbolic};
use wasm_bindgen::prelude::*;

/// Bounds on the short-lived memory of the analysis, for each block row and each block.
const ANALYSIS_BYTES_PER_ROW: u64 = 320;
const ANALYSIS_BYTES_PER_BLOCK: u64 = 64;

#[derive(Default)]
struct Perturbed {
    count: AtomicU32,
    first: AtomicU32,
}

#[wasm_bindgen]
pub struct Multifrontal {
    /// If it is TypeScript's. Rust's callers bring theirs to each call.
    held: Option<HeldMatrix>,
    symbolic: Symbolic,
    schedule: Schedule,
    /// Whether the rows of the fronts fitted in memory. Their sizes are known either way.
    has_rows: bool,
    double: bool,
    storage: Option<Storage>,
    cursor: Cursor,
    perturbed: Perturbed,
}

#[wasm_bindgen]
impl Multifrontal {
    /// `new`, for a matrix of TypeScript's.
    ///
    /// # Safety
    /// See [`crate::foreign`]. The matrix must outlive the result.
    pub unsafe fn analyse(
        rows: usize,
        block: usize,
        pointers: *const u32,
        columns: *const u32,
        values: *const f64,
        coordinates: *const f64,
        dimension: usize,
    ) -> Option<Multifrontal> {
        // SAFETY: the contract of `foreign`.
        let (held, coordinates) = unsafe {
            (HeldMatrix::new(rows, block, pointers, columns, values), slice(coordinates, rows * dimension))
        };
        Some(Self { held: Some(held), ..Self::new(held.get(), coordinates, dimension)? })
    }

    /// Frees the factors.
    pub fn set_double(&mut self, double: bool) {
        (self.double, self.storage) = (double, None);
    }

    pub fn flops(&self) -> f64 {
        self.symbolic.fronts.iter().map(|front| front.flops).sum()
    }

    pub fn factor_bytes(&self) -> f64 {
        (self.symbolic.lower_len + self.symbolic.upper_len) as f64 * self.scalar_bytes() as f64
    }

    pub fn peak_bytes(&self) -> f64 {
        let storage =
            Storage::bytes(&self.symbolic, &self.schedule, self.scalar_bytes(), parallel::threads());
        storage + self.symbolic.bytes() + size_of_val(&self.schedule.slots[..]) as f64
    }

    pub fn perturbed_count(&self) -> u32 {
        self.perturbed.count.load(Relaxed)
    }

    pub fn perturbed_row(&self) -> u32 {
        self.perturbed.first.load(Relaxed)
    }

    /// `begin`. False if memory has run out.
    pub fn start(&mut self) -> bool {
        self.held.and_then(|held| self.begin(held.get())).is_some()
    }

    /// `factor_slice`.
    pub fn advance(&mut self) -> Option<bool> {
        self.held.and_then(|held| self.factor_slice(held.get()))
    }

    /// `apply`. False if memory has run out.
    ///
    /// # Safety
    /// See [`crate::foreign`]. The two vectors may be the same.
    pub unsafe fn solve(&mut self, r: *const f64, z: *mut f64, transposed: bool) -> bool {
        let len = self.symbolic.place.len() * self.symbolic.block;
        // SAFETY: the contract of `foreign`.
        let (r, z) = unsafe { (distinct(r, z, len), slice_mut(z, len)) };
        self.apply(r, z, transposed).is_some()
    }
}

impl Multifrontal {
    /// Orders and plans. `coordinates` are read only if `dimension` is not zero. Here and below, `None` means that
    /// memory has run out.
    pub fn new(matrix: Matrix, coordinates: &[f64], dimension: usize) -> Option<Self> {
        let (rows, Matrix { block_size: block, pointers: row_pointers, columns, .. }) =
            (matrix.rows(), matrix);
        // One trial allocation stands for the many small ones below, which could only trap.
        let bound =
            (rows as u64 + 1024) * ANALYSIS_BYTES_PER_ROW + columns.len() as u64 * ANALYSIS_BYTES_PER_BLOCK;
        drop(std::hint::black_box(heap::with_capacity::<u8>(usize::try_from(bound).ok()?)?));

        let graph = Graph::of_matrix(row_pointers, columns);
        let order = nested_dissection(&graph, coordinates, dimension);
        let mut symbolic = Symbolic::new(tree::Tree::new(&graph, &order, block), block);
        let schedule = Schedule::new(&symbolic);
        let addressable = symbolic.upper_len * (size_of::<f32>() as u64) < isize::MAX as u64;
        let has_rows = addressable && symbolic.find_rows(&graph, row_pointers, columns).is_some();
        if has_rows {
            symbolic.renumber(&schedule.tasks);
        }
        let (cursor, perturbed) = Default::default();
        Some(Self {
            held: None,
            symbolic,
            schedule,
            has_rows,
            double: false,
            storage: None,
            cursor,
            perturbed,
        })
    }

    /// Scales the matrix and starts a factorisation.
    pub fn begin(&mut self, matrix: Matrix) -> Option<()> {
        if self.storage.is_none() && self.has_rows {
            self.storage = Storage::new(&self.symbolic, &self.schedule, self.scalar_bytes());
        }
        let Storage { row_scales, column_scales, column_sums, .. } = self.storage.as_mut()?;
        scaling::equilibrate(matrix, row_scales, column_scales, column_sums);
        self.cursor = Cursor::default();
        self.perturbed = Perturbed { count: 0.into(), first: NONE.into() };
        Some(())
    }

    /// Does a slice of the factorisation, and returns whether it is complete.
    pub fn factor_slice(&mut self, matrix: Matrix) -> Option<bool> {
        self.provide_for_threads()?;
        let Self { symbolic, schedule, perturbed, cursor, .. } = self;
        let Storage { arrays, row_scales, column_scales, .. } = self.storage.as_mut()?;
        let factoring = Factoring { matrix, row_scales, column_scales, symbolic, schedule, perturbed };
        Some(if self.double {
            factoring.slice::<f64>(arrays, cursor)
        } else {
            factoring.slice::<f32>(arrays, cursor)
        })
    }

    /// z = A⁻¹ r or A⁻ᵀ r, in place if there is no r. It needs a complete factorisation.
    pub fn apply(&mut self, r: Option<&[f64]>, z: &mut [f64], transposed: bool) -> Option<()> {
        self.provide_for_threads()?;
        let solve = if self.double { solve::solve::<f64> } else { solve::solve::<f32> };
        solve(&self.symbolic, &self.schedule, self.storage.as_mut()?, r, z, transposed);
        Some(())
    }

    fn scalar_bytes(&self) -> u64 {
        (if self.double { size_of::<f64>() } else { size_of::<f32>() }) as u64
    }

    /// Allocates only if there are more threads than ever before.
    fn provide_for_threads(&mut self) -> Option<()> {
        let scalar = self.scalar_bytes();
        self.storage.as_mut()?.provide_for(parallel::threads(), &self.schedule, scalar)
    }
}

/// Runs the single-precision micro-kernel on data in the first-level cache, for benchmarks. Returns the flops.
#[wasm_bindgen]
pub fn multifrontal_kernel_flops(repeats: usize) -> f64 {
    const ROWS: usize = 128;
    let (a, b, mut c) = ([0.5f32; ROWS * PANEL], [[0.25f32; PANEL]; PAD], [0f32; ROWS * PAD]);
    let (a, b, c) = std::hint::black_box((&a, &b, &mut c));
    let c = Grid::new_mut(c, 0, ROWS, [ROWS / f32::LANES, PAD]);
    (0..repeats).for_each(|_| dense::update_columns(a, PANEL, b, c, c));
    (2 * ROWS * PAD * PANEL) as f64 * repeats as f64
}
