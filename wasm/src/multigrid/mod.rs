//! Coupled aggregation multigrid for velocity and pressure: src/precond/multigrid/cycle.ts runs the cycle.

pub mod block;
pub mod graph;
mod links;
pub mod matrix;
mod sweep;
#[cfg(test)]
mod tests;

use crate::foreign::{self, slice, slice_mut};
use crate::groups::Groups;
use crate::heap::filled;
use block::{Arrow, Block, Value};
use graph::{Edge, Graph};
use links::Links;
use matrix::Damping;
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
    arrows: Vec<Arrow>,
    damping: Vec<Damping>,
    diagonal: Vec<Block>,
    pivots: Vec<Block>,
    pub(crate) r: Vec<Value>,
    /// By point.
    pub(crate) x: Vec<Value>,
    y: Vec<Value>,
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
            arrows: filled(edges, Arrow::ZERO)?,
            damping: filled(edges, Damping::default())?,
            diagonal: filled(rows, Block::ZERO)?,
            pivots: filled(rows, Block::ZERO)?,
            r: filled(rows, Value::ZERO)?,
            x: filled(points, Value::ZERO)?,
            y: filled(rows, Value::ZERO)?,
        })
    }

    /// The rows to a task, for a pass over `r` or `x`.
    pub fn run_length(&self) -> usize {
        self.links.run_length()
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
    ///
    /// # Safety
    /// See [`foreign`].
    pub unsafe fn from_links(
        dimension: usize,
        rows: usize,
        starts: *const u32,
        others: *const u32,
        weights: *const f32,
    ) -> Option<Level> {
        // SAFETY: the contract of `foreign`.
        let ((starts, others), weights) =
            unsafe { (foreign::pattern(rows, starts, others), slice(weights, *starts.add(rows) as usize)) };
        let edge = |link: u32| Edge { to: others[link as usize], weight: weights[link as usize] };
        let graph = Graph::new(rows, |row| (starts[row]..starts[row + 1]).map(edge))?;
        Self::new(dimension, rows, graph)
    }

    pub fn rows(&self) -> usize {
        self.links.rows()
    }

    pub fn points(&self) -> usize {
        self.points
    }

    pub fn link_count(&self) -> usize {
        self.links.others().len()
    }

    pub fn address(&mut self, array: Array) -> usize {
        match array {
            Array::Starts => self.links.starts().as_ptr() as usize,
            Array::Others => self.links.others().as_ptr() as usize,
            Array::Arrows => self.arrows.as_mut_ptr() as usize,
            Array::Damping => self.damping.as_mut_ptr() as usize,
            Array::Diagonal => self.diagonal.as_mut_ptr() as usize,
            Array::R => self.r.as_mut_ptr() as usize,
            Array::X => self.x.as_mut_ptr() as usize,
        }
    }

    /// The graph's weight on each link, until the next level is made.
    ///
    /// # Safety
    /// See [`foreign`].
    pub unsafe fn copy_weights(&self, out: *mut f32) {
        let Some(graph) = &self.graph else { return };
        // SAFETY: the contract of `foreign`.
        let out = unsafe { slice_mut(out, self.link_count()) };
        for row in 0..self.rows() {
            for edge in graph.edges(row) {
                out[self.links.find(row, edge.to as usize).1] = edge.weight;
            }
        }
    }

    /// Gives each row its aggregate in `parents`, and returns their number. `None` if memory has run out.
    ///
    /// # Safety
    /// See [`foreign`].
    pub unsafe fn aggregate(&self, parents: *mut u32) -> Option<usize> {
        // SAFETY: the contract of `foreign`.
        let parents = unsafe { slice_mut(parents, self.rows()) };
        self.graph.as_ref()?.aggregate(self.dimension, parents)
    }

    /// The next level, of which `parents` gives a point for each point of this one.
    ///
    /// # Safety
    /// See [`foreign`].
    pub unsafe fn coarser(&mut self, parents: *const u32, rows: usize, points: usize) -> Option<Level> {
        let mut own = crate::heap::with_capacity(self.points)?;
        // SAFETY: the contract of `foreign`.
        own.extend(unsafe { slice(parents, self.points) });
        let members = Groups::new(&own[..self.rows()], rows)?;
        let graph = self.graph.take()?.collapsed(&own, &members, rows)?;
        self.aggregates = Some((own, members));
        Self::new(self.dimension, points, graph)
    }
}
