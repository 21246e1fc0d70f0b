//! Walls whose friction the fits cannot see: those of a gap one cell wide, and those that end at a sharp corner.

use super::boundary::Kind;
use super::damping::VISCOUS;
use crate::fv::grid::{Grid, Link};
use crate::fv::small::dot;

/// A cell that fills a gap has no gradient of its own, so the damping is all its friction. A parabola of mean U
/// has the stress 3 ν U/d, and the line through the opposite wall and the cell leaves a jump of 2 U.
const VISCOUS_IN_GAP: f64 = 1.5;

/// By a wall's sharp ends: none, one, or more. The stress there is singular, and a fit finds too little of it.
/// These bring the permeability of pixel images nearest to its limit under refinement (test/flow/gaps.test.ts).
const VISCOUS_AT_CORNERS: [f64; 3] = [VISCOUS, 2.0, 4.0];

/// Cosines of faces that count as parallel, and as at a right angle.
const PARALLEL: f64 = 0.999;
const SQUARE: f64 = 0.05;

/// At how many of its ends a wall turns away from the fluid at a right angle, as on a mesh of pixels.
fn sharp_ends<const D: usize>(grid: &Grid<D>, face: usize) -> usize {
    let interior = |cell: usize| {
        let links = grid.links.row(cell);
        let of_box = if links.len() == 2 * D { links } else { &[] };
        of_box.iter().filter(|link| link.face() < grid.interior_faces)
    };
    let cosine = |link: &Link| link.sign() * dot(grid.normal(link.face()), grid.normal(face));
    let beside = interior(grid.sides(face)[0]).filter(|link| cosine(link).abs() < SQUARE);
    beside.filter(|&&link| interior(grid.across(link).0).any(|next| cosine(next) > PARALLEL)).count()
}

/// The damping of a jump of velocity in creeping flow, in units of ν/d.
pub fn viscous_damping<const D: usize>(grid: &Grid<D>, face: usize) -> f64 {
    if Kind::of(grid, face) != Some(Kind::Velocity) {
        return VISCOUS;
    }
    let at_corners = VISCOUS_AT_CORNERS[sharp_ends(grid, face).min(2)];
    if grid.bounds_gap(face) { VISCOUS_IN_GAP.max(at_corners) } else { at_corners }
}
