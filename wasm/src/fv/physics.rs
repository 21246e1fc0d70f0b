//! What a model writes: pointwise functions, each for any `Real`, and no derivative. generic/ makes a kernel of them.

use super::dual::Real;
use super::grid::{Grid, Link};
use super::kernel::Parameters;
use super::small::{Tensor, Vector, direction, plus, plus_outer, scaled};
use crate::foreign::Table;
use std::array::from_fn;

/// ∂q_i/∂x_j at [i][j].
pub type Gradient<T, const D: usize, const N: usize> = [[T; D]; N];

/// Where a function is evaluated: at a face or a cell, which has this index.
#[derive(Clone, Copy)]
pub struct At<'a, const D: usize> {
    pub grid: &'a Grid<D>,
    pub parameters: Parameters<'a>,
    pub index: usize,
}

impl<const D: usize> At<'_, D> {
    /// Of a face, out of its owner.
    #[inline(always)]
    pub fn area(&self) -> Vector<D> {
        self.grid.area(self.index)
    }

    #[inline(always)]
    pub fn normal(&self) -> Vector<D> {
        direction(self.area())
    }

    /// Between the two sides, along the normal.
    #[inline(always)]
    pub fn distance(&self) -> f64 {
        self.grid.distance(self.index)
    }

    /// `None` for an interior face.
    #[inline(always)]
    pub fn tag(&self) -> Option<u8> {
        self.grid.tag(self.index)
    }
}

/// What a flux may depend on.
pub struct Face<T, const N: usize, const C: usize> {
    /// The values of the owner, and of the point across the face.
    pub sides: [[T; N]; 2],
    /// Of the two sides' fits. On a boundary they are what `Physics::boundary` gives.
    pub mean: [T; N],
    pub jump: [T; N],
    pub carried: [T; C],
    /// Zero on an interior face.
    pub imposed: [T; N],
    /// Of the time derivative of the face's own state.
    pub known: f64,
}

/// A cell has `N` unknowns, and `C` numbers are carried from each point to the faces.
pub trait Physics<const D: usize, const N: usize, const C: usize>: Sync + Sized + 'static {
    /// The table holds any arrays of the model's own. `None` if memory has run out.
    fn new(grid: &Grid<D>, table: &mut Table) -> Option<Self>;

    /// The value on a boundary face, and the jump to it from the cells. `fits` holds the extrapolated value, and the
    /// one that the face's `Closure` gives.
    fn boundary<T: Real>(&self, face: At<D>, fits: [[T; N]; 2], imposed: [T; N]) -> [[T; N]; 2];

    /// The gradient on a boundary face, from the extrapolated one.
    #[inline(always)]
    fn boundary_gradient<T: Real>(&self, _face: At<D>, gradient: Gradient<T, D, N>) -> Gradient<T, D, N> {
        gradient
    }

    /// The mean over a point's region of what its faces need, such as a stress. That region has this second moment.
    fn carry<T: Real>(
        &self,
        p: Parameters,
        q: [T; N],
        gradient: Gradient<T, D, N>,
        moment: &Tensor<D>,
    ) -> [T; C];

    /// Out of the owner, through the whole face. The second part is the face's own state, if it has one.
    fn flux<T: Real>(&self, at: At<D>, face: &Face<T, N, C>) -> ([T; N], f64);

    /// The quantities per unit volume whose rates of change the equations give.
    #[inline(always)]
    fn storage<T: Real>(&self, _: Parameters, q: [T; N]) -> [T; N] {
        q
    }

    /// Per unit volume.
    #[inline(always)]
    fn source<T: Real>(&self, _cell: At<D>, _q: [T; N], _gradient: Gradient<T, D, N>) -> [T; N] {
        [T::from(0.0); N]
    }

    /// A face's part in the size of each equation's derivative by its own unknown, given the variables' sizes.
    fn conductance(&self, face: At<D>, scales: &[f64]) -> [f64; N];

    /// The flux of the preconditioner, from `sides` and `jump` alone, for the cell that has this link. By default it is
    /// `flux`, with the mean of the two sides and the gradient n (q_R − q_L)/d.
    #[inline(always)]
    fn compact_flux<T: Real>(&self, at: At<D>, _: Link, face: Face<T, N, C>, _upwinding: f64) -> [T; N] {
        let [left, right] = face.sides;
        let slope = scaled(1.0 / at.distance(), at.normal());
        let mut gradient = plus_outer([[T::from(0.0); D]; N], plus(right, -1.0, left), slope);
        let mut mean = from_fn(|i| (left[i] + right[i]) * 0.5);
        if at.tag().is_some() {
            (mean, gradient) = (right, self.boundary_gradient(at, gradient));
        }
        let carried = self.carry(at.parameters, mean, gradient, &[[0.0; D]; D]);
        self.flux(at, &Face { mean, carried, ..face }).0
    }
}
