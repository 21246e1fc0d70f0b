//! The kernel of a model's pointwise functions. Doubles give the residual, and dual numbers its derivatives. The fits
//! are linear, so they take a change of state as they take a state.

mod compact;
mod forward;
mod reverse;

pub use compact::compact_row;
pub use forward::{Number, constant, lift_rows};

use super::doubles::{cast, cast_mut, flat};
use super::dual::Dual;
use super::grid::{Grid, Layout};
use super::interpolation::{Interpolation, Sides};
use super::kernel::{Adjoint, Inputs, Kernel, Mode, Parameters, Pass, SharedFits, Stage};
use super::matrix::Matrix;
use super::physics::{At, Gradient, Physics};
use super::point_values::PointValues;
use crate::foreign::{Foreign, Table};
use crate::heap;
use crate::parallel::fill;
use crate::rows::CHUNK;
use std::sync::Arc;

/// What passes between a model and the others that it is coupled to, or the adjoints of that. TypeScript owns it.
struct Coupling<const A: usize> {
    /// By point. Empty if the model has no coefficients.
    arguments: Foreign<f64>,
    coefficients: Foreign<[f64; A]>,
    /// By face, as another kernel has its fluxes. Empty unless the model `IS_ADVECTED`.
    carriers: Foreign<f64>,
}

impl<const A: usize> Coupling<A> {
    fn read<const D: usize>(table: &mut Table, grid: &Layout<D>, is_advected: bool) -> Self {
        Self {
            arguments: table.array(if A > 0 { grid.points() } else { 0 }),
            coefficients: table.array(grid.points()),
            carriers: table.array(if is_advected { grid.faces } else { 0 }),
        }
    }
}

/// What an evaluation finds: values, or in `Mode::Tangent` their changes.
struct Arrays<const D: usize, const N: usize, const C: usize, const A: usize> {
    /// By point.
    values: Vec<[f64; N]>,
    gradients: Vec<Gradient<f64, D, N>>,
    carried: Vec<[f64; C]>,
    /// By face: the mean and the jump.
    faces: Vec<[[f64; N]; 2]>,
    /// By face, at the base state alone.
    face_carried: Vec<[f64; C]>,
    coupling: Coupling<A>,
}

/// What no evaluation changes.
struct Equations<P, const D: usize, const N: usize, const C: usize, const K: usize, const A: usize> {
    physics: P,
    fits: Arc<Interpolation<D, K>>,
    inputs: Inputs<[f64; N]>,
}

/// What each evaluation overwrites, whatever its mode.
struct Scratch<const N: usize, const C: usize> {
    side_values: Sides<[f64; N]>,
    side_carried: Sides<[f64; C]>,
    fluxes: Vec<[f64; N]>,
    face_states: Foreign<f64>,
}

/// What a preconditioner is made from.
pub struct BaseState<'a, const D: usize, const N: usize, const A: usize> {
    pub grid: &'a Grid<D>,
    pub owned: usize,
    pub parameters: Parameters<'a>,
    pub values: &'a [[f64; N]],
    pub gradients: &'a [Gradient<f64, D, N>],
    /// These two are in the arrays of `Mode::Value`, where the caller puts those that suit the matrix.
    pub coefficients: &'a [[f64; A]],
    pub carriers: &'a [f64],
    pub imposed: &'a [[f64; N]],
    pub row_scales: &'a [[f64; N]],
}

pub struct Generic<P, const D: usize, const N: usize, const C: usize, const K: usize, const A: usize = 0> {
    equations: Equations<P, D, N, C, K, A>,
    current: Arrays<D, N, C, A>,
    base: Arrays<D, N, C, A>,
    scratch: Scratch<N, C>,
}

impl<P: Physics<D, N, C, A>, const D: usize, const N: usize, const C: usize, const K: usize, const A: usize>
    Generic<P, D, N, C, K, A>
{
    /// With another kernel's fits, the table has no grid. `None` if memory has run out.
    pub fn create(table: &mut Table, shared: Option<SharedFits>) -> Option<Box<dyn Kernel>> {
        let fits = Interpolation::<D, K>::read(table, shared)?;
        let (grid, points, faces) = (&fits.grid, fits.grid.points(), fits.grid.faces);
        let (inputs, face_states) = Inputs::read(table, grid, fits.owned);
        let physics = P::new(grid, table)?;
        let mut arrays = |kept: usize| {
            Some(Arrays {
                values: heap::filled(points, [0.0; N])?,
                gradients: heap::filled(points, [[0.0; D]; N])?,
                carried: heap::filled(points, [0.0; C])?,
                faces: heap::filled(faces, [[0.0; N]; 2])?,
                face_carried: heap::filled(kept, [0.0; C])?,
                coupling: Coupling::read(table, grid, P::IS_ADVECTED),
            })
        };
        let (current, base, fluxes) = (arrays(0)?, arrays(faces)?, heap::filled(faces, [0.0; N])?);
        let scratch =
            Scratch { side_values: fits.sides()?, side_carried: fits.sides()?, fluxes, face_states };
        Some(Box::new(Self { equations: Equations { physics, fits, inputs }, current, base, scratch }))
    }

    pub fn base_state(&self) -> (&P, BaseState<'_, D, N, A>) {
        let Equations { physics, fits, inputs } = &self.equations;
        let state = BaseState {
            grid: &fits.grid,
            owned: fits.owned,
            parameters: inputs.parameters(),
            values: &self.base.values,
            gradients: &self.base.gradients,
            coefficients: &self.current.coupling.coefficients,
            carriers: &self.current.coupling.carriers,
            imposed: &inputs.imposed,
            row_scales: &inputs.row_scales,
        };
        (physics, state)
    }
}

impl<P, const D: usize, const N: usize, const C: usize, const K: usize, const A: usize>
    Equations<P, D, N, C, K, A>
{
    #[inline(always)]
    fn at(&self, index: usize) -> At<'_, D> {
        At { grid: &self.fits.grid, parameters: self.inputs.parameters(), index }
    }
}

impl<P: Physics<D, N, C, A>, const D: usize, const N: usize, const C: usize, const K: usize, const A: usize>
    Kernel for Generic<P, D, N, C, K, A>
{
    fn size(&self) -> usize {
        self.equations.fits.owned * N
    }

    fn run(&mut self, mode: Mode, stage: Stage, state: &mut [f64]) {
        let Self { equations, current, base, scratch } = self;
        match (mode, stage) {
            (Mode::Base, Stage::Fluxes) => equations.keep_carried(base, scratch),
            (Mode::Base, _) => equations.run::<f64>(stage, base, current, scratch, cast_mut(state)),
            (Mode::Value, _) => equations.run::<f64>(stage, current, base, scratch, cast_mut(state)),
            (Mode::Tangent, _) => equations.run::<Dual>(stage, current, base, scratch, cast_mut(state)),
        }
    }

    fn buffer(&self, mode: Mode, stage: Stage) -> &[f64] {
        let arrays = if mode == Mode::Base { &self.base } else { &self.current };
        match stage {
            Stage::Cells | Stage::Boundary => flat(&arrays.values),
            Stage::Gradients => flat(&arrays.gradients),
            Stage::Arguments => &arrays.coupling.arguments,
            Stage::Carried => flat(&arrays.carried),
            Stage::Fluxes => flat(&self.scratch.fluxes),
        }
    }

    fn storage(&self, mode: Mode, x: &[f64], out: &mut [f64]) {
        let (Equations { physics, inputs, .. }, x) = (&self.equations, cast::<_, [f64; N]>(x));
        fill(cast_mut(out), 8 * CHUNK, |cell| match mode {
            Mode::Tangent => {
                let q = Dual::lift(|| &self.base.values[cell], &x[cell]);
                let capacity = physics.capacity(self.base.coupling.coefficients[cell]);
                Dual::parts(physics.storage(inputs.parameters(), q)).map(|change| capacity * change)
            }
            _ => physics.storage(inputs.parameters(), x[cell]),
        });
    }

    fn reverse(&mut self, pass: Pass, work: &mut Table, y: &[f64], out: &mut [f64]) {
        let (Self { equations, current, base, .. }, y) = (self, cast(y));
        let mut work = Adjoint::read(work, &equations.fits.grid);
        if pass != Pass::FromArguments {
            equations.reverse_to_coefficients(base, &mut work, current, y);
        }
        if pass != Pass::ToCoefficients {
            equations.reverse_from_arguments(base, &mut work, current);
            out.copy_from_slice(&flat(&work.values)[..out.len()]);
        }
    }

    fn assemble(&self, matrix: &mut Table, upwinding: f64) {
        let (physics, base) = self.base_state();
        Matrix::read(matrix).fill(&|cell, row| physics.matrix_row(&base, upwinding, cell, row));
    }

    /// w = 1/(V ∂(c storage − source)/∂q + Σ conductance), with the slopes at the variables' own sizes. Those sizes also
    /// bring every row to the unit of the first.
    fn scale_rows(&mut self, scales: &[f64]) {
        let (Equations { physics, fits, inputs }, coupling) = (&mut self.equations, &self.current.coupling);
        let ((parameters, out), grid) = (inputs.parameters_and_row_scales(), &fits.grid);
        let parameters = Parameters { shift: 0.0, ..parameters };
        grid.links.zip(out, |cell, links, out, at| {
            let coefficients = forward::constant(&coupling.coefficients[cell]);
            let slopes = super::dual::jacobian(&cast(scales)[0], |q| {
                let point = super::physics::Point { q, gradient: [[0.0.into(); D]; N], coefficients };
                forward::rate(physics, At { grid, parameters, index: cell }, &point, &[0.0; N])
            });
            let mut sums: [f64; N] = std::array::from_fn(|i| grid.swept_volume(cell) * slopes[i][i].abs());
            for index in links.iter().map(|link| link.face()) {
                let sides = grid.sides(index).map(|point| coupling.coefficients[point]);
                let part = physics.conductance(At { grid, parameters, index }, sides, scales);
                (0..N).for_each(|i| sums[i] += grid.ring(index) * part[i]);
            }
            out[at] = std::array::from_fn(|i| scales[0] / (scales[i] * sums[i]));
        });
    }

    fn fits(&self) -> &dyn PointValues {
        &*self.equations.fits
    }

    fn shared_fits(&self) -> SharedFits {
        self.equations.fits.clone()
    }
}
