//! Where a level's off-diagonal blocks are, and the order in which its sweeps take the rows.
//!
//! Rows are cut into runs, and the runs are coloured so that no two of one colour touch. A sweep goes colour by
//! colour, and threads share the runs of each. The order is the same for any number of threads.

use super::graph::Graph;
use crate::heap;
use crate::parallel::{Shared, for_chunks, for_each};
use std::hint::select_unpredictable;
use std::ops::Range;

/// Bounds on the rows to a run. Where a level leaves the caches, a cycle is a tenth quicker with the longest.
const MIN_RUN: usize = 1024;
const MAX_RUN: usize = 4096;

/// Runs are longer only while there are this many, so that each colour has some for every thread.
const MIN_RUNS: usize = 64;

/// The runs of a level, whose length is a power of two, and their colours.
struct Runs {
    shift: u32,
    colours: Vec<usize>,
}

/// A row has three lists of links: to rows that a sweep takes before it, to those after it, and to ghosts.
#[derive(Clone, Copy, PartialEq)]
pub enum List {
    Lower,
    Upper,
    Ghosts,
}

const LISTS: [List; 3] = [List::Lower, List::Upper, List::Ghosts];

pub struct Links {
    pub rows: usize,
    /// All the lower lists, then the upper ones, then the ghosts', so that each pass reads one stream.
    pub starts: Vec<u32>,
    /// By link.
    pub others: Vec<u32>,
    /// The runs of each colour.
    colours: Vec<Vec<usize>>,
    runs: Runs,
    /// The rows that have ghosts.
    pub border: Vec<u32>,
}

#[inline(never)]
fn colour_runs(graph: &Graph) -> Runs {
    let shift = (graph.nodes() / MIN_RUNS).clamp(MIN_RUN, MAX_RUN).ilog2();
    let (mut colours, mut taken) = (Vec::<usize>::new(), Vec::new());
    for first in (0..graph.nodes()).step_by(1 << shift) {
        taken.clear();
        taken.resize(colours.len() + 1, false);
        for node in first..graph.nodes().min(first + (1 << shift)) {
            let earlier = graph.edges(node).iter().take_while(|edge| (edge.to as usize) < first);
            earlier.for_each(|edge| taken[colours[edge.to as usize >> shift]] = true);
        }
        colours.push(taken.iter().position(|taken| !taken).unwrap_or(0));
    }
    Runs { shift, colours }
}

/// Rows go by the colours of their runs, and then by their numbers.
#[inline(always)]
fn list_of(Runs { shift, colours }: &Runs, rows: usize, row: usize, other: usize) -> List {
    if other >= rows {
        return List::Ghosts;
    }
    let is_lower = match other >> shift == row >> shift {
        true => other < row,
        false => colours[other >> shift] < colours[row >> shift],
    };
    if is_lower { List::Lower } else { List::Upper }
}

impl Links {
    #[inline(never)]
    pub fn new(graph: &Graph) -> Option<Self> {
        let (rows, runs) = (graph.nodes(), colour_runs(graph));
        let in_parallel = |visit: &(dyn Fn(Range<usize>) + Sync)| for_chunks(rows, MIN_RUN, visit);
        let (mut starts, mut others) = (heap::filled(3 * rows + 1, 0)?, heap::filled(graph.edge_count(), 0)?);
        let (ends, placed) = (Shared(starts[1..].as_mut_ptr()), Shared(others.as_mut_ptr()));
        let at = |row: usize, other: u32| list_of(&runs, rows, row, other as usize) as usize * rows + row;
        in_parallel(&|run| {
            run.for_each(|row| {
                graph.edges(row).iter().for_each(|edge| unsafe { *ends.at(at(row, edge.to)) += 1 })
            })
        });
        // From each list's length to its start, which becomes its end as the list is filled.
        let mut total = 0;
        for end in unsafe { ends.slice_mut(0..3 * rows) } {
            total += std::mem::replace(end, total);
        }
        in_parallel(&|run| {
            for row in run {
                for edge in graph.edges(row) {
                    let end = unsafe { ends.at(at(row, edge.to)) };
                    unsafe { *placed.at(*end as usize) = edge.to };
                    *end += 1;
                }
            }
        });
        let mut colours = vec![Vec::new(); runs.colours.iter().max().map_or(0, |most| most + 1)];
        runs.colours.iter().enumerate().for_each(|(run, &colour)| colours[colour].push(run));
        let has_ghosts = |&row: &u32| starts[2 * rows + row as usize] < starts[2 * rows + row as usize + 1];
        let border = (0..rows as u32).filter(has_ghosts).collect();
        Some(Self { rows, starts, others, colours, runs, border })
    }

    /// For a row of the level.
    #[inline(always)]
    pub unsafe fn of(&self, list: List, row: usize) -> Range<usize> {
        let at = list as usize * self.rows + row;
        unsafe { *self.starts.get_unchecked(at) as usize..*self.starts.get_unchecked(at + 1) as usize }
    }

    /// Calls `visit` with each link of a row, and its other end.
    #[inline(always)]
    pub fn each(&self, row: usize, mut visit: impl FnMut(usize, usize)) {
        assert!(row < self.rows);
        for list in LISTS {
            unsafe { self.of(list, row) }.for_each(|link| visit(link, self.others[link] as usize));
        }
    }

    #[inline(always)]
    pub fn find(&self, row: usize, other: usize) -> usize {
        assert!(row < self.rows);
        let mut found = usize::MAX;
        for link in unsafe { self.of(list_of(&self.runs, self.rows, row, other), row) } {
            found = select_unpredictable(self.others[link] as usize == other, link, found);
        }
        assert!(found != usize::MAX);
        found
    }

    fn run(&self, run: usize) -> Range<usize> {
        run << self.runs.shift..self.rows.min((run + 1) << self.runs.shift)
    }

    /// Calls `visit` on all the runs, in any order.
    pub fn runs(&self, visit: &(dyn Fn(Range<usize>) + Sync)) {
        for_each(self.runs.colours.len(), &|run| visit(self.run(run)));
    }

    /// Calls it on each run after those to which the run has lower links.
    pub fn forward(&self, visit: &(dyn Fn(Range<usize>) + Sync)) {
        for runs in &self.colours {
            for_each(runs.len(), &|index| visit(self.run(runs[index])));
        }
    }

    /// The same in reverse.
    pub fn backward(&self, visit: &(dyn Fn(Range<usize>) + Sync)) {
        for runs in self.colours.iter().rev() {
            for_each(runs.len(), &|index| visit(self.run(runs[runs.len() - 1 - index])));
        }
    }
}
