//! Items by their keys, as a counting sort leaves them.

use crate::foreign::{slice, slice_mut};
use crate::heap;
use wasm_bindgen::prelude::*;

/// Sorts the indices of `keys` by their values, of which those from `count` on are left out. `offsets` comes
/// zeroed, with `count + 2` entries, and gets where each value's indices start.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn indices_by_key(
    length: usize,
    keys: *const u32,
    count: usize,
    offsets: *mut u32,
    items: *mut u32,
) {
    // SAFETY: the contract of `foreign`.
    let (keys, offsets, items) =
        unsafe { (slice(keys, length), slice_mut(offsets, count + 2), slice_mut(items, length)) };
    sort(keys, count, offsets, items);
}

fn sort(keys: &[u32], count: usize, offsets: &mut [u32], items: &mut [u32]) {
    let kept = keys.iter().map(|&key| key as usize).enumerate().filter(|&(_, key)| key < count);
    kept.clone().for_each(|(_, key)| offsets[key + 2] += 1);
    (2..count + 2).for_each(|i| offsets[i] += offsets[i - 1]);
    for (index, key) in kept {
        items[offsets[key + 1] as usize] = index as u32;
        offsets[key + 1] += 1;
    }
}

/// The items that have each key, ascending.
pub struct Groups {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Groups {
    /// Keys from `count` on are left out.
    #[inline(never)]
    pub fn new(keys: &[u32], count: usize) -> Option<Self> {
        let (mut starts, mut items) = (heap::filled(count + 2, 0)?, heap::filled(keys.len(), 0)?);
        sort(keys, count, &mut starts, &mut items);
        Some(Self { starts, items })
    }

    /// All of them, by their keys.
    pub fn in_order(&self) -> &[u32] {
        &self.items[..self.starts[self.starts.len() - 2] as usize]
    }

    /// Those of each key in turn.
    #[inline(always)]
    pub fn from(&self, first: usize) -> impl Iterator<Item = &[u32]> {
        let items = &*self.items;
        self.starts[first..].windows(2).map(move |ends| &items[ends[0] as usize..ends[1] as usize])
    }

    #[inline(always)]
    pub fn of(&self, key: usize) -> &[u32] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
