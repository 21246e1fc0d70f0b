//! The kernel of a model's pointwise functions. Doubles give the residual, and dual numbers its derivatives. The fits
//! are linear, so they take a change of state as they take a state.

mod compact;
mod forward;
mod reverse;

use super::doubles::{cast, cast_mut, flat};
use super::dual::Dual;
use super::grid::{Grid, Layout};
use super::interpolation::{Interpolation, Sides};
use super::kernel::{Adjoint, Inputs, Kernel, Mode, Stage};
use super::matrix::Matrix;
use super::physics::{At, Gradient, Physics};
use super::point_values::PointValues;
use crate::foreign::{Foreign, Table};
use crate::heap;
use crate::parallel::fill;
use crate::rows::CHUNK;
use forward::Number;

/// What an evaluation finds: values, or in `Mode::Tangent` their changes.
struct Arrays<const D: usize, const N: usize, const C: usize> {
    /// By point.
    values: Vec<[f64; N]>,
    gradients: Vec<Gradient<f64, D, N>>,
    carried: Vec<[f64; C]>,
    /// By face: the mean and the jump.
    faces: Vec<[[f64; N]; 2]>,
    /// By face, at the base state alone.
    face_carried: Vec<[f64; C]>,
}

/// What no evaluation changes.
struct Equations<P, const D: usize, const N: usize, const C: usize, const K: usize> {
    physics: P,
    fits: Interpolation<D, K>,
    inputs: Inputs<[f64; N]>,
}

/// What each evaluation overwrites, whatever its mode.
struct Scratch<const N: usize, const C: usize> {
    side_values: Sides<[f64; N]>,
    side_carried: Sides<[f64; C]>,
    fluxes: Vec<[f64; N]>,
    face_states: Foreign<f64>,
}

pub struct Generic<P, const D: usize, const N: usize, const C: usize, const K: usize> {
    equations: Equations<P, D, N, C, K>,
    current: Arrays<D, N, C>,
    base: Arrays<D, N, C>,
    scratch: Scratch<N, C>,
}

impl<P: Physics<D, N, C>, const D: usize, const N: usize, const C: usize, const K: usize>
    Generic<P, D, N, C, K>
{
    /// `None` if memory has run out.
    pub fn create(table: &mut Table) -> Option<Box<dyn Kernel>> {
        let (grid, owned) = (Grid::new(Layout::read(table))?, table.count());
        let (inputs, face_states) = Inputs::read(table, &grid, owned);
        let (physics, points, faces) = (P::new(&grid, table)?, grid.points(), grid.faces);
        let fits = Interpolation::<D, K>::new(grid, owned)?;
        let arrays = |kept: usize| {
            Some(Arrays {
                values: heap::filled(points, [0.0; N])?,
                gradients: heap::filled(points, [[0.0; D]; N])?,
                carried: heap::filled(points, [0.0; C])?,
                faces: heap::filled(faces, [[0.0; N]; 2])?,
                face_carried: heap::filled(kept, [0.0; C])?,
            })
        };
        let fluxes = heap::filled(faces, [0.0; N])?;
        let scratch =
            Scratch { side_values: fits.sides()?, side_carried: fits.sides()?, fluxes, face_states };
        let equations = Equations { physics, fits, inputs };
        Some(Box::new(Self { equations, current: arrays(0)?, base: arrays(faces)?, scratch }))
    }
}

impl<P, const D: usize, const N: usize, const C: usize, const K: usize> Equations<P, D, N, C, K> {
    #[inline(always)]
    fn at(&self, index: usize) -> At<'_, D> {
        At { grid: &self.fits.grid, parameters: self.inputs.parameters(), index }
    }
}

impl<P: Physics<D, N, C>, const D: usize, const N: usize, const C: usize, const K: usize> Kernel
    for Generic<P, D, N, C, K>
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
            Stage::Carried => flat(&arrays.carried),
            Stage::Fluxes => flat(&self.scratch.fluxes),
        }
    }

    fn storage(&self, mode: Mode, x: &[f64], out: &mut [f64]) {
        let (Equations { physics, inputs, .. }, x) = (&self.equations, cast::<_, [f64; N]>(x));
        fill(cast_mut(out), 8 * CHUNK, |cell| match mode {
            Mode::Tangent => Dual::parts(
                physics.storage(inputs.parameters(), Dual::lift(|| &self.base.values[cell], &x[cell])),
            ),
            _ => physics.storage(inputs.parameters(), x[cell]),
        });
    }

    fn reverse(&mut self, work: &mut Table, y: &[f64], out: &mut [f64]) {
        let mut work = Adjoint::read(work, &self.equations.fits.grid);
        self.equations.reverse(&self.base, &mut work, (&mut self.current, cast(y)));
        out.copy_from_slice(&flat(&work.values)[..y.len()]);
    }

    fn assemble(&self, matrix: &mut Table, upwinding: f64) {
        Matrix::read(matrix).fill(&|cell, row| self.equations.assemble_row(&self.base, upwinding, cell, row));
    }

    fn scale_rows(&mut self, scales: &[f64]) {
        let Equations { physics, fits, inputs } = &mut self.equations;
        scale_rows(physics, &fits.grid, inputs, scales);
    }

    fn fits(&self) -> &dyn PointValues {
        &self.equations.fits
    }
}

/// w = 1/(c V ∂storage/∂q + Σ conductance), with the storage's slope at the variables' own sizes. Those sizes also
/// bring every row to the unit of the first.
fn scale_rows<const D: usize, const N: usize, const C: usize>(
    physics: &impl Physics<D, N, C>,
    grid: &Grid<D>,
    inputs: &mut Inputs<[f64; N]>,
    scales: &[f64],
) {
    let (parameters, out) = inputs.parameters_and_row_scales();
    let slopes = super::dual::jacobian(&cast(scales)[0], |q| physics.storage(parameters, q));
    grid.links.zip(out, |cell, links, out, at| {
        let mut sums: [f64; N] =
            std::array::from_fn(|i| parameters.bdf_coefficient * grid.volume(cell) * slopes[i][i].abs());
        for link in links {
            let part = physics.conductance(At { grid, parameters, index: link.face() }, scales);
            (0..N).for_each(|i| sums[i] += part[i]);
        }
        out[at] = std::array::from_fn(|i| scales[0] / (scales[i] * sums[i]));
    });
}
