//! The two fluids and their interface, as functions of the unknowns at one place (docs/two-fluids-method.md).

use crate::fv::dual::Real;
use crate::fv::kernel::Parameters;
use crate::fv::small::{Vector, dot};
use std::array::from_fn;

/// In widths: beyond this the fluids are pure. src/results/profile.ts has the same.
const EDGE: f64 = 7.5;

/// 1/(exp(EDGE) − 1), by which the logistic step is stretched at each end, so that it has its ends there.
const TAIL: f64 = 0.0005533904417517557;

/// φ, at this many widths from the interface.
#[inline(always)]
pub fn step_at(depth: f64) -> f64 {
    if depth.abs() >= EDGE {
        f64::from(depth > 0.0)
    } else {
        (1.0 + 2.0 * TAIL) / (1.0 + (-depth).exp()) - TAIL
    }
}

/// The equation that the interface obeys. In all but the first, the unknown d stands for the fraction itself.
#[derive(Clone, Copy, PartialEq)]
pub enum Interface {
    Distance,
    AllenCahn,
    ColourGradient,
    CahnHilliard,
}

/// The numbers that src/models/two-fluids/equations.ts sets between evaluations, in its order. Fluid 1 has c = 1.
#[derive(Clone, Copy)]
pub struct Medium<const D: usize> {
    pub interface: Interface,
    /// ρ₀, and ρ₁ − ρ₀.
    pub density: [f64; 2],
    /// The dynamic ones.
    pub viscosities: [f64; 2],
    pub tension: f64,
    /// The mobility times σ/ε², which is a speed.
    pub mobility: f64,
    /// The γ of k = curvature + γ Y.
    pub levelling: f64,
    /// The flow's, by which rows are scaled.
    pub speed: f64,
    /// That of k, as a part of its diffusion. It is 0 while there is an interface.
    pub sink: f64,
    /// 1 over the speed at which d adjusts outside the profile. It is 0 in a steady solve.
    pub slowness: f64,
    /// The uniform part of the acceleration, which the pressure holds.
    pub gravity: Vector<D>,
    pub bdf_coefficient: f64,
    pub shift: f64,
    pub holds_faces: bool,
}

impl<const D: usize> Medium<D> {
    pub fn of(Parameters { model, bdf_coefficient, shift, holds_faces }: Parameters) -> Self {
        use Interface::*;
        Self {
            interface: [Distance, AllenCahn, ColourGradient, CahnHilliard][model[0] as usize],
            density: [model[1], model[2]],
            viscosities: [model[3], model[4]],
            tension: model[5],
            mobility: model[6],
            levelling: model[7],
            speed: model[8],
            sink: model[9 + D],
            slowness: model[10 + D],
            gravity: from_fn(|k| model[9 + k]),
            bdf_coefficient,
            shift,
            holds_faces,
        }
    }

    #[inline(always)]
    pub fn density<T: Real>(&self, fraction: T) -> T {
        self.bounded(fraction) * self.density[1] + self.density[0]
    }

    /// The papers' fractions stray beyond 0 and 1.
    #[inline(always)]
    pub fn bounded<T: Real>(&self, fraction: T) -> T {
        if (0.0..=1.0).contains(&fraction.value()) {
            fraction
        } else {
            T::from(f64::from(fraction.value() > 1.0))
        }
    }

    /// The value of φ.
    #[inline(always)]
    pub fn step(&self, d: f64, width: f64) -> f64 {
        if self.interface == Interface::Distance { step_at(d / width) } else { d }
    }

    /// Whether there is one fluid alone at and around a place that has this φ.
    #[inline(always)]
    pub fn is_pure(&self, step: f64) -> bool {
        self.interface == Interface::Distance && (step == 0.0 || step == 1.0)
    }

    /// φ and c, given that value.
    #[inline(always)]
    pub fn profile<T: Real>(&self, d: T, step: f64, width: f64) -> [T; 2] {
        if self.interface != Interface::Distance {
            return [d, d];
        }
        let rest = 1.0 - step;
        let slope = if self.is_pure(step) {
            0.0
        } else {
            (step + TAIL) * (rest + TAIL) / ((1.0 + 2.0 * TAIL) * width)
        };
        [d.chain(step, slope), d.chain(step * step * (1.0 + 2.0 * rest), 6.0 * step * rest * slope)]
    }

    /// What the fits take of a cell. Its first unknown is p − Ψ₀ c, which is smooth across the interface. Ψ₀ is Ψ for the
    /// reference tension, and with the cell's own potential of gravity.
    #[inline(always)]
    pub fn fitted<T: Real, const N: usize, const W: usize>(
        &self,
        position: Vector<D>,
        q: &[T; N],
        fraction: T,
    ) -> [T; W] {
        let head = dot(self.gravity, position) * self.density[1] * (self.tension * self.levelling - 1.0);
        let pressure = q[0] + (q[N - 1] * self.tension + head) * fraction;
        from_fn(|k| if k == 0 { pressure } else { q.get(k).copied().unwrap_or(fraction) })
    }

    /// Y: the potential of gravity at the nearest point of the interface.
    #[inline(always)]
    pub fn head<T: Real>(&self, position: Vector<D>, d: T, slopes: [T; D]) -> T {
        let own = T::from(dot(self.gravity, position));
        (if self.interface == Interface::Distance { d * dot(slopes, self.gravity) - own } else { -own })
            * self.density[1]
    }
}

/// What may vary from place to place, besides the fraction.
#[derive(Clone, Copy)]
pub struct Properties<T> {
    pub tension: T,
    pub viscosities: [T; 2],
}

impl<T: Real> Properties<T> {
    /// A point's coefficients are the excess of σ, those of the viscosities as parts of them, and an acceleration.
    #[inline(always)]
    pub fn of<const D: usize, const N: usize>(medium: &Medium<D>, coefficients: Option<[T; N]>) -> Self {
        match coefficients {
            None => Self { tension: medium.tension.into(), viscosities: medium.viscosities.map(T::from) },
            Some(own) => Self {
                tension: own[0] + medium.tension,
                viscosities: from_fn(|i| (own[1 + i] + 1.0) * medium.viscosities[i]),
            },
        }
    }

    /// The arithmetic mean of the viscosities.
    #[inline(always)]
    pub fn viscosity(&self, fraction: T) -> T {
        self.viscosities[0] + (self.viscosities[1] - self.viscosities[0]) * fraction
    }

    #[inline(always)]
    pub fn harmonic_viscosity(&self, fraction: T) -> T {
        let [first, second] = self.viscosities;
        first * second / (second + (first - second) * fraction)
    }
}

/// A block is (p, u, d, k), and the values that the fits take have c after those.
#[inline(always)]
pub fn velocity<T: Copy, const D: usize, const N: usize>(q: &[T; N]) -> [T; D] {
    from_fn(|k| q[1 + k])
}

#[inline(always)]
pub fn block<T: Copy, const D: usize, const N: usize>(first: T, vector: [T; D], last: [T; 2]) -> [T; N] {
    from_fn(|k| match k {
        0 => first,
        _ if k <= D => vector[k - 1],
        _ => last[(k - D - 1).min(1)],
    })
}
