//! A cell's equations, from the sums of its faces' fluxes (docs/two-fluids-method.md).

use super::medium::{Interface, Medium, Properties, block, velocity};
use crate::fv::dual::Real;
use crate::fv::small::{Vector, dot};
use std::array::from_fn;

/// In widths: the distance beyond which d no longer feels the interface's curvature.
const REACH: f64 = 6.0;

/// In widths: the distance at which d levels off. src/models/two-fluids/widths.ts has the same.
const FARTHEST: f64 = 12.0;

/// That of d's row. Most of its residual lies where the fluids are pure, and moves nothing.
const PROFILE_WEIGHT: f64 = 0.2;

/// All that no state changes.
#[derive(Clone, Copy)]
pub struct Site<const D: usize> {
    /// In space.
    pub volume: f64,
    /// ε
    pub width: f64,
    /// What |∇d|² gains beyond `REACH`: see src/models/two-fluids/widths.ts.
    pub steepening: f64,
    /// From the origin of gravity's potential.
    pub position: Vector<D>,
    /// Σ S over its faces, which is not zero round an axis.
    pub opening: Vector<D>,
    /// 2/r² there, and else 0.
    pub hoop: f64,
    /// Σ A and Σ A/δ.
    pub surface: f64,
    pub conductance: f64,
}

pub struct Cell<T, const D: usize, const N: usize> {
    /// The unknowns, but with p itself.
    pub q: [T; N],
    /// The value of φ.
    pub step: f64,
    /// ∇d
    pub slopes: [T; D],
    /// Ψ and Y.
    pub potential: T,
    pub head: T,
    /// Σ flux, and Σ c S by the stencils of p.
    pub outflow: [T; N],
    pub cover: [T; D],
    pub coefficients: Option<[T; N]>,
    /// ∇σ
    pub pull: Option<[T; D]>,
    /// The known parts of the time derivatives, with the acceleration that the forcing gives.
    pub known: [f64; N],
    /// What is added to the curvature: see src/models/two-fluids/steadiness.ts.
    pub bias: f64,
}

/// Ψ = σ (k − γ Y) + Y
#[inline(always)]
pub fn potential<T: Real, const D: usize>(medium: &Medium<D>, tension: T, k: T, head: T) -> T {
    tension * (k - head * medium.levelling) + head
}

impl<T: Real, const D: usize, const N: usize> Cell<T, D, N> {
    /// The terms of d's row per unit volume, but for its Laplacian.
    #[inline(always)]
    fn shaping(&self, medium: &Medium<D>, &Site { width, steepening, .. }: &Site<D>, step: T, lag: T) -> T {
        let (d, curvature) = (self.q[D + 1], self.q[D + 2] - self.head * medium.levelling + self.bias);
        match medium.interface {
            Interface::Distance => {
                let eighth = |widths: f64| {
                    let part = d * (1.0 / (widths * width));
                    let square = part * part;
                    (square * square) * (square * square)
                };
                let (far, end) = (eighth(REACH), eighth(FARTHEST));
                // In the pure fluids d's Laplacian must prevail, or on graded cells the row has no solution nearby.
                let wanted = (-end + 1.0) * (far / (far + 1.0) * steepening + 1.0);
                let excess = (dot::<T, T, D>(self.slopes, self.slopes) - wanted)
                    / (far * 4.0 / (far + 10.0) + end * 2.0 + 1.0);
                // Far from the interface, gravity's part of the curvature may be of any size.
                let fade =
                    (far + 1.0) * (curvature * curvature * far * far * (25.0 * width * width) + 1.0).sqrt();
                (step * 2.0 + -1.0) * excess * (1.0 / width) - curvature / fade + lag * far / (far + 0.05)
            }
            Interface::ColourGradient => curvature * (-1.0 / (6.0 * width)),
            _ => d * (d + -1.0) * (d + -0.5) * (2.0 / (width * width)) - curvature * (1.0 / (6.0 * width)),
        }
    }

    /// Before the rows are scaled. The derivative has `shift` added to c.
    #[inline(always)]
    pub fn residual(&self, medium: &Medium<D>, site: &Site<D>, shift: f64) -> [T; N] {
        let (q, out, u): (_, _, [T; D]) = (&self.q, &self.outflow, velocity(&self.q));
        let [step, fraction] = medium.profile(q[D + 1], self.step, site.width);
        let rate = |x: T, known: f64| x * medium.bdf_coefficient + -known + (x + -x.value()) * shift;
        let (mass, leaving) = (
            medium.density(fraction) * site.volume,
            out[0] * medium.density[0] + out[D + 2] * medium.density[1],
        );
        let pressure = q[0] - self.potential * fraction;
        let mut momentum: [T; D] = from_fn(|i| {
            let gain = rate(u[i], self.known[1 + i]);
            let gain = self.coefficients.map_or(gain, |own| gain - own[3 + i]);
            mass * gain + out[1 + i]
                - u[i] * leaving
                - self.potential * self.cover[i]
                - pressure * site.opening[i]
        });
        if D == 2 && site.hoop > 0.0 {
            let viscosity = Properties::of(medium, self.coefficients).viscosity(medium.bounded(fraction));
            momentum[1] = momentum[1] + viscosity * u[1] * (site.hoop * site.volume);
        }
        if let Some(pull) = self.pull {
            // Marangoni's force, |∇c| (I − N N) ∇σ.
            let (square, spread) = (dot::<T, T, D>(self.slopes, self.slopes), step * (-step + 1.0));
            let size = match medium.interface {
                Interface::Distance => spread * spread * (6.0 / site.width) / (square + 1e-6).sqrt(),
                Interface::ColourGradient => T::from(0.0),
                _ => T::from(6.0 * site.width),
            };
            let across = dot::<T, T, D>(pull, self.slopes);
            momentum =
                from_fn(|i| momentum[i] - (pull[i] * square - self.slopes[i] * across) * size * site.volume);
        }
        let lag = (q[D + 1] * medium.bdf_coefficient + -self.known[D + 1]) * (medium.slowness / site.width);
        let shape = out[D + 1] + self.shaping(medium, site, step, lag) * site.volume;
        let sink = q[D + 2] * (medium.sink * medium.mobility * site.width * site.width * site.conductance);
        let transport =
            rate(fraction, self.known[D + 2]) * site.volume + out[D + 2] - fraction * out[0] + sink;
        block(out[0], momentum, [shape, transport])
    }
}

/// Each makes its residual about the change of velocity that it calls for, in a cell with this fraction.
pub fn row_scales<const D: usize, const N: usize>(
    medium: &Medium<D>,
    site: &Site<D>,
    fraction: f64,
) -> [f64; N] {
    let (inertia, swept) = (medium.bdf_coefficient * site.volume, medium.speed * site.surface);
    let diagonal = |fraction: f64| {
        let viscosity = Properties::<f64>::of::<D, N>(medium, None).viscosity(medium.bounded(fraction));
        medium.density(fraction) * (inertia + swept) + viscosity * site.conductance
    };
    // A wrong curvature drives the interface this fast, but moves it by no more than itself in a step.
    let mut response = medium.tension * site.conductance / diagonal(0.5);
    if medium.bdf_coefficient > 0.0 {
        response = response.min(medium.bdf_coefficient * site.width);
    }
    let unit = if medium.interface == Interface::Distance { site.width } else { 0.25 };
    let spreading = medium.mobility * site.width * site.conductance;
    block(
        1.0 / site.surface,
        [1.0 / diagonal(fraction); D],
        [
            PROFILE_WEIGHT * response.max(medium.speed) / (unit * site.conductance),
            medium.speed / (inertia + swept + spreading),
        ],
    )
}
