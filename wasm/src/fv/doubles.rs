//! Values that consist of doubles, seen as their numbers. `Doubles` promises what these casts need: the alignment of
//! a double, no padding, and a meaning for any bits.

use crate::simd::Doubles;
use std::slice::{from_mut, from_raw_parts, from_raw_parts_mut, from_ref};

#[inline(always)]
pub const fn width<T: Doubles>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

#[inline(always)]
pub fn zeroed<T: Doubles>() -> T {
    // SAFETY: by `Doubles`.
    unsafe { std::mem::zeroed() }
}

/// The same numbers, in as many whole items of another type as they make.
#[inline(always)]
pub fn cast<T: Doubles, U: Doubles>(items: &[T]) -> &[U] {
    // SAFETY: by `Doubles`, and the bytes are no more than before.
    unsafe { from_raw_parts(items.as_ptr().cast(), size_of_val(items) / size_of::<U>()) }
}

#[inline(always)]
pub fn cast_mut<T: Doubles, U: Doubles>(items: &mut [T]) -> &mut [U] {
    // SAFETY: likewise.
    unsafe { from_raw_parts_mut(items.as_mut_ptr().cast(), size_of_val(items) / size_of::<U>()) }
}

#[inline(always)]
pub fn flat<T: Doubles>(items: &[T]) -> &[f64] {
    cast(items)
}

#[inline(always)]
pub fn numbers<T: Doubles>(value: &T) -> &[f64] {
    cast(from_ref(value))
}

#[inline(always)]
pub fn numbers_mut<T: Doubles>(value: &mut T) -> &mut [f64] {
    cast_mut(from_mut(value))
}

/// Brings a number into the cache.
#[inline(always)]
pub fn touch(number: &f64) {
    // SAFETY: a reference can be read.
    unsafe { std::ptr::read_volatile(number) };
}

/// A store that the compiler may not put off.
#[inline(always)]
pub fn put<T: Copy>(place: &mut T, value: T) {
    // SAFETY: a mutable reference can be written.
    unsafe { std::ptr::write_volatile(place, value) };
}
