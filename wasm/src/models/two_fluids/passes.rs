//! The passes of the residual, and with dual numbers those of the Jacobian's product.

use super::boundary::Fits;
use super::cell::{Cell, potential};
use super::face::{Face, Shape, between};
use super::medium::{Medium, Properties, velocity};
use super::{Arrays, Equations, Local, Results};
use crate::fv::generic::{Number, lift_rows};
use crate::fv::kernel::Stage;
use crate::fv::small::*;
use crate::models::incompressible::{VISCOUS, boundary_gradient};
use crate::parallel::{fill, for_parts};
use crate::rows::CHUNK;
use crate::simd::Packed;
use std::array::{from_fn, from_ref};

#[inline(always)]
fn head_of<const N: usize, const W: usize>(fitted: &[f64; W]) -> &[f64; N] {
    fitted.first_chunk().expect("the fits take all the unknowns")
}

/// The arrays of a pass, and those of the base state.
#[derive(Clone, Copy)]
struct Both<'a, const D: usize, const N: usize, const W: usize>(&'a Arrays<D, N, W>, &'a Arrays<D, N, W>);

impl<const D: usize, const N: usize, const W: usize> Both<'_, D, N, W> {
    #[inline(always)]
    fn values<T: Number>(self, point: usize) -> [T; N] {
        T::lift(|| &self.1.values[point], &self.0.values[point])
    }

    #[inline(always)]
    fn local<T: Number, const M: usize>(self, point: usize, part: impl Fn(&Local<D>) -> &[f64; M]) -> [T; M] {
        T::lift(|| part(&self.1.locals[point]), part(&self.0.locals[point]))
    }

    #[inline(always)]
    fn coefficients<T: Number>(self, point: usize) -> Option<[T; N]> {
        self.0.coefficients.get(point).map(|own| T::lift(|| &self.1.coefficients[point], own))
    }

    /// Those that hold φ.
    #[inline(always)]
    fn of_values<T: Number>(&self) -> &Arrays<D, N, W> {
        if T::IS_TANGENT { self.1 } else { self.0 }
    }
}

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

    #[inline(always)]
    fn face<T: Number, const W: usize, const IS_INTERIOR: bool>(
        &self,
        medium: &Medium<D>,
        both: Both<D, N, W>,
        index: usize,
    ) -> Face<T, D, W> {
        let shape = &self.shapes[index];
        let [own, other] = [shape.sides[0] as usize, shape.sides[1] as usize];
        let [mean, jump] = lift_rows(|| &both.1.faces[index], &both.0.faces[index]);
        let coefficients = both.coefficients::<T>(own).zip(both.coefficients(other));
        let mut face = Face {
            mean,
            jump,
            step: both.of_values::<T>().face_steps[index],
            strain: from_fn(|i| both.local(other, |at| &at.strain[i])),
            slopes: both.local(own, |at| &at.slopes),
            bends: [T::from(0.0); D],
            rise: T::from(0.0),
            potential: both.local(own, |at| &at.potentials)[0],
            properties: Properties::of(
                medium,
                coefficients.map(|(own, other)| scaled(0.5, plus(own, 1.0, other))),
            ),
            edge: None,
            is_cut: false,
            band: self.flow.band(index),
            known: self.inputs.face_sources[index],
        };
        if IS_INTERIOR {
            let rise: [T; N] = plus(both.values(other), -1.0, both.values(own));
            face.strain = from_fn(|i| {
                between(shape, [both.local(own, |at| &at.strain[i]), face.strain[i]], rise[1 + i])
            });
            face.slopes = T::lift(|| &both.1.face_slopes[index], &both.0.face_slopes[index]);
            face.bends = between(
                shape,
                [both.local(own, |at| &at.bends), both.local(other, |at| &at.bends)],
                rise[D + 2],
            );
            face.potential = (face.potential + both.local::<T, 2>(other, |at| &at.potentials)[0]) * 0.5;
            (face.rise, face.is_cut) = (rise[D + 2], self.territories[own] != self.territories[other]);
        } else {
            let (edge, slopes) =
                self.condition(index - self.fits.grid.interior_faces).edge(medium, jump[D + 1], face.slopes);
            (face.edge, face.slopes) = (Some(edge), slopes);
        }
        face
    }

    fn find_fluxes<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        both: Both<D, N, W>,
        results: &mut Results<D, N, W>,
    ) {
        let Results { fluxes, stabilising_fluxes, .. } = results;
        let (owned, interior) = (self.fits.owned as u32, self.fits.grid.interior_faces);
        for_parts((&mut fluxes[..], &mut stabilising_fluxes[..]), CHUNK, |first, (fluxes, states)| {
            for (index, (flux, state)) in (first..).zip(fluxes.iter_mut().zip(states)) {
                let shape = &self.shapes[index];
                if shape.sides[0] >= owned && shape.sides[1] >= owned {
                    continue;
                }
                let found = match index < interior {
                    true if both.0.coefficients.is_empty()
                        && medium.is_pure(both.of_values::<T>().face_steps[index]) =>
                    {
                        self.face::<T, W, true>(medium, both, index).pure_flux::<N, false>(medium, shape)
                    }
                    _ => self.mixed_flux::<T, W>(medium, both, index),
                };
                *flux = T::parts(found.0);
                if !T::IS_TANGENT && both.0.sums.is_empty() {
                    *state = found.1;
                }
            }
        });
    }

    #[inline(never)]
    fn mixed_flux<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        both: Both<D, N, W>,
        index: usize,
    ) -> ([T; N], f64) {
        let face = match index < self.fits.grid.interior_faces {
            true => self.face::<T, W, true>(medium, both, index),
            false => self.face::<T, W, false>(medium, both, index),
        };
        face.flux::<N, false>(medium, &self.shapes[index])
    }

    /// Σ flux and Σ c S.
    #[inline(always)]
    fn sums<const W: usize>(
        &self,
        cell: usize,
        faces: &[[[f64; W]; 2]],
        fluxes: &[[f64; N]],
    ) -> ([f64; N], Vector<D>) {
        let (mut outflow, mut cover) = (Packed::ZERO, [0.0; D]);
        for link in self.fits.grid.links.row(cell) {
            let (face, shape) = (link.face(), &self.shapes[link.face()]);
            outflow = outflow.plus(link.sign(), &fluxes[face]);
            cover = plus(
                cover,
                link.sign() * shape.ring * shape.lengths.area * faces[face][0][W - 1],
                shape.normal,
            );
        }
        (outflow.value(), cover)
    }

    /// ∇σ, by least squares on the points across the cell's faces.
    #[inline(never)]
    fn pull(&self, cell: usize, coefficients: &[[f64; N]]) -> Vector<D> {
        let (mut matrix, mut sum) = (identity().map(|unit| scaled(1e-12, unit)), [0.0; D]);
        for &link in self.fits.grid.links.row(cell) {
            let (point, step) = self.fits.grid.across(link);
            let weight = scaled(1.0 / dot(step, step), step);
            (matrix, sum) = (
                plus_outer(matrix, weight, step),
                plus(sum, coefficients[point][0] - coefficients[cell][0], weight),
            );
        }
        Cholesky::new(matrix, 0.0).map_or([0.0; D], |factor| factor.solve(sum))
    }

    fn balance<T: Number, const W: usize>(
        &self,
        medium: &Medium<D>,
        both: Both<D, N, W>,
        fluxes: &[[f64; N]],
        out: &mut [[f64; N]],
    ) {
        let Both(own, base) = both;
        fill(out, CHUNK, |cell| {
            let (sums, [potential, head]) =
                (self.sums(cell, &own.faces, fluxes), both.local(cell, |at| &at.potentials));
            let coefficients = both.coefficients(cell);
            let pull = coefficients.map(|_| {
                let known = if T::IS_TANGENT { self.pull(cell, &base.coefficients) } else { [0.0; D] };
                T::lift(|| &known, &self.pull(cell, &own.coefficients))
            });
            let terms = Cell {
                q: T::lift(|| head_of(&base.fitted[cell]), head_of(&own.fitted[cell])),
                step: own.cell_steps[cell],
                slopes: both.local(cell, |at| &at.slopes),
                potential,
                head,
                outflow: T::lift(|| &base.sums[cell].0, &sums.0),
                cover: T::lift(|| &base.sums[cell].1, &sums.1),
                coefficients,
                pull,
                known: self.inputs.sources[cell],
                bias: self.biases[cell],
            };
            let rows = T::parts(terms.residual(medium, &self.sites[cell], medium.shift));
            from_fn(|k| rows[k] * self.inputs.row_scales[cell][k])
        });
    }
}
