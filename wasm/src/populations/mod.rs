//! The schemes that keep every population, at a finite lattice speed. src/fvlbm/populations is their one caller.
#![allow(clippy::missing_safety_doc, clippy::undocumented_unsafe_blocks)]

mod cells;
mod dual;
mod jacobian;
mod kinetics;
mod lattice;
mod vertices;

use crate::flow::grid::Grid;
use crate::parallel::Shared;
use cells::Cells;
use jacobian::Matrix;
use kinetics::Kinetics;
use lattice::Lattice;
use std::ptr::read;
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
        match &$kernel.0 {
            AnyScheme::Polygons($scheme) => $code,
            AnyScheme::Polyhedra($scheme) => $code,
            AnyScheme::Vertices($scheme) => $code,
        }
    };
}

fn cast<T, U>(pointer: *mut T) -> Shared<U> {
    Shared(pointer.cast())
}

#[wasm_bindgen]
pub struct PopulationKernel(AnyScheme);

#[wasm_bindgen]
impl PopulationKernel {
    /// `layout` and `inputs` hold the fields of the grid's `Layout` and of `Inputs`. `None` if memory has run out.
    pub unsafe fn on_cells(
        dimension: usize,
        layout: *const u32,
        inputs: *const u32,
        upwind: bool,
    ) -> Option<Self> {
        unsafe fn build<const D: usize, const Q: usize>(
            kinetics: Kinetics<D, Q>,
            (layout, inputs, upwind): (*const u32, *const u32, bool),
        ) -> Option<Box<Cells<D, Q>>> {
            unsafe { Cells::new(kinetics, Grid::new(read(layout.cast()))?, read(inputs.cast()), upwind) }
                .map(Box::new)
        }
        Some(Self(match dimension {
            2 => AnyScheme::Polygons(unsafe { build(d2q9(), (layout, inputs, upwind)) }?),
            _ => AnyScheme::Polyhedra(unsafe { build(d3q19(), (layout, inputs, upwind)) }?),
        }))
    }

    /// `layout` holds the fields of the vertices' `Layout`.
    pub unsafe fn on_vertices(layout: *const u32) -> Option<Self> {
        Some(Self(AnyScheme::Vertices(Box::new(Vertices::new(d2q9(), unsafe { read(layout.cast()) })?))))
    }

    pub fn populations(&self) -> usize {
        on_scheme!(self, s => s.kinetics.weights.len())
    }

    /// The weights, then each component of the velocities.
    pub fn lattice(&self) -> *const f64 {
        on_scheme!(self, s => (&raw const s.kinetics).cast())
    }

    pub unsafe fn residual(&self, x: *mut f64, out: *mut f64, tau: f64) {
        on_scheme!(self, s => unsafe { s.residual(cast(x), cast(out), tau) })
    }

    /// `matrix` holds the fields of `Matrix`. The cell-vertex scheme has no Jacobian of its own.
    pub unsafe fn assemble(&self, x: *mut f64, matrix: *mut u32, tau: f64, inertia: f64, first_order: bool) {
        match &self.0 {
            AnyScheme::Polygons(s) => unsafe {
                s.assemble(cast(x), cast::<_, Matrix<_>>(matrix).get(0), (tau, inertia), first_order)
            },
            AnyScheme::Polyhedra(s) => unsafe {
                s.assemble(cast(x), cast::<_, Matrix<_>>(matrix).get(0), (tau, inertia), first_order)
            },
            AnyScheme::Vertices(_) => {}
        }
    }

    /// By cell or node: the density less 1, and the velocity. They last until the next call of any method.
    pub unsafe fn moments(&self, x: *mut f64) -> *const f64 {
        on_scheme!(self, s => {
            unsafe { s.load(cast(x)) };
            s.moments.as_ptr().cast()
        })
    }

    pub unsafe fn equilibrium(&self, moments: *mut f64, x: *mut f64) {
        on_scheme!(self, s => for at in 0..s.moments.len() {
            unsafe { *cast(x).at(at) = s.kinetics.equilibrium::<f64>(*cast(moments).get(at)) };
        })
    }

    pub unsafe fn boundary_fluxes(&self, x: *mut f64, out: *mut f64, tau: f64) {
        on_scheme!(self, s => unsafe { s.boundary_fluxes(cast(x), cast(out), tau) })
    }
}
