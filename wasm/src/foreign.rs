//! Arrays that TypeScript owns. They are the only memory that comes into the crate without a Rust owner.
//!
//! # Contract
//! A pointer that TypeScript passes is aligned, and leads to as many valid items as the export's other arguments
//! say. An array that a call writes overlaps no other array of that call, unless the export says so. TypeScript
//! touches no array during a call, and frees none before the Rust objects that hold it.

use std::ops::{Deref, DerefMut};

/// An argument of an export, for the length of that call.
///
/// # Safety
/// The contract above.
pub unsafe fn slice<'a, T>(pointer: *const T, len: usize) -> &'a [T] {
    // SAFETY: the contract.
    unsafe { std::slice::from_raw_parts(pointer, len) }
}

/// The same, for an array that the call writes.
///
/// # Safety
/// The contract above.
pub unsafe fn slice_mut<'a, T>(pointer: *mut T, len: usize) -> &'a mut [T] {
    // SAFETY: the contract.
    unsafe { std::slice::from_raw_parts_mut(pointer, len) }
}

/// The row pointers and the columns of a sparse pattern.
///
/// # Safety
/// The contract above.
pub unsafe fn pattern<'a>(rows: usize, pointers: *const u32, columns: *const u32) -> (&'a [u32], &'a [u32]) {
    // SAFETY: the contract. The last pointer is the number of entries.
    unsafe { (slice(pointers, rows + 1), slice(columns, *pointers.add(rows) as usize)) }
}

/// An array that a Rust object holds from call to call. TypeScript may change it between calls.
pub struct Foreign<T> {
    items: *mut T,
    len: usize,
}

// SAFETY: it gives out references by the rules of a `Vec`.
unsafe impl<T: Sync> Sync for Foreign<T> {}

impl<T> Deref for Foreign<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the contract, which `Table::open` asks for.
        unsafe { slice(self.items, self.len) }
    }
}

impl<T> DerefMut for Foreign<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the contract, which `Table::open` asks for.
        unsafe { slice_mut(self.items, self.len) }
    }
}

/// A list of counts and arrays, as `table` in src/sparse/arena.ts writes it. Each array comes with its size, so a
/// reader that takes them in another order, or as another type, stops at once.
pub struct Table(std::slice::Iter<'static, [usize; 2]>);

impl Table {
    /// The first pair holds the number of those that follow. The table itself must last only while it is read.
    ///
    /// # Safety
    /// The contract above, for the table and each of its arrays. Each is read as a type of which its bytes are values.
    pub unsafe fn open(pairs: *const usize) -> Self {
        // SAFETY: the contract.
        Self(unsafe { slice(pairs.add(2).cast(), *pairs) }.iter())
    }

    fn pair(&mut self) -> [usize; 2] {
        *self.0.next().expect("a table is too short")
    }

    pub fn count(&mut self) -> usize {
        let [address, count] = self.pair();
        assert!(address == 0, "a table has an array in place of a count");
        count
    }

    /// The next array, which must have `len` items.
    pub fn array<T>(&mut self, len: usize) -> Foreign<T> {
        let [address, bytes] = self.pair();
        assert!(address != 0 && bytes == len * size_of::<T>(), "a table has an array of the wrong size");
        Foreign { items: std::ptr::with_exposed_provenance_mut(address), len }
    }
}
