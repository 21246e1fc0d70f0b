//! The rows of each front, where the matrix's blocks go, and the layout of the factors.
//!
//! A front is eliminated in panels. For a panel with pivot block D, columns C below it and rows R beside it,
//! the lower array holds C·D⁻¹ in strips two vectors high, and the upper array holds R and then −D⁻¹ by
//! columns. Heights are padded to `PAD`. The upper array runs backward, so both sweeps of a solve read forward.

use super::schedule::Task;
use super::tree::{Tree, inverse};
use crate::heap;
use crate::ordering::graph::{Graph, NONE};
use std::ops::Range;

/// Scalars in the widest SIMD vector, and columns in a tile of the product.
pub const PAD: usize = 4;

/// The most pivots in a panel. Wider panels pass over the front less often, but invert larger blocks.
pub const PANEL: usize = 32;

#[inline(always)]
pub fn padded(count: usize) -> usize {
    (count + PAD - 1) & !(PAD - 1)
}

#[derive(Clone, Default)]
pub struct Front {
    pub parent: u32,
    /// Its pivot blocks, as places in the order.
    pub blocks: Range<usize>,
    /// Its part of `Symbolic::border` and `Symbolic::in_parent`.
    pub border: Range<usize>,
    /// Its part of `Symbolic::entries`.
    pub entries: Range<usize>,
    /// Scalar rows that it eliminates, and all its scalar rows.
    pub pivots: usize,
    pub size: usize,
    /// Where its part of the lower array starts, and how far from the upper array's end its part ends.
    pub lower: usize,
    pub upper: usize,
    pub flops: f64,
}

impl Front {
    /// Rows and columns of the dense front: tiles may overhang its last row and column.
    pub fn stride(&self) -> usize {
        padded(self.size + PAD - 1)
    }

    /// Rows and columns of the Schur complement that it hands to its parent.
    pub fn update_stride(&self) -> usize {
        padded(self.size - self.pivots)
    }

    /// Where that goes, given its start, if this panel is the one that writes it.
    pub fn complement(&self, panel: &Panel, start: usize) -> Option<Range<usize>> {
        (panel.first + panel.width == self.pivots).then(|| start..start + self.update_stride().pow(2))
    }
}

/// A block of the matrix, and its block row and column in a front.
#[derive(Clone, Copy)]
pub struct Entry {
    pub source: u32,
    pub row: u32,
    pub column: u32,
}

#[derive(Clone, Copy)]
pub struct Panel {
    /// Its first pivot in the front, its pivots, and the rows of the front after them.
    pub first: usize,
    pub width: usize,
    pub rest: usize,
    /// Where its parts of the two arrays start.
    lower: usize,
    upper: usize,
}

impl Panel {
    #[inline(always)]
    pub fn lower(&self) -> Range<usize> {
        self.lower..self.lower + padded(self.rest) * self.width
    }

    #[inline(always)]
    pub fn upper(&self) -> Range<usize> {
        self.upper..self.upper + padded(self.width) * (self.rest + self.width)
    }
}

pub struct Symbolic {
    pub block: usize,
    /// The block row of the matrix at each place in the order. `renumber` leaves gaps, which hold row 0.
    pub order: Vec<u32>,
    /// The place of each block row.
    pub place: Vec<u32>,
    pub fronts: Vec<Front>,
    pub children: Graph,
    /// The places of the fronts' border blocks, in the order of elimination.
    pub border: Vec<u32>,
    /// The block row in the parent's front of each border block.
    pub in_parent: Vec<u32>,
    pub entries: Vec<Entry>,
    panel_width: usize,
    /// Scalars in the two arrays.
    pub lower_len: u64,
    pub upper_len: u64,
}

/// Panels hold whole blocks, so that pivots can be chosen within a block, and whole tiles if they can.
fn panel_width(block: usize) -> usize {
    let widest = |unit: usize| (1..=PANEL).rev().find(|width| width % block == 0 && width % unit == 0);
    widest(PAD).or(widest(1)).unwrap_or(PANEL)
}

impl Symbolic {
    /// Sizes only: the rows of the fronts are left to `find_rows`.
    #[inline(never)]
    pub fn new(tree: Tree, block: usize) -> Self {
        let pairs: Vec<_> =
            tree.nodes.iter().zip(0..).map(|(node, f)| [node.parent, f]).filter(|p| p[0] != NONE).collect();
        let mut this = Self {
            block,
            place: Vec::new(),
            order: tree.order,
            fronts: Vec::with_capacity(tree.nodes.len()),
            children: Graph::grouped(tree.nodes.len(), &pairs),
            border: Vec::new(),
            in_parent: Vec::new(),
            entries: Vec::new(),
            panel_width: panel_width(block),
            lower_len: 0,
            upper_len: 0,
        };
        let (mut place, mut border) = (0, 0usize);
        for node in tree.nodes {
            let (k, m) = (node.pivots as usize, node.border as usize);
            let mut front = Front {
                parent: node.parent,
                blocks: place..place + k,
                border: border..border.saturating_add(m),
                pivots: k * block,
                size: (k + m) * block,
                lower: this.lower_len as usize,
                upper: this.upper_len as usize,
                ..Front::default()
            };
            for first in (0..front.pivots).step_by(this.panel_width) {
                let width = this.panel_width.min(front.pivots - first);
                let rest = front.size - first - width;
                this.lower_len += padded(rest) as u64 * width as u64;
                this.upper_len += padded(width) as u64 * (rest + width) as u64;
            }
            let cube = |n: usize| (n as f64).powi(3);
            front.flops = 2.0 / 3.0 * (cube(front.size) - cube(m * block));
            (place, border) = (front.blocks.end, front.border.end);
            this.fronts.push(front);
        }
        this
    }

    pub fn panel_count(&self, front: &Front) -> usize {
        if front.pivots <= self.panel_width { 1 } else { front.pivots.div_ceil(self.panel_width) }
    }

    #[inline(always)]
    pub fn panel(&self, front: &Front, index: usize) -> Panel {
        let full = self.panel_width;
        let first = index * full;
        let width = full.min(front.pivots - first);
        let (mut lower, mut upper) = (front.lower, front.upper);
        for earlier in 0..index {
            lower += padded(front.size - (earlier + 1) * full) * full;
            upper += padded(full) * (front.size - earlier * full);
        }
        upper = self.upper_len as usize - upper - padded(width) * (front.size - first);
        Panel { first, width, rest: front.size - first - width, lower, upper }
    }

    /// The parts of the lower and of the upper array that belong to some fronts.
    pub fn factors_of(&self, fronts: &Range<usize>) -> (Range<usize>, Range<usize>) {
        let (first, ends) = (&self.fronts[fronts.start], (self.lower_len as usize, self.upper_len as usize));
        let (lower, upper) = self.fronts.get(fronts.end).map_or(ends, |next| (next.lower, next.upper));
        (first.lower..lower, ends.1 - upper..ends.1 - first.upper)
    }

    /// Moves the pivots of each task to the places that the schedule gives it.
    #[inline(never)]
    pub fn renumber(&mut self, tasks: &[Task]) {
        let mut moved = vec![0; self.order.len()];
        for task in tasks {
            let mut next = task.places.start;
            for front in &mut self.fronts[task.fronts.clone()] {
                front.blocks.clone().zip(next..).for_each(|(old, new)| moved[old] = new as u32);
                front.blocks = next..next + front.blocks.len();
                next = front.blocks.end;
            }
        }
        self.border.iter_mut().chain(&mut self.place).for_each(|place| *place = moved[*place as usize]);
        self.order = vec![0; tasks.last().map_or(0, |task| task.places.end)];
        self.place.iter().zip(0..).for_each(|(&place, row)| self.order[place as usize] = row);
    }

    pub fn border_len(&self) -> usize {
        self.fronts.last().map_or(0, |front| front.border.end)
    }

    /// Fills in the borders and the entries. `None` if memory has run out.
    #[inline(never)]
    pub fn find_rows(&mut self, graph: &Graph, row_pointers: &[u32], columns: &[u32]) -> Option<()> {
        let place = inverse(&self.order);
        let mut front_at = vec![0; place.len()];
        self.fronts.iter().zip(0..).for_each(|(front, f)| front_at[front.blocks.clone()].fill(f));
        // A block belongs to the front that eliminates the earlier of its row and its column.
        let (mut owners, mut rows) = (Vec::with_capacity(columns.len()), Vec::with_capacity(columns.len()));
        for (i, range) in row_pointers.windows(2).enumerate() {
            for k in range[0]..range[1] {
                owners.push([front_at[place[i].min(place[columns[k as usize] as usize]) as usize], k]);
                rows.push(place[i]);
            }
        }
        let owned = Graph::grouped(self.fronts.len(), &owners);
        let (mut local, mut sorted) = (vec![NONE; place.len()], Vec::with_capacity(place.len()));
        self.entries = heap::with_capacity(columns.len())?;
        self.border = heap::with_capacity(self.border_len())?;
        self.in_parent = heap::filled(self.border_len(), 0)?;
        for f in 0..self.fronts.len() {
            self.find_border(f, graph, &place, &mut local, &mut sorted);
            let start = self.entries.len();
            self.entries.extend(owned.neighbours(f as u32).iter().map(|&source| Entry {
                source,
                row: local[rows[source as usize] as usize],
                column: local[place[columns[source as usize] as usize] as usize],
            }));
            self.fronts[f].entries = start..self.entries.len();
            sorted.iter().for_each(|&p| local[p as usize] = NONE);
        }
        self.place = place;
        Some(())
    }

    /// The border is what the pivots' neighbours and the children's borders hold beyond the pivots.
    /// Leaves it in `sorted`, and in `local` the front's row for each of its places.
    #[inline(never)]
    fn find_border(
        &mut self,
        f: usize,
        graph: &Graph,
        place: &[u32],
        local: &mut [u32],
        sorted: &mut Vec<u64>,
    ) {
        let blocks = self.fronts[f].blocks.clone();
        let children = self
            .children
            .neighbours(f as u32)
            .iter()
            .map(|&child| self.fronts[child as usize].border.clone());
        sorted.clear();
        let mut include = |p: u32| {
            if p as usize >= blocks.end && std::mem::replace(&mut local[p as usize], 0) == NONE {
                sorted.push(p as u64);
            }
        };
        children.clone().for_each(|range| self.border[range].iter().for_each(|&p| include(p)));
        for &v in &self.order[blocks.clone()] {
            graph.neighbours(v).iter().for_each(|&w| include(place[w as usize]));
        }
        sorted.sort_unstable();
        self.border.extend(sorted.iter().map(|&p| p as u32));
        blocks.chain(sorted.iter().map(|&p| p as usize)).zip(0..).for_each(|(p, row)| local[p] = row);
        children.flatten().for_each(|i| self.in_parent[i] = local[self.border[i] as usize]);
    }

    pub fn bytes(&self) -> f64 {
        let lists =
            2 * size_of_val(&self.order[..]) + size_of_val(&self.fronts[..]) + size_of_val(&self.entries[..]);
        (lists + self.children.bytes()) as f64 + 2.0 * size_of::<u32>() as f64 * self.border_len() as f64
    }
}
