//! The schemes that keep every population, at a finite lattice speed. src/models/populations is their one caller.

mod cells;
mod jacobian;
mod kinetics;
mod lattice;
mod vertices;

use crate::foreign::{Table, slice, slice_mut};
use crate::fv::doubles::{cast, cast_mut, flat};
use crate::fv::matrix::Matrix;
use cells::Cells;
use kinetics::Kinetics;
use lattice::Lattice;
use vertices::Vertices;
use wasm_bindgen::prelude::*;

fn d2q9() -> Kinetics<2, 9> {
    Kinetics::of(Lattice::<2, 4>::STANDARD)
}

fn d3q19() -> Kinetics<3, 19> {
    Kinetics::of(Lattice::<3, 9>::STANDARD)
}

enum AnyScheme {
    Polygons(Box<Cells<2, 9>>),
    Polyhedra(Box<Cells<3, 19>>),
    Vertices(Box<Vertices<2, 9>>),
}

macro_rules! on_scheme {
    ($kernel:expr, $scheme:ident => $code:expr) => {
        match $kernel {
            AnyScheme::Polygons($scheme) => $code,
            AnyScheme::Polyhedra($scheme) => $code,
            AnyScheme::Vertices($scheme) => $code,
        }
    };
}

#[wasm_bindgen]
pub struct PopulationKernel(AnyScheme);

impl PopulationKernel {
    /// The length of a state, which holds every site of the grid, and that of `count` blocks of moments.
    fn lengths(&self, count: usize) -> [usize; 2] {
        on_scheme!(&self.0, s => [s.moments.len() * s.kinetics.weights.len(), count * (s.kinetics.velocities.len() + 1)])
    }
}

#[wasm_bindgen]
impl PopulationKernel {
    /// `None` if memory has run out.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn create(dimension: usize, on_vertices: bool, table: *const usize) -> Option<Self> {
        // SAFETY: the contract of `foreign`.
        let table = &mut unsafe { Table::open(table) };
        Some(Self(match (dimension, on_vertices) {
            (_, true) => AnyScheme::Vertices(Box::new(Vertices::new(d2q9(), table)?)),
            (2, _) => AnyScheme::Polygons(Box::new(Cells::new(d2q9(), table)?)),
            _ => AnyScheme::Polyhedra(Box::new(Cells::new(d3q19(), table)?)),
        }))
    }

    /// The weights of the populations, then each component of their velocities.
    pub fn lattice(&self, row: usize) -> *const f64 {
        on_scheme!(&self.0, s => row.checked_sub(1).map_or(&s.kinetics.weights, |k| &s.kinetics.velocities[k]).as_ptr())
    }

    /// `out` has this `length`, for the first sites.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn residual(&mut self, x: *const f64, out: *mut f64, length: usize, tau: f64) {
        // SAFETY: the contract of `foreign`.
        let (x, out) = unsafe { (slice(x, self.lengths(0)[0]), slice_mut(out, length)) };
        on_scheme!(&mut self.0, s => s.residual(cast(x), cast_mut(out), tau))
    }

    /// The cell-vertex scheme has no Jacobian of its own.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn assemble(
        &mut self,
        x: *const f64,
        matrix: *const usize,
        tau: f64,
        c: f64,
        first_order: bool,
    ) {
        // SAFETY: the contract of `foreign`.
        let (x, table) = unsafe { (slice(x, self.lengths(0)[0]), &mut Table::open(matrix)) };
        match &mut self.0 {
            AnyScheme::Polygons(s) => s.assemble(cast(x), Matrix::read(table), [tau, c], first_order),
            AnyScheme::Polyhedra(s) => s.assemble(cast(x), Matrix::read(table), [tau, c], first_order),
            AnyScheme::Vertices(_) => {}
        }
    }

    /// By site: the density less 1, and the velocity. They last until the next call of any method.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn moments(&mut self, x: *const f64) -> *const f64 {
        // SAFETY: the contract of `foreign`.
        let x = unsafe { slice(x, self.lengths(0)[0]) };
        on_scheme!(&mut self.0, s => {
            s.load(cast(x));
            flat(&s.moments).as_ptr()
        })
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn equilibrium(&self, sites: usize, moments: *const f64, x: *mut f64) {
        let populations = on_scheme!(&self.0, s => s.kinetics.weights.len());
        // SAFETY: the contract of `foreign`.
        let (moments, x) =
            unsafe { (slice(moments, self.lengths(sites)[1]), slice_mut(x, sites * populations)) };
        on_scheme!(&self.0, s => for (f, &moments) in cast_mut(x).iter_mut().zip(cast(moments)) {
            *f = s.kinetics.equilibrium::<f64>(moments);
        })
    }

    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn boundary_fluxes(&mut self, x: *const f64, out: *mut f64, tau: f64) {
        let [size, length] = self.lengths(on_scheme!(&self.0, s => s.boundary_faces()));
        // SAFETY: the contract of `foreign`.
        let (x, out) = unsafe { (slice(x, size), slice_mut(out, length)) };
        on_scheme!(&mut self.0, s => s.boundary_fluxes(cast(x), cast_mut(out), tau))
    }
}
