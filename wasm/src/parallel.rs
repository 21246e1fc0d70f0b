//! A fork-join pool over the shared memory.
//!
//! Threads claim tasks from a counter, and the caller claims too, so a job never waits for a worker that is
//! still starting. Results are the same for any thread count as long as the split into tasks depends on
//! the data alone, and partial results are combined in task order.

use crate::{heap, simd, trap};
use std::cell::{Cell, UnsafeCell};
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicU64, AtomicUsize};
use wasm_bindgen::prelude::*;

/// Polls before an idle worker sleeps: about 0.1 ms, which bridges the gap between two kernels.
const SPINS: usize = 200_000;

type Task = dyn Fn(usize) + Sync;

struct Job(UnsafeCell<Option<(*const Task, usize)>>);

// SAFETY: only the thread that set `BUSY` writes the job, while `OPEN` is false. Workers read it while that is true.
unsafe impl Sync for Job {}

static JOB: Job = Job(UnsafeCell::new(None));
static THREADS: AtomicUsize = AtomicUsize::new(1);
static EPOCH: AtomicI32 = AtomicI32::new(0);
static BUSY: AtomicBool = AtomicBool::new(false);
static OPEN: AtomicBool = AtomicBool::new(false);
static NEXT: AtomicUsize = AtomicUsize::new(0);
static ACTIVE: AtomicUsize = AtomicUsize::new(0);
static SLEEPING: AtomicUsize = AtomicUsize::new(0);
static STARTED: AtomicUsize = AtomicUsize::new(0);
/// A task of the present job has trapped, so no more of them start.
static FAILED: AtomicBool = AtomicBool::new(false);
/// A bit for each worker that a trap has ended.
static LOST: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static INDEX: Cell<usize> = const { Cell::new(0) };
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
    while let index = NEXT.fetch_add(1, SeqCst)
        && index < count
        && !FAILED.load(SeqCst)
    {
        task(index);
    }
}

/// Waits until every worker has left the job. Returns whether it failed.
fn close() -> bool {
    OPEN.store(false, SeqCst);
    while ACTIVE.load(SeqCst) > 0 {
        std::hint::spin_loop();
    }
    let failed = FAILED.swap(false, SeqCst);
    BUSY.store(false, SeqCst);
    heap::refresh();
    failed
}

/// Runs `task(0)` to `task(count - 1)`, starting them in that order. Inside another job it runs serially.
/// If a worker traps, this throws a JavaScript error with the cause.
pub fn for_each(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count < 2 || threads() < 2 || BUSY.load(SeqCst) || BUSY.swap(true, SeqCst) {
        return (0..count).for_each(task);
    }
    // SAFETY: this thread set `BUSY`. The borrow outlives the job: `close` waits for every worker, and a trap on
    // this thread abandons its stack as it is.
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
    if close() {
        wasm_bindgen::throw_str(&trap::trap_take_report());
    }
}

/// Runs `task` on consecutive ranges of `chunk` items that cover `0..len`.
pub fn for_chunks(len: usize, chunk: usize, task: &(dyn Fn(Range<usize>) + Sync)) {
    for_each(len.div_ceil(chunk), &|index| task(index * chunk..len.min((index + 1) * chunk)));
}

/// Runs `task` on each item, starting them in order. The items may be any disjoint borrows, but threads take turns
/// at the iterator: for tasks of a microsecond or so, `for_parts` is quicker.
#[inline(always)]
pub fn for_items<I: ExactSizeIterator + Send>(items: I, task: impl Fn(I::Item) + Sync) {
    let (count, items) = (items.len(), Mutex::new(items));
    for_each(count, &|_| {
        // A browser's main thread may not block.
        while !FAILED.load(SeqCst) {
            if let Ok(item) = items.try_lock().map(|mut items| items.next()) {
                return item.into_iter().for_each(&task);
            }
        }
    });
}

/// One array that a pass fills, or several with an item for each index.
pub trait Outputs: Sized + Send {
    fn count(&self) -> usize;

    /// # Safety
    /// `this` is valid, the range lies below `count`, and no two parts that are in use overlap.
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self;
}

impl<T: Send> Outputs for &mut [T] {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self {
        // SAFETY: the caller has the range to itself. The whole is read as a pointer, which borrows nothing.
        unsafe {
            let first = this.cast::<*mut [T]>().read().cast::<T>();
            std::slice::from_raw_parts_mut(first.add(range.start), range.len())
        }
    }
}

/// An array whose items are runs of this many entries. The last may be shorter.
pub struct Strided<'a, T>(pub &'a mut [T], pub usize);

impl<T: Send> Outputs for Strided<'_, T> {
    fn count(&self) -> usize {
        self.0.len().div_ceil(self.1)
    }

    #[inline(always)]
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self {
        // SAFETY: disjoint items have disjoint entries, and those are cut off at the array's end.
        unsafe {
            let (entries, width) = (&raw mut (*this).0, (*this).1);
            let end = entries.cast::<*mut [T]>().read().len().min(range.end.saturating_mul(width));
            Self(Outputs::part(entries, range.start * width..end), width)
        }
    }
}

impl<A: Outputs, B: Outputs> Outputs for (A, B) {
    fn count(&self) -> usize {
        self.0.count().min(self.1.count())
    }

    #[inline(always)]
    unsafe fn part(this: *mut Self, range: Range<usize>) -> Self {
        // SAFETY: the range lies below the count of each.
        unsafe { (A::part(&raw mut (*this).0, range.clone()), B::part(&raw mut (*this).1, range)) }
    }
}

/// Cuts the outputs into parts of `chunk` items, and runs `task` on each with the index of its first item.
#[inline(always)]
pub fn for_parts<O: Outputs>(mut outputs: O, chunk: usize, task: impl Fn(usize, O) + Sync) {
    let (count, whole) = (outputs.count(), AtomicPtr::new(&raw mut outputs));
    // SAFETY: `for_chunks` gives each range to one task.
    for_chunks(count, chunk, &|range| task(range.start, unsafe { O::part(whole.load(Relaxed), range) }));
}

/// Sets each item to `item` of its index, in tasks of `chunk` items.
#[inline(always)]
pub fn fill<T: Send>(items: &mut [T], chunk: usize, item: impl Fn(usize) -> T + Sync) {
    for_parts(items, chunk, |first, part| {
        (first..).zip(part).for_each(|(index, place)| *place = item(index))
    });
}

#[wasm_bindgen]
pub fn pool_set_threads(count: usize) {
    THREADS.store(count.max(1), SeqCst);
}

#[wasm_bindgen]
pub fn pool_started_workers() -> usize {
    STARTED.load(SeqCst)
}

/// The last call of a worker whose task trapped. It leaves the job, which fails, and the pool.
#[wasm_bindgen]
pub fn pool_report_failure() {
    FAILED.store(true, SeqCst);
    LOST.fetch_or(1 << INDEX.get(), SeqCst);
    STARTED.fetch_sub(1, SeqCst);
    ACTIVE.fetch_sub(1, SeqCst);
}

/// The index of a worker that must be started again.
#[wasm_bindgen]
pub fn pool_take_lost_worker() -> Option<u32> {
    let index = LOST.load(SeqCst).trailing_zeros();
    LOST.fetch_and(!1u64.checked_shl(index)?, SeqCst);
    Some(index)
}

/// Ends a job that was left open by a trap on the main thread, so that its arrays can be freed.
#[wasm_bindgen]
pub fn pool_abandon_job() {
    if BUSY.load(SeqCst) {
        FAILED.store(true, SeqCst);
        close();
    }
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
            // SAFETY: the job is not written while it is open, nor until this worker has left it.
            && let Some((task, count)) = unsafe { *JOB.0.get() }
        {
            heap::refresh();
            // SAFETY: the job's owner keeps the task until this worker has left.
            claim_tasks(unsafe { &*task }, count);
        }
        ACTIVE.fetch_sub(1, SeqCst);
    }
}
