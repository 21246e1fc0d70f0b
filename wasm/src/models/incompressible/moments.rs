//! A cell's unknowns, by name.

use crate::fv::dual::Real;
use crate::fv::small::{plus, scaled};
use crate::simd::Doubles;
use std::array::from_fn;

/// The conserved moments, or anything that has one number for mass and a vector for momentum.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Moments<const D: usize, T = f64> {
    pub p: T,
    pub u: [T; D],
}

// SAFETY: it is D + 1 doubles, in order.
unsafe impl<const D: usize> Doubles for Moments<D> {}

impl<const D: usize> Moments<D> {
    pub const ZERO: Self = Self { p: 0.0, u: [0.0; D] };
}

impl<const D: usize, T: Real> Moments<D, T> {
    #[inline(always)]
    pub fn of<const N: usize>(q: [T; N]) -> Self {
        const { assert!(N == D + 1) };
        Self { p: q[0], u: from_fn(|k| q[k + 1]) }
    }

    #[inline(always)]
    pub fn array<const N: usize>(self) -> [T; N] {
        from_fn(|k| if k == 0 { self.p } else { self.u[k - 1] })
    }

    /// self + factor other
    #[inline(always)]
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self { p: self.p + other.p * factor, u: plus(self.u, factor, other.u) }
    }

    /// Multiplies the mass part and the momentum part each by its own factor.
    #[inline(always)]
    pub fn weighted(self, [mass, momentum]: [f64; 2]) -> Self {
        Self { p: self.p * mass, u: scaled(momentum, self.u) }
    }

    /// The factors that `weighted` takes, from a cell's row scales.
    #[inline(always)]
    pub fn factors(&self) -> [T; 2] {
        [self.p, self.u[0]]
    }
}
