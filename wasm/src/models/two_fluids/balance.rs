//! The last pass: the faces' fluxes, and the cells' equations.

use super::cell::Cell;
use super::face::{Face, between};
use super::medium::{Medium, Properties};
use super::{Arrays, Equations, Local, Results};
use crate::fv::generic::{Number, lift_rows};
use crate::fv::small::*;
use crate::parallel::{fill, for_parts};
use crate::rows::CHUNK;
use crate::simd::Packed;
use std::array::from_fn;

#[inline(always)]
fn head_of<const N: usize, const W: usize>(fitted: &[f64; W]) -> &[f64; N] {
    fitted.first_chunk().expect("the fits take all the unknowns")
}

/// The arrays of a pass, and those of the base state.
#[derive(Clone, Copy)]
pub struct Both<'a, const D: usize, const N: usize, const W: usize>(
    pub &'a Arrays<D, N, W>,
    pub &'a Arrays<D, N, W>,
);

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

    pub fn find_fluxes<T: Number, const W: usize>(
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
    pub fn sums<const W: usize>(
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

    pub fn balance<T: Number, const W: usize>(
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
