//! The large arrays of a factorisation, in either precision.

use super::assemble::ChildRows;
use super::dense::{Column, Spare};
use super::schedule::{Schedule, Space};
use super::symbolic::{PAD, PANEL, Symbolic};
use crate::simd::{Piece, Real, Scatter, f64x2};
use crate::{heap, parallel};
use std::sync::{Mutex, MutexGuard};
use wide::bytemuck::{cast_slice, cast_slice_mut};

/// Scalars for the inverse of a pivot block, and a `Spare`.
const SCRATCH: usize = (PANEL + 2 * PAD) * PANEL;

/// Scalars that are arbitrary at first. It has 3 `PAD` to spare, for masked loads that overhang either end.
pub struct Buffer(Vec<f64x2>);

impl Buffer {
    /// `scalar` is the size of one in bytes.
    fn new(len: u64, scalar: u64) -> Option<Self> {
        let bytes = len.saturating_add(3 * PAD as u64).saturating_mul(scalar);
        heap::untouched(usize::try_from(bytes.div_ceil(size_of::<f64x2>() as u64)).ok()?).map(Self)
    }

    #[inline(always)]
    pub fn get<T: Real>(&self) -> &[T] {
        cast_slice(&self.0)
    }

    #[inline(always)]
    pub fn get_mut<T: Real>(&mut self) -> &mut [T] {
        cast_slice_mut(&mut self.0)
    }

    /// For a buffer of `SCRATCH` scalars.
    #[inline(always)]
    pub fn scratch<T: Real>(&mut self) -> (&mut [Column<T>; PANEL], &mut Spare<T>) {
        let (inverse, spare) = self.get_mut().as_chunks_mut().0.split_first_chunk_mut().unwrap();
        (inverse, spare.first_chunk_mut().unwrap())
    }
}

/// A dense front, and the Schur complements and vectors that wait for their parents.
pub struct Workspace {
    pub front: Buffer,
    /// The slots are counted from scalar `PAD`.
    pub matrices: Buffer,
    pub vectors: Buffer,
    pub scratch: Buffer,
}

impl Workspace {
    fn new(space: Space, scalar: u64) -> Option<Self> {
        Some(Self {
            front: Buffer::new(space.front, scalar)?,
            matrices: Buffer::new(space.matrices, scalar)?,
            vectors: Buffer::new(space.vectors, scalar)?,
            scratch: Buffer::new(SCRATCH as u64, scalar)?,
        })
    }
}

pub struct ThreadSpace {
    pub stack: Workspace,
    /// A front's part of the vector in a solve.
    pub vector: Buffer,
    pub child_rows: ChildRows,
}

/// No other thread asks for it, so this never waits.
pub fn own_space(spaces: &[Mutex<ThreadSpace>]) -> MutexGuard<'_, ThreadSpace> {
    spaces[parallel::thread_index()].try_lock().expect("a workspace is in use")
}

pub struct Arrays {
    pub lower: Buffer,
    pub upper: Buffer,
    /// The vector of a solve, by places.
    pub solution: Buffer,
    pub shared: Workspace,
    pub threads: Vec<Mutex<ThreadSpace>>,
}

pub struct Storage {
    pub arrays: Arrays,
    pub row_scales: Vec<f64>,
    pub column_scales: Vec<f64>,
    pub column_sums: Vec<f64>,
}

impl Storage {
    pub fn new(symbolic: &Symbolic, schedule: &Schedule, scalar: u64) -> Option<Self> {
        let n = symbolic.place.len() * symbolic.block;
        Some(Self {
            arrays: Arrays {
                upper: Buffer::new(symbolic.upper_len, scalar)?,
                lower: Buffer::new(symbolic.lower_len, scalar)?,
                shared: Workspace::new(schedule.shared, scalar)?,
                solution: Buffer::new((symbolic.order.len() * symbolic.block) as u64, scalar)?,
                threads: Vec::new(),
            },
            row_scales: heap::filled(n, 1.0)?,
            column_scales: heap::filled(n, 1.0)?,
            column_sums: heap::filled(n, 0.0)?,
        })
    }

    #[inline(never)]
    pub fn provide_for(&mut self, threads: usize, schedule: &Schedule, scalar: u64) -> Option<()> {
        let (rows, spaces) = (schedule.widest + PAD, &mut self.arrays.threads);
        while spaces.len() < threads {
            spaces.try_reserve(1).ok()?;
            spaces.push(Mutex::new(ThreadSpace {
                stack: Workspace::new(schedule.private, scalar)?,
                vector: Buffer::new(rows as u64, scalar)?,
                child_rows: ChildRows { rows: heap::filled(rows, 0)?, pieces: Scatter::with_capacity(rows)? },
            }));
        }
        Some(())
    }

    /// What `new` and `provide_for` allocate.
    pub fn bytes(symbolic: &Symbolic, schedule: &Schedule, scalar: u64, threads: usize) -> f64 {
        let total =
            |space: Space| space.front as f64 + space.matrices as f64 + space.vectors as f64 + SCRATCH as f64;
        let (n, scalar) = ((symbolic.order.len() * symbolic.block) as f64, scalar as f64);
        let row = scalar + (size_of::<u32>() + size_of::<Piece>()) as f64;
        let thread = total(schedule.private) * scalar + (schedule.widest + PAD) as f64 * row;
        let scalars = (symbolic.lower_len + symbolic.upper_len) as f64 + total(schedule.shared) + n;
        scalars * scalar + 3.0 * size_of::<f64>() as f64 * n + threads as f64 * thread
    }
}
