//! Where a level's off-diagonal blocks are, and the order in which its sweeps take the rows.
//!
//! Rows are cut into runs, and the runs are coloured so that no two of one colour touch. A sweep goes colour by
//! colour, and threads share the runs of each. The order is the same for any number of threads.

use super::graph::Graph;
use crate::heap;
use crate::parallel::{Shared, for_chunks, for_each};
use std::hint::select_unpredictable;
use std::ops::Range;

/// Rows to a run.
const RUN: usize = 1024;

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
    /// The colour of each run.
    by_run: Vec<usize>,
    /// The rows that have ghosts.
    pub border: Vec<u32>,
}

#[inline(never)]
fn colour_runs(graph: &Graph) -> Vec<usize> {
    let (mut colours, mut taken) = (Vec::<usize>::new(), Vec::new());
    for first in (0..graph.nodes()).step_by(RUN) {
        taken.clear();
        taken.resize(colours.len() + 1, false);
        for node in first..graph.nodes().min(first + RUN) {
            let earlier = graph.edges(node).iter().take_while(|edge| (edge.to as usize) < first);
            earlier.for_each(|edge| taken[colours[edge.to as usize / RUN]] = true);
        }
        colours.push(taken.iter().position(|taken| !taken).unwrap_or(0));
    }
    colours
}

/// Rows go by the colours of their runs, and then by their numbers.
#[inline(always)]
fn list_of(by_run: &[usize], rows: usize, row: usize, other: usize) -> List {
    if other >= rows {
        return List::Ghosts;
    }
    let is_lower = match other / RUN == row / RUN {
        true => other < row,
        false => by_run[other / RUN] < by_run[row / RUN],
    };
    if is_lower { List::Lower } else { List::Upper }
}

impl Links {
    #[inline(never)]
    pub fn new(graph: &Graph) -> Option<Self> {
        let (rows, by_run) = (graph.nodes(), colour_runs(graph));
        let runs = |visit: &(dyn Fn(Range<usize>) + Sync)| for_chunks(rows, RUN, visit);
        let (mut starts, mut others) = (heap::filled(3 * rows + 1, 0)?, heap::filled(graph.edge_count(), 0)?);
        let (ends, placed) = (Shared(starts[1..].as_mut_ptr()), Shared(others.as_mut_ptr()));
        let at = |row: usize, other: u32| list_of(&by_run, rows, row, other as usize) as usize * rows + row;
        runs(&|run| {
            run.for_each(|row| {
                graph.edges(row).iter().for_each(|edge| unsafe { *ends.at(at(row, edge.to)) += 1 })
            })
        });
        // From each list's length to its start, which becomes its end as the list is filled.
        let mut total = 0;
        for end in unsafe { ends.slice_mut(0..3 * rows) } {
            total += std::mem::replace(end, total);
        }
        runs(&|run| {
            for row in run {
                for edge in graph.edges(row) {
                    let end = unsafe { ends.at(at(row, edge.to)) };
                    unsafe { *placed.at(*end as usize) = edge.to };
                    *end += 1;
                }
            }
        });
        let mut colours = vec![Vec::new(); by_run.iter().max().map_or(0, |most| most + 1)];
        by_run.iter().enumerate().for_each(|(run, &colour)| colours[colour].push(run));
        let has_ghosts = |&row: &u32| starts[2 * rows + row as usize] < starts[2 * rows + row as usize + 1];
        let border = (0..rows as u32).filter(has_ghosts).collect();
        Some(Self { rows, starts, others, colours, by_run, border })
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
        for link in unsafe { self.of(list_of(&self.by_run, self.rows, row, other), row) } {
            found = select_unpredictable(self.others[link] as usize == other, link, found);
        }
        assert!(found != usize::MAX);
        found
    }

    fn run(&self, run: usize) -> Range<usize> {
        run * RUN..self.rows.min((run + 1) * RUN)
    }

    /// Calls `visit` on all the runs, in any order.
    pub fn runs(&self, visit: &(dyn Fn(Range<usize>) + Sync)) {
        for_each(self.rows.div_ceil(RUN), &|run| visit(self.run(run)));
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
