//! The coordinates of a fit, in which its neighbourhood is round.

use super::{Mirror, Region};
use crate::fv::doubles::put;
use crate::fv::grid::Grid;
use crate::fv::small::*;
use crate::simd::f64x2;
use std::array::from_fn;

pub struct Frame<const D: usize, const K: usize> {
    pub map: Tensor<D>,
    /// What each entry of a second moment's lower triangle adds to the quadratic monomials. Of each there are K − D.
    by_second_moment: [Vector<6>; 6],
    pub own_second_moment: Tensor<D>,
    /// With the point of its face.
    pub mirror: Option<(Mirror<D>, usize)>,
}

/// With √2 on the mixed monomials, the ridge is the same in any rotated frame.
#[inline(always)]
fn norm(i: usize, j: usize) -> f64 {
    if i == j { 1.0 } else { std::f64::consts::SQRT_2 }
}

/// Runs the body for each entry of a lower triangle.
macro_rules! lower {
    ($i:ident, $j:ident < $size:expr => $body:expr) => {
        unrolled!(entry < $size * $size => {
            let ($i, $j) = (entry / $size, entry % $size);
            if $j <= $i {
                $body;
            }
        })
    };
}

impl<const D: usize, const K: usize> Frame<D, K> {
    #[inline(never)]
    pub fn new(map: Tensor<D>, own_second_moment: Tensor<D>, mirror: Option<(Mirror<D>, usize)>) -> Self {
        let mut by_second_moment = [[0.0; 6]; 6];
        lower!(i, j < D => lower!(a, b < D => {
            let other_half = if i == j { 0.0 } else { map[a][j] * map[b][i] };
            by_second_moment[packed(i, j)][packed(a, b)] = norm(a, b) * (map[a][i] * map[b][j] + other_half);
        }));
        let mut frame = Self { map, by_second_moment, own_second_moment, mirror };
        frame.own_second_moment = frame.doubled(([0.0; D], own_second_moment)).1;
        frame
    }

    #[inline(always)]
    pub fn doubled(&self, region: Region<D>) -> Region<D> {
        self.mirror.map_or(region, |(mirror, _)| mirror.doubled(region))
    }

    /// Puts a region in one lane of a pair, for `finish`.
    #[inline(always)]
    pub fn place(&self, pair: &mut [f64x2; K], lane: usize, offset: &Vector<D>, second_moment: &Tensor<D>) {
        let doubled;
        let (offset, second_moment) = if self.mirror.is_none() {
            (offset, second_moment)
        } else {
            doubled = self.doubled((*offset, *second_moment));
            (&doubled.0, &doubled.1)
        };
        unrolled!(i < D => pair[i].as_mut_array()[lane % 2] = offset[i]);
        lower!(i, j < D => pair[D + packed(i, j)].as_mut_array()[lane % 2] = second_moment[i][j]);
    }

    /// From two regions that were placed side by side to the means of the monomials over each, less their means
    /// over the cell.
    #[inline(never)]
    pub fn finish(&self, pair: &mut [f64x2; K]) {
        let (offset, mut excess): ([f64x2; D], _) = (from_fn(|i| pair[i]), [f64x2::ZERO; 6]);
        // With `put`, so that each is stored before the next one's factors are loaded: V8 would spill them all.
        let mut x = [f64x2::ZERO; D];
        unrolled!(i < D => {
            x[i] = dot_pair(&self.map[i], &offset);
            put(&mut pair[i], x[i]);
        });
        lower!(i, j < D => excess[packed(i, j)] = pair[D + packed(i, j)] - self.own_second_moment[i][j]);
        lower!(a, b < D => {
            let mut mean = x[a] * x[b] * norm(a, b);
            lower!(i, j < D => mean += excess[packed(i, j)] * self.by_second_moment[packed(i, j)][packed(a, b)]);
            put(&mut pair[D + packed(a, b)], mean);
        });
    }

    /// Those means for one region or two. A lone one is in both lanes.
    #[inline(always)]
    pub fn monomials(&self, regions: &[Region<D>]) -> [f64x2; K] {
        let mut pair = [f64x2::ZERO; K];
        for (lane, (offset, second_moment)) in
            [&regions[0], &regions[regions.len() - 1]].into_iter().enumerate()
        {
            self.place(&mut pair, lane, offset, second_moment);
        }
        self.finish(&mut pair);
        pair
    }
}

/// R with RᵀR = E⁻¹, where E is the mean of D x xᵀ over the ways x to the cell's face neighbours.
#[inline(never)]
pub fn rounding_map<const D: usize>(grid: &Grid<D>, cell: usize) -> Tensor<D> {
    let around = grid.links.row(cell).iter().map(|&link| grid.across(link).1);
    let share = D as f64 / around.len() as f64;
    let extent = around.fold([[0.0; D]; D], |sum, x| plus_outer(sum, scaled(share, x), x));
    match Cholesky::new(extent, 1e-14) {
        Some(factor) => transposed(identity().map(|axis| factor.forward(axis))),
        None => identity().map(|axis| scaled(1.0 / trace(extent).sqrt(), axis)),
    }
}
