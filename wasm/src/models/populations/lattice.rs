//! Lattices, as pairs of opposite velocities ±e.

use crate::fv::small::Vector;

/// A lattice of `P` pairs in `D` dimensions, besides the population at rest.
pub struct Lattice<const D: usize, const P: usize> {
    pub velocities: [Vector<D>; P],
    /// Of both members together.
    pub weights: [f64; P],
}

impl<const D: usize, const P: usize> Lattice<D, P> {
    /// The axes and the diagonals of each plane: D2Q9 or D3Q19. The weights make Σ W e e = I/3, and
    /// Σ W e e e e isotropic.
    pub const STANDARD: Self = {
        assert!(P == D * D);
        let mut lattice = Self { velocities: [[0.0; D]; P], weights: [1.0 / 18.0; P] };
        let mut pair = 0;
        while pair < P {
            let (i, j) = (pair / D, pair % D);
            lattice.velocities[pair][j] = if i < j { -1.0 } else { 1.0 };
            lattice.velocities[pair][i] = 1.0;
            if i == j {
                lattice.weights[pair] = (4 - D) as f64 / 9.0;
            }
            pair += 1;
        }
        lattice
    };
}
