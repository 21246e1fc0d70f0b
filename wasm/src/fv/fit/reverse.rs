//! The derivative of a fit's value with respect to the geometry, for fixed data, neighbours and rung.
//!
//! With monomials mⱼ, weights ωⱼ and data dⱼ (less that of the cell), the coefficients a and the multipliers η
//! solve N a + Cᵀη = Σ ωⱼ dⱼ mⱼ and C a = d on the matched neighbours. The value is m·a. With z and μ from the
//! same system for the right-hand side (m, 0), and the misfits rⱼ = dⱼ − mⱼ·a, its derivatives are
//!
//! ```text
//! ∂/∂m = a        ∂/∂mⱼ = (ωⱼ rⱼ − ηⱼ) z − (ωⱼ mⱼ·z + μⱼ) a        ∂/∂ωⱼ = rⱼ mⱼ·z
//! ```

use super::{Fit, Frame, MATCHED, Mirror, NEAR, Region, rounding_map, trust};
use crate::fv::grid::Grid;
use crate::fv::small::*;
use std::array::from_fn;

/// Derivatives, summed over the values that are taken from one fit.
pub struct FitAdjoint<const D: usize, const K: usize> {
    samples: Vec<(Vector<K>, f64)>,
    data: Vec<f64>,
    map: Tensor<D>,
    own_second_moment: Tensor<D>,
    mirror: Mirror<D>,
}

impl<const D: usize, const K: usize> Default for FitAdjoint<D, K> {
    fn default() -> Self {
        Self {
            samples: Vec::new(),
            data: Vec::new(),
            map: [[0.0; D]; D],
            own_second_moment: [[0.0; D]; D],
            mirror: Mirror { normal: [0.0; D], offset: [0.0; D] },
        }
    }
}

/// A B
fn product<const D: usize>(a: Tensor<D>, b: Tensor<D>) -> Tensor<D> {
    times_transposed(a, transposed(b))
}

impl<const D: usize, const K: usize> Frame<D, K> {
    fn reverse_monomials(
        &self,
        region: Region<D>,
        adjoint: Vector<K>,
        sums: &mut FitAdjoint<D, K>,
    ) -> Region<D> {
        let (offset, second_moment) = self.doubled(region);
        let (mut second, mut k) = ([[0.0; D]; D], D);
        for i in 0..D {
            for j in 0..=i {
                second[i][j] = adjoint[k] * if i == j { 1.0 } else { std::f64::consts::FRAC_1_SQRT_2 };
                second[j][i] = second[i][j];
                k += 1;
            }
        }
        let x = plus(from_fn(|i| adjoint[i]), 2.0, times(second, times(self.map, offset)));
        let (mapped, turned) = (product(second, self.map), transposed(self.map));
        let excess = plus_tensor(second_moment, -1.0, self.own_second_moment);
        sums.map = plus_outer(plus_tensor(sums.map, 2.0, product(mapped, excess)), x, offset);
        let by_second_moment = product(turned, mapped);
        sums.own_second_moment = plus_tensor(sums.own_second_moment, -1.0, by_second_moment);
        self.reverse_doubled(region, (times(turned, x), by_second_moment), sums)
    }

    fn reverse_doubled(
        &self,
        region: Region<D>,
        adjoint: Region<D>,
        sums: &mut FitAdjoint<D, K>,
    ) -> Region<D> {
        self.mirror.map_or(adjoint, |(mirror, _)| mirror.reverse(region, adjoint, &mut sums.mirror))
    }
}

impl<const D: usize, const K: usize> Fit<D, K> {
    /// Solves N a + Cᵀη = rhs and C a = matched.
    fn solve_constrained(
        &self,
        rhs: Vector<K>,
        matched: impl Fn(usize) -> f64,
    ) -> (Vector<K>, Vector<MATCHED>) {
        let free = self.normal_equations.as_ref().map_or([0.0; K], |normal| normal.solve(rhs));
        let Some((schur, solved)) = &self.constraints else { return (free, [0.0; MATCHED]) };
        let gap = |i: usize| if i < self.first_ring { dot(self.sample(i).0, free) - matched(i) } else { 0.0 };
        let multipliers = schur.solve(from_fn(gap));
        ((0..self.first_ring).fold(free, |a, i| plus(a, -multipliers[i], solved[i])), multipliers)
    }

    /// Takes in the fit's mean over a region, for `data` by point. Returns the adjoints of that region.
    pub fn reverse(
        &self,
        region: Region<D>,
        data: impl Fn(usize) -> f64,
        sums: &mut FitAdjoint<D, K>,
    ) -> Region<D> {
        let Some(frame) = &self.frame else { return ([0.0; D], [[0.0; D]; D]) };
        let own = data(self.points[0].point);
        sums.data.clear();
        sums.data.extend(self.points[1..].iter().map(|neighbour| data(neighbour.point) - own));
        sums.samples.resize(sums.data.len(), ([0.0; K], 0.0));
        let samples = (0..sums.data.len()).map(|j| self.sample(j));
        let terms = samples.clone().zip(&sums.data);
        let rhs = terms.fold([0.0; K], |sum, ((row, weight), &d)| plus(sum, weight * d, row));
        let (a, eta) = self.solve_constrained(rhs, |i| sums.data[i]);
        let (z, mu) =
            self.solve_constrained(frame.monomials(&[region]).map(|pair| pair.to_array()[0]), |_| 0.0);
        for (j, ((row, weight), sum)) in samples.zip(&mut sums.samples).enumerate() {
            let (misfit, along) = (sums.data[j] - dot(row, a), dot(row, z));
            let (eta, mu) = if j < MATCHED { (eta[j], mu[j]) } else { (0.0, 0.0) };
            sum.0 = plus(plus(sum.0, weight * misfit - eta, z), -(weight * along + mu), a);
            sum.1 += misfit * along;
        }
        frame.reverse_monomials(region, a, sums)
    }

    /// Empties `sums`. `visit` gets a point, and parts of the adjoints of the way to it, of its second moment and of its
    /// cell's surface. Returns the adjoint of the mirror's normal or of the `flat` direction, which must be that of `gather`.
    pub fn finish_reverse(
        &self,
        grid: &Grid<D>,
        flat: Option<Vector<D>>,
        sums: &mut FitAdjoint<D, K>,
        mut visit: impl FnMut(usize, Vector<D>, Tensor<D>, f64),
    ) -> Vector<D> {
        let Some(frame) = &self.frame else { return [0.0; D] };
        let (cell, zero) = (self.points[0].point, [[0.0; D]; D]);
        let round = rounding_map(grid, cell);
        let (turned, mut by_round, mut own_surface) = (transposed(round), zero, 0.0);
        for j in 0..sums.samples.len() {
            let (neighbour, (by_row, by_weight)) = (self.points[j + 1], sums.samples[j]);
            let region = (neighbour.offset, *grid.second_moment(neighbour.point));
            let (offset, second_moment) = frame.reverse_monomials(region, by_row, sums);
            // ω = trust/(NEAR + x·x)ⁿ, where a trust below 1 goes as (S′/S)³.
            let (x, by_logarithm) = (times(round, neighbour.offset), by_weight * self.sample(j).1);
            let power = if self.squared_weights { 2.0 } else { 1.0 };
            let x = scaled(-2.0 * power * by_logarithm / (NEAR + dot(x, x)), x);
            let by_ratio = if trust(grid, cell, neighbour.point) < 1.0 { 3.0 * by_logarithm } else { 0.0 };
            own_surface -= by_ratio / grid.surfaces[cell];
            let surface = by_ratio / grid.surfaces[grid.cell_of(neighbour.point)];
            by_round = plus_outer(by_round, x, neighbour.offset);
            visit(neighbour.point, plus(offset, 1.0, times(turned, x)), second_moment, surface);
        }
        let own = frame.reverse_doubled(
            ([0.0; D], *grid.second_moment(cell)),
            ([0.0; D], sums.own_second_moment),
            sums,
        );
        visit(cell, [0.0; D], own.1, own_surface);
        let by_mirror = std::mem::replace(&mut sums.mirror, Mirror { normal: [0.0; D], offset: [0.0; D] });
        if let Some((_, point)) = frame.mirror {
            visit(point, by_mirror.offset, zero, 0.0);
        }
        let by_map = sums.map;
        by_round =
            plus_tensor(by_round, 1.0, flat.map_or(by_map, |n| by_map.map(|row| tangential_part(row, n))));
        // No rotation of R changes the fit, so dR = −½ R dE RᵀR will do. This is −2 times the adjoint of E.
        let extent = product(product(turned, by_round), product(turned, round));
        let links = grid.links.row(cell);
        for &link in links {
            let (point, step) = grid.across(link);
            let both = times(plus_tensor(extent, 1.0, transposed(extent)), step);
            visit(point, scaled(-0.5 * D as f64 / links.len() as f64, both), zero, 0.0);
        }
        sums.samples.clear();
        (sums.map, sums.own_second_moment) = (zero, zero);
        let projector = product(turned, by_map);
        flat.map_or(by_mirror.normal, |n| {
            scaled(-1.0, times(plus_tensor(projector, 1.0, transposed(projector)), n))
        })
    }
}
