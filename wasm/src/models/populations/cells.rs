//! The cell-centred schemes: least-squares gradients, linear reconstruction, and a flux by faces.
//!
//! Xu, Chen and Cai (2023), section 2; Wang, Zhong, Cao and Zhuo (2018), sections 2.2 and 2.4.

use super::kinetics::{Kinetics, Moments, split};
use crate::foreign::{Foreign, Table};
use crate::fv::dual::Real;
use crate::fv::grid::{Grid, Layout, Link};
use crate::fv::small::{Cholesky, Vector, dot, normal_part, plus, plus_outer, scaled};
use crate::heap;
use crate::models::incompressible::Kind;
use crate::parallel::fill;
use crate::rows::{CHUNK, Rows};
use std::array::from_fn;

/// The ε of Xu et al.'s scaled characteristic speed.
const LEAST_SPEED: f64 = 1e-5;

/// The arrays that TypeScript owns.
pub struct Inputs<const D: usize> {
    /// By boundary face.
    pub imposed: Foreign<Moments<f64, D>>,
    /// By cell.
    pub acceleration: Foreign<Vector<D>>,
    /// By boundary face: 1 on a wall.
    pub walls: Foreign<u8>,
}

/// A gradient is the sum of `weight` times the difference between the point's value and the cell's.
#[derive(Clone, Copy)]
pub struct Neighbour<const D: usize> {
    pub point: usize,
    pub weight: Vector<D>,
}

/// The flux through a face is left f_L + right f_R, population by population.
pub struct FluxFactors<const Q: usize> {
    pub left: [f64; Q],
    pub right: [f64; Q],
}

pub struct Cells<const D: usize, const Q: usize> {
    pub kinetics: Kinetics<D, Q>,
    pub grid: Grid<D>,
    pub inputs: Inputs<D>,
    /// The scheme of Wang et al., else that of Xu et al.
    pub upwind: bool,
    pub neighbours: Rows<Neighbour<D>>,
    pub moments: Vec<Moments<f64, D>>,
    /// By boundary face.
    pub outside: Vec<[f64; Q]>,
    gradients: Vec<[[f64; Q]; D]>,
    fluxes: Vec<[f64; Q]>,
}

/// The way to a link's point, and the factor that turns the difference from its value into that point's.
fn reach<const D: usize>(grid: &Grid<D>, walls: &[u8], upwind: bool, link: Link) -> (Vector<D>, f64) {
    let (face, way) = (link.face(), grid.across(link).1);
    match face.checked_sub(grid.interior_faces) {
        Some(b) if !upwind || walls[b] == 0 => {
            // A ghost cell is the cell's mirror image. That of Xu et al. holds 2 f(W) − f(C).
            (scaled(2.0, normal_part(way, grid.normal(face))), if upwind { 1.0 } else { 2.0 })
        }
        _ => (way, 1.0),
    }
}

impl<const D: usize, const Q: usize> Cells<D, Q> {
    /// The table holds the grid, `upwind`, and the `Inputs`. `None` if memory has run out.
    pub fn new(kinetics: Kinetics<D, Q>, table: &mut Table) -> Option<Self> {
        let (grid, upwind) = (Grid::new(Layout::read(table))?, table.count() > 0);
        let (cells, faces) = (grid.cells, grid.boundary_faces());
        let inputs = Inputs {
            imposed: table.array(faces),
            acceleration: table.array(cells),
            walls: table.array(faces),
        };
        let neighbours = Rows::build(grid.cells, |cell, (): &mut (), row| {
            let terms = grid.links.row(cell).iter().map(|&link| {
                let (way, factor) = reach(&grid, &inputs.walls, upwind, link);
                let weight = 1.0 / if upwind { dot(way, way) } else { dot(way, way).sqrt() };
                (grid.across(link).0, way, scaled(weight, way), factor)
            });
            let normal =
                terms.clone().fold([[0.0; D]; D], |sum, (_, way, pull, _)| plus_outer(sum, pull, way));
            let inverse = Cholesky::new(normal, 1e-12);
            row.extend(terms.map(|(point, _, pull, factor)| {
                let weight = inverse.as_ref().map_or([0.0; D], |inverse| inverse.solve(scaled(factor, pull)));
                Neighbour { point, weight }
            }));
        })?;
        Some(Self {
            moments: heap::filled(grid.cells, Moments { excess: 0.0, velocity: [0.0; D] })?,
            outside: heap::filled(grid.boundary_faces(), [0.0; Q])?,
            gradients: heap::filled(grid.cells, [[0.0; Q]; D])?,
            fluxes: heap::filled(grid.faces, [0.0; Q])?,
            kinetics,
            grid,
            inputs,
            upwind,
            neighbours,
        })
    }

    /// The populations on boundary face b, or in Wang et al.'s ghost cell, from those of the cell inside.
    pub fn boundary_value<T: Real>(&self, b: usize, f: &[T; Q]) -> [T; Q] {
        let (kinetics, face) = (&self.kinetics, self.grid.interior_faces + b);
        let (imposed, n) = (self.inputs.imposed[b], self.grid.normal(face));
        let Moments { excess, velocity } = kinetics.moments(f);
        let with = |excess, velocity| kinetics.extrapolate(f, Moments { excess, velocity });
        match Kind::of(&self.grid, face) {
            Some(Kind::Pressure) => with(T::from(imposed.excess), velocity),
            Some(Kind::PressureInlet) => with(T::from(imposed.excess), split(velocity, n, 1.0, 0.0)),
            Some(Kind::Slip) if self.upwind => {
                kinetics.equilibrium(Moments { excess, velocity: split(velocity, n, -1.0, 1.0) })
            }
            Some(Kind::Slip) => kinetics.slipping(f, n),
            _ => with(excess, imposed.velocity.map(T::from)),
        }
    }

    /// Xu et al.'s U on an interior face, and its derivative by the velocity of either cell.
    #[inline(always)]
    pub fn characteristic_speed(&self, face: usize, tau: f64) -> (f64, Vector<D>) {
        let ([i, j], [left, right]) = (self.grid.sides(face), self.grid.offsets(face));
        let u = scaled(0.5, plus(self.moments[i].velocity, 1.0, self.moments[j].velocity));
        let way = plus(left, -1.0, right);
        let (speed, floor) = (dot(u, u).sqrt(), (tau / 3.0 / (0.5 * dot(way, way).sqrt())).max(LEAST_SPEED));
        if speed > floor && speed < 1.0 {
            (speed, scaled(0.5 / speed, u))
        } else {
            (floor.max(speed.min(1.0)), [0.0; D])
        }
    }

    /// `speed` gives Xu et al.'s U. On a boundary, the right state is the boundary's value.
    #[inline(always)]
    pub fn flux_factors(&self, face: usize, speed: impl Fn() -> f64) -> FluxFactors<Q> {
        let along = self.kinetics.along(self.grid.area(face));
        let damping = match face.checked_sub(self.grid.interior_faces) {
            None if !self.upwind => [speed() * largest(&along); Q],
            Some(_) if self.is_ghost_mean(face) => [0.0; Q],
            Some(b) if !self.upwind || self.inputs.walls[b] == 1 => from_fn(|a| -along[a]),
            _ => from_fn(|a| along[a].abs()),
        };
        FluxFactors {
            left: from_fn(|a| 0.5 * (along[a] + damping[a])),
            right: from_fn(|a| 0.5 * (along[a] - damping[a])),
        }
    }

    /// Whether the face takes the mean of the cell and its ghost, without reconstruction.
    #[inline(always)]
    pub fn is_ghost_mean(&self, face: usize) -> bool {
        self.upwind && Kind::of(&self.grid, face) == Some(Kind::Slip)
    }

    /// f_L and f_R.
    #[inline(always)]
    pub fn states(&self, x: &[[f64; Q]], face: usize) -> [[f64; Q]; 2] {
        let (sides, offsets) = (self.grid.sides(face), self.grid.offsets(face));
        let reconstruct = |side: usize| {
            let (f, gradient) = (x[sides[side]], &self.gradients[sides[side]]);
            (0..D).fold(f, |f, k| plus(f, offsets[side][k], gradient[k]))
        };
        match face.checked_sub(self.grid.interior_faces) {
            None => [reconstruct(0), reconstruct(1)],
            Some(b) if self.is_ghost_mean(face) => [x[sides[0]], self.outside[b]],
            Some(b) => [reconstruct(0), self.outside[b]],
        }
    }

    /// Finds the boundary values, the moments and the gradients.
    pub fn load(&mut self, x: &[[f64; Q]]) {
        let mut outside = std::mem::take(&mut self.outside);
        let Self { grid, .. } = &*self;
        fill(&mut outside, CHUNK, |b| self.boundary_value(b, &x[grid.sides(grid.interior_faces + b)[0]]));
        let outputs = (&mut self.gradients[..], &mut self.moments[..]);
        self.neighbours.zip(outputs, |cell, neighbours, (gradients, moments), at| {
            let (f, mut gradient) = (&x[cell], [[0.0; Q]; D]);
            for &Neighbour { point, weight } in neighbours {
                let difference = plus(*x.get(point).unwrap_or_else(|| &outside[point - x.len()]), -1.0, *f);
                for k in 0..D {
                    gradient[k] = plus(gradient[k], weight[k], difference);
                }
            }
            (gradients[at], moments[at]) = (gradient, self.kinetics.moments(f));
        });
        self.outside = outside;
    }

    #[inline(always)]
    fn flux(&self, x: &[[f64; Q]], face: usize, tau: f64) -> [f64; Q] {
        let FluxFactors { left, right } = self.flux_factors(face, || self.characteristic_speed(face, tau).0);
        let [f_left, f_right] = self.states(x, face);
        from_fn(|a| left[a] * f_left[a] + right[a] * f_right[a])
    }

    /// out = −df/dt, for as many cells as it holds.
    pub fn residual(&mut self, x: &[[f64; Q]], out: &mut [[f64; Q]], tau: f64) {
        self.load(x);
        let mut fluxes = std::mem::take(&mut self.fluxes);
        fill(&mut fluxes, CHUNK, |face| self.flux(x, face, tau));
        self.grid.links.zip(out, |cell, links, out, at| {
            let outflow = links.iter().fold([0.0; Q], |sum, l| plus(sum, l.sign(), fluxes[l.face()]));
            let collision = scaled(1.0 / tau, self.kinetics.non_equilibrium(&x[cell], self.moments[cell]));
            let force = self.kinetics.carrying(self.inputs.acceleration[cell]);
            out[at] = plus(plus(collision, -1.0, force), 1.0 / self.grid.volume(cell), outflow);
        });
        self.fluxes = fluxes;
    }

    /// The flow of mass and of momentum through each boundary face.
    pub fn boundary_fluxes(&mut self, x: &[[f64; Q]], out: &mut [Moments<f64, D>], tau: f64) {
        self.load(x);
        fill(out, CHUNK, |b| self.kinetics.sums(&self.flux(x, self.grid.interior_faces + b, tau)));
    }

    pub fn boundary_faces(&self) -> usize {
        self.grid.boundary_faces()
    }
}

/// Of e·S, which takes each value with both signs.
#[inline(always)]
pub fn largest<const Q: usize>(along: &[f64; Q]) -> f64 {
    along.iter().fold(0.0, |most, &value| if value > most { value } else { most })
}
