//! Allocation that fails cleanly, in a memory that several threads share.

use crate::parallel::{Shared, for_chunks};
use crate::simd;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wasm_bindgen::prelude::*;

const ALIGNMENT: usize = 16;

/// Whenever the memory has to grow, it grows by this much more.
const GROWTH_BYTES: usize = 32 << 20;

/// Bytes that one task fills. The first touch of a page costs more than filling it, and threads share that.
const FILL_BYTES: usize = 1 << 18;

/// Items that one task computes.
const TABULATED_ITEMS: usize = 1024;

static PAGES: AtomicUsize = AtomicUsize::new(0);
static BYTES_IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK_BYTES: AtomicUsize = AtomicUsize::new(0);

/// Makes this thread see pages that another has added. V8 checks bulk copies and atomics against a size
/// that it caches per thread; growing by nothing renews it.
pub fn refresh() {
    let seen = simd::pages();
    if PAGES.fetch_max(seen, Relaxed) > seen {
        simd::renew_pages();
    }
}

struct Counting;

unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let pages = simd::pages();
        let pointer = unsafe { System.alloc(layout) };
        if !pointer.is_null() {
            if simd::pages() > pages {
                heap_reserve(GROWTH_BYTES);
            }
            PEAK_BYTES.fetch_max(BYTES_IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
            refresh();
        }
        pointer
    }

    #[inline(never)]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES_IN_USE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A vector of `len` copies of `value`, or `None` if memory has run out.
pub fn filled<T: Clone>(len: usize, mut value: T) -> Option<Vec<T>> {
    let mut vector = with_capacity::<T>(len)?;
    let (items, value) = (Shared(vector.spare_capacity_mut().as_mut_ptr()), Shared(&raw mut value));
    for_chunks(len, FILL_BYTES / size_of::<T>(), &|range| {
        let (items, value) = unsafe { (items.slice_mut(range), value.get(0).clone()) };
        items.iter_mut().for_each(|item| _ = item.write(value.clone()));
    });
    unsafe { vector.set_len(len) };
    Some(vector)
}

/// The vector of `item(0)` to `item(len - 1)`, made in parallel, or `None` if memory has run out.
#[inline(always)]
pub fn tabulated<T>(len: usize, item: &(impl Fn(usize) -> T + Sync)) -> Option<Vec<T>> {
    let mut vector = with_capacity::<T>(len)?;
    let items = Shared(vector.spare_capacity_mut().as_mut_ptr());
    for_chunks(len, TABULATED_ITEMS, &|range| range.for_each(|k| _ = unsafe { items.at(k) }.write(item(k))));
    unsafe { vector.set_len(len) };
    Some(vector)
}

/// An empty vector with room for `capacity` items, or `None` if memory has run out.
pub fn with_capacity<T>(capacity: usize) -> Option<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).ok()?;
    Some(vector)
}

/// Zeroed bytes, or null if memory has run out.
#[wasm_bindgen]
pub fn heap_allocate(bytes: usize) -> *mut u8 {
    let layout = Layout::from_size_align(bytes.max(1), ALIGNMENT);
    let start = Shared(layout.map_or(std::ptr::null_mut(), |layout| unsafe { std::alloc::alloc(layout) }));
    if !start.0.is_null() {
        for_chunks(bytes, FILL_BYTES, &|range| unsafe { start.slice_mut(range).fill(0) });
    }
    start.0
}

#[wasm_bindgen]
pub unsafe fn heap_free(pointer: *mut u8, bytes: usize) {
    unsafe { std::alloc::dealloc(pointer, Layout::from_size_align_unchecked(bytes.max(1), ALIGNMENT)) }
}

/// Grows the memory in one step, without touching it. Each growth is slow, whatever its size.
#[wasm_bindgen]
pub fn heap_reserve(bytes: usize) {
    if let Ok(layout) = Layout::from_size_align(bytes.max(1), ALIGNMENT) {
        let pointer = std::hint::black_box(unsafe { System.alloc(layout) });
        if !pointer.is_null() {
            unsafe { System.dealloc(pointer, layout) }
        }
    }
}

#[wasm_bindgen]
pub fn heap_bytes_in_use() -> usize {
    BYTES_IN_USE.load(Relaxed)
}

/// The most bytes in use since the last call.
#[wasm_bindgen]
pub fn heap_take_peak_bytes() -> usize {
    PEAK_BYTES.swap(BYTES_IN_USE.load(Relaxed), Relaxed)
}
