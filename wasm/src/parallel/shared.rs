//! Unchecked arrays, for flow/, populations/ and rows.rs alone.
#![allow(clippy::missing_safety_doc, clippy::undocumented_unsafe_blocks)]

use crate::heap;
use std::ops::Range;

/// An array that tasks share. They must not write what another task of the same job reads or writes.
pub struct Shared<T>(pub *mut T);

unsafe impl<T> Sync for Shared<T> {}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Shared<T> {}

impl<T> Shared<T> {
    #[inline(always)]
    pub unsafe fn at<'a>(self, index: usize) -> &'a mut T {
        unsafe { &mut *self.0.add(index) }
    }

    #[inline(always)]
    pub unsafe fn get<'a>(self, index: usize) -> &'a T {
        unsafe { &*self.0.add(index) }
    }

    #[inline(always)]
    pub unsafe fn slice<'a>(self, range: Range<usize>) -> &'a [T] {
        unsafe { std::slice::from_raw_parts(self.0.add(range.start), range.len()) }
    }

    #[inline(always)]
    pub unsafe fn slice_mut<'a>(self, range: Range<usize>) -> &'a mut [T] {
        unsafe { std::slice::from_raw_parts_mut(self.0.add(range.start), range.len()) }
    }
}

/// An array that the tasks of a pass fill together, each its own items. It owns what `Shared` points to.
pub struct Buffer<T> {
    items: Shared<T>,
    _owner: Vec<T>,
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(mut items: Vec<T>) -> Self {
        Self { items: Shared(items.as_mut_ptr()), _owner: items }
    }
}

impl<T: Copy + Send + Sync> Buffer<T> {
    /// `None` if memory has run out.
    pub fn new(len: usize, value: T) -> Option<Self> {
        heap::filled(len, value).map(Self::from)
    }

    #[inline(always)]
    pub fn shared(&self) -> Shared<T> {
        self.items
    }
}

impl<T> std::ops::Deref for Buffer<T> {
    type Target = Shared<T>;

    #[inline(always)]
    fn deref(&self) -> &Shared<T> {
        &self.items
    }
}
