//! The passes of the residual, and with dual numbers those of the Jacobian's product.

use super::{Arrays, Equations, Scratch};
use crate::fv::dual::{Dual, Real};
use crate::fv::gather::Row;
use crate::fv::grid::Grid;
use crate::fv::kernel::Stage;
use crate::fv::physics::{At, Face, Gradient, Physics, Point};
use crate::fv::small::{dot, plus, plus_outer, plus_tensor, scaled, transposed};
use crate::fv::stencils::Entry;
use crate::parallel::{fill, for_parts};
use crate::rows::CHUNK;
use crate::simd::Packed;
use std::array::{from_fn, from_ref};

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
pub fn lift_rows<'a, T: Number, const M: usize, const N: usize>(
    base: impl Fn() -> &'a [[f64; N]; M],
    own: &[[f64; N]; M],
) -> [[T; N]; M] {
    from_fn(|i| T::lift(|| &base()[i], &own[i]))
}

#[inline(always)]
pub fn constant<T: Real, const N: usize>(x: &[f64; N]) -> [T; N] {
    from_fn(|i| T::from(x[i]))
}

/// From a face's flux in space to that in the plane.
#[inline(always)]
pub fn planar<T: Real, const D: usize>(grid: &Grid<D>, face: usize, flux: T) -> T {
    match grid.revolution().map(|turned| turned.rings[face]) {
        None => flux,
        Some(0.0) => T::from(0.0),
        Some(ring) => flux * (1.0 / ring),
    }
}

/// capacity (c storage − known) − source, where the Jacobian's c has the shift.
#[inline(always)]
pub fn rate<T: Number, const D: usize, const N: usize, const C: usize, const A: usize>(
    physics: &impl Physics<D, N, C, A>,
    cell: At<D>,
    point: &Point<T, D, N, A>,
    known: &[f64; N],
) -> [T; N] {
    let (p, capacity) = (cell.parameters, physics.capacity(point.coefficients));
    let (storage, source) = (physics.storage(p, point.q), physics.source(cell, point));
    let shifted = |i: usize| (storage[i] + -storage[i].value()) * capacity.value() * p.shift;
    let steady = |i: usize| capacity * (storage[i] * p.bdf_coefficient + -known[i]) - source[i];
    from_fn(|i| if T::IS_TANGENT { steady(i) + shifted(i) } else { steady(i) })
}

/// The arrays of a pass, and those of the base state.
type Both<'a, const D: usize, const N: usize, const C: usize, const A: usize> =
    (&'a Arrays<D, N, C, A>, &'a Arrays<D, N, C, A>);

#[inline(always)]
fn coefficients_at<T: Number, const D: usize, const N: usize, const C: usize, const A: usize>(
    (own, base): Both<D, N, C, A>,
    point: usize,
) -> [T; A] {
    T::lift(|| &base.coupling.coefficients[point], &own.coupling.coefficients[point])
}

#[inline(always)]
fn point_at<T: Number, const D: usize, const N: usize, const C: usize, const A: usize>(
    (own, base): Both<D, N, C, A>,
    point: usize,
) -> Point<T, D, N, A> {
    Point {
        q: T::lift(|| &base.values[point], &own.values[point]),
        gradient: lift_rows(|| &base.gradients[point], &own.gradients[point]),
        coefficients: coefficients_at((own, base), point),
    }
}

#[inline(always)]
fn carrier_at<T: Number, const D: usize, const N: usize, const C: usize, const A: usize>(
    (own, base): Both<D, N, C, A>,
    face: usize,
) -> T {
    T::lift(|| from_ref(&base.coupling.carriers[face]), from_ref(&own.coupling.carriers[face]))[0]
}

impl<P: Physics<D, N, C, A>, const D: usize, const N: usize, const C: usize, const K: usize, const A: usize>
    Equations<P, D, N, C, K, A>
{
    pub fn run<T: Number>(
        &self,
        stage: Stage,
        own: &mut Arrays<D, N, C, A>,
        base: &Arrays<D, N, C, A>,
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
                self.find_gradients(own);
            }
            Stage::Arguments => {
                self.close_seams(own);
                self.close_gradients::<T>(own, base);
                self.find_arguments::<T>(own, base);
            }
            Stage::Carried => self.carry::<T>(own, base),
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

    fn close_values<T: Number>(&self, own: &mut Arrays<D, N, C, A>, base: &Arrays<D, N, C, A>) {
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

    fn interpolate(
        &self,
        Arrays { values, faces, .. }: &mut Arrays<D, N, C, A>,
        scratch: &mut Scratch<N, C>,
    ) {
        let fits = &self.fits;
        fits.evaluate_fits(values, &mut scratch.side_values, |_, value| value);
        fits.stencils.interior.zip_with(
            values,
            &mut faces[..fits.grid.interior_faces],
            |face, stencil, faces, at| {
                if let Some([mean, jump]) = fits.mean_and_jump(face, stencil, &scratch.side_values) {
                    faces[at] = match fits.grid.seam(face) {
                        0.0 => [mean, jump],
                        bias => [from_fn(|i| mean[i] + bias * P::SEAM_SIDES[i] * jump[i]), jump],
                    };
                }
            },
        );
    }

    fn find_gradients(&self, Arrays { values, gradients, faces, .. }: &mut Arrays<D, N, C, A>) {
        let fits = &self.fits;
        fits.grid.links.zip(&mut gradients[..fits.owned], |cell, links, gradients, at| {
            let mut found =
                transposed(fits.gradient(cell, links, |face| &faces[face][0], |point| &values[point]));
            if fits.grid.revolution().is_some() {
                for slope in fits.stencils.ring_slopes.row(cell) {
                    found = plus_outer(found, values[slope.point as usize], slope.weights);
                }
            }
            gradients[at] = found;
        });
    }

    /// See `Physics::SEAM_SLOPES`.
    fn close_seams(&self, Arrays { values, gradients, faces, .. }: &mut Arrays<D, N, C, A>) {
        let grid = &self.fits.grid;
        for face in grid.thin_seams() {
            let (cells, offsets) = (grid.sides(face), grid.offsets(face));
            let side = |k: usize, i: usize| values[cells[k]][i] + dot(gradients[cells[k]][i], offsets[k]);
            (0..P::SEAM_SLOPES).for_each(|i| faces[face][1][i] = side(1, i) - side(0, i));
        }
    }

    fn close_gradients<T: Number>(&self, own: &mut Arrays<D, N, C, A>, base: &Arrays<D, N, C, A>) {
        let grid = &self.fits.grid;
        let (of_cells, gradients) = own.gradients.split_at_mut(grid.cells);
        self.fits.stencils.boundary.zip(gradients, |b, stencil, gradients, at| {
            if stencil.is_empty() {
                return;
            }
            let known = self.extrapolated(if T::IS_TANGENT { stencil } else { &[] }, &base.gradients);
            let inside = lift_rows::<T, N, D>(|| &known, &self.extrapolated(stencil, of_cells));
            gradients[at] =
                self.physics.boundary_gradient(self.at(grid.interior_faces + b), inside).map(T::parts);
        });
    }

    fn find_arguments<T: Number>(&self, own: &mut Arrays<D, N, C, A>, base: &Arrays<D, N, C, A>) {
        let Arrays { values, gradients, coupling, .. } = own;
        fill(&mut coupling.arguments, 4 * CHUNK, |point| {
            let q = T::lift(|| &base.values[point], &values[point]);
            let gradient = lift_rows(|| &base.gradients[point], &gradients[point]);
            T::parts([self.physics.argument(self.at(point), q, gradient)])[0]
        });
    }

    fn carry<T: Number>(&self, own: &mut Arrays<D, N, C, A>, base: &Arrays<D, N, C, A>) {
        let (mut carried, parameters) = (std::mem::take(&mut own.carried), self.inputs.parameters());
        fill(&mut carried, 2 * CHUNK, |point| {
            let moment = self.fits.grid.carrying_region(point);
            T::parts(self.physics.carry::<T>(parameters, &point_at((own, base), point), &moment))
        });
        own.carried = carried;
    }

    /// On an interior face, after `evaluate_fits`. `None` if only other ranks need it.
    #[inline(always)]
    fn mean_carried(
        &self,
        face: usize,
        stencil: Row<[f64; 2], [f64; C]>,
        sides: &[[[f64; C]; 2]],
    ) -> Option<[f64; C]> {
        let bias = self.fits.grid.seam(face);
        if bias != 0.0 {
            return self.fits.mean_and_jump(face, stencil, sides).map(|[mean, jump]| plus(mean, -bias, jump));
        }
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

    pub fn keep_carried(&self, base: &mut Arrays<D, N, C, A>, scratch: &mut Scratch<N, C>) {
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
        (own, base): (&Arrays<D, N, C, A>, &Arrays<D, N, C, A>),
        face: usize,
        carried: &[f64; C],
        imposed: &[f64; N],
    ) -> ([f64; N], f64) {
        let [left, right] = self.fits.grid.sides(face);
        let side = |point: usize| T::lift(|| &base.values[point], &own.values[point]);
        let [mean, jump] = lift_rows(|| &base.faces[face], &own.faces[face]);
        let inputs = Face {
            sides: [side(left), side(right)],
            coefficients: [coefficients_at((own, base), left), coefficients_at((own, base), right)],
            carrier: match P::IS_ADVECTED {
                true => planar(&self.fits.grid, face, carrier_at((own, base), face)),
                false => T::from(0.0),
            },
            mean,
            jump,
            carried: T::lift(|| &base.face_carried[face], carried),
            imposed: constant(imposed),
            known: self.inputs.face_sources[face],
        };
        let (flux, state) = self.physics.flux(self.at(face), &inputs);
        (scaled(self.fits.grid.ring(face), T::parts(flux)), state)
    }

    fn find_fluxes<T: Number>(
        &self,
        own: &Arrays<D, N, C, A>,
        base: &Arrays<D, N, C, A>,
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

    fn sum_fluxes<T: Number>(
        &self,
        own: &Arrays<D, N, C, A>,
        base: &Arrays<D, N, C, A>,
        fluxes: &[[f64; N]],
        out: &mut [[f64; N]],
    ) {
        let (grid, inputs) = (&self.fits.grid, &self.inputs);
        grid.links.zip(out, |cell, links, out, at| {
            let point = point_at::<T, D, N, C, A>((own, base), cell);
            let rate = rate(&self.physics, self.at(cell), &point, &inputs.sources[cell]);
            let mut start = scaled(grid.swept_volume(cell), T::parts(rate));
            if P::IS_ADVECTED {
                let outflow = links.iter().fold(T::from(0.0), |sum, link| {
                    let [left, right] = grid.sides(link.face());
                    let sides = [coefficients_at((own, base), left), coefficients_at((own, base), right)];
                    sum + self.physics.advection(sides, carrier_at::<T, D, N, C, A>((own, base), link.face()))
                        * link.sign()
                });
                start = plus(start, -1.0, T::parts(point.q.map(|q| q * outflow)));
            }
            let start = Packed::of(&start);
            let sum =
                links.iter().fold(start, |sum, link| sum.plus(link.sign(), &fluxes[link.face()])).value();
            out[at] = from_fn(|i| inputs.row_scales[cell][i] * sum[i]);
        });
    }
}
