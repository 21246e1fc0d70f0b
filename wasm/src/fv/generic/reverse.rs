//! The passes of forward.rs, transposed and in reverse order. They scatter, so they run on one thread.
//!
//! The adjoint of a pointwise function's input k is a·∂f/∂x_k, for the adjoint a of its result. Dual numbers give that
//! in one pass for each k.

use super::{Arrays, Equations};
use crate::fv::doubles::{numbers_mut, zeroed};
use crate::fv::dual::Dual;
use crate::fv::interpolation::add;
use crate::fv::kernel::Adjoint;
use crate::fv::physics::{Face, Gradient, Physics};
use crate::fv::small::{dot, plus, plus_tensor, scaled};
use crate::simd::Doubles;
use std::array::from_fn;

type Work<const D: usize, const N: usize, const C: usize> = Adjoint<[f64; N], Gradient<f64, D, N>, [f64; C]>;

/// Numbers the inputs of a function as they are lifted, and gives one of them the derivative 1.
struct Seeder(usize);

impl Seeder {
    #[inline(always)]
    fn lift<const N: usize>(&mut self, x: &[f64; N]) -> [Dual; N] {
        let lifted = crate::fv::dual::seeded(x, self.0);
        self.0 = self.0.wrapping_sub(N);
        lifted
    }

    #[inline(always)]
    fn lift_rows<const M: usize, const N: usize>(&mut self, x: &[[f64; N]; M]) -> [[Dual; N]; M] {
        from_fn(|i| self.lift(&x[i]))
    }
}

/// The gradient of `function`, laid out as its inputs are lifted.
#[inline(always)]
fn gradient<G: Doubles>(function: impl Fn(&mut Seeder) -> Dual) -> G {
    let mut slopes = zeroed::<G>();
    numbers_mut(&mut slopes)
        .iter_mut()
        .enumerate()
        .for_each(|(k, slope)| *slope = function(&mut Seeder(k)).1);
    slopes
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Pair<A, B>(A, B);

// SAFETY: two such types have the same alignment, and so leave no padding.
unsafe impl<A: Doubles, B: Doubles> Doubles for Pair<A, B> {}

impl<P: Physics<D, N, C>, const D: usize, const N: usize, const C: usize, const K: usize>
    Equations<P, D, N, C, K>
{
    /// `spare.faces` gets the adjoints of the faces' means and jumps.
    pub fn reverse(
        &self,
        base: &Arrays<D, N, C>,
        work: &mut Work<D, N, C>,
        (spare, y): (&mut Arrays<D, N, C>, &[[f64; N]]),
    ) {
        let row = |cell: usize| from_fn::<f64, N, _>(|i| self.inputs.row_scales[cell][i] * y[cell][i]);
        work.carried.fill([0.0; C]);
        work.imposed.fill([0.0; N]);
        self.reverse_fluxes(base, work, &mut spare.faces, &row);
        self.reverse_carry(base, work, &row);
        self.reverse_fits(base, work, &mut spare.faces);
    }

    fn reverse_fluxes(
        &self,
        base: &Arrays<D, N, C>,
        work: &mut Work<D, N, C>,
        faces: &mut [[[f64; N]; 2]],
        row: &dyn Fn(usize) -> [f64; N],
    ) {
        let grid = &self.fits.grid;
        let mut on_faces = Vec::with_capacity(grid.faces);
        for face in 0..grid.faces {
            let (points, b) = (grid.sides(face), face.checked_sub(grid.interior_faces));
            add(&mut work.fluxes[face], 1.0, &row(points[0]));
            if b.is_none() {
                add(&mut work.fluxes[face], -1.0, &row(points[1]));
            }
            let (sides, imposed) =
                (points.map(|point| base.values[point]), b.map_or([0.0; N], |b| self.inputs.imposed[b]));
            let known = self.inputs.face_sources[face];
            let Pair([left, right, mean, jump, by_imposed], carried): Pair<[[f64; N]; 5], [f64; C]> =
                gradient(|seeder| {
                    let (sides, [mean, jump]) =
                        (seeder.lift_rows(&sides), seeder.lift_rows(&base.faces[face]));
                    let (imposed, carried) = (seeder.lift(&imposed), seeder.lift(&base.face_carried[face]));
                    let inputs = Face { sides, mean, jump, carried, imposed, known };
                    dot(self.physics.flux(self.at(face), &inputs).0, work.fluxes[face])
                });
            add(&mut work.values[points[0]], 1.0, &left);
            add(&mut work.values[points[1]], 1.0, &right);
            faces[face] = [mean, jump];
            on_faces.push(carried);
            if let Some(b) = b {
                (work.imposed[b], work.carried[points[1]]) = (by_imposed, carried);
            }
        }
        self.fits.scatter_means(&mut work.carried, |face| on_faces[face]);
    }

    /// Boundary faces go first, as their gradients come from those of the cells.
    fn reverse_carry(
        &self,
        base: &Arrays<D, N, C>,
        work: &mut Work<D, N, C>,
        row: &dyn Fn(usize) -> [f64; N],
    ) {
        let (grid, parameters) = (&self.fits.grid, self.inputs.parameters());
        work.gradients.fill([[0.0; D]; N]);
        self.fits.stencils.boundary.in_order(|b, stencil| {
            let (face, point) = (self.at(grid.interior_faces + b), grid.cells + b);
            let (inside, moment) =
                (self.extrapolated(stencil, &base.gradients), grid.carrying_moment(face.index));
            let Pair(value, by_gradient): Pair<[f64; N], Gradient<f64, D, N>> = gradient(|seeder| {
                let (q, inside) = (seeder.lift(&base.values[point]), seeder.lift_rows(&inside));
                let closed = self.physics.boundary_gradient(face, inside);
                dot(self.physics.carry(parameters, q, closed, &moment), work.carried[point])
            });
            add(&mut work.values[point], 1.0, &value);
            for entry in stencil.iter().filter(|entry| (entry.point as usize) < grid.cells) {
                let sum = &mut work.gradients[entry.point as usize];
                *sum = plus_tensor(*sum, entry.weights[0], by_gradient);
            }
        });
        for cell in 0..grid.cells {
            let weights = scaled(grid.volume(cell), row(cell));
            let Pair(value, by_gradient): Pair<[f64; N], Gradient<f64, D, N>> = gradient(|seeder| {
                let (q, own) = (seeder.lift(&base.values[cell]), seeder.lift_rows(&base.gradients[cell]));
                let carried = self.physics.carry(parameters, q, own, &grid.second_moments[cell]);
                dot(carried, work.carried[cell]) + dot(self.rate(cell, q, own), weights)
            });
            add(&mut work.values[cell], 1.0, &value);
            work.gradients[cell] = plus_tensor(work.gradients[cell], 1.0, by_gradient);
        }
    }

    /// Interior faces go first, as their stencils reach the boundary faces.
    fn reverse_fits(&self, base: &Arrays<D, N, C>, work: &mut Work<D, N, C>, faces: &mut [[[f64; N]; 2]]) {
        let (fits, grid) = (&self.fits, &self.fits.grid);
        grid.links.in_order(|cell, links| {
            let along = |way: [f64; D]| work.gradients[cell].map(|row| dot(row, way));
            for link in links {
                let factor = link.sign() * fits.gradient_factor(cell);
                add(&mut faces[link.face()][0], factor, &along(grid.area(link.face())));
            }
            for slope in fits.stencils.slopes.row(cell) {
                add(&mut work.values[slope.point as usize], 1.0, &along(slope.weights));
            }
        });
        fits.scatter_faces(&mut work.values, |face| faces[face]);
        fits.stencils.boundary.in_order(|b, stencil| {
            let (face, known) = (grid.interior_faces + b, self.boundary_fits(stencil, &base.values));
            let of_value = plus(faces[face][0], 1.0, work.values[grid.cells + b]);
            let [inside, seen, imposed]: [[f64; N]; 3] = gradient(|seeder| {
                let (fits, imposed) = (seeder.lift_rows(&known), seeder.lift(&self.inputs.imposed[b]));
                let [value, jump] = self.physics.boundary(self.at(face), fits, imposed);
                dot(value, of_value) + dot(jump, faces[face][1])
            });
            add(&mut work.imposed[b], 1.0, &imposed);
            for entry in stencil {
                let sum = match (entry.point as usize).checked_sub(grid.cells) {
                    None => &mut work.values[entry.point as usize],
                    Some(other) => &mut work.imposed[other],
                };
                *sum = plus(plus(*sum, entry.weights[0], inside), entry.weights[1], seen);
            }
        });
    }
}
