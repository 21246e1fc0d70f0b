//! The fits that give a boundary face its two values: the extrapolated one, and the one that its condition sees.

use super::fit::{Fit, LINEAR, STRAIGHTER, Support};
use super::grid::{Closure, Grid};
use super::small::{Vector, dot};
use super::stencils::{Scratch, climb};

/// Limits on Σ |weight|. A uniform mesh has 10/3. The parabola across a gap of two cells has 5, and a wavy gap more.
const MAX_WEIGHTS: f64 = 6.0;
const MAX_GAP_WEIGHTS: f64 = 8.0;

/// Mirror faces whose normals have a cosine in this range, from 1° to 40°, lie on one curved surface.
const CURVED: std::ops::Range<f64> = 0.77..0.99985;

#[derive(Clone, Copy, PartialEq)]
pub enum BoundaryFit {
    /// From the cells alone.
    Extrapolated,
    /// The same, with no variation along the normal.
    Neumann,
    /// With the opposite wall too: fewer than three cells across a gap do not show a parabola.
    AcrossGap,
    /// Even about the face, as the velocity along a plane of symmetry is.
    Mirrored,
}

/// No damping holds the velocity along a slip face. In an irregular cell, an extrapolated curvature then leaves a
/// streak along the flow all but undamped: a sphere in a box took twice the iterations (test/flow/tetrahedra.test.ts).
fn is_irregular_mirror<const D: usize>(grid: &Grid<D>, face: usize) -> bool {
    grid.closure(face) == Some(Closure::Mirror) && grid.irregular[grid.sides(face)[0]]
}

impl BoundaryFit {
    /// The fit for the second value of a face, whose `Extrapolated` one is `first`.
    pub fn second<const D: usize, const K: usize>(grid: &Grid<D>, face: usize, first: &Fit<D, K>) -> Self {
        let mut around =
            first.points.iter().flat_map(|near| grid.links.row(near.point)).map(|link| link.face());
        let bends = |other: usize| {
            grid.closure(other) == Some(Closure::Mirror)
                && CURVED.contains(&dot(grid.normal(face), grid.normal(other)))
        };
        match grid.closure(face) {
            Some(Closure::Neumann) => Self::Neumann,
            Some(Closure::Dirichlet) if around.any(|other| grid.are_opposite_walls(face, other)) => {
                Self::AcrossGap
            }
            _ if is_irregular_mirror(grid, face) && !around.any(bends) => Self::Mirrored,
            _ => Self::Extrapolated,
        }
    }

    /// The direction in which the fit does not vary. Cells alone show no slope across a gap one cell wide.
    pub fn flat<const D: usize>(self, grid: &Grid<D>, face: usize) -> Option<Vector<D>> {
        let is_flat = self == Self::Neumann || (self == Self::Extrapolated && grid.bounds_gap(face));
        is_flat.then(|| grid.normal(face))
    }

    /// Leaves the fit, and its weights for the face, in `scratch`.
    pub fn make<const D: usize, const K: usize>(
        self,
        grid: &Grid<D>,
        face: usize,
        scratch: &mut Scratch<D, K>,
    ) {
        let (support, first_rung, limit) = match self {
            Self::AcrossGap if grid.bounds_gap(face) => (Support::AcrossGap(face), LINEAR, MAX_GAP_WEIGHTS),
            Self::AcrossGap => (Support::AcrossGap(face), 1, MAX_GAP_WEIGHTS),
            Self::Mirrored => (Support::Mirrored(face), 1, MAX_WEIGHTS),
            Self::Extrapolated if is_irregular_mirror(grid, face) => (Support::Cells, LINEAR, MAX_WEIGHTS),
            Self::Extrapolated if grid.bounds_narrow_gap(face) => (Support::Cells, STRAIGHTER, MAX_WEIGHTS),
            Self::Extrapolated | Self::Neumann => (Support::Cells, 1, MAX_WEIGHTS),
        };
        scratch.0.gather(grid, grid.sides(face)[0], support, self.flat(grid, face));
        climb(scratch, first_rung, limit, |fit, weights| {
            fit.weights(&[(grid.offsets(face)[0], grid.face_second_moment(face))], weights)
        });
    }
}
