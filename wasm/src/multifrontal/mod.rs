//! A block multifrontal LU (Duff and Reid, 1983) on the pattern of A + Aᵀ, with pivoting inside panels only.

mod assemble;
mod dense;
mod factor;
mod invert;
mod real;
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
use crate::{heap, parallel};
use dense::Block;
use factor::Cursor;
use real::Real;
use schedule::Schedule;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use storage::{Storage, ThreadSpace, Workspace};
use symbolic::{PAD, PANEL, Panel, Symbolic};
use wasm_bindgen::prelude::*;

/// Bounds on the short-lived memory of the analysis, for each block row and each block.
const ANALYSIS_BYTES_PER_ROW: u64 = 320;
const ANALYSIS_BYTES_PER_BLOCK: u64 = 64;

#[derive(Default)]
struct Perturbed {
    count: AtomicU32,
    first: AtomicU32,
}

/// A factorisation seen in one precision.
struct Numeric<'a, T> {
    matrix: Matrix<'a>,
    symbolic: &'a Symbolic,
    schedule: &'a Schedule,
    storage: &'a Storage,
    perturbed: &'a Perturbed,
    precision: PhantomData<T>,
}

// The schedule gives each part of the storage to one thread at a time.
unsafe impl<T> Sync for Numeric<'_, T> {}

impl<T: Real> Numeric<'_, T> {
    #[inline(always)]
    fn thread_space(&self) -> &ThreadSpace {
        &self.storage.threads[parallel::thread_index()]
    }

    #[inline(always)]
    fn home(&self, f: usize) -> &Workspace {
        if self.schedule.slots[f].shared { &self.storage.shared } else { &self.thread_space().stack }
    }

    #[inline(always)]
    fn update_matrix(&self, f: usize) -> Block<T> {
        let pointer = self.home(f).matrices.pointer::<T>().wrapping_add(self.schedule.slots[f].matrix);
        Block { pointer, stride: self.symbolic.fronts[f].update_stride() }
    }

    #[inline(always)]
    fn update_vector(&self, f: usize) -> *mut T {
        self.home(f).vectors.pointer::<T>().wrapping_add(self.schedule.slots[f].vector)
    }

    #[inline(always)]
    fn lower(&self, panel: &Panel) -> Block<T> {
        Block { pointer: self.storage.lower.pointer::<T>().wrapping_add(panel.lower), stride: panel.width }
    }

    #[inline(always)]
    fn upper(&self, panel: &Panel) -> Block<T> {
        let pointer = self.storage.upper.pointer::<T>().wrapping_add(panel.upper);
        Block { pointer, stride: symbolic::padded(panel.width) }
    }

    #[inline(always)]
    fn solution(&self, place: usize) -> *mut T {
        self.storage.solution.pointer::<T>().wrapping_add(place)
    }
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
        let len = self.symbolic.order.len() * self.symbolic.block;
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
        let mut cursor = self.cursor;
        let done = match self.double {
            true => unsafe { self.numeric::<f64>(matrix)?.factor_slice(&mut cursor) },
            false => unsafe { self.numeric::<f32>(matrix)?.factor_slice(&mut cursor) },
        };
        self.cursor = cursor;
        Some(done)
    }

    /// z = A⁻¹ r or A⁻ᵀ r, in place if there is no r. It needs a complete factorisation.
    pub fn apply(&mut self, r: Option<&[f64]>, z: &mut [f64], transposed: bool) -> Option<()> {
        self.provide_for_threads()?;
        let none = Matrix { block_size: 0, pointers: &[], columns: &[], values: &[] };
        let z = z.as_mut_ptr();
        let r = r.map_or(z, |r| r.as_ptr().cast_mut());
        match self.double {
            true => unsafe { self.numeric::<f64>(none)?.solve(r, z, transposed) },
            false => unsafe { self.numeric::<f32>(none)?.solve(r, z, transposed) },
        }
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

    fn numeric<'a, T>(&'a self, matrix: Matrix<'a>) -> Option<Numeric<'a, T>> {
        let Self { symbolic, schedule, perturbed, .. } = self;
        Some(Numeric {
            matrix,
            symbolic,
            schedule,
            storage: self.storage.as_ref()?,
            perturbed,
            precision: PhantomData,
        })
    }
}

/// Runs the single-precision micro-kernel on data in the first-level cache, for benchmarks. Returns the flops.
#[wasm_bindgen]
pub fn multifrontal_kernel_flops(repeats: usize) -> f64 {
    const ROWS: usize = 128;
    let (a, b, mut c) = ([0.5f32; ROWS * PANEL], [0.25f32; PAD * PANEL], [0f32; ROWS * PAD]);
    let c = Block { pointer: c.as_mut_ptr(), stride: ROWS };
    let (a, b, c) = std::hint::black_box((a.as_ptr(), b.as_ptr(), c));
    (0..repeats).for_each(|_| unsafe { dense::update_columns(a, ROWS, b, PANEL, c, c) });
    (2 * ROWS * PAD * PANEL) as f64 * repeats as f64
}
