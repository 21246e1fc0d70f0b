//! Gaps between walls that are too narrow for a fit to cells alone.

use super::grid::{Closure, Grid};
use super::small::dot;

/// Two walls are opposite where their normals have a cosine below this: in a wedge, one of under 37°.
const OPPOSITE: f64 = -0.8;

impl<const D: usize> Grid<D> {
    /// Whether both faces impose a value, and point opposite ways.
    #[inline(always)]
    pub fn are_opposite_walls(&self, face: usize, other: usize) -> bool {
        self.closure(other) == Some(Closure::Dirichlet)
            && self.closure(face) == Some(Closure::Dirichlet)
            && dot(self.normal(face), self.normal(other)) < OPPOSITE
    }

    /// Whether the face's own cell reaches the opposite wall.
    #[inline(never)]
    pub fn bounds_gap(&self, face: usize) -> bool {
        self.links.row(self.sides(face)[0]).iter().any(|link| self.are_opposite_walls(face, link.face()))
    }

    /// Whether that cell or one of its neighbours does.
    pub fn bounds_narrow_gap(&self, face: usize) -> bool {
        let around =
            self.links.row(self.sides(face)[0]).iter().map(|&link| self.cell_of(self.across(link).0));
        around.flat_map(|cell| self.links.row(cell)).any(|link| self.are_opposite_walls(face, link.face()))
    }
}
