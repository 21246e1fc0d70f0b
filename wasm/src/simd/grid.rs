//! Vectors in the columns of a dense matrix. The bounds are checked once, so that the loops over them need no more.

use super::{Real, Vector};
use std::cell::Cell;
use std::marker::PhantomData;
use wide::bytemuck::cast;

/// Columns of vectors in an array that is borrowed as `B`. All of them lie inside that array.
#[derive(Clone, Copy)]
pub struct Grid<T, B> {
    corner: *mut T,
    /// In scalars.
    stride: usize,
    /// The vectors in a column, and the columns.
    shape: [usize; 2],
    borrow: PhantomData<B>,
}

impl<'a, T: Real> Grid<T, &'a [T]> {
    /// Its corner is the scalar `at`.
    #[inline(always)]
    pub fn new(x: &'a [T], at: usize, stride: usize, shape: [usize; 2]) -> Self {
        Self::checked(std::ptr::from_ref(x).cast_mut(), at, stride, shape)
    }
}

impl<'a, T: Real> Grid<T, &'a [Cell<T>]> {
    /// As with cells, any copy of it may write.
    #[inline(always)]
    pub fn new_mut(x: &'a mut [T], at: usize, stride: usize, shape: [usize; 2]) -> Self {
        Self::checked(x, at, stride, shape)
    }

    #[inline(always)]
    pub fn set<const V: usize>(&self, top: usize, column: usize, values: [Vector<T>; V]) {
        let first = self.place(top, column, V);
        // SAFETY: `place` has checked these, and only this thread's copies of the grid reach them.
        (0..V).for_each(|v| unsafe { *first.add(v) = values[v] });
    }
}

impl<T: Real, B> Grid<T, B> {
    #[inline(always)]
    fn checked(x: *mut [T], at: usize, stride: usize, shape: [usize; 2]) -> Self {
        const {
            assert!(
                T::LANES * size_of::<T>() == size_of::<Vector<T>>()
                    && align_of::<T>() >= align_of::<Vector<T>>()
            )
        };
        // Each number has 32 bits, so the product cannot overflow.
        assert!((at | stride | shape[0] | shape[1]) <= u32::MAX as usize);
        let last = at as u64 + shape[1].saturating_sub(1) as u64 * stride as u64;
        let fits = last.saturating_add(shape[0] as u64 * T::LANES as u64) <= x.len() as u64;
        assert!(fits, "a dense block lies outside its array");
        // SAFETY: `at` is no more than the length.
        Self { corner: unsafe { x.cast::<T>().add(at) }, stride, shape, borrow: PhantomData }
    }

    #[inline(always)]
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    #[inline(always)]
    fn place(&self, top: usize, column: usize, height: usize) -> *mut Vector<T> {
        assert!(top.checked_add(height).is_some_and(|end| end <= self.shape[0]) && column < self.shape[1]);
        // SAFETY: the place is in the grid.
        unsafe { self.corner.add(column * self.stride).cast::<Vector<T>>().add(top) }
    }

    /// `V` vectors of a column, from the vector `top` down.
    #[inline(always)]
    pub fn get<const V: usize>(&self, top: usize, column: usize) -> [Vector<T>; V] {
        let first = self.place(top, column, V);
        // SAFETY: `place` has checked these.
        std::array::from_fn(|v| unsafe { *first.add(v) })
    }
}

/// Consecutive scalars of one column that fall in one aligned vector of another.
#[derive(Clone, Copy)]
pub struct Piece {
    lanes: Vector<f32>,
    /// The scalar for the first lane, and the vector that it goes to.
    from: usize,
    to: usize,
}

/// A way to add one column to scattered places of another.
pub struct Scatter {
    pieces: Vec<Piece>,
    /// No piece has a greater `from` or `to`.
    reach: [usize; 2],
}

impl Scatter {
    /// `None` if memory has run out.
    pub fn with_capacity(pieces: usize) -> Option<Self> {
        Some(Self { pieces: crate::heap::with_capacity(pieces)?, reach: [0; 2] })
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.pieces.clear();
        self.reach = [0; 2];
    }

    /// The `lanes` of the vector at the scalar `from` will go to the vector `to`.
    #[inline(always)]
    pub fn push<T: Real>(&mut self, lanes: Vector<T>, from: usize, to: usize) {
        assert!(self.pieces.len() < self.pieces.capacity());
        self.pieces.push(Piece { lanes: cast(lanes), from, to });
        self.reach = [self.reach[0].max(from), self.reach[1].max(to)];
    }

    /// Adds `N` columns of `source`, from the scalar `at` on, to those of `target` that start at the scalars `starts`.
    #[inline(always)]
    pub fn add<T: Real, const N: usize>(
        &self,
        (source, at, stride): (&[T], usize, usize),
        target: &mut [T],
        starts: [usize; N],
    ) {
        let [from, to] = self.reach;
        let source = Grid::new(source, at, stride, [(from / T::LANES) + 2, N]);
        let latest = starts.into_iter().fold(0, usize::max);
        assert!(to < target.len().saturating_sub(latest) / T::LANES, "a column lies outside its array");
        // SAFETY: the latest target has room for the furthest piece, and so has each source.
        unsafe {
            let targets: [*mut Vector<T>; N] =
                std::array::from_fn(|j| target.as_mut_ptr().add(starts[j]).cast());
            for &Piece { lanes, from, to } in &self.pieces {
                for j in 0..N {
                    let (term, sum) =
                        (source.corner.add(j * stride + from).cast::<Vector<T>>(), targets[j].add(to));
                    *sum = *sum + (*term & cast(lanes));
                }
            }
        }
    }
}
