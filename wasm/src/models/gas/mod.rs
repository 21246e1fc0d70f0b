//! Compressible flow, of one gas or two (docs/gas.md). src/models/gas/equations.ts is the caller.

mod balance;
mod boundary;
mod dugks;
mod ideal;
mod jacobian;
mod joshi;
mod lattice;
mod mixture;
mod roe;
mod slopes;
mod state;
mod stencils;
mod stiffened;
mod viscous;

use crate::foreign::{Table, slice, slice_mut};
use crate::fv::doubles::{cast, cast_mut};
use crate::fv::kernel::Mode;
use crate::fv::matrix::Matrix;
use ideal::Ideal;
use jacobian::Jacobian;
use mixture::Mixture;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = GasArray)]
#[derive(Clone, Copy)]
pub enum Array {
    Points,
    Fluxes,
}

/// What an explicit step needs. A state has the owned cells, unless it is said to have all.
pub trait Marching: std::any::Any {
    /// Of the owned cells, of all cells, of a block and of a vector.
    fn lengths(&self) -> [usize; 4];

    fn array(&self, which: Array) -> &[f64];

    fn export_slopes(&self, out: &mut [f64]);

    /// Sets the points, from all the cells.
    fn load(&mut self, state: &[f64]);

    /// From those, the slopes and the fluxes.
    fn evaluate(&mut self);

    /// The conserved quantities U.
    fn store(&self, state: &[f64], out: &mut [f64]);

    /// The state with U = kept U(start) + (1 − kept) (U − step Σ flux/V). It is not a number in a cell that has none.
    fn advance(&self, start: &[f64], kept: f64, step: f64, out: &mut [f64]);

    /// By cell, the inverse of the time in which it is crossed, for the state that was last evaluated.
    fn rates(&self, state: &[f64], out: &mut [f64]);
}

/// What Newton's method needs besides. In `Mode::Tangent` each is the derivative of the same.
trait Implicit {
    fn marching(&mut self) -> &mut dyn Marching;

    /// At the last evaluation. `None` if memory has run out.
    fn linearise(&mut self) -> Option<()>;

    /// `load` and `evaluate`, for a change.
    fn perturb(&mut self, change: &[f64]);

    fn lift(&self, mode: Mode) -> f64;

    /// Finds the boundary's fluxes again, with the vortex of this lift.
    fn circulate(&mut self, mode: Mode, lift: f64);

    fn residual(&self, mode: Mode, out: &mut [f64]);

    /// The part of the Jacobian's product that the time derivatives add.
    fn inertia(&self, change: &[f64], out: &mut [f64]);

    fn assemble(&self, matrix: &mut Table);
}

/// An explicit run never makes the Jacobian.
struct Linearised<const D: usize, const N: usize, const V: usize, const W: usize>(
    Ideal<D, N>,
    Option<Jacobian<D, N, V, W>>,
);

impl<const D: usize, const N: usize, const V: usize, const W: usize> Implicit for Linearised<D, N, V, W> {
    fn marching(&mut self) -> &mut dyn Marching {
        &mut self.0
    }

    fn linearise(&mut self) -> Option<()> {
        if self.1.is_none() {
            self.1 = Jacobian::new(&self.0.balance.stencils);
        }
        self.1.as_mut()?.linearise(&self.0)
    }

    fn perturb(&mut self, change: &[f64]) {
        if let Self(gas, Some(jacobian)) = self {
            jacobian.load(gas, cast(change));
            jacobian.find_fluxes(gas, 0);
        }
    }

    fn lift(&self, mode: Mode) -> f64 {
        match (mode, &self.1) {
            (Mode::Tangent, Some(jacobian)) => self.0.sum_lift(&|face| jacobian.flux(face)),
            _ => self.0.sum_lift(&|face| self.0.balance.fluxes[face]),
        }
    }

    fn circulate(&mut self, mode: Mode, lift: f64) {
        let (Self(gas, jacobian), is_tangent) = (self, mode == Mode::Tangent);
        let first = gas.balance.stencils.grid.interior_faces;
        if let Some(jacobian) = jacobian.as_mut().filter(|_| is_tangent) {
            jacobian.close_boundary(gas, lift);
            jacobian.find_fluxes(gas, first);
        } else {
            gas.close_boundary(lift);
            gas.find_fluxes(first);
        }
    }

    fn residual(&self, mode: Mode, out: &mut [f64]) {
        match (mode, &self.1) {
            (Mode::Tangent, Some(jacobian)) => jacobian.product(&self.0, None, cast_mut(out)),
            _ => self.0.residual(cast_mut(out)),
        }
    }

    fn inertia(&self, change: &[f64], out: &mut [f64]) {
        self.1.iter().for_each(|jacobian| jacobian.product(&self.0, Some(cast(change)), cast_mut(out)));
    }

    fn assemble(&self, matrix: &mut Table) {
        self.1.iter().for_each(|jacobian| jacobian.assemble(&self.0, &mut Matrix::read(matrix)));
    }
}

enum Model {
    One(Box<dyn Implicit>),
    Two(Box<dyn Marching>),
}

/// The methods of `Marching`, and for one gas those of `Implicit`.
#[wasm_bindgen]
pub struct GasKernel(Model);

impl GasKernel {
    fn marching(&mut self) -> &mut dyn Marching {
        match &mut self.0 {
            Model::One(gas) => gas.marching(),
            Model::Two(gases) => &mut **gases,
        }
    }

    fn implicit(&mut self) -> &mut dyn Implicit {
        let Model::One(gas) = &mut self.0 else { panic!("two gases have no Jacobian") };
        &mut **gas
    }

    /// Of a state of the owned cells, and of all.
    fn sizes(&mut self) -> [usize; 2] {
        let [owned, cells, block, _] = self.marching().lengths();
        [owned * block, cells * block]
    }
}

#[wasm_bindgen]
impl GasKernel {
    /// `None` if memory has run out.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn create(gases: usize, dimension: usize, table: *const usize) -> Option<Self> {
        // SAFETY: the contract of `foreign`.
        let table = &mut unsafe { Table::open(table) };
        Some(Self(match (gases, dimension) {
            (1, 2) => Model::One(Box::new(Linearised::<2, 4, 1, 2>(Ideal::read(table)?, None))),
            (1, _) => Model::One(Box::new(Linearised::<3, 5, 2, 3>(Ideal::read(table)?, None))),
            (_, 2) => Model::Two(Box::new(Mixture::<2, 6>::read(table)?)),
            _ => Model::Two(Box::new(Mixture::<3, 7>::read(table)?)),
        }))
    }

    pub fn array(&mut self, which: Array) -> *const f64 {
        self.marching().array(which).as_ptr()
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn export_slopes(&mut self, out: *mut f64) {
        let [owned, _, block, dimension] = self.marching().lengths();
        // SAFETY: the contract of `foreign`.
        self.marching().export_slopes(unsafe { slice_mut(out, owned * block * (dimension + 1)) });
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn load(&mut self, state: *const f64) {
        // SAFETY: the contract of `foreign`.
        let state = unsafe { slice(state, self.sizes()[1]) };
        self.marching().load(state);
    }

    /// Whether this state of the owned cells is the one that was last loaded.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn holds(&mut self, state: *const f64) -> bool {
        // SAFETY: the contract of `foreign`.
        let state = unsafe { slice(state, self.sizes()[0]) };
        self.marching().array(Array::Points).starts_with(state)
    }

    pub fn evaluate(&mut self) {
        self.marching().evaluate();
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn store(&mut self, state: *const f64, out: *mut f64) {
        let [size, _] = self.sizes();
        // SAFETY: the contract of `foreign`.
        let (state, out) = unsafe { (slice(state, size), slice_mut(out, size)) };
        self.marching().store(state, out);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn advance(&mut self, start: *const f64, kept: f64, step: f64, out: *mut f64) {
        let [size, _] = self.sizes();
        // SAFETY: the contract of `foreign`.
        let (start, out) = unsafe { (slice(start, size), slice_mut(out, size)) };
        self.marching().advance(start, kept, step, out);
    }

    /// Also gives the greatest.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn rates(&mut self, state: *const f64, out: *mut f64) -> f64 {
        let [owned, _, block, _] = self.marching().lengths();
        // SAFETY: the contract of `foreign`.
        let (state, out) = unsafe { (slice(state, owned * block), slice_mut(out, owned)) };
        self.marching().rates(state, out);
        out.iter().fold(0.0, |most, &rate| if rate > most { rate } else { most })
    }

    /// False if memory has run out.
    pub fn linearise(&mut self) -> bool {
        self.implicit().linearise().is_some()
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn perturb(&mut self, change: *const f64) {
        // SAFETY: the contract of `foreign`.
        let change = unsafe { slice(change, self.sizes()[1]) };
        self.implicit().perturb(change);
    }

    pub fn lift(&mut self, mode: Mode) -> f64 {
        self.implicit().lift(mode)
    }

    pub fn circulate(&mut self, mode: Mode, lift: f64) {
        self.implicit().circulate(mode, lift);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn residual(&mut self, mode: Mode, out: *mut f64) {
        // SAFETY: the contract of `foreign`.
        let out = unsafe { slice_mut(out, self.sizes()[0]) };
        self.implicit().residual(mode, out);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn inertia(&mut self, change: *const f64, out: *mut f64) {
        let [size, _] = self.sizes();
        // SAFETY: the contract of `foreign`.
        let (change, out) = unsafe { (slice(change, size), slice_mut(out, size)) };
        self.implicit().inertia(change, out);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn assemble(&mut self, matrix: *const usize) {
        // SAFETY: the contract of `foreign`.
        self.implicit().assemble(&mut unsafe { Table::open(matrix) });
    }
}
