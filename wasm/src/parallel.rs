//! A fork-join pool over the shared memory.
//!
//! Threads claim tasks from a counter, and the caller claims too, so a job never waits for a worker that is
//! still starting. Results are the same for any thread count as long as the split into tasks depends on
//! the data alone, and partial results are combined in task order.

use crate::{heap, simd};
use std::cell::{Cell, UnsafeCell};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize, Ordering::SeqCst};
use wasm_bindgen::prelude::*;

/// Polls before an idle worker sleeps: about 0.1 ms, which bridges the gap between two kernels.
const SPINS: usize = 200_000;

type Task = dyn Fn(usize) + Sync;

struct Job(UnsafeCell<Option<(*const Task, usize)>>);

// The job is written only while `OPEN` is false and no worker is `ACTIVE`.
unsafe impl Sync for Job {}

static JOB: Job = Job(UnsafeCell::new(None));
static THREADS: AtomicUsize = AtomicUsize::new(1);
static EPOCH: AtomicI32 = AtomicI32::new(0);
static OPEN: AtomicBool = AtomicBool::new(false);
static NEXT: AtomicUsize = AtomicUsize::new(0);
static ACTIVE: AtomicUsize = AtomicUsize::new(0);
static SLEEPING: AtomicUsize = AtomicUsize::new(0);
static STARTED: AtomicUsize = AtomicUsize::new(0);
static FAILED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static INDEX: Cell<usize> = const { Cell::new(0) };
    static IN_JOB: Cell<bool> = const { Cell::new(false) };
}

/// How many threads may run the next job.
pub fn threads() -> usize {
    THREADS.load(SeqCst)
}

/// This thread's number, below `threads()`: an index into per-thread scratch space.
pub fn thread_index() -> usize {
    INDEX.get()
}

fn claim_tasks(task: &(dyn Fn(usize) + Sync), count: usize) {
    IN_JOB.set(true);
    loop {
        let index = NEXT.fetch_add(1, SeqCst);
        if index >= count {
            break;
        }
        task(index);
    }
    IN_JOB.set(false);
}

/// Runs `task(0)` to `task(count - 1)`, starting them in that order. Inside another job it runs serially.
pub fn for_each(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count < 2 || threads() < 2 || IN_JOB.get() {
        return (0..count).for_each(task);
    }
    // The borrow outlives the job, because this call returns only when every worker has left it.
    unsafe {
        *JOB.0.get() = Some((std::mem::transmute::<&(dyn Fn(usize) + Sync), *const Task>(task), count))
    };
    heap::refresh();
    NEXT.store(0, SeqCst);
    OPEN.store(true, SeqCst);
    EPOCH.fetch_add(1, SeqCst);
    if SLEEPING.load(SeqCst) > 0 {
        simd::wake(&EPOCH);
    }
    claim_tasks(task, count);
    OPEN.store(false, SeqCst);
    while ACTIVE.load(SeqCst) > 0 {
        assert!(!FAILED.load(SeqCst), "a worker thread failed");
    }
    heap::refresh();
}

/// Runs `task` on consecutive ranges of `chunk` items that cover `0..len`.
pub fn for_chunks(len: usize, chunk: usize, task: &(dyn Fn(Range<usize>) + Sync)) {
    for_each(len.div_ceil(chunk), &|index| task(index * chunk..len.min((index + 1) * chunk)));
}

/// One array that a pass fills, or several with an item for each index.
pub trait Outputs: Sized {
    fn count(&self) -> usize;

    /// # Safety
    /// The range lies below `count`, and no two parts that are in use overlap.
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self;
}

impl<T: Send> Outputs for &mut [T] {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self {
        let first = unsafe { this.cast::<*mut [T]>().read() }.cast::<T>();
        unsafe { std::slice::from_raw_parts_mut(first.add(range.start), range.len()) }
    }
}

impl<A: Outputs, B: Outputs> Outputs for (A, B) {
    fn count(&self) -> usize {
        self.0.count().min(self.1.count())
    }

    #[inline(always)]
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self {
        unsafe { (A::part(&raw mut (*this).0, range.clone()), B::part(&raw mut (*this).1, range)) }
    }
}

/// Cuts the outputs into parts of `chunk` items, and runs `task` on each with the index of its first item.
#[inline(always)]
pub fn for_parts<O: Outputs>(mut outputs: O, chunk: usize, task: impl Fn(usize, O) + Sync) {
    let (count, whole) = (outputs.count(), Shared(&raw mut outputs));
    // `for_chunks` gives each range to one task.
    for_chunks(count, chunk, &|range| task(range.start, unsafe { O::part({ whole }.0, range) }));
}

/// Sets each item to `item` of its index, in tasks of `chunk` items.
#[inline(always)]
pub fn fill<T: Send>(items: &mut [T], chunk: usize, item: impl Fn(usize) -> T + Sync) {
    for_parts(items, chunk, |first, part| {
        (first..).zip(part).for_each(|(index, place)| *place = item(index))
    });
}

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

impl<T: Copy> Buffer<T> {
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

#[wasm_bindgen]
pub fn pool_set_threads(count: usize) {
    THREADS.store(count.max(1), SeqCst);
}

#[wasm_bindgen]
pub fn pool_started_workers() -> usize {
    STARTED.load(SeqCst)
}

/// Called by a worker whose task trapped, so that the job's owner does not wait for ever.
#[wasm_bindgen]
pub fn pool_report_failure() {
    FAILED.store(true, SeqCst);
}

/// The life of worker `index`, counted from 1. It never returns.
#[wasm_bindgen]
pub fn pool_work(index: usize) {
    INDEX.set(index);
    STARTED.fetch_add(1, SeqCst);
    let mut seen = EPOCH.load(SeqCst);
    loop {
        let spins = if index < threads() { SPINS } else { 0 };
        if (0..spins).all(|_| EPOCH.load(SeqCst) == seen) {
            SLEEPING.fetch_add(1, SeqCst);
            simd::sleep(&EPOCH, seen);
            SLEEPING.fetch_sub(1, SeqCst);
        }
        seen = EPOCH.load(SeqCst);
        ACTIVE.fetch_add(1, SeqCst);
        if OPEN.load(SeqCst)
            && index < threads()
            && let Some((task, count)) = unsafe { *JOB.0.get() }
        {
            heap::refresh();
            claim_tasks(unsafe { &*task }, count);
        }
        ACTIVE.fetch_sub(1, SeqCst);
    }
}
