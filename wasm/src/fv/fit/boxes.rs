//! A short cut for a cell among boxes. An exact fit matches the face neighbours, so wherever a region's monomials are
//! a sum of theirs, its weights are those of that sum, whatever the farther cells hold.
//!
//! In coordinates along the cell's edges, each of the two neighbours on an axis x has only the monomials x and x². A
//! region without mixed monomials is then such a sum, by a system of two equations for each axis.

use super::frame::Frame;
use super::neighbours::Neighbour;
use super::{Fit, Region};
use crate::fv::grid::{Grid, Link};
use crate::fv::small::*;
use crate::simd::f64x2;
use std::array::from_fn;

/// What the sum may miss of a region's monomials, which are of order 1, and still be exact but for rounding.
const EXACT: f64 = 1e-11;

/// The places in `links` of each face and of the one whose area vector is most nearly opposite.
#[inline(always)]
fn opposite_faces<const D: usize>(grid: &Grid<D>, links: &[Link]) -> [[usize; 2]; D] {
    let mut places = [0, 1, 2, 3, 4, 5];
    from_fn(|axis| {
        let first = links[places[2 * axis]];
        let gap = |place: usize| {
            let sum = plus(
                grid.area(first.face()),
                first.sign() * links[place].sign(),
                grid.area(links[place].face()),
            );
            dot(sum, sum)
        };
        let mut least = gap(places[2 * axis + 1]);
        for k in 2 * axis + 2..2 * D {
            let own = gap(places[k]);
            if own < least {
                least = own;
                places.swap(2 * axis + 1, k);
            }
        }
        [places[2 * axis], places[2 * axis + 1]]
    })
}

/// For two regions: whether all monomials are negligible but the x and the x² of the axes that are `kept`.
#[inline(always)]
fn is_aligned<const D: usize, const K: usize>(monomials: &[f64x2; K], kept: impl Fn(usize) -> bool) -> bool {
    let mut sum = f64x2::ZERO;
    unrolled!(k < D * D => {
        let (i, j) = (k / D, k % D);
        if j < i {
            sum += monomials[D + packed(i, j)].abs();
        } else if j == i && !kept(i) {
            sum += monomials[i].abs() + monomials[D + packed(i, i)].abs();
        }
    });
    sum.to_array().iter().all(|&sum| sum < EXACT)
}

impl<const D: usize, const K: usize> Fit<D, K> {
    /// As `weights` for an exact fit of a cell with 2 D faces, on its face neighbours alone. Infinite where those
    /// do not settle them. The fit is of no further use.
    #[inline(never)]
    pub fn box_weights(
        &mut self,
        grid: &Grid<D>,
        cell: usize,
        regions: &[Region<D>],
        weights: &mut Vec<f64>,
    ) -> f64 {
        let links = grid.links.row(cell);
        let (pairs, inverse_volume) = (opposite_faces(grid, links), 1.0 / grid.volume(cell));
        let map = pairs.map(|[place, _]| scaled(inverse_volume, grid.area(links[place].face())));
        let frame = Frame::<D, K>::new(map, *grid.second_moment(cell), None);
        self.points.clear();
        self.points.push(Neighbour { point: cell, offset: [0.0; D], paths: 1 });
        for &link in links {
            let (point, offset) = grid.across(link);
            self.points.push(Neighbour { point, offset, paths: 1 });
        }

        // By axis: what takes a region's x and x² to the weights of the two neighbours.
        let mut inverses = [[[0.0; 2]; 2]; D];
        for axis in 0..D {
            let mut monomials = [f64x2::ZERO; K];
            for (lane, place) in pairs[axis].into_iter().enumerate() {
                let Neighbour { point, offset, .. } = &self.points[1 + place];
                frame.place(&mut monomials, lane, offset, grid.second_moment(*point));
            }
            frame.finish(&mut monomials);
            if !is_aligned::<D, K>(&monomials, |other| other == axis) {
                return f64::INFINITY;
            }
            let ([a, b], [c, d]) = (monomials[axis].to_array(), monomials[D + packed(axis, axis)].to_array());
            let scale = 1.0 / (a * d - b * c);
            inverses[axis] = [[scale * d, -scale * b], [-scale * c, scale * a]];
        }

        let (start, count, mut largest) = (weights.len(), 1 + 2 * D, f64x2::ZERO);
        weights.resize(start + regions.len().next_multiple_of(2) * count, 0.0);
        for (pair, rows) in regions.chunks(2).zip(weights[start..].chunks_exact_mut(2 * count)) {
            let (monomials, mut own, mut size) = (frame.monomials(pair), f64x2::ONE, f64x2::ZERO);
            unrolled!(k < 2 * D => {
                let (axis, side) = (k / 2, k % 2);
                let weight = dot_pair(&inverses[axis][side], &[monomials[axis], monomials[D + packed(axis, axis)]]);
                [rows[1 + pairs[axis][side]], rows[count + 1 + pairs[axis][side]]] = weight.to_array();
                (own, size) = (own - weight, size + weight.abs());
            });
            [rows[0], rows[count]] = own.to_array();
            size += own.abs();
            if !(size.is_finite().all() && is_aligned::<D, K>(&monomials, |_| true)) {
                return f64::INFINITY;
            }
            largest = largest.fast_max(size);
        }
        weights.truncate(start + regions.len() * count);
        largest.to_array().into_iter().fold(0.0, f64::max)
    }
}
