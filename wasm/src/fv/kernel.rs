//! What TypeScript sees of a model's equations on one grid: src/fvlbm/kernel-equations.ts is the caller. Each call is a
//! whole pass, so it costs nothing that they are dynamic.
//!
//! With w the row scales, c the coefficient of the time derivative and s the sources, a cell's residual is
//!
//! ```text
//! w (Σ flux + V (capacity (c storage(q) − s) − source(q)))
//! ```

use super::fit::MAX_RINGS;
use super::grid::Layout;
use super::point_values::PointValues;
use crate::foreign::{Foreign, Table, slice, slice_mut};
use std::any::Any;
use std::sync::Arc;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Evaluate the residual.
    Value,
    /// Record the state at which derivatives are taken.
    Base,
    /// Apply the Jacobian at that state.
    Tangent,
}

/// The passes of an evaluation, each named by what it fills. Under MPI, ranks exchange that before the next.
#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// The values of the cells, which are the first points.
    Cells,
    /// Those of the boundary faces.
    Boundary,
    /// The cells' gradients.
    Gradients,
    /// By point: what coefficients depend on. The caller sets those before the next stage.
    Arguments,
    /// By point: what the model carries to the faces.
    Carried,
    /// By face, out of its owner. Their sums are the result.
    Fluxes,
}

/// How much of a transposed product is made. Between its halves, the caller turns the adjoints of the coefficients
/// into those of the arguments.
#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    Whole,
    ToCoefficients,
    FromArguments,
}

/// An `Interpolation`.
pub type SharedFits = Arc<dyn Any + Send + Sync>;

/// The numbers that TypeScript sets between evaluations.
#[derive(Clone, Copy)]
pub struct Parameters<'a> {
    /// The c of ∂q/∂t ≈ c q − known: 1/Δt for backward Euler, and 0 in a steady state.
    pub bdf_coefficient: f64,
    /// What the Jacobian and the compact matrix add to c, as in pseudo-time.
    pub shift: f64,
    /// The faces' states are given, in place of the known parts of their derivatives.
    pub holds_faces: bool,
    /// The model's own.
    pub model: &'a [f64],
}

impl<'a> Parameters<'a> {
    #[inline(always)]
    pub fn of(numbers: &'a [f64]) -> Self {
        Self {
            model: &numbers[3..],
            bdf_coefficient: numbers[0],
            shift: numbers[1],
            holds_faces: numbers[2] > 0.0,
        }
    }
}

/// The arrays that TypeScript sets. `Q` has a number for each unknown of a cell.
pub struct Inputs<Q> {
    numbers: Foreign<f64>,
    /// By boundary face.
    pub imposed: Foreign<Q>,
    /// By owned cell, with the known part of the time derivative.
    pub sources: Foreign<Q>,
    pub row_scales: Foreign<Q>,
    /// By face: the known part of the time derivative of its state, if the model has one.
    pub face_sources: Foreign<f64>,
}

impl<Q> Inputs<Q> {
    /// Also gives the array for the faces' states, which each residual fills.
    pub fn read<const D: usize>(table: &mut Table, grid: &Layout<D>, owned: usize) -> (Self, Foreign<f64>) {
        let numbers = table.count();
        let inputs = Self {
            numbers: table.array(numbers),
            imposed: table.array(grid.boundary_faces()),
            sources: table.array(owned),
            row_scales: table.array(grid.cells),
            face_sources: table.array(grid.faces),
        };
        (inputs, table.array(grid.faces))
    }

    #[inline(always)]
    pub fn parameters(&self) -> Parameters<'_> {
        Parameters::of(&self.numbers)
    }

    pub fn parameters_and_row_scales(&mut self) -> (Parameters<'_>, &mut [Q]) {
        (Parameters::of(&self.numbers), &mut self.row_scales)
    }
}

/// The derivatives of L = y·R + (a weighted sum of fluxes and values) with respect to each array of an evaluation.
pub struct Adjoint<Q, G, C> {
    /// By face. This and `values` may start with the weights of the sum.
    pub fluxes: Foreign<Q>,
    /// By point.
    pub values: Foreign<Q>,
    /// By point. On a boundary face, of the extrapolated one.
    pub gradients: Foreign<G>,
    pub carried: Foreign<C>,
    /// By boundary face.
    pub imposed: Foreign<Q>,
}

impl<Q, G, C> Adjoint<Q, G, C> {
    pub fn read<const D: usize>(table: &mut Table, grid: &Layout<D>) -> Self {
        Self {
            fluxes: table.array(grid.faces),
            values: table.array(grid.points()),
            gradients: table.array(grid.points()),
            carried: table.array(grid.points()),
            imposed: table.array(grid.boundary_faces()),
        }
    }
}

/// `Generic` makes one from a model's pointwise functions. States have the numbers of the owned cells.
pub trait Kernel: Any {
    /// The length of a state.
    fn size(&self) -> usize;

    /// `state` is the input of the first stage, and the output of the last.
    fn run(&mut self, mode: Mode, stage: Stage, state: &mut [f64]);

    /// All of the array in which a stage leaves its result. Empty if no later stage of this mode reads it.
    fn buffer(&self, mode: Mode, stage: Stage) -> &[f64];

    /// storage(x), or its derivative at the base state times x.
    fn storage(&self, mode: Mode, x: &[f64], out: &mut [f64]);

    /// out = Jᵀ y, plus the derivative of the sum whose weights the `Adjoint` in the table holds. Only the analyses
    /// call it, and they refuse a model that has none.
    fn reverse(&mut self, _pass: Pass, _work: &mut Table, _y: &[f64], _out: &mut [f64]) {
        panic!("this kernel has no adjoint")
    }

    /// Fills the `Matrix` in the table with the Jacobian of two-point fluxes, at the base state.
    fn assemble(&self, matrix: &mut Table, upwinding: f64);

    /// Makes each residual about the change of its unknown that would remove it, given the sizes of the variables.
    fn scale_rows(&mut self, scales: &[f64]);

    fn fits(&self) -> &dyn PointValues;

    /// The same, for another kernel on this grid.
    fn shared_fits(&self) -> SharedFits;
}

#[wasm_bindgen(js_name = Kernel)]
pub struct Handle(pub(crate) Box<dyn Kernel>);

/// The rings of cells around a part on whose shapes its weights depend.
#[wasm_bindgen]
pub fn halo_rings() -> usize {
    1 + MAX_RINGS
}

/// The methods of `Kernel` and of `PointValues`.
#[wasm_bindgen(js_class = Kernel)]
impl Handle {
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn run(&mut self, mode: Mode, stage: Stage, state: *mut f64) {
        // SAFETY: the contract of `foreign`.
        let state = unsafe { slice_mut(state, self.0.size()) };
        self.0.run(mode, stage, state);
    }

    pub fn buffer(&self, mode: Mode, stage: Stage) -> *const f64 {
        self.0.buffer(mode, stage).as_ptr()
    }

    pub fn buffer_length(&self, mode: Mode, stage: Stage) -> usize {
        self.0.buffer(mode, stage).len()
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn storage(&self, mode: Mode, x: *const f64, out: *mut f64) {
        // SAFETY: the contract of `foreign`.
        let (x, out) = unsafe { (slice(x, self.0.size()), slice_mut(out, self.0.size())) };
        self.0.storage(mode, x, out);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn reverse(&mut self, pass: Pass, work: *const usize, y: *const f64, out: *mut f64) {
        let size = self.0.size();
        // SAFETY: the contract of `foreign`.
        let (mut work, y, out) = unsafe { (Table::open(work), slice(y, size), slice_mut(out, size)) };
        self.0.reverse(pass, &mut work, y, out);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn assemble(&self, matrix: *const usize, upwinding: f64) {
        // SAFETY: the contract of `foreign`.
        self.0.assemble(&mut unsafe { Table::open(matrix) }, upwinding);
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn scale_rows(&mut self, scales: *const f64, count: usize) {
        // SAFETY: the contract of `foreign`.
        self.0.scale_rows(unsafe { slice(scales, count) });
    }

    /// Of the values that were last loaded.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn centre_values(&self, width: usize, out: *mut f64) {
        let state = self.0.buffer(Mode::Value, Stage::Cells);
        // SAFETY: the contract of `foreign`.
        self.0.fits().centre_values(width, state, unsafe { slice_mut(out, self.0.size()) });
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn scatter_centres(&self, width: usize, weights: *const f64, sums: *mut f64) {
        let length = self.buffer_length(Mode::Value, Stage::Cells);
        // SAFETY: the contract of `foreign`.
        let (weights, sums) = unsafe { (slice(weights, self.0.size()), slice_mut(sums, length)) };
        self.0.fits().scatter_centres(width, weights, sums);
    }

    /// The table holds the width, the dimension, the counts of states, points and items, and then the arrays.
    /// False if memory has run out.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn interpolate(&self, table: *const usize) -> bool {
        // SAFETY: the contract of `foreign`.
        let mut table = unsafe { Table::open(table) };
        let [width, dimension, count, points, items] = [(); 5].map(|()| table.count());
        let (states, cells, offsets) =
            (table.array(count * points * width), table.array(items), table.array(items * dimension));
        let out = &mut table.array(count * items * width);
        self.0.fits().interpolate(width, &states, &cells, &offsets, out).is_some()
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn mark_stencils(&self, marks: *mut u8, points: usize) {
        // SAFETY: the contract of `foreign`.
        self.0.fits().mark_stencils(unsafe { slice_mut(marks, points) });
    }
}

/// Of the vectors that take up `count` numbers from `first` on, in each block of `width`.
fn squares(x: &[f64], [width, first, count]: [usize; 3]) -> impl Iterator<Item = f64> {
    x.chunks_exact(width).map(move |block| block[first..][..count].iter().map(|u| u * u).sum())
}

/// The greatest length of such a vector. NaN if one is not a number.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn variable_largest(
    x: *const f64,
    length: usize,
    width: usize,
    first: usize,
    count: usize,
) -> f64 {
    // SAFETY: the contract of `foreign`.
    let squares = squares(unsafe { slice(x, length) }, [width, first, count]);
    squares.fold(0.0, |most: f64, square| if square > most || square.is_nan() { square } else { most }).sqrt()
}

/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn variable_squares(
    x: *const f64,
    length: usize,
    width: usize,
    first: usize,
    count: usize,
) -> f64 {
    // SAFETY: the contract of `foreign`.
    squares(unsafe { slice(x, length) }, [width, first, count]).sum()
}
