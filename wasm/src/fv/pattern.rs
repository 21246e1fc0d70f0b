//! Which cells share a face.

use crate::foreign::{slice, slice_mut};
use wasm_bindgen::prelude::*;

/// Each row gets its own cell and those across its faces, ascending. `pointers` comes zeroed, and `columns`
/// has room for every cell and both sides of every face.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn face_pattern(
    cells: usize,
    faces: usize,
    sides: *const u32,
    pointers: *mut u32,
    columns: *mut u32,
) {
    // SAFETY: the contract of `foreign`.
    let (sides, pointers, columns): (&[[u32; 2]], _, _) = unsafe {
        (slice(sides.cast(), faces), slice_mut(pointers, cells + 1), slice_mut(columns, cells + 2 * faces))
    };
    let entries =
        (0..cells as u32).map(|cell| [cell; 2]).chain(sides.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
    // Rows fill from their ends, which leaves each pointer at its row's start.
    entries.clone().for_each(|[row, _]| pointers[row as usize] += 1);
    (0..cells).for_each(|row| pointers[row + 1] += pointers[row]);
    entries.for_each(|[row, column]| {
        pointers[row as usize] -= 1;
        columns[pointers[row as usize] as usize] = column;
    });
    let mut end = 0;
    for row in 0..cells {
        let (all, start) = (pointers[row] as usize..pointers[row + 1] as usize, end);
        columns[all.clone()].sort_unstable();
        for k in all {
            if end == start || columns[end - 1] != columns[k] {
                columns[end] = columns[k];
                end += 1;
            }
        }
        pointers[row] = start as u32;
    }
    pointers[cells] = end as u32;
}
