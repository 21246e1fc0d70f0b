//! Coupled aggregation multigrid for velocity and pressure: src/precond/multigrid/cycle.ts runs the cycle.

pub mod block;
pub mod graph;
mod links;
pub mod matrix;
mod sweep;
#[cfg(test)]
mod tests;

use crate::groups::Groups;
use crate::parallel::Buffer;
use block::{Arrow, Block, Value};
use graph::{Edge, Graph};
use links::Links;
use matrix::Damping;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use wasm_bindgen::prelude::*;

/// A matrix A with its smoother, and the vectors of A x = r. Its *points* are its rows, and then its ghosts.
#[wasm_bindgen(js_name = MultigridLevel)]
pub struct Level {
    dimension: usize,
    points: usize,
    links: Links,
    /// Until the next level is made.
    graph: Option<Graph>,
    /// From then on: each point's place on that level, and the rows in each of its rows.
    aggregates: Option<(Vec<u32>, Groups)>,
    arrows: Buffer<Arrow>,
    damping: Buffer<Damping>,
    diagonal: Buffer<Block>,
    pivots: Buffer<Block>,
    pub(crate) r: Buffer<Value>,
    /// By point.
    pub(crate) x: Buffer<Value>,
    y: Buffer<Value>,
}

impl Level {
    /// The graph's weights say which rows belong together. `None` if memory has run out.
    pub fn new(dimension: usize, points: usize, graph: Graph) -> Option<Self> {
        let (rows, edges) = (graph.nodes(), graph.edge_count());
        Some(Self {
            dimension,
            points,
            links: Links::new(&graph)?,
            graph: Some(graph),
            aggregates: None,
            arrows: Buffer::new(edges, Arrow::ZERO)?,
            damping: Buffer::new(edges, Damping { crossing: 0.0, upwind: 0.0, viscous: 0.0 })?,
            diagonal: Buffer::new(rows, Block::ZERO)?,
            pivots: Buffer::new(rows, Block::ZERO)?,
            r: Buffer::new(rows, Value::ZERO)?,
            x: Buffer::new(points, Value::ZERO)?,
            y: Buffer::new(rows, Value::ZERO)?,
        })
    }

    /// Calls `visit` on ranges that cover the rows, in parallel.
    pub fn runs(&self, visit: &(dyn Fn(std::ops::Range<usize>) + Sync)) {
        self.links.runs(visit);
    }
}

/// The arrays of a level that TypeScript reads or writes.
#[wasm_bindgen(js_name = MultigridArray)]
pub enum Array {
    Starts,
    Others,
    Arrows,
    Damping,
    Diagonal,
    R,
    X,
}

#[wasm_bindgen(js_class = MultigridLevel)]
impl Level {
    /// A level without ghosts. Row i has the links `starts[i]..starts[i + 1]`, each of which has its reverse.
    pub unsafe fn from_links(
        dimension: usize,
        rows: usize,
        starts: *const u32,
        others: *const u32,
        weights: *const f32,
    ) -> Option<Level> {
        let starts = unsafe { from_raw_parts(starts, rows + 1) };
        let links = starts[rows] as usize;
        let (others, weights) = unsafe { (from_raw_parts(others, links), from_raw_parts(weights, links)) };
        let edge = |link: u32| Edge { to: others[link as usize], weight: weights[link as usize] };
        let graph = Graph::new(rows, |row| (starts[row]..starts[row + 1]).map(edge))?;
        Self::new(dimension, rows, graph)
    }

    pub fn rows(&self) -> usize {
        self.links.rows
    }

    pub fn points(&self) -> usize {
        self.points
    }

    pub fn link_count(&self) -> usize {
        self.links.others.len()
    }

    pub fn address(&self, array: Array) -> usize {
        match array {
            Array::Starts => self.links.starts.as_ptr() as usize,
            Array::Others => self.links.others.as_ptr() as usize,
            Array::Arrows => self.arrows.shared().0 as usize,
            Array::Damping => self.damping.shared().0 as usize,
            Array::Diagonal => self.diagonal.shared().0 as usize,
            Array::R => self.r.shared().0 as usize,
            Array::X => self.x.shared().0 as usize,
        }
    }

    /// The graph's weight on each link, until the next level is made.
    pub unsafe fn copy_weights(&self, out: *mut f32) {
        let Some(graph) = &self.graph else { return };
        for row in 0..self.rows() {
            for edge in graph.edges(row) {
                unsafe { *out.add(self.links.find(row, edge.to as usize)) = edge.weight };
            }
        }
    }

    /// Gives each row its aggregate in `parents`, and returns their number. `None` if memory has run out.
    pub unsafe fn aggregate(&self, parents: *mut u32) -> Option<usize> {
        let parents = unsafe { from_raw_parts_mut(parents, self.rows()) };
        self.graph.as_ref()?.aggregate(self.dimension, parents)
    }

    /// The next level, of which `parents` gives a point for each point of this one.
    pub unsafe fn coarser(&mut self, parents: *const u32, rows: usize, points: usize) -> Option<Level> {
        let mut own = crate::heap::with_capacity(self.points)?;
        own.extend(unsafe { from_raw_parts(parents, self.points) });
        let members = Groups::new(&own[..self.rows()], rows)?;
        let graph = self.graph.take()?.collapsed(&own, &members, rows)?;
        self.aggregates = Some((own, members));
        Self::new(self.dimension, points, graph)
    }

    /// Makes the next level's matrix, and then this one's smoother.
    pub unsafe fn factor(&self, coarse: &Level) {
        unsafe {
            self.coarsen(coarse);
            self.find_pivots();
        }
    }

    /// After `factor`.
    pub unsafe fn transpose(&self) {
        unsafe { self.transpose_blocks() }
    }

    pub unsafe fn first_sweep(&self) {
        unsafe { self.sweep_from_zero() }
    }

    /// `follows_sweep` says that the rows' x is as a sweep left it.
    pub unsafe fn sweep(&self, follows_sweep: bool) {
        unsafe { if follows_sweep { self.sweep_on::<true>() } else { self.sweep_on::<false>() } }
    }

    pub unsafe fn restrict(&self, coarse: &Level) {
        unsafe { self.sum_residual(coarse) }
    }

    pub unsafe fn prolong(&self, coarse: &Level) {
        unsafe { self.add_correction(coarse) }
    }

    pub unsafe fn take_in_ghosts(&self) {
        unsafe { self.subtract_ghosts() }
    }
}
