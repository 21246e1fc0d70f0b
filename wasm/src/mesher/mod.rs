//! Triangulation of a plane domain whose boundary is already divided into segments.

mod boundary;
mod frontal;
mod improve;
mod point;
mod size_field;
#[cfg(test)]
mod tests;
mod triangulation;

use crate::foreign::slice;
use point::Point;
use size_field::SizeField;
use triangulation::Triangulation;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum MesherStatus {
    Done,
    BoundariesCross,
    TooManyCells,
    OutOfMemory,
}

/// What went wrong, and where.
type Failure = (MesherStatus, Point);

const OUT_OF_MEMORY: Failure = (MesherStatus::OutOfMemory, Point { x: 0.0, y: 0.0 });

/// The outcome of `triangulate`. The nodes that were given come first, unmoved.
#[wasm_bindgen]
pub struct Triangles {
    #[wasm_bindgen(readonly)]
    pub status: MesherStatus,
    /// With `y`, the place of a failure.
    #[wasm_bindgen(readonly)]
    pub x: f64,
    #[wasm_bindgen(readonly)]
    pub y: f64,
    mesh: Triangulation,
}

#[wasm_bindgen]
impl Triangles {
    pub fn node_count(&self) -> usize {
        self.mesh.points.len()
    }

    pub fn nodes(&self) -> *const f64 {
        self.mesh.points.as_ptr().cast()
    }

    pub fn corner_count(&self) -> usize {
        self.mesh.origins.len()
    }

    /// Three nodes to a triangle, anticlockwise.
    pub fn corners(&self) -> *const u32 {
        self.mesh.origins.as_ptr()
    }
}

/// Fills the region to the left of the segments, which are pairs of nodes. A segment that is given in
/// both directions lies inside the region.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn triangulate(
    field: &SizeField,
    nodes: *const f64,
    node_count: usize,
    segments: *const u32,
    segment_count: usize,
    cell_limit: usize,
) -> Triangles {
    // SAFETY: the contract of `foreign`.
    let (nodes, segments) = unsafe {
        (slice(nodes.cast::<Point>(), node_count), slice(segments.cast::<[u32; 2]>(), segment_count))
    };
    let result = boundary::triangulate(nodes, segments).and_then(|mut mesh| {
        frontal::fill(&mut mesh, field, cell_limit)?;
        improve::improve(&mut mesh, node_count).ok_or(OUT_OF_MEMORY)?;
        Ok(mesh)
    });
    match result {
        Ok(mesh) => Triangles { status: MesherStatus::Done, x: 0.0, y: 0.0, mesh },
        Err((status, Point { x, y })) => Triangles { status, x, y, mesh: Triangulation::default() },
    }
}
