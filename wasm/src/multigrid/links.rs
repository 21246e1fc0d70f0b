//! Where a level's off-diagonal blocks are, and the order in which its sweeps take the rows.
//!
//! Rows are cut into runs, and the runs are coloured so that no two of one colour touch. A sweep goes colour by
//! colour, and threads share the runs of each. The order is the same for any number of threads.
//!
//! # Safety
//! In a sweep a thread writes its own rows of an array, and reads their neighbours in the same array. No borrow can
//! say that, so this module rests on what `Links::new` establishes, and nothing changes afterwards:
//! 1. `starts` has 3 `rows` + 1 entries, and ascends to the number of links.
//! 2. A lower or an upper link ends at a row: one of the same run, or of a run of another colour.
//! 3. No two links of a row have the same end.

use super::graph::Graph;
use crate::heap;
use crate::parallel::{for_each, for_items, for_parts};
use std::hint::select_unpredictable;
use std::marker::PhantomData;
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
    rows: usize,
    /// All the lower lists, then the upper ones, then the ghosts', so that each pass reads one stream.
    starts: Vec<u32>,
    /// By link.
    others: Vec<u32>,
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

/// Cuts an array with an item for each link into the three lists of each run.
fn cut<'a, T>(
    starts: &'a [u32],
    run: usize,
    by_link: &'a mut [T],
) -> impl ExactSizeIterator<Item = [&'a mut [T]; 3]> {
    let rows = starts.len() / 3;
    let (rest, ghosts) = by_link.split_at_mut(starts[2 * rows] as usize);
    let (lower, upper) = rest.split_at_mut(starts[rows] as usize);
    let mut lists = [lower, upper, ghosts];
    (0..rows).step_by(run).map(move |first| {
        std::array::from_fn(|k| {
            let len = starts[k * rows + rows.min(first + run)] - starts[k * rows + first];
            lists[k].split_off_mut(..len as usize).expect("an array has too few links")
        })
    })
}

/// A row, with an array that has an item for each row or each point.
pub struct Row<'a, T> {
    links: &'a Links,
    /// Below `links.rows`.
    row: usize,
    /// At least `links.rows` items. Nothing writes those of this row and its neighbours while it lives.
    items: *const [T],
    borrow: PhantomData<&'a [T]>,
}

impl<T> Row<'_, T> {
    #[inline(always)]
    pub fn index(&self) -> usize {
        self.row
    }

    #[inline(always)]
    pub fn own(&self) -> &T {
        // SAFETY: see `items`.
        unsafe { &*self.items.cast::<T>().add(self.row) }
    }

    /// For each link of a list: its item in `by_link`, its other end, and the item there.
    #[inline(always)]
    pub fn along<'a, A>(
        &'a self,
        list: List,
        by_link: &'a [A],
    ) -> impl Iterator<Item = (&'a A, usize, &'a T)> {
        assert!(by_link.len() == self.links.others.len());
        self.links.of(list, self.row).map(move |(link, other)| {
            assert!(list != List::Ghosts || other < self.items.len());
            // SAFETY: the link exists, and by (2) its end does, unless it is a ghost.
            unsafe { (by_link.get_unchecked(link), other, &*self.items.cast::<T>().add(other)) }
        })
    }
}

/// An array of which the tasks of a pass have different items.
struct Divided<T>(*mut [T]);

// SAFETY: each use shows that no task writes an item that another uses.
unsafe impl<T: Send + Sync> Sync for Divided<T> {}

impl Links {
    #[inline(never)]
    pub fn new(graph: &Graph) -> Option<Self> {
        let (rows, runs) = (graph.nodes(), colour_runs(graph));
        let (mut starts, mut others) = (heap::filled(3 * rows + 1, 0)?, heap::filled(graph.edge_count(), 0)?);
        let (lower, rest) = starts[1..].split_at_mut(rows);
        for_parts((lower, rest.split_at_mut(rows)), MIN_RUN, |first, (lower, (upper, ghosts))| {
            let lengths = [lower, upper, ghosts];
            for (at, row) in (first..first + lengths[0].len()).enumerate() {
                let mut least = 0;
                for other in graph.edges(row).iter().map(|edge| edge.to as usize) {
                    let (here, there) = (row >> runs.shift, other >> runs.shift);
                    let apart = here == there || other >= rows || runs.colours[here] != runs.colours[there];
                    assert!(apart && other >= least, "a link is repeated, or has no reverse");
                    least = other + 1;
                    lengths[list_of(&runs, rows, row, other) as usize][at] += 1;
                }
            }
        });
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for_items(cut(&starts, MIN_RUN, &mut others).enumerate(), |(part, lists)| {
            let mut places = lists.map(|list| list.iter_mut());
            for row in part * MIN_RUN..rows.min((part + 1) * MIN_RUN) {
                for edge in graph.edges(row) {
                    *places[list_of(&runs, rows, row, edge.to as usize) as usize].next().unwrap() = edge.to;
                }
            }
        });
        let mut colours = vec![Vec::new(); runs.colours.iter().max().map_or(0, |most| most + 1)];
        runs.colours.iter().enumerate().for_each(|(run, &colour)| colours[colour].push(run));
        let has_ghosts = |&row: &u32| starts[2 * rows + row as usize] < starts[2 * rows + row as usize + 1];
        let border = (0..rows as u32).filter(has_ghosts).collect();
        Some(Self { rows, starts, others, colours, runs, border })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    pub fn others(&self) -> &[u32] {
        &self.others
    }

    /// The rows to a run.
    pub fn run_length(&self) -> usize {
        1 << self.runs.shift
    }

    fn run(&self, run: usize) -> Range<usize> {
        run << self.runs.shift..self.rows.min((run + 1) << self.runs.shift)
    }

    /// The links of a list, each with its other end.
    #[inline(always)]
    fn of(&self, list: List, row: usize) -> impl Iterator<Item = (usize, usize)> + use<'_> {
        let (at, others) = (list as usize * self.rows + row, &*self.others);
        assert!(row < self.rows);
        // SAFETY: by (1) the row has these starts, and the links exist.
        unsafe {
            let links = *self.starts.get_unchecked(at) as usize..*self.starts.get_unchecked(at + 1) as usize;
            links.map(move |link| (link, *others.get_unchecked(link) as usize))
        }
    }

    /// Calls `visit` with each link of a row, and its other end.
    #[inline(always)]
    pub fn each(&self, row: usize, mut visit: impl FnMut(usize, usize)) {
        for list in LISTS {
            self.of(list, row).for_each(|(link, other)| visit(link, other));
        }
    }

    /// The list in which a link is, and the link.
    #[inline(always)]
    pub fn find(&self, row: usize, other: usize) -> (List, usize) {
        let list = list_of(&self.runs, self.rows, row, other);
        let found = self
            .of(list, row)
            .fold(usize::MAX, |found, (link, end)| select_unpredictable(end == other, link, found));
        assert!(found != usize::MAX, "a link is missing");
        (list, found)
    }

    /// For each run: the first link of each list, and the lists' items in `by_link`.
    pub fn by_runs<'a, T>(
        &'a self,
        by_link: &'a mut [T],
    ) -> impl ExactSizeIterator<Item = ([usize; 3], [&'a mut [T]; 3])> {
        let firsts = |run: usize| {
            LISTS.map(|list| self.starts[list as usize * self.rows + self.run(run).start] as usize)
        };
        (0..self.runs.colours.len()).map(firsts).zip(cut(&self.starts, self.run_length(), by_link))
    }

    #[inline(always)]
    pub fn row<'a, T>(&'a self, row: usize, items: &'a [T]) -> Row<'a, T> {
        assert!(row < self.rows && self.rows <= items.len());
        Row { links: self, row, items, borrow: PhantomData }
    }

    /// Sets each row's item of `x` to what `visit` returns, after those of its lower neighbours, or if `BACK` of its
    /// upper ones. `visit` also gets the row's item of `y`.
    #[inline(always)]
    pub fn sweep<const BACK: bool, T: Send + Sync, U: Send + Sync>(
        &self,
        x: &mut [T],
        y: &mut [U],
        visit: impl Fn(&Row<T>, &mut U) -> T + Sync + Copy,
    ) {
        assert!(self.rows <= x.len().min(y.len()));
        let arrays = &(Divided(x), Divided(y));
        let turned = |index: usize, count: usize| if BACK { count - 1 - index } else { index };
        for runs in (0..self.colours.len()).map(|index| &self.colours[turned(index, self.colours.len())]) {
            for_each(runs.len(), &|index| {
                let (x, y, visit) = (arrays.0.0, arrays.1.0, visit);
                let mut rows = self.run(runs[turned(index, runs.len())]);
                while let Some(row) = if BACK { rows.next_back() } else { rows.next() } {
                    let view = Row { links: self, row, items: x, borrow: PhantomData };
                    // SAFETY: the run is this task's, and by (2) no task of this colour reads another's rows.
                    unsafe { *x.cast::<T>().add(row) = visit(&view, &mut *y.cast::<U>().add(row)) };
                }
            });
        }
    }

    /// Calls `visit` on the items of each lower link and of its reverse.
    #[inline(always)]
    pub fn for_pairs<T: Send + Sync>(&self, by_link: &mut [T], visit: impl Fn(&mut T, &mut T) + Sync) {
        assert!(by_link.len() == self.others.len());
        let items = &Divided(by_link);
        for_each(self.runs.colours.len(), &|run| {
            for row in self.run(run) {
                for (link, other) in self.of(List::Lower, row) {
                    let (items, (_, back)) = (items.0.cast::<T>(), self.find(other, row));
                    // SAFETY: the reverse of a lower link is an upper one, and by (3) of no other link.
                    unsafe { visit(&mut *items.add(link), &mut *items.add(back)) };
                }
            }
        });
    }
}
