//! Quantities that are computed once to a solve: row scales, and point values from the cells' means.

use super::fit::{Fit, LADDER, Support};
use super::scheme::{Moments, Scheme};
use super::small::Vector;
use crate::parallel::{Shared, for_chunks};
use crate::rows::CHUNK;

impl<const D: usize, const P: usize, const K: usize> Scheme<D, P, K> {
    /// Makes each equation's residual about the change of velocity that would remove it.
    pub unsafe fn scale_rows(&self, speed: f64) {
        let (parameters, lengths) = (self.parameters(), self.lengths.shared());
        self.grid.links.for_each(|cell, links| unsafe {
            let (mut mass, mut momentum) = (0.0, parameters.inertia * self.grid.volume(cell));
            for link in links {
                let face = lengths.get(link.face());
                mass += face.area;
                momentum += face.area * (speed + parameters.viscosity * face.inverse_distance);
            }
            *self.inputs.row_scales.at(cell) = [1.0 / mass, 1.0 / momentum];
        });
    }

    /// Of the state that was last loaded.
    pub unsafe fn centre_values(&self, out: Shared<Moments<D>>) {
        let moments = self.current.moments.shared();
        self.stencils.centres.for_first(self.owned, |cell, weights| unsafe {
            // As differences from the cell's mean, so that a constant is exact.
            let own = *moments.get(cell);
            let difference = |point: u32| moments.get(point as usize).plus(-1.0, own);
            let sum = weights.iter().fold(own, |sum, term| sum.plus(term.weight, difference(term.point)));
            let stored = self.stencils.fit_centres.row(cell).iter().zip(self.stencils.fits.row(cell));
            *out.at(cell) =
                stored.fold(sum, |sum, (&weight, term)| sum.plus(weight.into(), difference(term.point)));
        });
    }

    pub unsafe fn interpolate(
        &self,
        (count, states): (usize, Shared<Moments<D>>),
        (starts, items): (Shared<u32>, Shared<u32>),
        offsets: Shared<Vector<D>>,
        out: Shared<Moments<D>>,
    ) {
        let (points, total) =
            (self.grid.cells + self.grid.boundary_faces(), unsafe { *starts.get(self.owned) } as usize);
        let targets =
            |cell: usize| unsafe { items.slice(*starts.get(cell) as usize..*starts.get(cell + 1) as usize) };
        for_chunks(self.owned, CHUNK, &|cells| {
            let (mut fit, mut regions, mut weights) = (Fit::<D, K>::default(), Vec::new(), Vec::new());
            for cell in cells.filter(|&cell| !targets(cell).is_empty()) {
                fit.gather(&self.grid, cell, Support::All, None);
                fit.factor(LADDER[self.stencils.rungs[cell] as usize]);
                let items = targets(cell).iter().map(|&item| item as usize);
                regions.clear();
                regions.extend(items.clone().map(|item| (unsafe { *offsets.get(item) }, [[0.0; D]; D])));
                weights.clear();
                fit.weights(&regions, &mut weights);
                for (item, weights) in items.zip(weights.chunks(fit.points.len())) {
                    for state in 0..count {
                        let value = |point: usize| unsafe { *states.get(state * points + point) };
                        let terms = fit.points.iter().zip(weights);
                        let sum = terms.fold(Moments::ZERO, |sum, (at, &w)| sum.plus(w, value(at.point)));
                        unsafe { *out.at(state * total + item) = sum };
                    }
                }
            }
        });
    }
}
