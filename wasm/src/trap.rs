//! The cause of a trap. A worker has no caller to throw to, so the first thread that fails leaves a report here.
//! It takes no lock, as a trap releases none.

use crate::parallel::thread_index;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::SeqCst};
use wasm_bindgen::prelude::*;

const NOBODY: usize = usize::MAX;

static AUTHOR: AtomicUsize = AtomicUsize::new(NOBODY);
static LENGTH: AtomicUsize = AtomicUsize::new(0);
static TEXT: [AtomicU8; 512] = [const { AtomicU8::new(0) }; 512];

/// Adds a byte of UTF-8 to the report, unless that is another thread's.
#[wasm_bindgen]
pub fn trap_report(byte: u8) {
    let author = AUTHOR.compare_exchange(NOBODY, thread_index(), SeqCst, SeqCst);
    if (author.is_ok() || author == Err(thread_index()))
        && let Some(place) = TEXT.get(LENGTH.fetch_add(1, SeqCst))
    {
        place.store(byte, SeqCst);
    }
}

/// Empties the report. No job may be open.
#[wasm_bindgen]
pub fn trap_take_report() -> String {
    let bytes: Vec<u8> = TEXT.iter().take(LENGTH.swap(0, SeqCst)).map(|byte| byte.load(SeqCst)).collect();
    let thread = if AUTHOR.swap(NOBODY, SeqCst) == 0 { "the main thread" } else { "a worker thread" };
    ["A kernel of fvlbm failed on ", thread, ": ", &String::from_utf8_lossy(&bytes)].concat()
}
