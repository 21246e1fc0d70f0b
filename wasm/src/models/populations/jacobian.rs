//! The Jacobian of the cell-centred schemes, in blocks of populations.

use super::cells::{Cells, Neighbour, largest};
use crate::fv::dual::jacobian;
use crate::fv::grid::Link;
use crate::fv::matrix::{self, Matrix};
use crate::fv::small::{Tensor, Vector, dot, plus, scaled};

/// One cell's row of blocks, at the state x.
struct Row<'a, const D: usize, const Q: usize> {
    scheme: &'a Cells<D, Q>,
    x: &'a [[f64; Q]],
    row: matrix::Row<'a, Tensor<Q>>,
    /// Takes what belongs to a cell beyond the matrix.
    spare: Tensor<Q>,
}

impl<const D: usize, const Q: usize> Row<'_, D, Q> {
    fn block(&mut self, cell: usize) -> &mut Tensor<Q> {
        self.row.block(cell).unwrap_or(&mut self.spare)
    }

    /// Adds the derivative of `factors` times a point's populations.
    fn add_point(&mut self, point: usize, factors: [f64; Q]) {
        let scheme = self.scheme;
        let Some(b) = point.checked_sub(scheme.grid.cells) else {
            let block = self.block(point);
            return (0..Q).for_each(|a| block[a][a] += factors[a]);
        };
        let owner = scheme.grid.sides(scheme.grid.interior_faces + b)[0];
        let rule = jacobian(&self.x[owner], |f| scheme.boundary_value(b, &f));
        for (column, derivative) in self.block(owner).iter_mut().zip(rule) {
            (0..Q).for_each(|a| column[a] += factors[a] * derivative[a]);
        }
    }

    /// Likewise for a cell's reconstruction at an offset from its centre.
    fn add_reconstruction(&mut self, cell: usize, offset: Vector<D>, factors: [f64; Q]) {
        let mut own = 1.0;
        for &Neighbour { point, weight } in self.scheme.neighbours.row(cell) {
            let share = dot(weight, offset);
            own -= share;
            self.add_point(point, scaled(share, factors));
        }
        self.add_point(cell, scaled(own, factors));
    }

    /// Adds `scale` times the derivative of the flux −U max|e·S| (f_R − f_L)/2 through U.
    fn add_speed(&mut self, face: usize, scale: f64, slope: Vector<D>) {
        let Cells { kinetics, grid, moments, .. } = self.scheme;
        let [left, right] = self.scheme.states(self.x, face);
        let jump = scaled(-0.5 * scale * largest(&kinetics.along(grid.area(face))), plus(right, -1.0, left));
        let along = kinetics.along(slope);
        for cell in grid.sides(face) {
            // ∂u/∂f = (e − u)/ρ
            let (drift, volume) = (dot(slope, moments[cell].velocity), 1.0 / (1.0 + moments[cell].excess));
            for (column, along) in self.block(cell).iter_mut().zip(along) {
                *column = plus(*column, (along - drift) * volume, jump);
            }
        }
    }

    fn add_flux(&mut self, link: Link, scale: f64, tau: f64, first_order: bool) {
        let (scheme, face) = (self.scheme, link.face());
        let is_roe = !first_order && !scheme.upwind && face < scheme.grid.interior_faces;
        let (speed, slope) = if is_roe { scheme.characteristic_speed(face, tau) } else { (1.0, [0.0; D]) };
        let factors = scheme.flux_factors(face, || speed);
        let (sides, offsets) = (scheme.grid.sides(face), scheme.grid.offsets(face));
        for (side, factors) in [factors.left, factors.right].into_iter().enumerate() {
            if first_order || sides[side] >= scheme.grid.cells || scheme.is_ghost_mean(face) {
                self.add_point(sides[side], scaled(scale, factors));
            } else {
                self.add_reconstruction(sides[side], offsets[side], scaled(scale, factors));
            }
        }
        if slope != [0.0; D] {
            self.add_speed(face, scale, slope);
        }
    }
}

impl<const D: usize, const Q: usize> Cells<D, Q> {
    /// The derivative of c f + residual. The pattern holds the neighbours' neighbours, unless
    /// `first_order` leaves out the gradients and sets U to 1, as Li and Luo (2016) do.
    pub fn assemble(
        &mut self,
        x: &[[f64; Q]],
        mut matrix: Matrix<Tensor<Q>>,
        [tau, c]: [f64; 2],
        first_order: bool,
    ) {
        self.load(x);
        matrix.fill(&|cell, row| {
            row.blocks.as_flattened_mut().as_flattened_mut().fill(0.0);
            let mut row = Row { scheme: self, x, row, spare: [[0.0; Q]; Q] };
            let equilibrium = jacobian(&x[cell], |f| self.kinetics.equilibrium(self.kinetics.moments(&f)));
            *row.block(cell) = equilibrium.map(|column| scaled(-1.0 / tau, column));
            row.add_point(cell, [c + 1.0 / tau; Q]);
            for &link in self.grid.links.row(cell) {
                row.add_flux(link, link.sign() / self.grid.volume(cell), tau, first_order);
            }
        });
    }
}
