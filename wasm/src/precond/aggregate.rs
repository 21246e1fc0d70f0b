//! Groups neighbouring vertices into compact aggregates.

use crate::foreign::{pattern, slice_mut};
use crate::heap;
use crate::ordering::graph::{Graph, NONE};
use wasm_bindgen::prelude::*;

/// A bound on the short-lived memory of a graph and its aggregation, for each vertex and each edge's end.
const BYTES_PER_ITEM: usize = 32;

/// The odd rows of a cube of 21 to a side, the least that is coarsened, are 14% of it.
const MAX_ODD_PART: f64 = 0.15;

/// Whether a graph with this many vertices and ends of edges can be built and aggregated.
pub fn has_room(items: usize) -> bool {
    items.checked_mul(BYTES_PER_ITEM).and_then(heap::with_capacity::<u8>).is_some()
}

struct Growth<'a> {
    graph: &'a Graph,
    aggregate_of: &'a mut [u32],
    /// How many members each vertex of the frontier touches. Zero elsewhere.
    ties: Vec<u32>,
    members: Vec<u32>,
    frontier: Vec<u32>,
}

impl<'a> Growth<'a> {
    fn new(graph: &'a Graph, aggregate_of: &'a mut [u32]) -> Self {
        aggregate_of.fill(NONE);
        Self { graph, aggregate_of, ties: vec![0; graph.len()], members: vec![], frontier: vec![] }
    }

    /// Grows an aggregate from each vertex that is still free at its turn. `settle` may move its members elsewhere,
    /// and says whether it stays. Returns how many do.
    #[inline(never)]
    fn cover(&mut self, size: usize, settle: &mut dyn FnMut(&mut Self) -> bool) -> usize {
        let (mut count, mut seeds) = (0, std::collections::VecDeque::new());
        for start in 0..self.graph.len() as u32 {
            // Seeds come from the edge of what is done, so that few gaps are left, however the vertices are numbered.
            seeds.push_back(start);
            while let Some(seed) = seeds.pop_front() {
                if self.aggregate_of[seed as usize] == NONE {
                    self.grow(seed, count, size);
                    count += u32::from(settle(self));
                    if self.aggregate_of[seed as usize] != NONE {
                        seeds.extend(&self.frontier);
                    }
                }
            }
        }
        count as usize
    }

    fn move_members(&mut self, id: u32) {
        self.members.iter().for_each(|&v| self.aggregate_of[v as usize] = id);
    }

    /// Each time takes the free vertex with the most ties, and the earliest met among equals. On a grid that
    /// makes squares and cubes.
    #[inline(never)]
    fn grow(&mut self, seed: u32, id: u32, size: usize) {
        let Self { graph, aggregate_of, ties, members, frontier } = self;
        members.clear();
        frontier.clear();
        frontier.push(seed);
        while members.len() < size && !frontier.is_empty() {
            let tied = |at: usize| ties[frontier[at] as usize];
            let best = (1..frontier.len()).fold(0, |best, at| if tied(at) > tied(best) { at } else { best });
            let v = frontier.remove(best);
            (aggregate_of[v as usize], ties[v as usize]) = (id, 0);
            members.push(v);
            for &u in graph.neighbours(v).iter().filter(|&&u| aggregate_of[u as usize] == NONE) {
                if ties[u as usize] == 0 {
                    frontier.push(u);
                }
                ties[u as usize] += 1;
            }
        }
        frontier.iter().for_each(|&v| ties[v as usize] = 0);
    }

    /// The smallest finished aggregate that touches the members.
    fn smallest_neighbour(&self, sizes: &[usize]) -> Option<usize> {
        let around = self.members.iter().flat_map(|&v| self.graph.neighbours(v));
        around
            .map(|&u| self.aggregate_of[u as usize] as usize)
            .filter(|&id| id < sizes.len())
            .min_by_key(|&id| sizes[id])
    }
}

/// Makes connected aggregates of about `size` vertices, and returns their count. A remnant of under half that
/// size joins a neighbour.
#[inline(never)]
pub fn aggregate(graph: &Graph, size: usize, aggregate_of: &mut [u32]) -> usize {
    let mut sizes = Vec::new();
    Growth::new(graph, aggregate_of).cover(size, &mut |growth| {
        let count = growth.members.len();
        let host = (2 * count < size).then(|| growth.smallest_neighbour(&sizes)).flatten();
        match host {
            Some(host) => {
                growth.move_members(host as u32);
                sizes[host] += count;
            }
            None => sizes.push(count),
        }
        host.is_none()
    })
}

/// The same for a grid of squares or cubes, with two to a side. An odd row joins the one beside it, so that the
/// aggregates form such a grid again. `None` if too much of the graph is not of that kind.
#[inline(never)]
pub fn aggregate_boxes(graph: &Graph, dimension: usize, aggregate_of: &mut [u32]) -> Option<usize> {
    let count = Growth::new(graph, aggregate_of).cover(1 << dimension, &mut |growth| {
        let Growth { members, aggregate_of, .. } = growth;
        let is_member = |&&u: &&u32| aggregate_of[u as usize] == aggregate_of[members[0] as usize];
        let is_box = members.len() == 1 << dimension
            && members.iter().all(|&v| graph.neighbours(v).iter().filter(is_member).count() == dimension);
        if !is_box {
            growth.move_members(NONE);
        }
        is_box
    });
    let mut left: Vec<u32> = (0..graph.len() as u32).filter(|&v| aggregate_of[v as usize] == NONE).collect();
    if left.len() as f64 > MAX_ODD_PART * graph.len() as f64 {
        return None;
    }
    // The sides join first, then the edges, then the corners.
    for _ in 0..dimension {
        let host = |&v: &u32| graph.neighbours(v).iter().map(|&u| aggregate_of[u as usize]).min();
        let hosts: Vec<u32> = left.iter().map(|v| host(v).unwrap_or(NONE)).collect();
        left.iter().zip(hosts).for_each(|(&v, host)| aggregate_of[v as usize] = host);
        left.retain(|&v| aggregate_of[v as usize] == NONE);
    }
    left.is_empty().then_some(count)
}

/// Aggregates the rows of a pattern. `None` if memory has run out.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn aggregate_rows(
    rows: usize,
    row_pointers: *const u32,
    columns: *const u32,
    size: usize,
    aggregate_of: *mut u32,
) -> Option<usize> {
    // SAFETY: the contract of `foreign`.
    let ((pointers, columns), aggregate_of) =
        unsafe { (pattern(rows, row_pointers, columns), slice_mut(aggregate_of, rows)) };
    has_room(rows + columns.len())
        .then(|| aggregate(&Graph::of_matrix(pointers, columns), size, aggregate_of))
}
