//! Dual numbers a + b ε, with ε² = 0. A function of them gives f(a) + f′(a) b ε, so one that is written for any `Real`
//! is its own exact derivative.
//!
//! A local Jacobian takes one pass to a column. Numbers that carry all the columns at once are under 10% quicker, and
//! would be compiled anew for each size.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub trait Real:
    Copy
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// For comparisons, and for a coefficient that is to count as constant.
    fn value(self) -> f64;

    /// f(self), given f and f′ at its value.
    fn chain(self, value: f64, slope: f64) -> Self;

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value().sqrt();
        self.chain(root, 0.5 / root)
    }

    #[inline(always)]
    fn exp(self) -> Self {
        let power = self.value().exp();
        self.chain(power, power)
    }

    /// max(self, 0)
    #[inline(always)]
    fn positive_part(self) -> Self {
        if self.value() > 0.0 { self } else { Self::from(0.0) }
    }
}

impl Real for f64 {
    #[inline(always)]
    fn value(self) -> f64 {
        self
    }

    #[inline(always)]
    fn chain(self, value: f64, _: f64) -> f64 {
        value
    }
}

/// A value and its derivative.
#[derive(Clone, Copy)]
pub struct Dual(pub f64, pub f64);

impl Real for Dual {
    #[inline(always)]
    fn value(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Dual {
        Dual(value, slope * self.1)
    }
}

impl From<f64> for Dual {
    #[inline(always)]
    fn from(value: f64) -> Dual {
        Dual(value, 0.0)
    }
}

impl Neg for Dual {
    type Output = Dual;

    #[inline(always)]
    fn neg(self) -> Dual {
        Dual(-self.0, -self.1)
    }
}

macro_rules! operators {
    ($($name:ident<$other:ty>::$method:ident($a:ident, $b:ident) = $result:expr;)*) => {$(
        impl $name<$other> for Dual {
            type Output = Dual;

            #[inline(always)]
            fn $method(self, $b: $other) -> Dual {
                let $a = self;
                $result
            }
        }
    )*};
}

operators! {
    Add<Dual>::add(a, b) = Dual(a.0 + b.0, a.1 + b.1);
    Sub<Dual>::sub(a, b) = Dual(a.0 - b.0, a.1 - b.1);
    Mul<Dual>::mul(a, b) = Dual(a.0 * b.0, a.0 * b.1 + a.1 * b.0);
    Div<Dual>::div(a, b) = Dual(a.0 / b.0, (a.1 - a.0 / b.0 * b.1) / b.0);
    Add<f64>::add(a, b) = Dual(a.0 + b, a.1);
    Mul<f64>::mul(a, b) = Dual(a.0 * b, a.1 * b);
}

/// x + ε e_k. A k beyond x leaves it constant.
#[inline(always)]
pub fn seeded<const N: usize>(x: &[f64; N], k: usize) -> [Dual; N] {
    from_fn(|i| Dual(x[i], f64::from(i == k)))
}

/// The Jacobian of `map` at x, by columns.
#[inline(always)]
pub fn jacobian<const N: usize>(x: &[f64; N], map: impl Fn([Dual; N]) -> [Dual; N]) -> [[f64; N]; N] {
    from_fn(|column| map(seeded(x, column)).map(|y| y.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample<T: Real>(x: T) -> T {
        (x * x + 1.0).sqrt() / (-x).exp() - (x * 3.0).positive_part()
    }

    #[test]
    fn gives_the_derivative_of_a_composite() {
        for x in [-1.3, 0.2, 2.5_f64] {
            let root = (x * x + 1.0).sqrt();
            let exact = (x / root + root) * x.exp() - if x > 0.0 { 3.0 } else { 0.0 };
            let Dual(value, slope) = sample(Dual(x, 1.0));
            assert_eq!(value, sample(x));
            assert!((slope - exact).abs() < 1e-13 * exact.abs());
        }
    }

    #[test]
    fn gives_a_jacobian_by_columns() {
        assert_eq!(jacobian(&[2.0, 5.0], |[x, y]| [x * y, x - y]), [[5.0, 1.0], [2.0, -1.0]]);
    }
}
