//! Allocation that fails cleanly, in a memory that several threads share.

use crate::parallel::{fill, for_parts};
use crate::simd;
use std::alloc::{GlobalAlloc, Layout, System};
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wasm_bindgen::prelude::*;
use wide::bytemuck::Pod;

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

// SAFETY: it passes every request on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let pages = simd::pages();
        // SAFETY: the caller's contract is the same.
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
        // SAFETY: `alloc` had the block from there.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A vector of `len` copies of `value`, or `None` if memory has run out.
pub fn filled<T: Clone + Send + Sync>(len: usize, value: T) -> Option<Vec<T>> {
    let mut vector = with_capacity::<T>(len)?;
    for_parts(&mut vector.spare_capacity_mut()[..len], FILL_BYTES / size_of::<T>(), |_, items| {
        let value = value.clone();
        items.iter_mut().for_each(|item| _ = item.write(value.clone()));
    });
    // SAFETY: the parts cover the items.
    unsafe { vector.set_len(len) };
    Some(vector)
}

/// The vector of `item(0)` to `item(len - 1)`, made in parallel, or `None` if memory has run out.
#[inline(always)]
pub fn tabulated<T: Send>(len: usize, item: &(impl Fn(usize) -> T + Sync)) -> Option<Vec<T>> {
    let mut vector = with_capacity::<T>(len)?;
    fill(&mut vector.spare_capacity_mut()[..len], TABULATED_ITEMS, |k| MaybeUninit::new(item(k)));
    // SAFETY: `fill` has written every item.
    unsafe { vector.set_len(len) };
    Some(vector)
}

/// A vector of arbitrary numbers, or `None` if memory has run out. It costs nothing until its pages are written.
pub fn untouched<T: Pod + Send + Sync>(len: usize) -> Option<Vec<T>> {
    if !cfg!(target_arch = "wasm32") {
        return filled(len, T::zeroed());
    }
    let mut vector = with_capacity::<T>(len)?;
    std::hint::black_box(vector.as_mut_ptr());
    // SAFETY: every byte of WebAssembly's memory has a definite value, any bytes are a `T`, and the compiler must
    // assume that `black_box` wrote them.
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
    let Ok(layout) = Layout::from_size_align(bytes.max(1), ALIGNMENT) else { return std::ptr::null_mut() };
    // SAFETY: the size is not zero.
    let start = unsafe { std::alloc::alloc(layout) };
    if !start.is_null() {
        // SAFETY: these are the bytes just allocated.
        let bytes = unsafe { std::slice::from_raw_parts_mut(start.cast(), bytes) };
        for_parts(bytes, FILL_BYTES, |_, part| part.fill(MaybeUninit::new(0u8)));
    }
    start
}

/// # Safety
/// `heap_allocate(bytes)` gave the pointer, and nothing uses it again.
#[wasm_bindgen]
pub unsafe fn heap_free(pointer: *mut u8, bytes: usize) {
    // SAFETY: this is the layout with which it was allocated.
    unsafe { std::alloc::dealloc(pointer, Layout::from_size_align_unchecked(bytes.max(1), ALIGNMENT)) }
}

/// Grows the memory in one step, without touching it. Each growth is slow, whatever its size.
#[wasm_bindgen]
pub fn heap_reserve(bytes: usize) {
    let Ok(layout) = Layout::from_size_align(bytes.max(1), ALIGNMENT) else { return };
    // SAFETY: the size is not zero, and the block goes back as it came.
    unsafe {
        let pointer = std::hint::black_box(System.alloc(layout));
        if !pointer.is_null() {
            System.dealloc(pointer, layout);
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
