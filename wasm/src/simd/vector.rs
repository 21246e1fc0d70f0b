//! A register of either precision.

use super::{Grid, Real};
use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Mul, Not, Sub, SubAssign};
use wide::bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};
use wide::i32x4;

/// `T::LANES` scalars, or a mask for them. It may lie at any place in an array of scalars.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Vector<T>(i32x4, PhantomData<T>);

// SAFETY: it is the 16 bytes of four integers.
unsafe impl<T: Real> Zeroable for Vector<T> {}
// SAFETY: the same.
unsafe impl<T: Real> Pod for Vector<T> {}

/// The whole vectors of an array, from its start.
#[inline(always)]
pub fn vectors<T: Real>(x: &[T]) -> &[Vector<T>] {
    cast_slice(&x[..x.len() - x.len() % T::LANES])
}

#[inline(always)]
pub fn vectors_mut<T: Real>(x: &mut [T]) -> &mut [Vector<T>] {
    let len = x.len() - x.len() % T::LANES;
    cast_slice_mut(&mut x[..len])
}

impl<T: Real> Vector<T> {
    pub const ZERO: Self = Self(i32x4::ZERO, PhantomData);

    #[inline(always)]
    pub fn splat(x: T) -> Self {
        cast(x.splat())
    }

    /// A mask of the lanes below `count`.
    #[inline(always)]
    pub fn first_lanes(count: usize) -> Self {
        cast(i32x4::from([0, 4, 8, 12]).simd_lt(i32x4::splat((count * size_of::<T>()) as i32)))
    }

    /// From the scalar `at` on.
    #[inline(always)]
    pub fn load(x: &[T], at: usize) -> Self {
        Grid::new(x, at, 0, [1, 1]).get::<1>(0, 0)[0]
    }

    #[inline(always)]
    pub fn store(self, x: &mut [T], at: usize) {
        Grid::new_mut(x, at, 0, [1, 1]).set(0, 0, [self]);
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        cast(T::magnitudes(cast(self)))
    }

    #[inline(always)]
    pub fn less(self, other: Self) -> Self {
        cast(T::less(cast(self), cast(other)))
    }

    /// For a mask.
    #[inline(always)]
    pub fn any(self) -> bool {
        { self.0 }.any()
    }

    /// `a` in the lanes of this mask, and `b` in the others.
    #[inline(always)]
    pub fn select(self, a: Self, b: Self) -> Self {
        cast({ self.0 }.bitselect(a.0, b.0))
    }

    /// The sum of the lanes of each of four vectors, as the first four scalars.
    #[inline(always)]
    pub fn lane_sums([a, b, c, d]: [Self; 4]) -> [Self; 2] {
        let pick = |a: Self, b: Self, [i, j]: [usize; 2]| -> Self {
            let (a, b) = ({ a.0 }.to_array(), { b.0 }.to_array());
            cast(i32x4::from([a[i], a[j], b[i], b[j]]))
        };
        let halves = |a, b| pick(a, b, [0, 1]) + pick(a, b, [2, 3]);
        let (low, high) = (halves(a, b), halves(c, d));
        if T::LANES == 2 {
            [low, high]
        } else {
            [pick(low, high, [0, 2]) + pick(low, high, [1, 3]), Self::ZERO]
        }
    }
}

macro_rules! operators {
    ($as:ty: $($trait:ident $method:ident),*) => {$(
        impl<T: Real> $trait for Vector<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                cast(cast::<_, $as>(self).$method(cast::<_, $as>(other)))
            }
        }
    )*};
}

operators!(T::Register: Add add, Sub sub, Mul mul);
operators!(i32x4: BitAnd bitand, BitOr bitor);

impl<T: Real> Not for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        cast(!self.0)
    }
}

impl<T: Real> SubAssign for Vector<T> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
