//! The models' kernels, by the names that their set-ups in src/models give.

mod conduction;
mod incompressible;
mod populations;

use crate::foreign::Table;
use crate::fv::generic::Generic;
use crate::fv::kernel::Handle;
use conduction::Conduction;
use incompressible::{Flow, Scheme};
use wasm_bindgen::prelude::*;

/// `None` if memory has run out. A `Generic` takes the dimension, the numbers of unknowns and of carried values, and
/// that of a quadratic fit's monomials.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
pub unsafe fn create_kernel(name: &str, dimension: usize, table: *const usize) -> Option<Handle> {
    let create = match (name, dimension) {
        ("incompressible", 2) => Scheme::<2, 3, 5>::create,
        ("incompressible", 3) => Scheme::<3, 6, 9>::create,
        ("incompressible by duals", 2) => Generic::<Flow<2>, 2, 3, 3, 5>::create,
        ("incompressible by duals", 3) => Generic::<Flow<3>, 3, 4, 6, 9>::create,
        ("conduction", 2) => Generic::<Conduction, 2, 1, 2, 5>::create,
        ("conduction", 3) => Generic::<Conduction, 3, 1, 3, 9>::create,
        _ => panic!("no kernel has this name"),
    };
    // SAFETY: the contract of `foreign`.
    create(&mut unsafe { Table::open(table) }).map(Handle)
}
