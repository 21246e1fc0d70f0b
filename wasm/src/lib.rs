//! The loops of fvlbm over cells, rows and blocks. Decisions are made in TypeScript.
//!
//! Set-up code is kept in small functions, with `#[inline(never)]`. V8 optimises a hot function whole, on one
//! thread, and a large one would hold up the kernels for longer than a small solve takes.
//!
//! # Safety
//! Exports take raw pointers into the module's memory, and at once make slices of them, by the contract in foreign.rs.
//! The other unchecked code lies behind safe interfaces: in parallel.rs, heap.rs, simd.rs with simd/, rows.rs,
//! multigrid/links.rs, and doubles.rs, gather.rs and `SideWriter` in fv/. No export may panic on any numerical input.
#![cfg_attr(target_arch = "wasm32", feature(stdarch_wasm_atomic_wait))]

pub mod anderson;
pub mod block;
pub mod foreign;
pub mod fv;
pub mod groups;
pub mod heap;
pub mod mesher;
pub mod models;
pub mod multifrontal;
pub mod multigrid;
pub mod ordering;
pub mod parallel;
pub mod point_fit;
pub mod precond;
pub mod product;
pub mod rows;
pub mod simd;
#[cfg(test)]
mod testing;
pub mod trap;
pub mod vector;
