//! The passes of the residual, and with dual numbers those of the Jacobian's product.

use super::balance::Both;
use super::boundary::Fits;
use super::cell::potential;
use super::face::Shape;
use super::medium::{Medium, Properties, velocity};
use super::{Arrays, Equations, Local, Results};
use crate::fv::generic::Number;
use crate::fv::kernel::Stage;
use crate::fv::small::*;
use crate::models::incompressible::{VISCOUS, boundary_gradient};
use crate::parallel::{fill, for_parts};
use crate::rows::CHUNK;
use crate::simd::Packed;
use std::array::{from_fn, from_ref};

impl<const D: usize, const N: usize, const K: usize> Equations<D, N, K> {
    /// The result of the last stage goes to `state`, unless the pass keeps its sums.
    pub fn run<T: Number, const W: usize>(
        &self,
        stage: Stage,
        own: &mut Arrays<D, N, W>,
        base: &Arrays<D, N, W>,
        results: &mut Results<D, N, W>,
        state: &mut [[f64; N]],
    ) {
        let medium = &self.medium();
        match stage {
            Stage::Cells => own.values[..state.len()].copy_from_slice(state),
            Stage::Boundary => {
                self.find_fractions::<T, W>(medium, own, base);
                self.close::<T, W>(medium, own, base);
            }
            Stage::Gradients => {
                self.interpolate(own, results);
                if !T::IS_TANGENT {
                    let Arrays { face_steps, faces, .. } = own;
                    fill(face_steps, 2 * CHUNK, |face| {
                        medium.step(faces[face][0][D + 1], self.shapes[face].width)
                    });
                }
                self.find_gradients(own);
            }
            Stage::Arguments => self.find_arguments::<T, W>(medium, own, base),
            Stage::Carried => self.find_potentials::<T, W>(medium, own, base),
            Stage::Fluxes => {
                self.interpolate_slopes(own, results);
                self.find_fluxes::<T, W>(medium, Both(own, base), results);
                if own.sums.is_empty() {
                    self.balance::<T, W>(medium, Both(own, base), &results.fluxes, state);
                } else {
                    let Arrays { sums, faces, .. } = own;
                    fill(sums, CHUNK, |cell| self.sums(cell, faces, &results.fluxes));
                }
            }
        }
    }

    fn find_fractions<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        own: &mut Arrays<D, N, W>,
        base: &Arrays<D, N, W>,
    ) {
        let Arrays { values, fitted, cell_steps, .. } = own;
        for_parts(
            (&mut fitted[..cell_steps.len()], &mut cell_steps[..]),
            2 * CHUNK,
            |first, (fitted, steps)| {
                for (cell, (out, step)) in (first..).zip(fitted.iter_mut().zip(steps)) {
                    let (q, width) = (&values[cell], self.sites[cell].width);
                    *step = if T::IS_TANGENT { base.cell_steps[cell] } else { medium.step(q[D + 1], width) };
                    let q = T::lift(|| &base.values[cell], q);
                    *out = T::parts(medium.fitted(
                        self.sites[cell].position,
                        &q,
                        medium.profile(q[D + 1], *step, width)[1],
                    ));
                }
            },
        );
    }

    /// `weight` is 0 for a change, to which what is imposed adds nothing.
    #[inline(never)]
    fn boundary_fits<const W: usize>(&self, b: usize, cells: &[[f64; W]], weight: f64) -> Fits<f64, D, W> {
        let (mut inside, mut seen) = (Packed::ZERO, [0.0; D]);
        for entry in self.fits.stencils.boundary.row(b) {
            let (point, [first, second]) = (entry.point as usize, entry.weights);
            seen = match cells.get(point) {
                Some(q) => {
                    inside = inside.plus(first, q);
                    plus(seen, second, velocity(q))
                }
                None => plus(seen, second * weight, velocity(&self.inputs.imposed[point - cells.len()])),
            };
        }
        let (last, terms) = self.evens.row(b).split_last().expect("a face with a stencil has an even fit");
        let even = terms.iter().map(|term| term.weight * cells[term.point as usize][D + 1]).sum();
        Fits { inside: inside.value(), seen, even, depth: last.weight }
    }

    fn close<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        own: &mut Arrays<D, N, W>,
        base: &Arrays<D, N, W>,
    ) {
        let grid = &self.fits.grid;
        let (cells, fitted) = own.fitted.split_at_mut(grid.cells);
        let outputs = (fitted, (&mut own.values[grid.cells..], &mut own.faces[grid.interior_faces..]));
        self.fits.stencils.boundary.zip(outputs, |b, stencil, (fitted, (values, faces)), at| {
            if stencil.is_empty() {
                return;
            }
            let found = self.boundary_fits(b, cells, f64::from(!T::IS_TANGENT));
            let known = T::IS_TANGENT.then(|| self.boundary_fits(b, &base.fitted[..grid.cells], 1.0));
            let known = known.as_ref().unwrap_or(&found);
            let fits = Fits {
                inside: T::lift(|| &known.inside, &found.inside),
                seen: T::lift(|| &known.seen, &found.seen),
                even: T::lift(|| from_ref(&known.even), &[found.even])[0],
                depth: found.depth,
            };
            faces[at] = self.condition(b).close(medium, &fits).map(T::parts);
            (fitted[at], values[at]) = (faces[at][0], from_fn(|k| faces[at][0][k]));
        });
    }

    #[inline(never)]
    fn interpolate<const W: usize>(
        &self,
        Arrays { fitted, faces, .. }: &mut Arrays<D, N, W>,
        results: &mut Results<D, N, W>,
    ) {
        let fits = &self.fits;
        fits.evaluate_fits(fitted, &mut results.sides, |_, value| value);
        fits.stencils.interior.zip_with(
            fitted,
            &mut faces[..fits.grid.interior_faces],
            |face, stencil, faces, at| {
                if let Some(found) = fits.mean_and_jump(face, stencil, &results.sides) {
                    faces[at] = found;
                }
            },
        );
    }

    #[inline(never)]
    fn find_gradients<const W: usize>(&self, Arrays { fitted, locals, faces, .. }: &mut Arrays<D, N, W>) {
        let fits = &self.fits;
        fits.grid.links.zip(&mut locals[..fits.owned], |cell, links, locals, at| {
            let mut found = fits.gradient(cell, links, |face| &faces[face][0], |point| &fitted[point]);
            if fits.grid.revolution().is_some() {
                for slope in fits.stencils.ring_slopes.row(cell) {
                    found = from_fn(|j| plus(found[j], slope.weights[j], fitted[slope.point as usize]));
                }
            }
            let of = |i: usize| from_fn(|j| found[j][i]);
            locals[at] = Local {
                strain: from_fn(|i| of(1 + i)),
                slopes: of(D + 1),
                bends: of(D + 2),
                potentials: [0.0; 2],
            };
        });
    }

    /// By the fits, which are exact for a quadratic. With the cells' own gradients alone, a drop on triangles swings 2% more slowly.
    #[inline(never)]
    fn interpolate_slopes<const W: usize>(&self, own: &mut Arrays<D, N, W>, results: &mut Results<D, N, W>) {
        let (fits, Arrays { locals, faces, face_slopes, .. }) = (&self.fits, own);
        let Results { slopes, side_slopes, .. } = results;
        fill(slopes, 8 * CHUNK, |point| locals[point].slopes);
        fits.evaluate_fits(slopes, side_slopes, |_, value| value);
        fits.stencils.interior.zip_with(slopes, &mut face_slopes[..], |face, stencil, out, at| {
            if let Some([mean, _]) = fits.mean_and_jump(face, stencil, side_slopes) {
                let Shape { lengths, normal, .. } = &self.shapes[face];
                out[at] = plus(mean, VISCOUS * lengths.inverse_distance * faces[face][1][D + 1], *normal);
            }
        });
    }

    /// A boundary face gets the extrapolated gradients, and the fraction of its own d.
    fn find_arguments<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        own: &mut Arrays<D, N, W>,
        base: &Arrays<D, N, W>,
    ) {
        let grid = &self.fits.grid;
        let (cells, locals) = own.locals.split_at_mut(grid.cells);
        self.fits.stencils.boundary.zip(locals, |b, stencil, locals, at| {
            let (mut strain, mut slopes) = ([[0.0; D]; D], [0.0; D]);
            for entry in stencil.iter().filter(|entry| (entry.point as usize) < grid.cells) {
                let (weight, local) = (entry.weights[0], &cells[entry.point as usize]);
                (strain, slopes) =
                    (plus_tensor(strain, weight, local.strain), plus(slopes, weight, local.slopes));
            }
            let condition = self.condition(b);
            (locals[at].strain, locals[at].slopes) =
                (boundary_gradient(condition.kind, condition.shape.normal, strain), slopes);
        });
        let Arrays { arguments, fitted, face_steps, .. } = own;
        fill(arguments, 4 * CHUNK, |point| {
            let Some(face) = point.checked_sub(grid.cells).map(|b| grid.interior_faces + b) else {
                return fitted[point][W - 1];
            };
            let [d] = T::lift(|| from_ref(&base.fitted[point][D + 1]), &[fitted[point][D + 1]]);
            let step = if T::IS_TANGENT { base.face_steps[face] } else { face_steps[face] };
            T::parts(medium.profile(d, step, self.shapes[face].width))[1]
        });
    }

    fn find_potentials<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        own: &mut Arrays<D, N, W>,
        base: &Arrays<D, N, W>,
    ) {
        let Arrays { locals, values, coefficients, .. } = own;
        for_parts(&mut locals[..self.fits.owned], 2 * CHUNK, |first, part| {
            for (cell, local) in (first..).zip(part) {
                let q: [T; N] = T::lift(|| &base.values[cell], &values[cell]);
                let head = medium.head(
                    self.sites[cell].position,
                    q[D + 1],
                    T::lift(|| &base.locals[cell].slopes, &local.slopes),
                );
                let given = coefficients.get(cell).map(|own| T::lift(|| &base.coefficients[cell], own));
                local.potentials = T::parts([
                    potential(medium, Properties::of(medium, given).tension, q[D + 2], head),
                    head,
                ]);
            }
        });
    }
}
