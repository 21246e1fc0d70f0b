//! The large arrays of a factorisation, in either precision.

use super::assemble::Piece;
use super::real::Lanes;
use super::schedule::{Schedule, Space};
use super::symbolic::{PAD, Symbolic};
use crate::heap;

/// Uninitialised memory, with a vector to spare at each end for masked loads that overhang.
pub struct Buffer(Vec<Lanes>);

impl Buffer {
    fn new(bytes: u64) -> Option<Self> {
        heap::with_capacity(usize::try_from(bytes.div_ceil(size_of::<Lanes>() as u64) + 2).ok()?).map(Self)
    }

    #[inline(always)]
    pub fn pointer<T>(&self) -> *mut T {
        self.0.as_ptr().wrapping_add(1).cast_mut().cast()
    }
}

/// A dense front, and the Schur complements and vectors that wait for their parents.
pub struct Workspace {
    pub front: Buffer,
    pub matrices: Buffer,
    pub vectors: Buffer,
}

impl Workspace {
    fn new(space: Space, scalar: u64) -> Option<Self> {
        let buffer = |len: u64| Buffer::new(len.saturating_mul(scalar));
        Some(Self {
            front: buffer(space.front)?,
            matrices: buffer(space.matrices)?,
            vectors: buffer(space.vectors)?,
        })
    }
}

pub struct ThreadSpace {
    pub stack: Workspace,
    /// A front's part of the vector in a solve.
    pub vector: Buffer,
    /// The rows, as `u32`s, and the `Piece`s of the child that is being assembled.
    pub rows: Buffer,
    pub pieces: Buffer,
}

pub struct Storage {
    pub lower: Buffer,
    pub upper: Buffer,
    /// The vector of a solve, in the order of elimination.
    pub solution: Buffer,
    pub shared: Workspace,
    pub threads: Vec<ThreadSpace>,
    pub row_scales: Vec<f64>,
    pub column_scales: Vec<f64>,
    pub column_sums: Vec<f64>,
}

impl Storage {
    /// `scalar` is the size of one in bytes.
    pub fn new(symbolic: &Symbolic, schedule: &Schedule, scalar: u64) -> Option<Self> {
        let n = symbolic.order.len() * symbolic.block;
        Some(Self {
            upper: Buffer::new(symbolic.upper_len * scalar)?,
            lower: Buffer::new(symbolic.lower_len * scalar)?,
            shared: Workspace::new(schedule.shared, scalar)?,
            solution: Buffer::new(n as u64 * scalar)?,
            threads: Vec::new(),
            row_scales: heap::filled(n, 1.0)?,
            column_scales: heap::filled(n, 1.0)?,
            column_sums: heap::filled(n, 0.0)?,
        })
    }

    #[inline(never)]
    pub fn provide_for(&mut self, threads: usize, schedule: &Schedule, scalar: u64) -> Option<()> {
        let rows = (schedule.widest + PAD) as u64;
        while self.threads.len() < threads {
            self.threads.try_reserve(1).ok()?;
            self.threads.push(ThreadSpace {
                stack: Workspace::new(schedule.private, scalar)?,
                vector: Buffer::new(rows * scalar)?,
                rows: Buffer::new(rows * size_of::<u32>() as u64)?,
                pieces: Buffer::new(rows * size_of::<Piece>() as u64)?,
            });
        }
        Some(())
    }

    /// What `new` and `provide_for` allocate.
    pub fn bytes(symbolic: &Symbolic, schedule: &Schedule, scalar: u64, threads: usize) -> f64 {
        let total = |space: Space| space.front as f64 + space.matrices as f64 + space.vectors as f64;
        let (n, scalar) = ((symbolic.order.len() * symbolic.block) as f64, scalar as f64);
        let row = scalar + (size_of::<u32>() + size_of::<Piece>()) as f64;
        let thread = total(schedule.private) * scalar + (schedule.widest + PAD) as f64 * row;
        let scalars = (symbolic.lower_len + symbolic.upper_len) as f64 + total(schedule.shared) + n;
        scalars * scalar + 3.0 * size_of::<f64>() as f64 * n + threads as f64 * thread
    }
}
