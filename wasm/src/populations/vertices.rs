//! The cell-vertex scheme of Chew, Shu and Peng (2002), on the covolumes of src/fvlbm/populations/covolumes.ts.
//!
//! A boundary node stores all its populations, as its half-covolume advances them. Fluxes and collisions see
//! them *completed* by the boundary's rule, and the stored ones relax to the completed ones. The rule so holds
//! at each stage of any time scheme. The mass that bounce-back takes from a node goes to the next node inward:
//! the paper lets it go, and a closed flow then has no steady state.

use super::cells::shared;
use super::kinetics::{Kinetics, Moments, opposite, split};
use crate::flow::grid::Kind;
use crate::flow::small::{Vector, dot, plus, scaled};
use crate::heap;
use crate::parallel::{Shared, for_chunks};
use crate::rows::CHUNK;
use std::array::from_fn;

/// A population enters through a boundary if e·n is below minus this.
const GRAZING: f64 = 1e-6;

/// What a node's value adds to another's equation, over that one's covolume.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Coupling<const D: usize> {
    area: Vector<D>,
    volume: f64,
}

#[repr(C)]
pub struct BoundaryNode {
    node: usize,
    /// The next two nodes on the way into the fluid.
    inner: [usize; 2],
}

#[repr(C)]
pub struct BoundaryShape<const D: usize> {
    /// Outward, of the two sides that meet at a corner. Elsewhere they are equal.
    normals: [Vector<D>; 2],
    /// The node's distance from the first inner node, over the distance between the two.
    reach: f64,
}

/// The arrays that TypeScript owns. Edges are the grid's boundary faces.
#[repr(C)]
pub struct Layout<const D: usize> {
    pub nodes: usize,
    boundary_nodes: usize,
    edges: usize,
    volumes: Shared<f64>,
    row_pointers: Shared<u32>,
    columns: Shared<u32>,
    couplings: Shared<Coupling<D>>,
    boundary: Shared<BoundaryNode>,
    shapes: Shared<BoundaryShape<D>>,
    kinds: Shared<Kind>,
    /// The two ends, as boundary nodes.
    ends: Shared<[usize; 2]>,
    areas: Shared<Vector<D>>,
    /// By edge: 1 where no fluid passes.
    sealed: Shared<u8>,
    /// By boundary node.
    imposed: Shared<Moments<f64, D>>,
    /// By node.
    acceleration: Shared<Vector<D>>,
}

pub struct Vertices<const D: usize, const Q: usize> {
    pub kinetics: Kinetics<D, Q>,
    pub layout: Layout<D>,
    pub moments: Vec<Moments<f64, D>>,
    completed: Vec<[f64; Q]>,
    non_equilibrium: Vec<[f64; Q]>,
}

impl<const D: usize, const Q: usize> Vertices<D, Q> {
    pub fn new(kinetics: Kinetics<D, Q>, layout: Layout<D>) -> Option<Self> {
        Some(Self {
            moments: heap::filled(layout.nodes, Moments { excess: 0.0, velocity: [0.0; D] })?,
            completed: heap::filled(layout.nodes, [0.0; Q])?,
            non_equilibrium: heap::filled(layout.nodes, [0.0; Q])?,
            kinetics,
            layout,
        })
    }

    /// Bounces back the non-equilibrium part, (10), at a node with this momentum. At a corner, the pair that
    /// points out of the fluid both ways is extrapolated (section 3.3).
    unsafe fn bounce_back(&self, x: Shared<[f64; Q]>, b: usize, momentum: Vector<D>) -> [f64; Q] {
        let (at, shape) = unsafe { (self.layout.boundary.get(b), self.layout.shapes.get(b)) };
        let [f, near, far] = [at.node, at.inner[0], at.inner[1]].map(|node| unsafe { x.get(node) });
        let along = shape.normals.map(|n| self.kinetics.along(n));
        let enters = |a: usize| along[0][a].min(along[1][a]) < -GRAZING;
        let odd = self.kinetics.carrying(momentum);
        from_fn(|a| match (enters(a), enters(opposite(a))) {
            (true, true) => near[a] + shape.reach * (near[a] - far[a]),
            (true, false) => f[opposite(a)] + 2.0 * odd[a],
            _ => f[a],
        })
    }

    /// The completed populations of boundary node b, and the moments of their equilibrium.
    unsafe fn complete(&self, x: Shared<[f64; Q]>, b: usize) -> ([f64; Q], Moments<f64, D>) {
        let (kinetics, layout) = (&self.kinetics, &self.layout);
        let (at, kind, imposed) =
            unsafe { (layout.boundary.get(b), *layout.kinds.get(b), layout.imposed.get(b)) };
        let (stored, n) = unsafe { (x.get(at.node), layout.shapes.get(b).normals[0]) };
        let mass = |f: &[f64; Q]| f.iter().sum::<f64>();
        let bounced = |momentum| unsafe { self.bounce_back(x, b, momentum) };
        let f = match kind {
            Kind::Velocity => {
                let (at_rest, moving) = (mass(&bounced([0.0; D])), mass(&bounced(imposed.velocity)));
                let excess = moving / (1.0 - moving + at_rest);
                let f = bounced(scaled(1.0 + excess, imposed.velocity));
                return (f, Moments { excess, velocity: imposed.velocity });
            }
            Kind::Slip => kinetics.slipping(stored, n),
            // As in Zou and He (1997), the normal momentum is the one that gives the imposed density.
            _ => {
                let inner = kinetics.sums(unsafe { x.get(at.inner[0]) }).velocity;
                let sliding = split(inner, n, 0.0, f64::from(kind == Kind::Pressure));
                let without = mass(&bounced(sliding));
                let normal = (imposed.excess - without) / (mass(&bounced(plus(sliding, 1.0, n))) - without);
                bounced(plus(sliding, normal, n))
            }
        };
        (f, kinetics.moments(&f))
    }

    pub unsafe fn load(&self, x: Shared<[f64; Q]>) {
        let (moments, completed, non_equilibrium) =
            (shared(&self.moments), shared(&self.completed), shared(&self.non_equilibrium));
        let store = |node: usize, f: [f64; Q], m: Moments<f64, D>| unsafe {
            *non_equilibrium.at(node) = self.kinetics.non_equilibrium(&f, m);
            (*completed.at(node), *moments.at(node)) = (f, m);
        };
        for_chunks(self.layout.nodes, CHUNK, &|nodes| {
            nodes.for_each(|node| unsafe { store(node, *x.get(node), self.kinetics.moments(x.get(node))) })
        });
        for b in 0..self.layout.boundary_nodes {
            let (f, m) = unsafe { self.complete(x, b) };
            store(self.node(b), f, m);
        }
    }

    fn node(&self, b: usize) -> usize {
        unsafe { self.layout.boundary.get(b).node }
    }

    /// Visits each half of each boundary edge, with its boundary node and the flux through it.
    unsafe fn for_half_edges(&self, mut visit: impl FnMut(usize, usize, [f64; Q])) {
        for edge in 0..self.layout.edges {
            let ends = unsafe { *self.layout.ends.get(edge) };
            let along = self.kinetics.along(unsafe { *self.layout.areas.get(edge) });
            for end in 0..2 {
                let [near, far] = [ends[end], ends[1 - end]].map(|b| &self.completed[self.node(b)]);
                let mut flux: [f64; Q] = from_fn(|a| along[a] * (3.0 * near[a] + far[a]) / 8.0);
                if unsafe { *self.layout.sealed.get(edge) } == 1 {
                    flux[0] -= flux.iter().sum::<f64>();
                }
                visit(edge, ends[end], flux);
            }
        }
    }

    /// out = −df/dt
    pub unsafe fn residual(&self, x: Shared<[f64; Q]>, out: Shared<[f64; Q]>, tau: f64) {
        unsafe { self.load(x) };
        let layout = &self.layout;
        for_chunks(layout.nodes, CHUNK, &|nodes| unsafe {
            for node in nodes {
                let (mut outflow, mut collision) =
                    ([[0.0; Q]; D], plus(*x.get(node), -1.0, self.completed[node]));
                for k in *layout.row_pointers.get(node) as usize..*layout.row_pointers.get(node + 1) as usize
                {
                    let (other, coupling) = (*layout.columns.get(k) as usize, layout.couplings.get(k));
                    collision = plus(collision, coupling.volume, self.non_equilibrium[other]);
                    for i in 0..D {
                        outflow[i] = plus(outflow[i], coupling.area[i], self.completed[other]);
                    }
                }
                let (force, e) =
                    (self.kinetics.carrying(*layout.acceleration.get(node)), &self.kinetics.velocities);
                *out.at(node) = from_fn(|a| {
                    (0..D).fold(collision[a] / tau - force[a], |sum, i| sum + e[i][a] * outflow[i][a])
                });
            }
        });
        for b in (0..layout.boundary_nodes).filter(|&b| unsafe { *layout.kinds.get(b) } == Kind::Velocity) {
            unsafe {
                let BoundaryNode { node, inner: [inner, _] } = *layout.boundary.get(b);
                let taken = plus(*x.get(node), -1.0, self.completed[node]).iter().sum::<f64>();
                let rate = taken / tau * layout.volumes.get(node) / layout.volumes.get(inner);
                *out.at(inner) = plus(*out.get(inner), -rate, self.kinetics.weights);
            }
        }
        unsafe {
            self.for_half_edges(|_, b, flux| {
                let node = self.node(b);
                *out.at(node) = plus(*out.get(node), 1.0 / *layout.volumes.get(node), flux);
            })
        };
    }

    /// The flow of mass and of momentum through each edge. What a node's rule takes is shared between its edges.
    pub unsafe fn boundary_fluxes(&self, x: Shared<[f64; Q]>, out: Shared<Moments<f64, D>>, tau: f64) {
        let layout = &self.layout;
        // A node on a wall gives nothing to the open edge beside it.
        let share = |edge: usize| unsafe {
            let area = *layout.areas.get(edge);
            dot(area, area).sqrt() * if *layout.sealed.get(edge) == 1 { 1.0 } else { f64::EPSILON }
        };
        let mut shares = vec![0.0; layout.boundary_nodes];
        unsafe {
            self.load(x);
            out.slice_mut(0..layout.edges).fill(Moments { excess: 0.0, velocity: [0.0; D] });
            self.for_half_edges(|edge, b, _| shares[b] += share(edge));
            self.for_half_edges(|edge, b, flux| {
                let node = self.node(b);
                let taken =
                    plus(plus(*x.get(node), -1.0, self.completed[node]), 1.0, self.non_equilibrium[node]);
                let rate = *layout.volumes.get(node) / tau * share(edge) / shares[b];
                let (sums, total) = (self.kinetics.sums(&plus(flux, rate, taken)), out.at(edge));
                let passed_on = *layout.kinds.get(b) == Kind::Velocity;
                total.excess += if passed_on { flux.iter().sum() } else { sums.excess };
                total.velocity = plus(total.velocity, 1.0, sums.velocity);
            });
        }
    }
}
