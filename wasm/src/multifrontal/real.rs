//! The two precisions, behind one set of SIMD operations.

use crate::simd::{f32x4, f64x2};
use std::ops::{AddAssign, Neg};
use wide::bytemuck::cast;

/// The bits of a vector in either precision.
pub type Lanes = wide::i32x4;

pub trait Real: Copy + Default + AddAssign + Neg<Output = Self> + 'static {
    const LANES: usize = size_of::<Lanes>() / size_of::<Self>();
    const EPSILON: f64;
    /// Entries of the scaled factors below this become zero. The product of two that remain, and its rounding
    /// error, are normal numbers: WASM cannot flush denormals, and many processors are very slow on them.
    const NEGLIGIBLE: Self;
    fn of(x: f64) -> Self;
    fn wide(self) -> f64;
    fn splat(self) -> Lanes;
    fn add(a: Lanes, b: Lanes) -> Lanes;
    fn sub(a: Lanes, b: Lanes) -> Lanes;
    fn mul(a: Lanes, b: Lanes) -> Lanes;
    fn abs(a: Lanes) -> Lanes;
    fn less(a: Lanes, b: Lanes) -> Lanes;

    /// Zeroes the negligible lanes. NaN stays.
    #[inline(always)]
    fn flush(a: Lanes) -> Lanes {
        and_not(a, Self::less(Self::abs(a), Self::NEGLIGIBLE.splat()))
    }
}

macro_rules! real {
    ($type:ty, $negligible:expr, $vector:ty) => {
        impl Real for $type {
            const EPSILON: f64 = <$type>::EPSILON as f64;
            const NEGLIGIBLE: Self = $negligible;
            #[inline(always)]
            fn of(x: f64) -> Self {
                x as Self
            }
            #[inline(always)]
            fn wide(self) -> f64 {
                self as f64
            }
            #[inline(always)]
            fn splat(self) -> Lanes {
                cast(<$vector>::splat(self))
            }
            #[inline(always)]
            fn add(a: Lanes, b: Lanes) -> Lanes {
                cast(cast::<_, $vector>(a) + cast::<_, $vector>(b))
            }
            #[inline(always)]
            fn sub(a: Lanes, b: Lanes) -> Lanes {
                cast(cast::<_, $vector>(a) - cast::<_, $vector>(b))
            }
            #[inline(always)]
            fn mul(a: Lanes, b: Lanes) -> Lanes {
                cast(cast::<_, $vector>(a) * cast::<_, $vector>(b))
            }
            #[inline(always)]
            fn abs(a: Lanes) -> Lanes {
                cast(cast::<_, $vector>(a).abs())
            }
            #[inline(always)]
            fn less(a: Lanes, b: Lanes) -> Lanes {
                cast(cast::<_, $vector>(a).simd_lt(cast::<_, $vector>(b)))
            }
        }
    };
}

real!(f32, 1e-15, f32x4);
real!(f64, 1e-140, f64x2);

pub const ZERO: Lanes = Lanes::splat(0);

#[inline(always)]
pub unsafe fn load<T>(pointer: *const T) -> Lanes {
    unsafe { pointer.cast::<Lanes>().read_unaligned() }
}

#[inline(always)]
pub unsafe fn store<T>(pointer: *mut T, value: Lanes) {
    unsafe { pointer.cast::<Lanes>().write_unaligned(value) }
}

/// All ones in the lanes below `count`.
#[inline(always)]
pub fn first_lanes<T: Real>(count: usize) -> Lanes {
    Lanes::from([0, 4, 8, 12]).simd_lt(Lanes::splat((count * size_of::<T>()) as i32))
}

#[inline(always)]
pub fn and(a: Lanes, b: Lanes) -> Lanes {
    a & b
}

#[inline(always)]
pub fn and_not(a: Lanes, b: Lanes) -> Lanes {
    a & !b
}

#[inline(always)]
pub fn select(a: Lanes, b: Lanes, mask: Lanes) -> Lanes {
    mask.bitselect(a, b)
}
