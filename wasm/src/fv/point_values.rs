//! The values of the cells' fits away from the faces: at their centres, for results, and at any point, for finer grids.

use super::fit::{Fit, LADDER, Support};
use super::interpolation::Interpolation;
use crate::parallel::for_parts;
use crate::rows::CHUNK;

/// States hold `width` numbers to a point.
pub trait PointValues {
    /// By owned cell.
    fn centre_values(&self, width: usize, state: &[f64], out: &mut [f64]);

    /// The transpose, which adds to `sums`.
    fn scatter_centres(&self, width: usize, weights: &[f64], sums: &mut [f64]);

    /// Item k of `out` gets the value of the fit of `cells[k]`, at item k of `offsets` from its centre. The cells ascend.
    fn interpolate(&self, width: usize, state: &[f64], cells: &[u32], offsets: &[f64], out: &mut [f64]);

    /// Sets bit 0 for each point that an owned cell's interior faces read, and bit 1 for each that its boundary faces read.
    fn mark_stencils(&self, marks: &mut [u8]);
}

impl<const D: usize, const K: usize> Interpolation<D, K> {
    pub fn refit(&self, fit: &mut Fit<D, K>, cell: usize) {
        fit.gather(&self.grid, cell, Support::All, None);
        fit.factor(LADDER[self.stencils.rungs[cell] as usize]);
    }
}

impl<const D: usize, const K: usize> PointValues for Interpolation<D, K> {
    fn centre_values(&self, width: usize, state: &[f64], out: &mut [f64]) {
        let stencils = &self.stencils;
        for_parts(out, width * CHUNK, |first, part| {
            for (cell, sum) in (first / width..).zip(part.chunks_mut(width)) {
                let own = &state[cell * width..][..width];
                sum.iter_mut().zip(own).for_each(|(sum, own)| *sum = own + 0.0);
                let stored = stencils.fit_centres.row(cell).iter().zip(stencils.fits.row(cell));
                let terms = stencils.centres.row(cell).iter().map(|term| (term.point, term.weight));
                for (point, weight) in terms.chain(stored.map(|(&weight, term)| (term.point, weight.into())))
                {
                    // As differences from the cell's mean, so that a constant is exact.
                    let other = &state[point as usize * width..][..width];
                    (0..width).for_each(|k| sum[k] += weight * (other[k] - own[k]));
                }
            }
        });
    }

    fn scatter_centres(&self, width: usize, seeds: &[f64], sums: &mut [f64]) {
        let (mut fit, mut weights) = (Fit::<D, K>::default(), Vec::new());
        for (cell, seed) in seeds.chunks(width).enumerate().filter(|(_, seed)| seed.iter().any(|&s| s != 0.0))
        {
            self.refit(&mut fit, cell);
            weights.clear();
            fit.weights(&[([0.0; D], [[0.0; D]; D])], &mut weights);
            for (at, weight) in fit.points.iter().zip(&weights) {
                (0..width).for_each(|k| sums[at.point * width + k] += weight * seed[k]);
            }
        }
    }

    fn interpolate(&self, width: usize, state: &[f64], cells: &[u32], offsets: &[f64], out: &mut [f64]) {
        let offsets = offsets.as_chunks::<D>().0;
        for_parts(out, 4 * width * CHUNK, |first, part| {
            let (mut fit, mut regions, mut weights) = (Fit::<D, K>::default(), Vec::new(), Vec::new());
            let (mut item, count) = (first / width, part.len() / width);
            let mut sums = part.chunks_mut(width);
            for same in cells[item..][..count].chunk_by(|a, b| a == b) {
                self.refit(&mut fit, same[0] as usize);
                regions.clear();
                regions.extend(offsets[item..][..same.len()].iter().map(|&offset| (offset, [[0.0; D]; D])));
                item += same.len();
                weights.clear();
                fit.weights(&regions, &mut weights);
                for (weights, sum) in weights.chunks(fit.points.len()).zip(&mut sums) {
                    for (k, sum) in sum.iter_mut().enumerate() {
                        let terms = fit.points.iter().zip(weights);
                        *sum =
                            terms.fold(0.0, |sum, (at, weight)| sum + weight * state[at.point * width + k]);
                    }
                }
            }
        });
    }

    fn mark_stencils(&self, marks: &mut [u8]) {
        let (grid, stencils) = (&self.grid, &self.stencils);
        for face in (0..grid.faces).filter(|&face| grid.sides(face).iter().any(|&point| point < self.owned)) {
            let (bit, stencil) = match face.checked_sub(grid.interior_faces) {
                None => (1, stencils.interior.row(face)),
                Some(b) => (2, stencils.boundary.row(b)),
            };
            let points = stencil.iter().map(|entry| entry.point as usize).chain(grid.sides(face));
            points.for_each(|point| marks[point] |= bit);
        }
        stencils.fits.in_order(|_, row| row.iter().for_each(|term| marks[term.point as usize] |= 1));
        stencils.slopes.in_order(|_, row| row.iter().for_each(|slope| marks[slope.point as usize] |= 1));
    }
}
