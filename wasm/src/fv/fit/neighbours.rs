//! The points that a fit takes in: rings of face neighbours, until there are enough.

use super::{Fit, Support};
use crate::fv::finder::Finder;
use crate::fv::grid::Grid;
use crate::fv::small::{Vector, dot, plus};

/// Neighbours that a fit should have beyond its unknowns. With fewer, irregular meshes give unstable weights.
const SPARE: usize = 4;

/// The same for an irregular cell. A tetrahedron then takes about three rings. With 9, modes grow again on
/// unoptimised meshes (test/flow/tetrahedra.test.ts).
const WIDE_SPARE: usize = 14;

/// The same beside a neighbour that differs in volume by more than `ABRUPT_GROWTH` times, as a thin layer's cells
/// add little to a fit. With `WIDE_SPARE`, GMRES took three times the iterations in 2 of 11 flows over thin prisms.
const ABRUPT_SPARE: usize = 24;
const ABRUPT_GROWTH: f64 = 7.7;

/// The most rings of neighbours that a fit takes.
pub const MAX_RINGS: usize = 4;

/// A cell or a boundary face near the cell of a fit.
#[derive(Clone, Copy)]
pub struct Neighbour<const D: usize> {
    pub point: usize,
    pub offset: Vector<D>,
    /// How many ways lead to it from the ring before.
    pub(super) paths: u32,
}

impl<const D: usize, const K: usize> Fit<D, K> {
    #[inline(never)]
    pub(super) fn find_neighbours(&mut self, grid: &Grid<D>, cell: usize, support: Support) {
        let points = &mut self.points;
        points.clear();
        self.met_seam = false;
        let mut finder = Finder::new();
        finder.tail(points, cell);
        points.push(Neighbour { point: cell, offset: [0.0; D], paths: 1 });
        let spare = match grid.irregular[cell] {
            false => SPARE,
            true if grid.growth(cell) > ABRUPT_GROWTH => ABRUPT_SPARE,
            true => WIDE_SPARE,
        };
        let enough = 1 + K + spare;
        let takes = |boundary_face: usize| match support {
            Support::AcrossGap(face) => grid.are_opposite_walls(face, boundary_face),
            _ => support == Support::All,
        };
        let is_periodic = grid.periodic_faces > 0;
        let mut inner = 0..1;
        for ring in 1..=MAX_RINGS {
            for from in inner.clone() {
                let Neighbour { point, offset, .. } = points[from];
                let links = if point < grid.cells { grid.links.row(point) } else { &[] };
                self.met_seam |= point < grid.cells && grid.has_seam(point);
                for &link in links.iter().filter(|link| grid.seam(link.face()) == 0.0) {
                    let point = grid.beyond(link);
                    // In a narrow periodic domain, several images of one cell are neighbours.
                    let is_same_image = |other: &Neighbour<D>| {
                        let step = grid.across(link).1;
                        let gap = plus(plus(offset, 1.0, step), -1.0, other.offset);
                        dot(gap, gap) < 1e-4 * dot(step, step)
                    };
                    let mut later = finder.tail(points, point).iter_mut();
                    match later.find(|other| other.point == point && (!is_periodic || is_same_image(other))) {
                        Some(known) => known.paths += 1,
                        None if point >= grid.cells && !takes(link.face()) => {}
                        None => points.push(Neighbour {
                            point,
                            offset: plus(offset, 1.0, grid.across(link).1),
                            paths: 1,
                        }),
                    }
                }
            }
            inner = inner.end..points.len();
            if ring == 1 {
                self.first_ring = inner.len();
            } else if support == Support::All {
                // Cells that are reached twice lie across a corner, and are nearer than the rest of their ring.
                let near = points[inner.clone()].iter().filter(|other| other.paths > 1).count();
                if inner.start + near >= enough {
                    let mut index = 0..;
                    points.retain(|other| index.next() < Some(inner.start) || other.paths > 1);
                }
            }
            if points.len() >= enough {
                break;
            }
        }
    }
}
