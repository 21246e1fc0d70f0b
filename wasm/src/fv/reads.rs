//! The points that each chunk of the cells' stored fits reads.
//!
//! A fit's first use of a point misses the cache, and its sums leave the processor no room to wait for several such
//! points at once. A bare loop over the chunk's points does, and WebAssembly has no other way to prefetch. That saves
//! an eighth of a residual on 200,000 tetrahedra. The short stencils of boxes gain nothing by it.

use super::cell_fits::Term;
use super::doubles::{flat, touch, width};
use crate::heap;
use crate::rows::{CHUNK, Rows, by_chunks};
use crate::simd::Doubles;

/// Of the table that remembers the points so far. One that it forgets is only listed twice.
const SLOTS: usize = 4096;

pub struct Reads(Vec<Vec<u32>>);

impl Reads {
    /// `None` if memory has run out.
    #[inline(never)]
    pub fn new(fits: &Rows<Term>, cells: usize) -> Option<Self> {
        let list = |range: std::ops::Range<usize>| {
            let terms = fits.chunk_items(range.start / CHUNK);
            if terms.is_empty() {
                return Some(Vec::new());
            }
            let (mut points, mut known, mut length) = (heap::filled(terms.len(), 0)?, [u32::MAX; SLOTS], 0);
            for &Term { point, .. } in terms {
                points[length] = point;
                length += usize::from(std::mem::replace(&mut known[point as usize % SLOTS], point) != point);
            }
            let mut kept = heap::with_capacity(length)?;
            kept.extend_from_slice(&points[..length]);
            Some(kept)
        };
        by_chunks(cells, &list).map(Self)
    }

    /// At the first cell of a chunk, brings its points' values into the cache.
    #[inline(always)]
    pub fn prefetch<T: Doubles>(&self, cell: usize, values: &[T]) {
        if cell.is_multiple_of(CHUNK) {
            touch_all(&self.0[cell / CHUNK], flat(values), width::<T>());
        }
    }
}

#[inline(never)]
fn touch_all(points: &[u32], values: &[f64], width: usize) {
    for &point in points {
        touch(&values[point as usize * width]);
        touch(&values[point as usize * width + width - 1]);
    }
}
