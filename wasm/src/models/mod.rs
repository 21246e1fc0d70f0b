//! The models' kernels, by the names that their set-ups in src/models give.

mod conduction;
mod gas;
mod incompressible;
mod populations;
mod transport;
mod two_fluids;

use crate::foreign::Table;
use crate::fv::generic::Generic;
use crate::fv::kernel::{Handle, SharedFits};
use conduction::Conduction;
use incompressible::{Flow2, Flow3, Scheme};
use transport::Scalar;
use two_fluids::TwoFluids;
use wasm_bindgen::prelude::*;

/// A `Generic` takes the dimension, and the numbers of unknowns, of carried values, of a quadratic fit's monomials and
/// of coefficients.
fn create(name: &str, dimension: usize, mut table: Table, fits: Option<SharedFits>) -> Option<Handle> {
    let create = match (name, dimension) {
        ("incompressible", 2) => Scheme::<2, 3, 5>::create,
        ("incompressible", 3) => Scheme::<3, 6, 9>::create,
        ("incompressible by duals", 2) => Flow2::create,
        ("incompressible by duals", 3) => Flow3::create,
        ("scalar", 2) => Generic::<Scalar, 2, 1, 2, 5, 3>::create,
        ("scalar", 3) => Generic::<Scalar, 3, 1, 3, 9, 3>::create,
        ("conduction", 2) => Generic::<Conduction, 2, 1, 2, 5>::create,
        ("conduction", 3) => Generic::<Conduction, 3, 1, 3, 9>::create,
        ("two fluids", 2) => TwoFluids::<2, 5, 6, 5>::create,
        ("two fluids", 3) => TwoFluids::<3, 6, 7, 9>::create,
        _ => panic!("no kernel has this name"),
    };
    create(&mut table, fits).map(Handle)
}

/// `None` if memory has run out.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn create_kernel(name: &str, dimension: usize, table: *const usize) -> Option<Handle> {
    // SAFETY: the contract of `foreign`.
    create(name, dimension, unsafe { Table::open(table) }, None)
}

/// The same on the grid and the fits of another kernel, whose arrays must outlast it.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn create_kernel_beside(
    name: &str,
    dimension: usize,
    table: *const usize,
    other: &Handle,
) -> Option<Handle> {
    // SAFETY: the contract of `foreign`.
    create(name, dimension, unsafe { Table::open(table) }, Some(other.0.shared_fits()))
}
