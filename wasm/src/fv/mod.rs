//! Finite volumes for any model: the grid, the fits that give values on its faces, and the kernel that a model's
//! pointwise functions make.

pub mod boundary_fit;
pub mod cell_fits;
mod coarsen;
pub mod doubles;
pub mod dual;
mod finder;
pub mod fit;
mod gaps;
pub mod gather;
pub mod generic;
pub mod grid;
pub mod interpolation;
pub mod kernel;
pub mod matrix;
mod pattern;
pub mod physics;
pub mod point_values;
mod reads;
pub mod revolution;
pub mod singles;
pub mod small;
pub mod stencils;
