//! The geometry in the stencils' weights. The adjoint of a weight is that of the value it helps to make, times
//! what it multiplies. So L holds each fit, applied to those products as its data.

use super::shape::{MOVING, ShapeAdjoint};
use super::{Work, contract, pairing};
use crate::fv::boundary_fit::BoundaryFit;
use crate::fv::fit::{Fit, FitAdjoint, LADDER, Support};
use crate::fv::interpolation::add;
use crate::fv::small::*;
use crate::fv::stencils::{Scratch, slope_samples};
use crate::models::incompressible::moments::Moments;
use crate::models::incompressible::scheme::Scheme;

impl<const D: usize, const P: usize, const K: usize> Scheme<D, P, K> {
    pub(super) fn shape_of_fits(&self, work: &Work<D, P>, shape: &mut ShapeAdjoint<D>) {
        let (mut scratch, mut sums) = (Scratch::<D, K>::default(), FitAdjoint::default());
        for cell in 0..self.fits.grid.cells {
            if shape.reach[cell] == 0 {
                continue;
            }
            let fit = &mut scratch.0;
            fit.gather(&self.fits.grid, cell, Support::All, None);
            let moves = |point: usize| point >= self.fits.grid.cells || shape.reach[point] == MOVING;
            if fit.points.iter().any(|neighbour| moves(neighbour.point)) {
                fit.factor(LADDER[self.fits.stencils.rungs[cell] as usize]);
                self.shape_of_cell_fit(work, shape, fit, &mut sums, shape.centre_weights[cell]);
            }
        }
        for face in self.fits.grid.interior_faces..self.fits.grid.faces {
            self.shape_of_boundary_fits(work, shape, face, &mut scratch, &mut sums);
        }
    }

    fn shape_of_cell_fit(
        &self,
        work: &Work<D, P>,
        shape: &mut ShapeAdjoint<D>,
        fit: &Fit<D, K>,
        sums: &mut FitAdjoint<D, K>,
        centre: Moments<D>,
    ) {
        let (grid, cell) = (&self.fits.grid, fit.points[0].point);
        let (values, even_parts) = (&self.base.moments, &self.stresses);
        for &link in grid.interior_links(cell) {
            let (moments, even) = (
                self.side_adjoint(work, link),
                super::face_stress_adjoint(grid.area(link.face()), &work.fluxes[link.face()]),
            );
            let data = |point| pairing(moments, values[point]) + 0.5 * dot(even, even_parts[point]);
            shape.add_face(cell, link.face(), fit.reverse(grid.face_region(link), data, sums));
        }
        if self.fits.is_sliver(cell) {
            for (offset, factors) in slope_samples(grid, cell) {
                let u = times(work.gradients[cell], factors);
                fit.reverse((offset, [[0.0; D]; D]), |point| dot(u, values[point].u), sums);
            }
        }
        if pairing(centre, centre) > 0.0 {
            fit.reverse(([0.0; D], [[0.0; D]; D]), |point| pairing(centre, values[point]), sums);
        }
        self.finish_fit(shape, fit, sums, None);
    }

    fn shape_of_boundary_fits(
        &self,
        work: &Work<D, P>,
        shape: &mut ShapeAdjoint<D>,
        face: usize,
        scratch: &mut Scratch<D, K>,
        sums: &mut FitAdjoint<D, K>,
    ) {
        let (grid, [owner, point]) = (&self.fits.grid, self.fits.grid.sides(face));
        let (values, gradients) = (&self.base.moments, &self.base.gradients);
        let region = (grid.offsets(face)[0], grid.face_second_moment(face));
        let (inputs, gradient) = (self.boundary_inputs(work, face), work.gradients[point]);
        let mut reverse = |kind: BoundaryFit, fit: &Fit<D, K>, data: &dyn Fn(usize) -> f64| {
            shape.add_face(owner, face, fit.reverse(region, data, sums));
            let normal = self.finish_fit(shape, fit, sums, kind.flat(grid, face));
            let turn = tangential_part(normal, grid.normal(face));
            add(&mut shape.areas[face], self.flow.lengths[face].inverse_area, &turn);
        };
        let first = BoundaryFit::Extrapolated;
        first.make(grid, face, scratch);
        let inside = |at| pairing(inputs.inside, values[at]) + contract(gradient, gradients[at]);
        reverse(first, &scratch.0, &inside);
        let second = BoundaryFit::second(grid, face, &scratch.0);
        if second != first {
            second.make(grid, face, scratch);
        }
        reverse(second, &scratch.0, &|at| dot(inputs.seen, values[at].u));
    }

    fn finish_fit(
        &self,
        shape: &mut ShapeAdjoint<D>,
        fit: &Fit<D, K>,
        sums: &mut FitAdjoint<D, K>,
        flat: Option<Vector<D>>,
    ) -> Vector<D> {
        let (grid, cell) = (&self.fits.grid, fit.points[0].point);
        fit.finish_reverse(grid, flat, sums, |point, offset, second_moment, surface| {
            shape.surfaces[grid.cell_of(point)] += surface;
            shape.add_centre(grid, point, 1.0, offset);
            shape.add_centre(grid, cell, -1.0, offset);
            shape.add_second_moment(grid, point, 1.0, second_moment);
        })
    }
}
