//! Two fluids that do not mix (docs/two-fluids-method.md). src/models/two-fluids/equations.ts is the caller.
//!
//! A cell has the `N` unknowns (p, u, d, k), and the fits take `W` values: those and the fraction c.

mod balance;
mod boundary;
mod cell;
mod face;
mod matrix;
mod medium;
mod passes;

use super::incompressible::{Flow, Kind};
use crate::foreign::{Foreign, Table};
use crate::fv::doubles::{cast, cast_mut, flat, zeroed};
use crate::fv::dual::Dual;
use crate::fv::generic::Number;
use crate::fv::interpolation::{Interpolation, Sides};
use crate::fv::kernel::{Inputs, Kernel, Mode, SharedFits, Stage};
use crate::fv::matrix::Matrix;
use crate::fv::point_values::PointValues;
use crate::fv::small::{Tensor, Vector, plus, scaled};
use crate::fv::stencils::{Scratch, Weight};
use crate::heap;
use crate::parallel::fill;
use crate::rows::{CHUNK, Rows};
use crate::simd::Doubles;
use boundary::{Condition, Surface, fit_even};
use cell::{Site, row_scales};
use face::Shape;
use matrix::Compact;
use medium::{Medium, block, velocity};
use std::sync::Arc;

/// What a point gives its faces, besides its values. src/models/two-fluids/equations.ts reads the first two.
#[derive(Clone, Copy)]
#[repr(C)]
struct Local<const D: usize> {
    /// ∇u, ∇d and ∇k.
    strain: Tensor<D>,
    slopes: Vector<D>,
    bends: Vector<D>,
    /// Ψ and Y.
    potentials: [f64; 2],
}

// SAFETY: it consists of doubles, in order.
unsafe impl<const D: usize> Doubles for Local<D> {}

/// What an evaluation finds: values, or in `Mode::Tangent` their changes.
struct Arrays<const D: usize, const N: usize, const W: usize> {
    /// By point.
    values: Vec<[f64; N]>,
    fitted: Vec<[f64; W]>,
    locals: Vec<Local<D>>,
    /// The fractions and the coefficients, if other kernels or any law need them.
    arguments: Foreign<f64>,
    coefficients: Foreign<[f64; N]>,
    /// By face: the mean and the jump.
    faces: Vec<[[f64; W]; 2]>,
    /// By interior face: ∇d.
    face_slopes: Vec<Vector<D>>,
    /// The values of φ, by cell and by face. A tangent has none of its own.
    cell_steps: Vec<f64>,
    face_steps: Vec<f64>,
    /// By cell: Σ flux and Σ c S, at the base state alone.
    sums: Vec<([f64; N], Vector<D>)>,
}

/// What no evaluation changes.
struct Equations<const D: usize, const N: usize, const K: usize> {
    fits: Arc<Interpolation<D, K>>,
    inputs: Inputs<[f64; N]>,
    flow: Flow<D>,
    shapes: Vec<Shape<D>>,
    sites: Vec<Site<D>>,
    /// By boundary face: see `fit_even`.
    evens: Rows<Weight>,
    surfaces: Foreign<Surface>,
    /// By cell: the fraction by which its rows are scaled, its `Cell::bias`, and its territory.
    references: Foreign<f64>,
    biases: Foreign<f64>,
    territories: Foreign<i32>,
}

/// What each evaluation overwrites, whatever its mode.
struct Results<const D: usize, const N: usize, const W: usize> {
    sides: Sides<[f64; W]>,
    /// ∇d by point, alone, as the fits take it.
    slopes: Vec<Vector<D>>,
    side_slopes: Sides<Vector<D>>,
    fluxes: Vec<[f64; N]>,
    stabilising_fluxes: Foreign<f64>,
}

pub struct TwoFluids<const D: usize, const N: usize, const W: usize, const K: usize> {
    equations: Equations<D, N, K>,
    current: Arrays<D, N, W>,
    base: Arrays<D, N, W>,
    results: Results<D, N, W>,
}

impl<const D: usize, const N: usize, const K: usize> Equations<D, N, K> {
    #[inline(never)]
    fn read(table: &mut Table, fits: Arc<Interpolation<D, K>>, inputs: Inputs<[f64; N]>) -> Option<Self> {
        let grid = &fits.grid;
        let flow = Flow::read(grid, table)?;
        let (widths, positions): (Foreign<f64>, Foreign<Vector<D>>) =
            (table.array(grid.cells), table.array(grid.cells));
        let steepenings: Foreign<f64> = table.array(grid.cells);
        let shapes = heap::tabulated(grid.faces, &|face| Shape {
            normal: grid.normal(face),
            step: plus(
                grid.offsets(face)[0],
                -1.0,
                if grid.tag(face).is_none() { grid.offsets(face)[1] } else { [0.0; D] },
            ),
            lengths: flow.lengths[face],
            ring: grid.ring(face),
            width: grid.sides(face).iter().map(|&point| 0.5 * widths[grid.cell_of(point)]).sum(),
            sides: grid.sides[face],
        })?;
        let sites = heap::tabulated(grid.cells, &|cell| {
            let (volume, turned) = (grid.swept_volume(cell), grid.revolution());
            let faces = || grid.links.row(cell).iter().map(|link| &shapes[link.face()]);
            Site {
                volume,
                width: widths[cell],
                steepening: steepenings[cell],
                position: positions[cell],
                opening: turned.map_or([0.0; D], |turned| scaled(volume, turned.spreading[cell])),
                hoop: turned.map_or(0.0, |turned| 2.0 / turned.radii[cell].powi(2)),
                surface: faces().map(|face| face.ring * face.lengths.area).sum(),
                conductance: faces()
                    .map(|face| face.ring * face.lengths.area * face.lengths.inverse_distance)
                    .sum(),
            }
        })?;
        let evens = Rows::build(grid.boundary_faces(), |b, scratch: &mut Scratch<D, K>, row| {
            if !fits.stencils.boundary.row(b).is_empty() {
                fit_even(grid, grid.interior_faces + b, scratch, row);
            }
        })?;
        let surfaces = table.array(grid.boundary_faces());
        let (references, biases, territories) =
            (table.array(grid.cells), table.array(grid.cells), table.array(grid.cells));
        Some(Self { fits, inputs, flow, shapes, sites, evens, surfaces, references, biases, territories })
    }

    fn medium(&self) -> Medium<D> {
        Medium::of(self.inputs.parameters())
    }

    #[inline(always)]
    fn condition(&self, b: usize) -> Condition<'_, D, N> {
        let grid = &self.fits.grid;
        Condition {
            kind: Kind::from_tag(grid.tags[b]),
            surface: self.surfaces[b],
            imposed: &self.inputs.imposed[b],
            shape: &self.shapes[grid.interior_faces + b],
        }
    }
}

impl<const D: usize, const N: usize, const W: usize, const K: usize> TwoFluids<D, N, W, K> {
    /// From a table like that which `Generic::create` takes. `None` if memory has run out.
    pub fn create(table: &mut Table, shared: Option<SharedFits>) -> Option<Box<dyn Kernel>> {
        let fits = Interpolation::read(table, shared)?;
        let (inputs, stabilising_fluxes) = Inputs::read(table, &fits.grid, fits.owned);
        let equations = Equations::read(table, fits, inputs)?;
        let grid = &equations.fits.grid;
        let (points, coupled) = (grid.points(), table.count() * grid.points());
        let mut arrays = |kept: usize| {
            let (arguments, coefficients, _carriers) =
                (table.array(coupled), table.array(coupled), table.array::<f64>(0));
            Some(Arrays {
                values: heap::filled(points, [0.0; N])?,
                fitted: heap::filled(points, [0.0; W])?,
                locals: heap::filled(points, zeroed())?,
                arguments,
                coefficients,
                faces: heap::filled(grid.faces, [[0.0; W]; 2])?,
                face_slopes: heap::filled(grid.interior_faces, [0.0; D])?,
                cell_steps: heap::filled(grid.cells, 0.0)?,
                face_steps: heap::filled(grid.faces, 0.0)?,
                sums: heap::filled(kept, ([0.0; N], [0.0; D]))?,
            })
        };
        let (current, base) = (arrays(0)?, arrays(equations.fits.owned)?);
        let results = Results {
            slopes: heap::filled(points, [0.0; D])?,
            side_slopes: equations.fits.sides()?,
            sides: equations.fits.sides()?,
            fluxes: heap::filled(grid.faces, [0.0; N])?,
            stabilising_fluxes,
        };
        Some(Box::new(Self { equations, current, base, results }))
    }
}

impl<const D: usize, const N: usize, const W: usize, const K: usize> Kernel for TwoFluids<D, N, W, K> {
    fn size(&self) -> usize {
        self.equations.fits.owned * N
    }

    fn run(&mut self, mode: Mode, stage: Stage, state: &mut [f64]) {
        let Self { equations, current, base, results } = self;
        match mode {
            Mode::Base => equations.run::<f64, W>(stage, base, current, results, cast_mut(state)),
            Mode::Value => equations.run::<f64, W>(stage, current, base, results, cast_mut(state)),
            Mode::Tangent => equations.run::<Dual, W>(stage, current, base, results, cast_mut(state)),
        }
    }

    fn buffer(&self, mode: Mode, stage: Stage) -> &[f64] {
        let arrays = if mode == Mode::Base { &self.base } else { &self.current };
        match stage {
            Stage::Cells => flat(&arrays.values),
            Stage::Boundary => flat(&arrays.fitted),
            Stage::Gradients | Stage::Carried => flat(&arrays.locals),
            Stage::Arguments => &arrays.arguments,
            Stage::Fluxes => flat(&self.results.fluxes),
        }
    }

    /// u, d, and c in the last place.
    fn storage(&self, mode: Mode, x: &[f64], out: &mut [f64]) {
        let (medium, x) = (self.equations.medium(), cast::<_, [f64; N]>(x));
        fill(cast_mut::<_, [f64; N]>(out), 4 * CHUNK, |cell| {
            let (d, width) = (x[cell][D + 1], self.equations.sites[cell].width);
            let fraction = match mode {
                Mode::Tangent => Dual::parts(medium.profile(Dual(0.0, d), self.base.cell_steps[cell], width)),
                _ => medium.profile(d, medium.step(d, width), width),
            };
            block(0.0, velocity::<f64, D, N>(&x[cell]), [d, fraction[1]])
        });
    }

    fn assemble(&self, matrix: &mut Table, upwinding: f64) {
        let medium = self.equations.medium();
        let compact = Compact { equations: &self.equations, medium: &medium, base: &self.base, upwinding };
        Matrix::read(matrix).fill(&|cell, row| compact.fill_row(cell, row));
    }

    /// The sizes are among the parameters.
    fn scale_rows(&mut self, _: &[f64]) {
        let (medium, Equations { inputs, sites, references, .. }) =
            (self.equations.medium(), &mut self.equations);
        fill(&mut inputs.row_scales, 4 * CHUNK, |cell| row_scales(&medium, &sites[cell], references[cell]));
    }

    fn fits(&self) -> &dyn PointValues {
        &*self.equations.fits
    }

    fn shared_fits(&self) -> SharedFits {
        self.equations.fits.clone()
    }
}
