//! The matrix that preconditions the Jacobian: that of `Physics::compact_flux`, which couples face neighbours alone.

use super::forward::{Number, constant};
use super::{Arrays, Equations};
use crate::fv::dual::{Dual, jacobian};
use crate::fv::grid::Link;
use crate::fv::matrix::Row;
use crate::fv::physics::{Face, Physics};
use crate::fv::small::{Tensor, plus, plus_tensor};

impl<P: Physics<D, N, C>, const D: usize, const N: usize, const C: usize, const K: usize>
    Equations<P, D, N, C, K>
{
    /// The derivative of a link's flux, out of its owner, by the unknowns on one side.
    #[inline(never)]
    fn flux_block(&self, base: &Arrays<D, N, C>, upwinding: f64, link: Link, side: usize) -> Tensor<N> {
        let (grid, at) = (&self.fits.grid, self.at(link.face()));
        let (points, b) = (grid.sides(at.index), at.index.checked_sub(grid.interior_faces));
        let imposed = constant(b.map_or(&[0.0; N], |b| &self.inputs.imposed[b]));
        jacobian(&base.values[points[side]], |q| {
            let mut sides = points.map(|point| constant(&base.values[point]));
            sides[side] = q;
            let mut jump = plus(sides[1], -1.0, sides[0]);
            if b.is_some() {
                // The face keeps its true value, and changes as if both of its fits were the cell's value.
                let [value, to_value] = self.physics.boundary(at, [q, q], imposed);
                (sides[1], jump) = (Dual::lift(|| &base.values[points[1]], &Dual::parts(value)), to_value);
            }
            let face =
                Face { sides, mean: sides[1], jump, carried: constant(&[0.0; C]), imposed, known: 0.0 };
            self.physics.compact_flux(at, link, face, upwinding)
        })
    }

    pub fn assemble_row(&self, base: &Arrays<D, N, C>, upwinding: f64, cell: usize, mut row: Row<Tensor<N>>) {
        let grid = &self.fits.grid;
        row.blocks.fill([[0.0; N]; N]);
        let mut add = |column: usize, factor: f64, block: &dyn Fn() -> Tensor<N>| {
            if let Some(sum) = row.block(column) {
                *sum = plus_tensor(*sum, factor, block());
            }
        };
        // Other ranks' cells have no gradient here.
        let gradient = base.gradients[cell].map(|slopes| constant(&slopes));
        add(cell, grid.volume(cell), &|| jacobian(&base.values[cell], |q| self.rate(cell, q, gradient)));
        for &link in grid.links.row(cell) {
            for (side, point) in grid.sides(link.face()).into_iter().enumerate() {
                add(point, link.sign(), &|| self.flux_block(base, upwinding, link, side));
            }
        }
        for column in row.blocks.as_flattened_mut() {
            column.iter_mut().zip(self.inputs.row_scales[cell]).for_each(|(entry, scale)| *entry *= scale);
        }
    }
}
