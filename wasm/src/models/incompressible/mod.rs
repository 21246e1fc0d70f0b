//! The default flow scheme (docs/method.md), whose unknowns are the pressure over the density and the velocity.
//!
//! `Flow` is the scheme as pointwise functions. `Scheme` is a kernel of the same equations whose derivatives are written
//! out, for speed (docs/development.md), and which also serves multigrid and shape derivatives.

mod adjoint;
mod arrow_matrix;
mod boundary;
mod compact_matrix;
mod damping;
mod flow;
mod moments;
mod residual;
mod scheme;
mod walls;

pub use boundary::Kind;
pub use flow::Flow;
pub use scheme::Scheme;

use crate::foreign::{Table, slice, slice_mut};
use crate::fv::doubles::{cast, cast_mut};
use crate::fv::kernel::Handle;
use crate::multigrid::Level;
use arrow_matrix::Units;
use std::any::Any;
use wasm_bindgen::prelude::*;

/// Runs the same code on the scheme of either dimension.
macro_rules! on_scheme {
    ($handle:expr, $scheme:ident => $code:expr) => {{
        let kernel: &dyn Any = &*$handle.0;
        match (kernel.downcast_ref::<Scheme<2, 3, 5>>(), kernel.downcast_ref::<Scheme<3, 6, 9>>()) {
            (Some($scheme), _) => $code,
            (_, Some($scheme)) => $code,
            _ => panic!("the kernel is of another model"),
        }
    }};
}

/// The finest level of a multigrid, whose ghosts are the cells up to `points`. `None` if memory has run out.
#[wasm_bindgen]
pub fn flow_level(kernel: &Handle, points: usize) -> Option<Level> {
    on_scheme!(kernel, s => s.multigrid_level(points))
}

/// This and the next two take the same `Units`.
#[wasm_bindgen]
pub fn flow_assemble_level(kernel: &Handle, level: &mut Level, area: f64, speed: f64) {
    on_scheme!(kernel, s => s.assemble_arrows(level, Units { area, speed }))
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
    on_scheme!(kernel, s => s.load_level(level, Units { area, speed }, transposed, cast(r)))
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
    on_scheme!(kernel, s => s.store_level(level, Units { area, speed }, transposed, cast_mut(z)))
}

/// Follows a residual and a `reverse`. The table holds that call's `Adjoint`, and then a `ShapeAdjoint`.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn flow_reverse_shape(kernel: &Handle, table: *const usize) {
    // SAFETY: the contract of `foreign`.
    let mut table = unsafe { Table::open(table) };
    on_scheme!(kernel, s => s.reverse_shape(&mut table))
}
