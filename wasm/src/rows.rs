//! Lists of unequal length, built and walked in parallel.

use crate::heap;
use crate::parallel::{Outputs, fill, for_each, for_parts};
use std::ops::Range;

/// Rows to a task.
pub const CHUNK: usize = 512;

/// The rows of one task.
pub struct Chunk<T> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Chunk<T> {
    pub fn new() -> Option<Self> {
        let mut ends = heap::with_capacity(CHUNK + 1)?;
        ends.push(0);
        Some(Self { ends, items: Vec::new() })
    }

    /// Adds a row, and empties it. `None` if memory has run out.
    #[inline(always)]
    pub fn take(&mut self, row: &mut Vec<T>) -> Option<()> {
        let needed = self.items.len() + row.len();
        if needed > self.items.capacity() {
            // Room for the rest at the mean length so far spares most of the copying. As a power of two,
            // it fits where the last chunk's was, and leaves fewer gaps to split the heap.
            let room = (needed.div_ceil(self.ends.len()) * CHUNK).next_power_of_two();
            self.items.try_reserve_exact(room - self.items.len()).ok()?;
        }
        if !row.is_empty() {
            self.items.append(row);
        }
        self.ends.push(needed as u32);
        Some(())
    }

    #[inline(always)]
    fn rows(&self) -> impl Iterator<Item = &[T]> {
        // SAFETY: `take` alone sets the ends, which ascend to the number of items.
        self.ends
            .windows(2)
            .map(|ends| unsafe { self.items.get_unchecked(ends[0] as usize..ends[1] as usize) })
    }

    /// Gives back the spare room.
    pub fn finish(self) -> Option<Self> {
        let mut items = heap::with_capacity(self.items.len())?;
        items.extend_from_slice(&self.items);
        Some(Self { items, ..self })
    }
}

/// Calls `build` on the rows of each chunk, in parallel. `None` if any call gives that.
pub fn by_chunks<C: Send>(
    count: usize,
    build: &(dyn Fn(Range<usize>) -> Option<C> + Sync),
) -> Option<Vec<C>> {
    let mut chunks: Vec<Option<C>> = (0..count.div_ceil(CHUNK)).map(|_| None).collect();
    fill(&mut chunks, 1, |index| build(index * CHUNK..count.min((index + 1) * CHUNK)));
    chunks.into_iter().collect()
}

pub struct Rows<T> {
    chunks: Vec<Chunk<T>>,
}

impl<T> From<Vec<Chunk<T>>> for Rows<T> {
    fn from(chunks: Vec<Chunk<T>>) -> Self {
        Self { chunks }
    }
}

impl<T: Copy + Send + Sync> Rows<T> {
    /// `fill(row, scratch, items)` pushes a row's items on an empty list. `None` if memory runs out.
    #[inline(never)]
    pub fn build<S: Default>(count: usize, fill: impl Fn(usize, &mut S, &mut Vec<T>) + Sync) -> Option<Self> {
        let build = |rows: Range<usize>| {
            let (mut scratch, mut row, mut chunk) = (S::default(), Vec::new(), Chunk::new()?);
            for index in rows {
                fill(index, &mut scratch, &mut row);
                chunk.take(&mut row)?;
            }
            chunk.finish()
        };
        by_chunks(count, &build).map(Self::from)
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[T] {
        let (chunk, at) = (&self.chunks[index / CHUNK], index % CHUNK);
        &chunk.items[chunk.ends[at] as usize..chunk.ends[at + 1] as usize]
    }

    /// Those of all the rows in a chunk.
    pub fn chunk_items(&self, chunk: usize) -> &[T] {
        &self.chunks[chunk].items
    }

    /// Of `key` over all items, or 0.
    pub fn greatest(&self, key: impl Fn(&T) -> usize + Sync) -> usize {
        let mut by_chunk = vec![0; self.chunks.len()];
        fill(&mut by_chunk, 8, |chunk| self.chunks[chunk].items.iter().map(&key).fold(0, usize::max));
        by_chunk.into_iter().fold(0, usize::max)
    }

    pub fn item_count(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.items.len()).sum()
    }

    /// Calls `visit` on every row in turn, for a pass that scatters.
    #[inline(always)]
    pub fn in_order(&self, mut visit: impl FnMut(usize, &[T])) {
        for (index, chunk) in self.chunks.iter().enumerate() {
            for (at, row) in chunk.rows().enumerate() {
                visit(index * CHUNK + at, row);
            }
        }
    }

    /// Calls `visit` on every row, in parallel.
    #[inline(always)]
    pub fn for_each(&self, visit: impl Fn(usize, &[T]) + Sync) {
        for_each(self.chunks.len(), &|index| {
            for (at, row) in self.chunks[index].rows().enumerate() {
                visit(index * CHUNK + at, row);
            }
        });
    }

    /// The same for as many rows as the outputs have items. `visit` also gets a part of them, and the row's place there.
    #[inline(always)]
    pub fn zip<O: Outputs>(&self, outputs: O, visit: impl Fn(usize, &[T], &mut O, usize) + Sync) {
        for_parts(outputs, CHUNK, |first, mut part| {
            for (at, row) in (0..part.count()).zip(self.chunks[first / CHUNK].rows()) {
                visit(first + at, row, &mut part, at);
            }
        });
    }
}
