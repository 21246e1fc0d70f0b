//! The cell-vertex scheme of Chew, Shu and Peng (2002), on the covolumes of src/models/populations/covolumes.ts.
//!
//! A boundary node stores all its populations, as its half-covolume advances them. Fluxes and collisions see
//! them *completed* by the boundary's rule, and the stored ones relax to the completed ones. The rule so holds
//! at each stage of any time scheme. The mass that bounce-back takes from a node goes to the next node inward:
//! the paper lets it go, and a closed flow then has no steady state.

use super::kinetics::{Kinetics, Moments, opposite, split};
use crate::foreign::{Foreign, Table};
use crate::fv::small::{Vector, dot, plus, scaled};
use crate::heap;
use crate::models::incompressible::Kind;
use crate::parallel::{fill, for_parts};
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
    node: u32,
    /// The next two nodes on the way into the fluid.
    inner: [u32; 2],
}

#[repr(C)]
pub struct BoundaryShape<const D: usize> {
    /// Outward, of the two sides that meet at a corner. Elsewhere they are equal.
    normals: [Vector<D>; 2],
    /// The node's distance from the first inner node, over the distance between the two.
    reach: f64,
}

/// The arrays that TypeScript owns. Edges are the grid's boundary faces.
pub struct Layout<const D: usize> {
    pub nodes: usize,
    boundary_nodes: usize,
    edges: usize,
    volumes: Foreign<f64>,
    row_pointers: Foreign<u32>,
    columns: Foreign<u32>,
    couplings: Foreign<Coupling<D>>,
    boundary: Foreign<BoundaryNode>,
    shapes: Foreign<BoundaryShape<D>>,
    kinds: Foreign<u8>,
    /// The two ends, as boundary nodes.
    ends: Foreign<[u32; 2]>,
    areas: Foreign<Vector<D>>,
    /// By edge: 1 where no fluid passes.
    sealed: Foreign<u8>,
    /// By boundary node.
    imposed: Foreign<Moments<f64, D>>,
    /// By node.
    acceleration: Foreign<Vector<D>>,
}

pub struct Vertices<const D: usize, const Q: usize> {
    pub kinetics: Kinetics<D, Q>,
    pub layout: Layout<D>,
    pub moments: Vec<Moments<f64, D>>,
    completed: Vec<[f64; Q]>,
    non_equilibrium: Vec<[f64; Q]>,
}

impl<const D: usize, const Q: usize> Vertices<D, Q> {
    /// The table holds four counts and then the arrays of `Layout`. `None` if memory has run out.
    pub fn new(kinetics: Kinetics<D, Q>, table: &mut Table) -> Option<Self> {
        let [nodes, boundary_nodes, edges, couplings] = [(); 4].map(|()| table.count());
        let layout = Layout {
            nodes,
            boundary_nodes,
            edges,
            volumes: table.array(nodes),
            row_pointers: table.array(nodes + 1),
            columns: table.array(couplings),
            couplings: table.array(couplings),
            boundary: table.array(boundary_nodes),
            shapes: table.array(boundary_nodes),
            kinds: table.array(boundary_nodes),
            ends: table.array(edges),
            areas: table.array(edges),
            sealed: table.array(edges),
            imposed: table.array(boundary_nodes),
            acceleration: table.array(nodes),
        };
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
    fn bounce_back(&self, x: &[[f64; Q]], b: usize, momentum: Vector<D>) -> [f64; Q] {
        let (at, shape) = (&self.layout.boundary[b], &self.layout.shapes[b]);
        let [f, near, far] = [at.node, at.inner[0], at.inner[1]].map(|node| &x[node as usize]);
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
    fn complete(&self, x: &[[f64; Q]], b: usize) -> ([f64; Q], Moments<f64, D>) {
        let (kinetics, layout) = (&self.kinetics, &self.layout);
        let (at, kind, imposed) = (&layout.boundary[b], Kind::from_tag(layout.kinds[b]), layout.imposed[b]);
        let (stored, n) = (&x[at.node as usize], layout.shapes[b].normals[0]);
        let mass = |f: &[f64; Q]| f.iter().sum::<f64>();
        let bounced = |momentum| self.bounce_back(x, b, momentum);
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
                let inner = kinetics.sums(&x[at.inner[0] as usize]).velocity;
                let sliding = split(inner, n, 0.0, f64::from(kind == Kind::Pressure));
                let without = mass(&bounced(sliding));
                let normal = (imposed.excess - without) / (mass(&bounced(plus(sliding, 1.0, n))) - without);
                bounced(plus(sliding, normal, n))
            }
        };
        (f, kinetics.moments(&f))
    }

    pub fn load(&mut self, x: &[[f64; Q]]) {
        let outputs = (&mut self.moments[..], (&mut self.completed[..], &mut self.non_equilibrium[..]));
        for_parts(outputs, CHUNK, |first, (moments, (completed, non_equilibrium))| {
            for (at, f) in x[first..][..moments.len()].iter().enumerate() {
                (moments[at], completed[at]) = (self.kinetics.moments(f), *f);
                non_equilibrium[at] = self.kinetics.non_equilibrium(f, moments[at]);
            }
        });
        for b in 0..self.layout.boundary_nodes {
            let ((f, moments), node) = (self.complete(x, b), self.node(b));
            self.non_equilibrium[node] = self.kinetics.non_equilibrium(&f, moments);
            (self.completed[node], self.moments[node]) = (f, moments);
        }
    }

    pub fn boundary_faces(&self) -> usize {
        self.layout.edges
    }

    fn node(&self, b: usize) -> usize {
        self.layout.boundary[b].node as usize
    }

    /// Visits each half of each boundary edge, with its boundary node and the flux through it.
    fn for_half_edges(&self, mut visit: impl FnMut(usize, usize, [f64; Q])) {
        for edge in 0..self.layout.edges {
            let ends = self.layout.ends[edge].map(|end| end as usize);
            let along = self.kinetics.along(self.layout.areas[edge]);
            for end in 0..2 {
                let [near, far] = [ends[end], ends[1 - end]].map(|b| &self.completed[self.node(b)]);
                let mut flux: [f64; Q] = from_fn(|a| along[a] * (3.0 * near[a] + far[a]) / 8.0);
                if self.layout.sealed[edge] == 1 {
                    flux[0] -= flux.iter().sum::<f64>();
                }
                visit(edge, ends[end], flux);
            }
        }
    }

    /// out = −df/dt
    pub fn residual(&mut self, x: &[[f64; Q]], out: &mut [[f64; Q]], tau: f64) {
        self.load(x);
        let layout = &self.layout;
        fill(out, CHUNK, |node| {
            let (mut outflow, mut collision) = ([[0.0; Q]; D], plus(x[node], -1.0, self.completed[node]));
            for k in layout.row_pointers[node] as usize..layout.row_pointers[node + 1] as usize {
                let (other, coupling) = (layout.columns[k] as usize, &layout.couplings[k]);
                collision = plus(collision, coupling.volume, self.non_equilibrium[other]);
                for i in 0..D {
                    outflow[i] = plus(outflow[i], coupling.area[i], self.completed[other]);
                }
            }
            let (force, e) = (self.kinetics.carrying(layout.acceleration[node]), &self.kinetics.velocities);
            from_fn(|a| (0..D).fold(collision[a] / tau - force[a], |sum, i| sum + e[i][a] * outflow[i][a]))
        });
        for b in (0..layout.boundary_nodes).filter(|&b| Kind::from_tag(layout.kinds[b]) == Kind::Velocity) {
            let (node, inner) = (self.node(b), layout.boundary[b].inner[0] as usize);
            let taken = plus(x[node], -1.0, self.completed[node]).iter().sum::<f64>();
            let rate = taken / tau * layout.volumes[node] / layout.volumes[inner];
            out[inner] = plus(out[inner], -rate, self.kinetics.weights);
        }
        self.for_half_edges(|_, b, flux| {
            let node = self.node(b);
            out[node] = plus(out[node], 1.0 / layout.volumes[node], flux);
        });
    }

    /// The flow of mass and of momentum through each edge. What a node's rule takes is shared between its edges.
    pub fn boundary_fluxes(&mut self, x: &[[f64; Q]], out: &mut [Moments<f64, D>], tau: f64) {
        self.load(x);
        let layout = &self.layout;
        // A node on a wall gives nothing to the open edge beside it.
        let share = |edge: usize| {
            let area = layout.areas[edge];
            dot(area, area).sqrt() * if layout.sealed[edge] == 1 { 1.0 } else { f64::EPSILON }
        };
        let mut shares = vec![0.0; layout.boundary_nodes];

        out.fill(Moments { excess: 0.0, velocity: [0.0; D] });
        self.for_half_edges(|edge, b, _| shares[b] += share(edge));
        self.for_half_edges(|edge, b, flux| {
            let node = self.node(b);
            let taken = plus(plus(x[node], -1.0, self.completed[node]), 1.0, self.non_equilibrium[node]);
            let rate = layout.volumes[node] / tau * share(edge) / shares[b];
            let (sums, total) = (self.kinetics.sums(&plus(flux, rate, taken)), &mut out[edge]);
            let passed_on = Kind::from_tag(layout.kinds[b]) == Kind::Velocity;
            total.excess += if passed_on { flux.iter().sum() } else { sums.excess };
            total.velocity = plus(total.velocity, 1.0, sums.velocity);
        });
    }
}
