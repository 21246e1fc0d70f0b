//! The passes of the residual, and with dual numbers those of the Jacobian's product.

use super::{Arrays, Equations, Scratch};
use crate::fv::dual::{Dual, Real};
use crate::fv::gather::Row;
use crate::fv::kernel::Stage;
use crate::fv::physics::{Face, Gradient, Physics};
use crate::fv::small::{plus, plus_tensor, transposed};
use crate::fv::stencils::Entry;
use crate::parallel::for_parts;
use crate::rows::CHUNK;
use crate::simd::Packed;
use std::array::from_fn;

/// How the numbers of a pass stand to its arrays.
pub trait Number: Real {
    const IS_TANGENT: bool;

    /// From an item of the pass's own arrays, and that of the base state.
    fn lift<'a, const N: usize>(base: impl Fn() -> &'a [f64; N], own: &[f64; N]) -> [Self; N];

    /// What the pass's own arrays hold.
    fn parts<const N: usize>(x: [Self; N]) -> [f64; N];
}

impl Number for f64 {
    const IS_TANGENT: bool = false;

    #[inline(always)]
    fn lift<'a, const N: usize>(_: impl Fn() -> &'a [f64; N], own: &[f64; N]) -> [f64; N] {
        *own
    }

    #[inline(always)]
    fn parts<const N: usize>(x: [f64; N]) -> [f64; N] {
        x
    }
}

impl Number for Dual {
    const IS_TANGENT: bool = true;

    #[inline(always)]
    fn lift<'a, const N: usize>(base: impl Fn() -> &'a [f64; N], own: &[f64; N]) -> [Dual; N] {
        let base = base();
        from_fn(|i| Dual(base[i], own[i]))
    }

    #[inline(always)]
    fn parts<const N: usize>(x: [Dual; N]) -> [f64; N] {
        from_fn(|i| x[i].1)
    }
}

#[inline(always)]
fn lift_rows<'a, T: Number, const M: usize, const N: usize>(
    base: impl Fn() -> &'a [[f64; N]; M],
    own: &[[f64; N]; M],
) -> [[T; N]; M] {
    from_fn(|i| T::lift(|| &base()[i], &own[i]))
}

#[inline(always)]
pub fn constant<T: Real, const N: usize>(x: &[f64; N]) -> [T; N] {
    from_fn(|i| T::from(x[i]))
}

impl<P: Physics<D, N, C>, const D: usize, const N: usize, const C: usize, const K: usize>
    Equations<P, D, N, C, K>
{
    pub fn run<T: Number>(
        &self,
        stage: Stage,
        own: &mut Arrays<D, N, C>,
        base: &Arrays<D, N, C>,
        scratch: &mut Scratch<N, C>,
        state: &mut [[f64; N]],
    ) {
        match stage {
            Stage::Cells => for_parts(&mut own.values[..state.len()], 8 * CHUNK, |first, part| {
                part.copy_from_slice(&state[first..][..part.len()])
            }),
            Stage::Boundary => self.close_values::<T>(own, base),
            Stage::Gradients => {
                self.interpolate(own, scratch);
                self.carry_cells::<T>(own, base);
            }
            Stage::Carried => self.carry_boundary::<T>(own, base),
            Stage::Fluxes => {
                self.find_fluxes::<T>(own, base, scratch);
                self.sum_fluxes::<T>(own, base, &scratch.fluxes, state);
            }
        }
    }

    /// The two fits of a boundary face, in a state.
    pub fn boundary_fits(&self, stencil: &[Entry], values: &[[f64; N]]) -> [[f64; N]; 2] {
        self.fits.boundary_fits(stencil, &values[..self.fits.grid.cells], |b| &self.inputs.imposed[b])
    }

    /// The gradient that is extrapolated to a boundary face.
    pub fn extrapolated(&self, stencil: &[Entry], gradients: &[Gradient<f64, D, N>]) -> Gradient<f64, D, N> {
        let cells = stencil.iter().filter(|entry| (entry.point as usize) < self.fits.grid.cells);
        cells.fold([[0.0; D]; N], |sum, entry| {
            plus_tensor(sum, entry.weights[0], gradients[entry.point as usize])
        })
    }

    fn close_values<T: Number>(&self, own: &mut Arrays<D, N, C>, base: &Arrays<D, N, C>) {
        let grid = &self.fits.grid;
        let (cells, values) = own.values.split_at_mut(grid.cells);
        let outputs = (values, &mut own.faces[grid.interior_faces..]);
        self.fits.stencils.boundary.zip(outputs, |b, stencil, (values, faces), at| {
            if stencil.is_empty() {
                return;
            }
            let fits = if T::IS_TANGENT {
                let known = self.boundary_fits(stencil, &base.values);
                lift_rows(|| &known, &self.fits.boundary_fits(stencil, cells, |_| &[0.0; N]))
            } else {
                self.boundary_fits(stencil, cells).map(|fit| constant::<T, N>(&fit))
            };
            let imposed = constant(&self.inputs.imposed[b]);
            faces[at] = self.physics.boundary(self.at(grid.interior_faces + b), fits, imposed).map(T::parts);
            values[at] = faces[at][0];
        });
    }

    fn interpolate(&self, Arrays { values, faces, .. }: &mut Arrays<D, N, C>, scratch: &mut Scratch<N, C>) {
        let fits = &self.fits;
        fits.evaluate_fits(values, &mut scratch.side_values, |_, value| value);
        fits.stencils.interior.zip_with(
            values,
            &mut faces[..fits.grid.interior_faces],
            |face, stencil, faces, at| {
                if let Some(found) = fits.mean_and_jump(face, stencil, &scratch.side_values) {
                    faces[at] = found;
                }
            },
        );
    }

    fn carry_cells<T: Number>(&self, own: &mut Arrays<D, N, C>, base: &Arrays<D, N, C>) {
        let (fits, Arrays { values, gradients, carried, faces, .. }) = (&self.fits, own);
        let (outputs, parameters) =
            ((&mut gradients[..fits.owned], &mut carried[..]), self.inputs.parameters());
        fits.grid.links.zip(outputs, |cell, links, (gradients, carried), at| {
            let found =
                transposed(fits.gradient(cell, links, |face| &faces[face][0], |point| &values[point]));
            let (q, gradient) =
                (T::lift(|| &base.values[cell], &values[cell]), lift_rows(|| &base.gradients[cell], &found));
            carried[at] =
                T::parts(self.physics.carry(parameters, q, gradient, &fits.grid.second_moments[cell]));
            gradients[at] = found;
        });
    }

    fn carry_boundary<T: Number>(&self, own: &mut Arrays<D, N, C>, base: &Arrays<D, N, C>) {
        let grid = &self.fits.grid;
        let (of_cells, gradients) = own.gradients.split_at_mut(grid.cells);
        let outputs = (gradients, &mut own.carried[grid.cells..]);
        self.fits.stencils.boundary.zip(outputs, |b, stencil, (gradients, carried), at| {
            if stencil.is_empty() {
                return;
            }
            let (face, point) = (self.at(grid.interior_faces + b), grid.cells + b);
            let known = self.extrapolated(if T::IS_TANGENT { stencil } else { &[] }, &base.gradients);
            let inside = lift_rows::<T, N, D>(|| &known, &self.extrapolated(stencil, of_cells));
            let gradient = self.physics.boundary_gradient(face, inside);
            let q = T::lift(|| &base.values[point], &own.values[point]);
            carried[at] =
                T::parts(self.physics.carry(face.parameters, q, gradient, &grid.carrying_moment(face.index)));
            gradients[at] = gradient.map(T::parts);
        });
    }

    /// On an interior face, after `evaluate_fits`. `None` if only other ranks need it.
    #[inline(always)]
    fn mean_carried(
        &self,
        face: usize,
        stencil: Row<[f64; 2], [f64; C]>,
        sides: &[[[f64; C]; 2]],
    ) -> Option<[f64; C]> {
        let mut mean = match self.fits.fitted_sides(face, sides) {
            Some([own, other]) => (Packed::of(own) + Packed::of(other)).scaled(0.5),
            None if stencil.entries().is_empty() => return None,
            None => Packed::ZERO,
        };
        stencil.each(
            #[inline(always)]
            |(weights, value)| mean = mean.plus(weights[0], value),
        );
        Some(mean.value())
    }

    pub fn keep_carried(&self, base: &mut Arrays<D, N, C>, scratch: &mut Scratch<N, C>) {
        let (fits, Arrays { carried, face_carried, .. }) = (&self.fits, base);
        fits.evaluate_fits(carried, &mut scratch.side_carried, |_, value| value);
        let (interior, boundary) = face_carried.split_at_mut(fits.grid.interior_faces);
        fits.stencils.interior.zip_with(carried, interior, |face, stencil, out, at| {
            out[at] = self.mean_carried(face, stencil, &scratch.side_carried).unwrap_or([0.0; C]);
        });
        boundary.copy_from_slice(&carried[fits.grid.cells..]);
    }

    #[inline(always)]
    fn flux<T: Number>(
        &self,
        (own, base): (&Arrays<D, N, C>, &Arrays<D, N, C>),
        face: usize,
        carried: &[f64; C],
        imposed: &[f64; N],
    ) -> ([f64; N], f64) {
        let [left, right] = self.fits.grid.sides(face);
        let side = |point: usize| T::lift(|| &base.values[point], &own.values[point]);
        let [mean, jump] = lift_rows(|| &base.faces[face], &own.faces[face]);
        let inputs = Face {
            sides: [side(left), side(right)],
            mean,
            jump,
            carried: T::lift(|| &base.face_carried[face], carried),
            imposed: constant(imposed),
            known: self.inputs.face_sources[face],
        };
        let (flux, state) = self.physics.flux(self.at(face), &inputs);
        (T::parts(flux), state)
    }

    fn find_fluxes<T: Number>(
        &self,
        own: &Arrays<D, N, C>,
        base: &Arrays<D, N, C>,
        scratch: &mut Scratch<N, C>,
    ) {
        let (fits, Scratch { side_carried, fluxes, face_states, .. }) = (&self.fits, scratch);
        fits.evaluate_fits(&own.carried, side_carried, |_, value| value);
        let (interior, boundary) = fluxes.split_at_mut(fits.grid.interior_faces);
        let (inner_states, outer_states) = face_states.split_at_mut(interior.len());
        fits.stencils.interior.zip_with(
            &own.carried,
            (interior, inner_states),
            |face, stencil, (fluxes, states), at| {
                if let Some(carried) = self.mean_carried(face, stencil, side_carried) {
                    let (flux, state) = self.flux::<T>((own, base), face, &carried, &[0.0; N]);
                    fluxes[at] = flux;
                    if !T::IS_TANGENT {
                        states[at] = state;
                    }
                }
            },
        );
        fits.stencils.boundary.zip((boundary, outer_states), |b, stencil, (fluxes, states), at| {
            if !stencil.is_empty() {
                let (face, carried) = (fits.grid.interior_faces + b, &own.carried[fits.grid.cells + b]);
                let (flux, state) = self.flux::<T>((own, base), face, carried, &self.inputs.imposed[b]);
                fluxes[at] = flux;
                if !T::IS_TANGENT {
                    states[at] = state;
                }
            }
        });
    }

    /// c storage − source, where the Jacobian's c has the shift.
    #[inline(always)]
    pub fn rate<T: Number>(&self, cell: usize, q: [T; N], gradient: Gradient<T, D, N>) -> [T; N] {
        let at = self.at(cell);
        let coefficient =
            at.parameters.bdf_coefficient + if T::IS_TANGENT { at.parameters.shift } else { 0.0 };
        let (storage, source) =
            (self.physics.storage(at.parameters, q), self.physics.source(at, q, gradient));
        from_fn(|i| storage[i] * coefficient - source[i])
    }

    fn sum_fluxes<T: Number>(
        &self,
        own: &Arrays<D, N, C>,
        base: &Arrays<D, N, C>,
        fluxes: &[[f64; N]],
        out: &mut [[f64; N]],
    ) {
        let (grid, inputs) = (&self.fits.grid, &self.inputs);
        grid.links.zip(out, |cell, links, out, at| {
            let q = T::lift(|| &base.values[cell], &own.values[cell]);
            let mut rate =
                T::parts(self.rate(cell, q, lift_rows(|| &base.gradients[cell], &own.gradients[cell])));
            if !T::IS_TANGENT {
                rate = plus(rate, -1.0, inputs.sources[cell]);
            }
            let start = Packed::of(&rate).scaled(grid.volume(cell));
            let sum =
                links.iter().fold(start, |sum, link| sum.plus(link.sign(), &fluxes[link.face()])).value();
            out[at] = from_fn(|i| inputs.row_scales[cell][i] * sum[i]);
        });
    }
}
