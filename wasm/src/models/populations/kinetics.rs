//! What happens at one point: moments, the standard equilibrium and the body force.
//!
//! The lattice speed is 1. Populations are held less their values at rest, which are the weights.

use super::lattice::Lattice;
use crate::fv::dual::Real;
use crate::fv::small::Vector;
use std::array::from_fn;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Moments<T, const D: usize> {
    /// The density less 1.
    pub excess: T,
    pub velocity: [T; D],
}

// SAFETY: it is D + 1 doubles, in order.
unsafe impl<const D: usize> crate::simd::Doubles for Moments<f64, D> {}

/// A lattice by single populations: the one at rest, then each pair's two members.
pub struct Kinetics<const D: usize, const Q: usize> {
    pub weights: [f64; Q],
    /// By component.
    pub velocities: [[f64; Q]; D],
}

pub fn opposite(population: usize) -> usize {
    if population == 0 { 0 } else { ((population - 1) ^ 1) + 1 }
}

/// Σ a b
#[inline(always)]
pub fn weighted<T: Real, const N: usize>(a: &[f64; N], b: &[T; N]) -> T {
    (1..N).fold(b[0] * a[0], |sum, i| sum + b[i] * a[i])
}

/// The part of u along the unit vector n, times `normal`, plus the rest of it times `tangential`.
pub fn split<T: Real, const D: usize>(u: [T; D], n: Vector<D>, normal: f64, tangential: f64) -> [T; D] {
    let along = weighted(&n, &u);
    from_fn(|k| u[k] * tangential + along * (n[k] * (normal - tangential)))
}

impl<const D: usize, const Q: usize> Kinetics<D, Q> {
    pub fn of<const P: usize>(lattice: Lattice<D, P>) -> Self {
        const { assert!(Q == 2 * P + 1) };
        let rest = 1.0 - lattice.weights.iter().sum::<f64>();
        let sign = |a: usize| if a % 2 == 1 { 1.0 } else { -1.0 };
        Self {
            weights: from_fn(|a| if a == 0 { rest } else { lattice.weights[(a - 1) / 2] / 2.0 }),
            velocities: from_fn(|k| {
                from_fn(|a| if a == 0 { 0.0 } else { sign(a) * lattice.velocities[(a - 1) / 2][k] })
            }),
        }
    }

    /// e·v for each population.
    #[inline(always)]
    pub fn along<T: Real>(&self, v: [T; D]) -> [T; Q] {
        let e = &self.velocities;
        from_fn(|a| (1..D).fold(v[0] * e[0][a], |sum, k| sum + v[k] * e[k][a]))
    }

    /// Σ f and Σ e f.
    #[inline(always)]
    pub fn sums<T: Real>(&self, f: &[T; Q]) -> Moments<T, D> {
        Moments { excess: weighted(&[1.0; Q], f), velocity: from_fn(|k| weighted(&self.velocities[k], f)) }
    }

    #[inline(always)]
    pub fn moments<T: Real>(&self, f: &[T; Q]) -> Moments<T, D> {
        let Moments { excess, velocity: momentum } = self.sums(f);
        let volume = T::from(1.0) / (excess + T::from(1.0));
        Moments { excess, velocity: from_fn(|k| momentum[k] * volume) }
    }

    /// ρ w (1 + 3 e·u + 4.5 (e·u)² − 1.5 u²) − w
    #[inline(always)]
    pub fn equilibrium<T: Real>(&self, Moments { excess, velocity: u }: Moments<T, D>) -> [T; Q] {
        let (density, eu) = (excess + T::from(1.0), self.along(u));
        let kinetic = (1..D).fold(u[0] * u[0], |sum, k| sum + u[k] * u[k]) * 1.5;
        from_fn(|a| (excess + density * (eu[a] * (eu[a] * 4.5 + T::from(3.0)) - kinetic)) * self.weights[a])
    }

    #[inline(always)]
    pub fn non_equilibrium<T: Real>(&self, f: &[T; Q], moments: Moments<T, D>) -> [T; Q] {
        let equilibrium = self.equilibrium(moments);
        from_fn(|a| f[a] - equilibrium[a])
    }

    /// The equilibrium of other moments, plus the non-equilibrium part of f (Guo, Zheng and Shi 2002).
    pub fn extrapolate<T: Real>(&self, f: &[T; Q], moments: Moments<T, D>) -> [T; Q] {
        let (equilibrium, rest) = (self.equilibrium(moments), self.non_equilibrium(f, self.moments(f)));
        from_fn(|a| equilibrium[a] + rest[a])
    }

    /// f without its flow through, and its shear stress on, a plane with the unit normal n.
    pub fn slipping<T: Real>(&self, f: &[T; Q], n: Vector<D>) -> [T; Q] {
        let Moments { excess, velocity } = self.moments(f);
        let f = self.extrapolate(f, Moments { excess, velocity: split(velocity, n, 0.0, 1.0) });
        let normal = self.along(n);
        let traction = self.sums(&from_fn(|a| f[a] * normal[a])).velocity;
        let shear = self.along(split(traction, n, 0.0, 1.0));
        from_fn(|a| f[a] - shear[a] * (9.0 * self.weights[a] * normal[a]))
    }

    /// 3 w e·v: the populations with the momentum v, and no mass or stress.
    #[inline(always)]
    pub fn carrying(&self, v: Vector<D>) -> [f64; Q] {
        let along = self.along(v);
        from_fn(|a| 3.0 * self.weights[a] * along[a])
    }
}
