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

use crate::ordering::graph::{Graph, NONE};
use crate::ordering::nested_dissection;
use crate::{heap, parallel};
use dense::Block;
use factor::Cursor;
use real::Real;
use schedule::Schedule;
use std::marker::PhantomData;
use std::slice::from_raw_parts;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use storage::{Storage, ThreadSpace, Workspace};
use symbolic::{PAD, PANEL, Panel, Symbolic};
use wasm_bindgen::prelude::*;

/// Bounds on the short-lived memory of the analysis, for each block row and each block.
const ANALYSIS_BYTES_PER_ROW: u64 = 320;
const ANALYSIS_BYTES_PER_BLOCK: u64 = 64;

/// The caller's block matrix.
struct Matrix {
    row_pointers: *const u32,
    columns: *const u32,
    values: *const f64,
}

#[derive(Default)]
struct Perturbed {
    count: AtomicU32,
    first: AtomicU32,
}

/// A factorisation seen in one precision.
struct Numeric<'a, T> {
    matrix: &'a Matrix,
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
    matrix: Matrix,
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
    /// Orders and plans. `coordinates` is read only if `dimension` is not zero. `None` if memory has run out.
    pub unsafe fn analyse(
        rows: usize,
        block: usize,
        row_pointers: *const u32,
        columns: *const u32,
        values: *const f64,
        coordinates: *const f64,
        dimension: usize,
    ) -> Option<Multifrontal> {
        let matrix = Matrix { row_pointers, columns, values };
        let row_pointers = unsafe { from_raw_parts(row_pointers, rows + 1) };
        let columns = unsafe { from_raw_parts(columns, row_pointers[rows] as usize) };
        let coordinates =
            if dimension == 0 { &[] } else { unsafe { from_raw_parts(coordinates, rows * dimension) } };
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
        Some(Self { matrix, symbolic, schedule, has_rows, double: false, storage: None, cursor, perturbed })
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

    /// Scales the matrix and starts a factorisation. Like the calls below, false if memory has run out.
    pub fn start(&mut self) -> bool {
        if self.storage.is_none() && self.has_rows {
            self.storage = Storage::new(&self.symbolic, &self.schedule, self.scalar_bytes());
        }
        let Some(Storage { row_scales, column_scales, column_sums, .. }) = &mut self.storage else {
            return false;
        };
        scaling::equilibrate(&self.matrix, self.symbolic.block, row_scales, column_scales, column_sums);
        self.cursor = Cursor::default();
        self.perturbed = Perturbed { count: 0.into(), first: NONE.into() };
        true
    }

    /// Does a slice of the factorisation, and returns whether it is complete. `None` if memory has run out.
    pub unsafe fn advance(&mut self) -> Option<bool> {
        self.provide_for_threads()?;
        let mut cursor = self.cursor;
        let done = match self.double {
            true => unsafe { self.numeric::<f64>()?.factor_slice(&mut cursor) },
            false => unsafe { self.numeric::<f32>()?.factor_slice(&mut cursor) },
        };
        self.cursor = cursor;
        Some(done)
    }

    /// Needs a complete factorisation. `None` if memory has run out.
    pub unsafe fn solve(&mut self, r: *mut f64, z: *mut f64, transposed: bool) -> Option<bool> {
        self.provide_for_threads()?;
        match self.double {
            true => unsafe { self.numeric::<f64>()?.solve(r, z, transposed) },
            false => unsafe { self.numeric::<f32>()?.solve(r, z, transposed) },
        }
        Some(true)
    }
}

impl Multifrontal {
    fn scalar_bytes(&self) -> u64 {
        (if self.double { size_of::<f64>() } else { size_of::<f32>() }) as u64
    }

    /// Allocates only if there are more threads than ever before.
    fn provide_for_threads(&mut self) -> Option<()> {
        let scalar = self.scalar_bytes();
        self.storage.as_mut()?.provide_for(parallel::threads(), &self.schedule, scalar)
    }

    fn numeric<T>(&self) -> Option<Numeric<'_, T>> {
        let Self { matrix, symbolic, schedule, perturbed, .. } = self;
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
