//! Blocks of numbers in single precision, and dual numbers that carry a block of derivatives.

use crate::fv::dual::Real;
use crate::simd::f32x4;
use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};
use wide::bytemuck::{cast_slice, cast_slice_mut};

/// A subnormal number costs a hundred times a normal one, and WebAssembly cannot flush them. Adding and subtracting
/// this rounds to multiples of 10⁻²⁵, which is far below the error of any vector that the solver makes.
const FLUSH: f32 = 1e-18;

/// 4 `V` numbers. Those beyond a block's length are zero.
#[derive(Clone, Copy)]
pub struct Singles<const V: usize>([f32x4; V]);

impl<const V: usize> Singles<V> {
    pub const ZERO: Self = Self([f32x4::ZERO; V]);

    #[inline(always)]
    pub fn from_fn(count: usize, number: impl Fn(usize) -> f32) -> Self {
        let at = |k: usize| if k < count { number(k) } else { 0.0 };
        Self(from_fn(|i| f32x4::from([at(4 * i), at(4 * i + 1), at(4 * i + 2), at(4 * i + 3)])))
    }

    #[inline(always)]
    pub fn of<const N: usize>(block: &[f64; N]) -> Self {
        Self::from_fn(N, |k| block[k] as f32)
    }

    #[inline(always)]
    pub fn flushed(self) -> Self {
        Self(from_fn(|i| self.0[i] + FLUSH - FLUSH))
    }

    #[inline(always)]
    pub fn get(&self, k: usize) -> f32 {
        cast_slice(&self.0)[k]
    }

    #[inline(always)]
    pub fn doubles<const N: usize>(&self) -> [f64; N] {
        from_fn(|k| self.get(k).into())
    }

    #[inline(always)]
    pub fn total<const N: usize>(&self) -> f32 {
        (1..N).fold(self.get(0), |sum, k| sum + self.get(k))
    }

    /// Σ columns[k] x[k]
    #[inline(always)]
    pub fn product<const N: usize>(columns: &[Self; N], x: Self) -> Self {
        (1..N).fold(columns[0] * x.get(0), |sum, k| sum + columns[k] * x.get(k))
    }
}

/// A value, and its derivatives by 4 `W` variables.
#[derive(Clone, Copy)]
pub struct Wide<const W: usize>(pub f64, pub Singles<W>);

impl<const W: usize> Wide<W> {
    /// Variable k.
    #[inline(always)]
    pub fn seeded(value: f64, k: usize) -> Self {
        let mut slopes = Singles::ZERO;
        cast_slice_mut(&mut slopes.0)[k] = 1f32;
        Self(value, slopes)
    }

    /// The derivatives of a block by variable k.
    #[inline(always)]
    pub fn column<const N: usize, const V: usize>(block: &[Self; N], k: usize) -> Singles<V> {
        Singles::from_fn(N, |row| block[row].1.get(k))
    }
}

impl<const W: usize> Real for Wide<W> {
    #[inline(always)]
    fn value(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self(value, self.1 * slope as f32)
    }
}

impl<const W: usize> From<f64> for Wide<W> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self(value, Singles::ZERO)
    }
}

impl<const W: usize> Neg for Wide<W> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, Singles::ZERO - self.1)
    }
}

macro_rules! operators {
    ($type:ident: $($name:ident<$other:ty>::$method:ident($a:ident, $b:ident) = $result:expr;)*) => {$(
        impl<const V: usize> $name<$other> for $type<V> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                $result
            }
        }
    )*};
}

operators! { Singles:
    Add<Self>::add(a, b) = Self(from_fn(|i| a.0[i] + b.0[i]));
    Sub<Self>::sub(a, b) = Self(from_fn(|i| a.0[i] - b.0[i]));
    Mul<Self>::mul(a, b) = Self(from_fn(|i| a.0[i] * b.0[i]));
    Mul<f32>::mul(a, b) = Self(from_fn(|i| a.0[i] * b));
}

operators! { Wide:
    Add<Self>::add(a, b) = Self(a.0 + b.0, a.1 + b.1);
    Sub<Self>::sub(a, b) = Self(a.0 - b.0, a.1 - b.1);
    Mul<Self>::mul(a, b) = Self(a.0 * b.0, a.1 * b.0 as f32 + b.1 * a.0 as f32);
    Div<Self>::div(a, b) = Self(a.0 / b.0, (a.1 - b.1 * (a.0 / b.0) as f32) * (1.0 / b.0 as f32));
    Add<f64>::add(a, b) = Self(a.0 + b, a.1);
    Mul<f64>::mul(a, b) = Self(a.0 * b, a.1 * b as f32);
}
