//! The default flow scheme (docs/method.md), whose unknowns are the pressure over the density and the velocity.
//!
//! `Flow` is the scheme as pointwise functions, for any `Medium` and round an axis too. `Scheme` is a kernel for a plain
//! fluid whose derivatives are written out, for speed (docs/development.md), and which also gives shape derivatives.

mod adjoint;
mod arrow_matrix;
mod boundary;
mod compact_matrix;
mod damping;
mod flow;
mod medium;
mod moments;
mod residual;
mod scheme;
mod walls;

pub use boundary::{Kind, boundary_gradient, boundary_values, velocity_head};
pub use damping::{DIFFUSIVE_ESCAPE, Lengths, PRESSURE, RESOLVED, VISCOUS, entering, flux_mass, upwinding};
pub use flow::Flow;
pub use moments::Moments;
pub use scheme::Scheme;

use crate::foreign::{Table, slice, slice_mut};
use crate::fv::doubles::{cast, cast_mut};
use crate::fv::generic::Generic;
use crate::fv::kernel::Handle;
use crate::multigrid::Level;
use arrow_matrix::Units;
use compact_matrix::Compact;
use std::any::Any;
use wasm_bindgen::prelude::*;

pub type Flow2 = Generic<Flow<2>, 2, 3, 3, 5, 4>;
pub type Flow3 = Generic<Flow<3>, 3, 4, 6, 9, 5>;

fn plane_matrix(kernel: &dyn Any) -> Option<Compact<'_, 2>> {
    let generic =
        kernel.downcast_ref::<Flow2>().map(Flow2::base_state).map(|(flow, base)| flow.compact(&base));
    generic.or_else(|| kernel.downcast_ref::<Scheme<2, 3, 5>>().map(Scheme::compact))
}

fn space_matrix(kernel: &dyn Any) -> Option<Compact<'_, 3>> {
    let generic =
        kernel.downcast_ref::<Flow3>().map(Flow3::base_state).map(|(flow, base)| flow.compact(&base));
    generic.or_else(|| kernel.downcast_ref::<Scheme<3, 6, 9>>().map(Scheme::compact))
}

/// Runs the same code on whichever of two options there is, one for each dimension.
macro_rules! on_either {
    ($plane:expr, $space:expr, $own:ident => $code:expr) => {
        match ($plane, $space) {
            (Some($own), _) => $code,
            (_, Some($own)) => $code,
            _ => panic!("the kernel is of another model"),
        }
    };
}

macro_rules! on_matrix {
    ($handle:expr, $own:ident => $code:expr) => {
        on_either!(plane_matrix(&*$handle.0), space_matrix(&*$handle.0), $own => $code)
    };
}

/// The finest level of a multigrid, whose ghosts are the cells up to `points`. `None` if memory has run out.
#[wasm_bindgen]
pub fn flow_level(kernel: &Handle, points: usize) -> Option<Level> {
    on_matrix!(kernel, s => s.multigrid_level(points))
}

/// This and the next two take the same `Units`.
#[wasm_bindgen]
pub fn flow_assemble_level(kernel: &Handle, level: &mut Level, area: f64, speed: f64) {
    on_matrix!(kernel, s => s.assemble_arrows(level, Units { area, speed }))
}

/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn flow_load_level(
    kernel: &Handle,
    level: &mut Level,
    area: f64,
    speed: f64,
    transposed: bool,
    r: *const f64,
) {
    // SAFETY: the contract of `foreign`.
    let r = unsafe { slice(r, kernel.0.size()) };
    on_matrix!(kernel, s => s.load_level(level, Units { area, speed }, transposed, cast(r)))
}

/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn flow_store_level(
    kernel: &Handle,
    level: &Level,
    area: f64,
    speed: f64,
    transposed: bool,
    z: *mut f64,
) {
    // SAFETY: the contract of `foreign`.
    let z = unsafe { slice_mut(z, kernel.0.size()) };
    on_matrix!(kernel, s => s.store_level(level, Units { area, speed }, transposed, cast_mut(z)))
}

/// Follows a residual and a `reverse`. The table holds that call's `Adjoint`, and then a `ShapeAdjoint`.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn flow_reverse_shape(kernel: &Handle, table: *const usize) {
    // SAFETY: the contract of `foreign`.
    let mut table = unsafe { Table::open(table) };
    let kernel: &dyn Any = &*kernel.0;
    let (plane, space) = (kernel.downcast_ref::<Scheme<2, 3, 5>>(), kernel.downcast_ref::<Scheme<3, 6, 9>>());
    on_either!(plane, space, s => s.reverse_shape(&mut table))
}
