//! SIMD arithmetic, and all else that needs WebAssembly's own instructions. Other targets, which run the tests, get
//! portable equivalents.

mod grid;
mod vector;

pub use arch::*;
pub use grid::{Grid, Piece, Scatter};
use std::marker::PhantomData;
use std::ops::{Add, AddAssign, Mul, Sub};
pub use vector::{Vector, vectors, vectors_mut};
use wide::bytemuck::Pod;
pub use wide::{f32x4, f64x2};

#[cfg(target_arch = "wasm32")]
mod arch {
    use core::arch::wasm32::*;
    use std::sync::atomic::AtomicI32;
    use wide::bytemuck::cast;

    /// Two singles, as doubles.
    #[inline(always)]
    pub fn widen(pair: [f32; 2]) -> wide::f64x2 {
        f64x2_promote_low_f32x4(u64x2(cast(pair), 0)).into()
    }

    #[inline(always)]
    pub fn narrow(pair: wide::f64x2) -> [f32; 2] {
        cast(u64x2_extract_lane::<0>(f32x4_demote_f64x2_zero(pair.into())))
    }

    /// The size of the memory, as this thread last saw it.
    pub fn pages() -> usize {
        memory_size(0)
    }

    /// Makes this thread see the memory's present size.
    pub fn renew_pages() {
        memory_grow(0, 0);
    }

    /// Sleeps until `wake`, unless the word has changed from `seen`.
    pub fn sleep(word: &AtomicI32, seen: i32) {
        // SAFETY: the pointer is that of a live atomic.
        unsafe { memory_atomic_wait32(word.as_ptr(), seen, -1) };
    }

    pub fn wake(word: &AtomicI32) {
        // SAFETY: the pointer is that of a live atomic.
        unsafe { memory_atomic_notify(word.as_ptr(), u32::MAX) };
    }
}

#[cfg(not(target_arch = "wasm32"))]
mod arch {
    use std::sync::atomic::AtomicI32;

    pub fn widen(pair: [f32; 2]) -> wide::f64x2 {
        pair.map(f64::from).into()
    }

    pub fn narrow(pair: wide::f64x2) -> [f32; 2] {
        pair.to_array().map(|x| x as f32)
    }

    pub fn pages() -> usize {
        0
    }

    pub fn renew_pages() {}

    pub fn sleep(_: &AtomicI32, _: i32) {
        std::thread::yield_now();
    }

    pub fn wake(_: &AtomicI32) {}
}

/// A precision in which numbers are stored.
pub trait Real: Pod + AddAssign + Send + Sync {
    const LANES: usize = size_of::<Self::Register>() / size_of::<Self>();
    const EPSILON: f64;
    /// A full register of them.
    type Register: Pod
        + Add<Output = Self::Register>
        + Sub<Output = Self::Register>
        + Mul<Output = Self::Register>;
    fn splat(self) -> Self::Register;
    fn magnitudes(a: Self::Register) -> Self::Register;
    fn less(a: Self::Register, b: Self::Register) -> Self::Register;
    fn of(x: f64) -> Self;
    fn wide(self) -> f64;
    fn widen(pair: [Self; 2]) -> f64x2;
    fn narrow(pair: f64x2) -> [Self; 2];

    /// Entries i and i + 1, as doubles.
    #[inline(always)]
    fn pair(x: &[Self], i: usize) -> f64x2 {
        Self::widen(x[i..i + 2].as_chunks().0[0])
    }
}

macro_rules! real {
    ($type:ty, $register:ty, $widen:path, $narrow:path) => {
#[rustfmt::skip]
        impl Real for $type {
            const EPSILON: f64 = <$type>::EPSILON as f64;
            type Register = $register;
            #[inline(always)] fn splat(self) -> $register { <$register>::splat(self) }
            #[inline(always)] fn magnitudes(a: $register) -> $register { a.abs() }
            #[inline(always)] fn less(a: $register, b: $register) -> $register { a.simd_lt(b) }
            #[inline(always)] fn of(x: f64) -> Self { x as Self }
            #[inline(always)] fn wide(self) -> f64 { self as f64 }
            #[inline(always)] fn widen(pair: [Self; 2]) -> f64x2 { $widen(pair) }
            #[inline(always)] fn narrow(pair: f64x2) -> [Self; 2] { $narrow(pair) }
        }
    };
}

real!(f32, f32x4, widen, narrow);
real!(f64, f64x2, f64x2::from, f64x2::to_array);

#[inline(always)]
pub fn sum(value: f64x2) -> f64 {
    let [a, b] = value.to_array();
    a + b
}

/// The most pairs in a `Packed`.
const MAX_PAIRS: usize = 5;

/// A value that consists of doubles alone, held two to a register. The last of an odd number is paired with zero.
pub struct Packed<T>([f64x2; MAX_PAIRS], PhantomData<T>);

impl<T> Clone for Packed<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Packed<T> {}

impl<T: Doubles> Packed<T> {
    const WIDTH: usize = size_of::<T>() / size_of::<f64>();
    pub const ZERO: Self = Self([f64x2::ZERO; MAX_PAIRS], PhantomData);

    #[inline(always)]
    fn from_pairs(pair: impl Fn(usize) -> f64x2) -> Self {
        const { assert!(Self::WIDTH <= 2 * MAX_PAIRS) };
        let used = |k: usize| if 2 * k < Self::WIDTH { pair(k) } else { f64x2::ZERO };
        Self([used(0), used(1), used(2), used(3), used(4)], PhantomData)
    }

    #[inline(always)]
    pub fn of(value: &T) -> Self {
        // SAFETY: a `Doubles` is `WIDTH` doubles.
        let numbers = unsafe { std::slice::from_raw_parts(std::ptr::from_ref(value).cast(), Self::WIDTH) };
        Self::from_pairs(|k| {
            if 2 * k + 1 < Self::WIDTH { f64::pair(numbers, 2 * k) } else { [numbers[2 * k], 0.0].into() }
        })
    }

    #[inline(always)]
    pub fn value(self) -> T {
        const { assert!(Self::WIDTH <= 2 * MAX_PAIRS) };
        // SAFETY: any `WIDTH` doubles are a `T`, and the registers hold that many.
        unsafe { self.0.as_ptr().cast::<T>().read_unaligned() }
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self::from_pairs(|k| self.0[k] * f64x2::splat(factor))
    }

    /// self + factor other
    #[inline(always)]
    pub fn plus(self, factor: f64, other: &T) -> Self {
        self + Self::of(other).scaled(factor)
    }
}

impl<T: Doubles> Add for Packed<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_pairs(|k| self.0[k] + other.0[k])
    }
}

impl<T: Doubles> Sub for Packed<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::from_pairs(|k| self.0[k] - other.0[k])
    }
}

/// A type that consists of doubles.
///
/// # Safety
/// It has no padding, and any doubles make a value of it.
pub unsafe trait Doubles: Copy {}

// SAFETY: it is one.
unsafe impl Doubles for f64 {}
// SAFETY: an array adds no padding.
unsafe impl<T: Doubles, const N: usize> Doubles for [T; N] {}
