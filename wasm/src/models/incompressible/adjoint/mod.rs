//! The passes of residual.rs, transposed and in reverse order.
//!
//! They differentiate one number L = y·R + (a weighted sum of fluxes and moments). The *adjoint* of any value
//! is the derivative of L with respect to it. The passes scatter, so they run on one thread.

mod fits;
pub mod shape;

use super::boundary::{Kind, boundary_gradient, boundary_values, velocity_head};
use super::damping::{crossing, entering, viscosity};
use super::moments::Moments;
use super::scheme::Scheme;
use crate::fv::grid::Link;
use crate::fv::interpolation::add;
use crate::fv::kernel::Adjoint;
use crate::fv::small::*;
use std::array::from_fn;

/// In what is carried, an entry off the diagonal stands for both of its places.
type Work<const D: usize, const P: usize> = Adjoint<Moments<D>, Tensor<D>, Vector<P>>;

/// The adjoints of what `boundary_values` takes.
struct BoundaryAdjoint<const D: usize> {
    inside: Moments<D>,
    seen: Vector<D>,
    imposed: Moments<D>,
}

#[inline(always)]
fn pairing<const D: usize>(a: Moments<D>, b: Moments<D>) -> f64 {
    a.p * b.p + dot(a.u, b.u)
}

/// A : B
#[inline(always)]
fn contract<const D: usize>(a: Tensor<D>, b: Tensor<D>) -> f64 {
    (0..D).map(|i| dot(a[i], b[i])).sum()
}

/// The coefficients of a linear function.
#[inline(always)]
fn coefficients<const D: usize>(function: impl Fn(Moments<D>) -> f64) -> Moments<D> {
    Moments {
        p: function(Moments { p: 1.0, u: [0.0; D] }),
        u: identity().map(|u| function(Moments { p: 0.0, u })),
    }
}

/// The adjoint of Π on a face, from that of its flux.
#[inline(always)]
fn face_stress_adjoint<const D: usize, const P: usize>(area: Vector<D>, flux: &Moments<D>) -> Vector<P> {
    let mut stress = [0.0; P];
    unrolled!(k < D * D => stress[packed(k / D, k % D)] += flux.u[k / D] * area[k % D]);
    stress
}

impl<const D: usize, const P: usize, const K: usize> Scheme<D, P, K> {
    pub fn reverse_passes(&self, work: &mut Work<D, P>, y: &[Moments<D>]) {
        work.gradients.fill([[0.0; D]; D]);
        work.carried.fill([0.0; P]);
        work.imposed.fill(Moments::ZERO);
        self.reverse_even_fluxes(work, y);
        self.reverse_collision(work);
        self.reverse_odd_fluxes(work);
    }

    #[inline(never)]
    fn reverse_even_fluxes(&self, work: &mut Work<D, P>, y: &[Moments<D>]) {
        let (grid, parameters) = (&self.fits.grid, self.inputs.parameters());
        let Work { fluxes, carried, values, .. } = work;
        let row = |cell: usize| y[cell].weighted(self.inputs.row_scales[cell].factors());
        for (face, flux) in fluxes.iter_mut().enumerate() {
            let [owner, other] = grid.sides(face);
            *flux = flux.plus(1.0, row(owner));
            if face < grid.interior_faces {
                *flux = flux.plus(-1.0, row(other));
            } else {
                carried[other] = face_stress_adjoint(grid.area(face), flux);
            }
        }
        self.fits.scatter_means(carried, |face| face_stress_adjoint(grid.area(face), &fluxes[face]));
        let coefficient = parameters.bdf_coefficient + parameters.shift;
        if coefficient != 0.0 {
            (0..grid.cells)
                .for_each(|cell| add(&mut values[cell].u, coefficient * grid.volume(cell), &row(cell).u));
        }
    }

    /// The adjoints of the pressure and of the tensor T in a point's even parts.
    #[inline(always)]
    fn stress_adjoint(&self, work: &Work<D, P>, point: usize) -> (f64, Tensor<D>) {
        let mut stress: Tensor<D> = unpacked(work.carried[point]);
        unrolled!(k < D * D => if k / D != k % D { stress[k / D][k % D] *= 0.5 });
        (trace(stress), stress)
    }

    /// The adjoint of the gradient G in T = u uᵀ + G Σ Gᵀ − 2ν G.
    #[inline(always)]
    fn gradient_adjoint(&self, point: usize, stress: Tensor<D>, second_moment: Tensor<D>) -> Tensor<D> {
        let gradient = self.base.gradients[point];
        let within = times_transposed(stress, times_transposed(second_moment, gradient));
        from_fn(|i| scaled(2.0, plus(within[i], -viscosity(self.inputs.parameters()), stress[i])))
    }

    /// Adds to the adjoint of a point's moments, and gives that of its gradient.
    #[inline(always)]
    fn reverse_even_parts(&self, work: &mut Work<D, P>, point: usize, second_moment: Tensor<D>) -> Tensor<D> {
        let (p, stress) = self.stress_adjoint(work, point);
        let u = scaled(2.0, times(stress, self.base.moments[point].u));
        work.values[point] = work.values[point].plus(1.0, Moments { p, u });
        self.gradient_adjoint(point, stress, second_moment)
    }

    /// Boundary faces go first, as their gradients come from those of the cells.
    #[inline(never)]
    fn reverse_collision(&self, work: &mut Work<D, P>) {
        let grid = &self.fits.grid;
        for b in 0..grid.boundary_faces() {
            let (face, point) = (grid.interior_faces + b, grid.cells + b);
            let (kind, n) = (Kind::from_tag(grid.tags[b]), grid.normal(face));
            let after = self.reverse_even_parts(work, point, self.fits.grid.carrying_moment(face));
            let response =
                |x, y| contract(after, boundary_gradient(kind, n, plus_outer([[0.0; D]; D], x, y)));
            let gradient = identity().map(|x| identity().map(|y| response(x, y)));
            work.gradients[point] = gradient;
            for entry in self.fits.stencils.boundary.row(b) {
                let sum = &mut work.gradients[entry.point as usize];
                *sum = plus_tensor(*sum, entry.weights[0], gradient);
            }
        }
        for cell in 0..grid.cells {
            let gradient = self.reverse_even_parts(work, cell, grid.second_moments[cell]);
            work.gradients[cell] = plus_tensor(work.gradients[cell], 1.0, gradient);
        }
    }

    /// The adjoints of a face's velocity and of its jump.
    #[inline(always)]
    fn odd_adjoints(
        &self,
        (fluxes, gradients): (&[Moments<D>], &[Tensor<D>]),
        face: usize,
    ) -> (Vector<D>, Moments<D>) {
        let grid = &self.fits.grid;
        let ([owner, other], area) = (grid.sides(face), grid.area(face));
        let (flux, [b, a]) = (fluxes[face], self.faces.dissipation[face].factors);
        let mut u =
            plus(scaled(flux.p, area), self.fits.gradient_factor(owner), times(gradients[owner], area));
        if face < grid.interior_faces {
            u = plus(u, -self.fits.gradient_factor(other), times(gradients[other], area));
        }
        (u, flux.weighted([-b, -a]))
    }

    /// The adjoint of the moments that a cell's fit gives to its side of an interior face.
    #[inline(always)]
    fn side_adjoint(&self, work: &Work<D, P>, link: Link) -> Moments<D> {
        let (u, jump) = self.odd_adjoints((&work.fluxes, &work.gradients), link.face());
        Moments { p: 0.0, u: scaled(0.5, u) }.plus(-link.sign(), jump)
    }

    /// The damping depends on the speeds on both sides of the face.
    #[inline(always)]
    fn reverse_speeds(&self, work: &mut Work<D, P>, face: usize) {
        let (flux, by_speed) = (work.fluxes[face], self.faces.dissipation[face].by_speed);
        let n = scaled(self.flow.lengths[face].inverse_area, self.fits.grid.area(face));
        for point in self.fits.grid.sides(face) {
            let (base, sum) = (self.base.moments[point].u, &mut work.values[point]);
            let mut across = identity().map(|axis| crossing(base, axis, n));
            if let Some(band) = self.flow.band(face) {
                across = plus(across, 1.0, identity().map(|axis| entering(axis, base, band)));
            }
            sum.u = plus(plus(sum.u, -flux.p * by_speed.p, base), -dot(flux.u, by_speed.u), across);
        }
    }

    /// The adjoints of what `boundary_values` gives.
    fn boundary_outputs(&self, work: &Work<D, P>, face: usize) -> [Moments<D>; 2] {
        let (u, jump) = self.odd_adjoints((&work.fluxes, &work.gradients), face);
        let value = work.values[self.fits.grid.sides(face)[1]];
        let u = plus(u, -value.p - jump.p, self.base_head(face));
        [value.plus(1.0, Moments { p: 0.0, u }), jump]
    }

    /// The `velocity_head` of a boundary face.
    fn base_head(&self, face: usize) -> Vector<D> {
        let grid = &self.fits.grid;
        let u = self.base.moments[grid.sides(face)[1]].u;
        velocity_head(Kind::from_tag(grid.tags[face - grid.interior_faces]), grid.area(face), u)
    }

    fn boundary_inputs(&self, work: &Work<D, P>, face: usize) -> BoundaryAdjoint<D> {
        let (grid, [value, jump]) = (&self.fits.grid, self.boundary_outputs(work, face));
        let (kind, n) = (Kind::from_tag(grid.tags[face - grid.interior_faces]), grid.normal(face));
        let response = |inside, seen, imposed| {
            let outputs = boundary_values(kind, n, inside, seen, imposed);
            pairing(value, outputs[0]) + pairing(jump, outputs[1])
        };
        BoundaryAdjoint {
            inside: coefficients(|inside| response(inside, [0.0; D], Moments::ZERO)),
            seen: identity().map(|seen| response(Moments::ZERO, seen, Moments::ZERO)),
            imposed: coefficients(|imposed| response(Moments::ZERO, [0.0; D], imposed)),
        }
    }

    /// Interior faces go first, as their stencils reach the boundary faces.
    #[inline(never)]
    fn reverse_odd_fluxes(&self, work: &mut Work<D, P>) {
        let (fits, grid) = (&self.fits, &self.fits.grid);
        (0..grid.interior_faces).for_each(|face| self.reverse_speeds(work, face));
        fits.scatter_faces(&mut work.values, |face| {
            let (u, jump) = self.odd_adjoints((&work.fluxes, &work.gradients), face);
            [Moments { p: 0.0, u }, jump]
        });
        fits.stencils.slopes.in_order(|cell, slopes| {
            for slope in slopes {
                add(
                    &mut work.values[slope.point as usize].u,
                    1.0,
                    &times(work.gradients[cell], slope.weights),
                );
            }
        });
        fits.stencils.boundary.in_order(|b, stencil| {
            self.reverse_speeds(work, grid.interior_faces + b);
            let inputs = self.boundary_inputs(work, grid.interior_faces + b);
            add(&mut work.imposed[b], 1.0, &inputs.imposed);
            for entry in stencil {
                let sum = match (entry.point as usize).checked_sub(grid.cells) {
                    None => &mut work.values[entry.point as usize],
                    Some(wall) => &mut work.imposed[wall],
                };
                *sum = sum.plus(entry.weights[0], inputs.inside);
                sum.u = plus(sum.u, entry.weights[1], inputs.seen);
            }
        });
    }
}
