//! The blocks of a velocity-pressure matrix, in single precision. A value is (p, u, v, w); 2D leaves w at zero.

use std::array::from_fn;
pub use wide::f32x4 as Value;

pub const PRESSURE: Value = Value::from_array([1.0, 0.0, 0.0, 0.0]);
pub const VELOCITY: Value = Value::from_array([0.0, 1.0, 1.0, 1.0]);

#[inline(always)]
pub fn lane(value: Value, index: usize) -> f32 {
    value.to_array()[index]
}

#[inline(always)]
fn broadcast(value: Value, index: usize) -> Value {
    Value::splat(lane(value, index))
}

/// `first` in lane 0, and the other lanes of `rest`.
#[inline(always)]
pub fn joined(first: f32, rest: Value) -> Value {
    let [_, u, v, w] = rest.to_array();
    Value::from_array([first, u, v, w])
}

#[inline(always)]
pub fn velocity_sum(value: Value) -> f32 {
    lane(value, 1) + lane(value, 2) + lane(value, 3)
}

/// An off-diagonal block [[b, mᵀ], [g, c I]], as its first column (b, g) and as (c, m).
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Arrow {
    pub column: Value,
    pub row: Value,
}

impl Arrow {
    pub const ZERO: Self = Self { column: Value::ZERO, row: Value::ZERO };

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.column += other.column;
        self.row += other.row;
    }

    #[inline(always)]
    pub fn transposed(self) -> Self {
        Self { column: joined(lane(self.column, 0), self.row), row: joined(lane(self.row, 0), self.column) }
    }

    #[inline(always)]
    pub fn full(self) -> Block {
        let (c, m) = (lane(self.row, 0), self.row.to_array());
        let column = |k: usize| {
            Value::from_array(from_fn(|i| {
                if i == 0 {
                    m[k]
                } else if i == k {
                    c
                } else {
                    0.0
                }
            }))
        };
        Block([self.column, column(1), column(2), column(3)])
    }
}

/// A sum of products of arrows with values. The sum across the lanes of the mass row is left to the end.
#[derive(Clone, Copy)]
pub struct ArrowSum {
    by_pressure: Value,
    by_velocity: Value,
    mass: Value,
}

impl ArrowSum {
    pub const ZERO: Self = Self { by_pressure: Value::ZERO, by_velocity: Value::ZERO, mass: Value::ZERO };

    #[inline(always)]
    pub fn plus(self, arrow: &Arrow, x: Value) -> Self {
        Self {
            by_pressure: self.by_pressure + arrow.column * broadcast(x, 0),
            by_velocity: self.by_velocity + broadcast(arrow.row, 0) * x,
            mass: self.mass + arrow.row * x,
        }
    }

    #[inline(always)]
    pub fn total(self) -> Value {
        self.by_pressure + joined(velocity_sum(self.mass), self.by_velocity)
    }
}

/// A full block, by columns.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Block(pub [Value; 4]);

impl Block {
    pub const ZERO: Self = Self([Value::ZERO; 4]);

    #[inline(always)]
    pub fn diagonal(pressure: f32, velocity: f32) -> Self {
        Arrow { column: PRESSURE * pressure, row: PRESSURE * velocity }.full()
    }

    #[inline(always)]
    pub fn times(&self, x: Value) -> Value {
        let [a, b, c, d] = self.0;
        (a * broadcast(x, 0) + b * broadcast(x, 1)) + (c * broadcast(x, 2) + d * broadcast(x, 3))
    }

    /// self + factor other
    #[inline(always)]
    pub fn plus(self, factor: f32, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k] * factor))
    }

    pub fn transposed(self) -> Self {
        Self(Value::transpose(self.0))
    }

    /// The size of the diagonal's mean over the velocities.
    #[inline(always)]
    pub fn momentum(&self, dimension: usize) -> f32 {
        let w = if dimension == 3 { lane(self.0[3], 3) } else { 0.0 };
        (lane(self.0[1], 1) + lane(self.0[2], 2) + w).abs() / dimension as f32
    }

    /// By Gauss-Jordan elimination on the columns. The velocities go first, as they make the pressure's pivot.
    #[inline(always)]
    pub fn inverse(self) -> Self {
        let (mut a, mut inverse) = (self.0, Self::diagonal(1.0, 1.0).0);
        let mut eliminate = |k: usize| {
            let scale = 1.0 / broadcast(a[k], k);
            let (column, inverse_column) = (a[k] * scale, inverse[k] * scale);
            for m in 0..4 {
                let factor = broadcast(a[m], k);
                a[m] = if m == k { column } else { a[m] - factor * column };
                inverse[m] = if m == k { inverse_column } else { inverse[m] - factor * inverse_column };
            }
        };
        eliminate(1);
        eliminate(2);
        eliminate(3);
        eliminate(0);
        Self(inverse)
    }
}
