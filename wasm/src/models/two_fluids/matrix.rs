//! The matrix that preconditions the Jacobian: the same equations with two-point stencils. It depends on the base state's
//! values and gradients in the cells alone, which all ranks can have, and on no earlier step.

use super::boundary::Fits;
use super::cell::{Cell, potential, row_scales};
use super::face::{Face, LEAST_MOBILITY, between};
use super::medium::{Medium, Properties, velocity};
use super::{Arrays, Equations};
use crate::fv::dual::Real;
use crate::fv::generic::constant;
use crate::fv::grid::Link;
use crate::fv::matrix::Row;
use crate::fv::singles::{Singles, Wide};
use crate::fv::small::*;
use crate::models::incompressible::{RESOLVED, boundary_gradient};
use std::array::from_fn;

/// The part of the difference between two cells that stands for the jump between their fits.
const JUMP: f64 = 0.4;

/// With no interface, nothing sets the level of k. A sink of this part of its diffusion does.
const SINK: f64 = 1e-5;

/// It has the derivatives by the unknowns of the row's cell, and then by those of a neighbour.
type Number = Wide<3>;

/// A cell at the base state.
struct Side<const W: usize> {
    cell: usize,
    /// The value of φ.
    step: f64,
    fitted: [Number; W],
    potential: Number,
    head: Number,
}

/// What faces add to their cell's sums: the flux, c S, and d S in the plane.
#[derive(Clone, Copy)]
struct Share<const D: usize, const N: usize>([Number; N], [Number; D], [Number; D]);

pub struct Compact<'a, const D: usize, const N: usize, const W: usize, const K: usize> {
    pub equations: &'a Equations<D, N, K>,
    pub medium: &'a Medium<D>,
    pub base: &'a Arrays<D, N, W>,
    pub upwinding: f64,
}

impl<const D: usize, const N: usize, const W: usize, const K: usize> Compact<'_, D, N, W, K> {
    #[inline(always)]
    fn coefficients(&self, cell: usize) -> Option<[Number; N]> {
        self.base.coefficients.get(cell).map(constant)
    }

    /// Its unknowns are the variables from `first` on.
    #[inline(never)]
    fn side(&self, cell: usize, first: usize) -> Side<W> {
        let (medium, site, values) = (self.medium, &self.equations.sites[cell], &self.base.values[cell]);
        let (q, step): ([Number; N], _) =
            (from_fn(|k| Wide::seeded(values[k], first + k)), medium.step(values[D + 1], site.width));
        let head = medium.head(site.position, q[D + 1], constant(&self.base.locals[cell].slopes));
        let tension = Properties::of(medium, self.coefficients(cell)).tension;
        let fitted = medium.fitted(site.position, &q, medium.profile(q[D + 1], step, site.width)[1]);
        Side { cell, step, fitted, potential: potential(medium, tension, q[D + 2], head), head }
    }

    /// From the owner and the neighbour.
    #[inline(always)]
    fn interior(&self, index: usize, [own, other]: [&Side<W>; 2]) -> Face<Number, D, W> {
        let Self { equations, medium, base, .. } = self;
        let (shape, near, far) = (&equations.shapes[index], &base.locals[own.cell], &base.locals[other.cell]);
        let rise = plus(other.fitted, -1.0, own.fitted);
        let part = dot(equations.fits.grid.offsets(index)[0], shape.normal) * shape.lengths.inverse_distance;
        let mean = plus(own.fitted, part.clamp(0.0, 1.0), rise);
        let gradient =
            |sides: [&Vector<D>; 2], rise| between(shape, [constant(sides[0]), constant(sides[1])], rise);
        let coefficients = self.coefficients(own.cell).zip(self.coefficients(other.cell));
        Face {
            mean,
            jump: from_fn(|k| rise[k] * if (1..=D).contains(&k) { self.upwinding / RESOLVED } else { JUMP }),
            step: medium.step(mean[D + 1].0, shape.width),
            strain: from_fn(|i| gradient([&near.strain[i], &far.strain[i]], rise[1 + i])),
            slopes: gradient([&near.slopes, &far.slopes], rise[D + 1]),
            bends: gradient([&near.bends, &far.bends], rise[D + 2]),
            rise: rise[D + 2],
            potential: (own.potential + other.potential) * 0.5,
            properties: Properties::of(
                medium,
                coefficients.map(|(own, other)| scaled(0.5, plus(own, 1.0, other))),
            ),
            edge: None,
            is_cut: equations.territories[own.cell] != equations.territories[other.cell],
            band: equations.flow.band(index),
            known: 0.0,
        }
    }

    /// Makes that of a cell with itself into boundary face b.
    #[inline(never)]
    fn close(&self, b: usize, face: &mut Face<Number, D, W>) {
        let (condition, inside, zero) = (self.equations.condition(b), face.mean, Number::from(0.0));
        let (shape, nearness) = (condition.shape, condition.shape.lengths.inverse_distance);
        let fits = Fits { inside, seen: velocity(&inside), even: inside[D + 1], depth: 1.0 / nearness };
        let [mean, jump] = condition.close(self.medium, &fits);
        let (edge, slopes) = condition.edge(self.medium, jump[D + 1], face.slopes);
        let strain =
            plus_outer([[zero; D]; D], velocity(&plus(mean, -1.0, inside)), scaled(nearness, shape.normal));
        face.strain = boundary_gradient(condition.kind, shape.normal, strain);
        face.jump = from_fn(|k| if k == 0 { jump[0] * JUMP } else { zero });
        face.step = self.medium.step(mean[D + 1].0, shape.width);
        (face.mean, face.edge, face.slopes) = (mean, Some(edge), slopes);
    }

    #[inline(never)]
    fn mixed_flux(&self, index: usize, sides: [&Side<W>; 2]) -> ([Number; N], [Number; W]) {
        let mut face = self.interior(index, sides);
        if let Some(b) = index.checked_sub(self.equations.fits.grid.interior_faces) {
            self.close(b, &mut face);
        }
        (face.flux::<N, true>(self.medium, &self.equations.shapes[index]).0, face.mean)
    }

    #[inline(never)]
    fn share(&self, link: Link, own: &Side<W>, other: &Side<W>) -> Share<D, N> {
        let (index, sides) = (link.face(), if link.side() == 0 { [own, other] } else { [other, own] });
        let (shape, is_inside) =
            (&self.equations.shapes[index], index < self.equations.fits.grid.interior_faces);
        let is_pure =
            self.medium.is_pure(own.step) && own.step == other.step && self.base.coefficients.is_empty();
        let (flux, mean) = if is_pure && is_inside {
            let face = Face { step: own.step, ..self.interior(index, sides) };
            (face.pure_flux::<N, true>(self.medium, shape).0, face.mean)
        } else {
            self.mixed_flux(index, sides)
        };
        let area = scaled(link.sign() * shape.lengths.area, shape.normal);
        Share(
            scaled(link.sign(), flux),
            from_fn(|j| mean[W - 1] * (area[j] * shape.ring)),
            from_fn(|j| mean[D + 1] * area[j]),
        )
    }

    /// The cell's rows. Their derivatives by a neighbour are those through the faces in `sums`.
    #[inline(never)]
    fn rows(&self, own: &Side<W>, Share(outflow, cover, lean): &Share<D, N>) -> [Number; N] {
        let (Self { equations, medium, base, .. }, cell) = (self, own.cell);
        let inverse_volume = (1.0 / equations.fits.grid.volume(cell)) as f32;
        let terms = Cell {
            q: from_fn(|k| own.fitted[k]),
            step: own.step,
            slopes: from_fn(|j| Wide(base.locals[cell].slopes[j], lean[j].1 * inverse_volume)),
            potential: own.potential,
            head: own.head,
            outflow: *outflow,
            cover: *cover,
            coefficients: self.coefficients(cell),
            pull: None,
            // The fluid is taken not to gather speed.
            known: from_fn(|k| own.fitted[k].value() * medium.bdf_coefficient),
            bias: 0.0,
        };
        terms.residual(medium, &equations.sites[cell], medium.shift)
    }

    pub fn fill_row(&self, cell: usize, mut row: Row<Tensor<N>>) {
        let (grid, site, own) = (&self.equations.fits.grid, &self.equations.sites[cell], self.side(cell, 0));
        let (zero, scales): (Number, [f64; N]) =
            (0.0.into(), row_scales(self.medium, site, own.fitted[W - 1].0));
        let add = |block: Option<&mut Tensor<N>>, rows: [Number; N], first: usize| {
            for (k, column) in block.into_iter().flatten().enumerate() {
                *column = from_fn(|i| column[i] + scales[i] * f64::from(rows[i].1.get(first + k)));
            }
        };
        row.blocks.fill([[0.0; N]; N]);
        let mut sums = Share([zero; N], [zero; D], [zero; D]);
        for &link in grid.links.row(cell) {
            let other = grid.cell_of(grid.beyond(link));
            let share = if other == cell {
                self.share(link, &own, &own)
            } else {
                self.share(link, &own, &self.side(other, N))
            };
            sums = Share(plus(sums.0, 1.0, share.0), plus(sums.1, 1.0, share.1), plus(sums.2, 1.0, share.2));
            // The rows are linear in the sums, by factors that do not depend on them.
            if other != cell {
                add(row.block(other), self.rows(&own, &share), N);
            }
        }
        let mut rows = self.rows(&own, &sums);
        let sink = SINK * LEAST_MOBILITY * self.medium.mobility * site.width.powi(2) * site.conductance;
        rows[N - 1].1 = rows[N - 1].1 + Singles::from_fn(N, |k| if k == N - 1 { sink as f32 } else { 0.0 });
        add(row.block(cell), rows, 0);
    }
}
