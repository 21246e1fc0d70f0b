//! Fits that are stored by cell, in single precision: those of 3D cells that are not boxes.
//!
//! Such a fit gives every one of some 30 points a weight in every face. By face, in double precision, that takes three
//! times the memory. Rounding moves a face's value by about 10⁻⁸ of the differences between the points, and a
//! constant stays exact.

use super::doubles::{numbers, numbers_mut, width, zeroed};
use super::gather::{Row, Weighted};
use super::grid::{Grid, Link};
use super::small::unrolled;
use crate::rows::Rows;
use crate::simd::{Doubles, f64x2, widen};

/// Faces that are served together.
pub const LANES: usize = 4;

/// The most numbers in a value.
const MAX_WIDTH: usize = 9;

/// A point's weights in four of a cell's interior faces.
pub type Term = Weighted<[f32; LANES]>;

/// Appends the terms of a fit, whose `weights` hold those of all the points for one face after another. The cell is
/// its first point, and comes again at the end of each group, with what rounding took from the sums.
#[inline(never)]
pub fn round_terms(
    points: impl ExactSizeIterator<Item = usize> + Clone,
    weights: &[f64],
    row: &mut Vec<Term>,
) {
    let count = points.len();
    for group in weights.chunks(LANES * count) {
        let first = row.len();
        row.extend(points.clone().map(|point| Term { point: point as u32, weights: [0.0; LANES] }));
        let mut rest = Term { weights: [0.0; LANES], ..row[first] };
        for (lane, weights) in group.chunks(count).enumerate() {
            let mut sum = 0.0;
            for (term, &weight) in row[first..].iter_mut().zip(weights) {
                term.weights[lane] = weight as f32;
                sum += f64::from(term.weights[lane]);
            }
            rest.weights[lane] = (1.0 - sum) as f32;
        }
        row.push(rest);
    }
}

/// Calls `visit` with each group of a cell's interior links, and where its terms are among the `count` of the cell.
#[inline(always)]
pub fn groups<const D: usize>(
    grid: &Grid<D>,
    cell: usize,
    count: usize,
    mut visit: impl FnMut(&[Link], std::ops::Range<usize>),
) {
    if count == 0 {
        return;
    }
    let links = grid.interior_links(cell);
    if links.len() <= LANES {
        return visit(links, 0..count);
    }
    let each = count / links.len().div_ceil(LANES);
    links.chunks(LANES).enumerate().for_each(|(group, links)| visit(links, group * each..(group + 1) * each));
}

/// The values on four faces, from those at the points.
#[inline(always)]
pub fn gather<T: Doubles>(terms: &Row<[f32; LANES], T>) -> [T; LANES] {
    const { assert!(width::<T>() <= MAX_WIDTH) };
    let mut sums = [[f64x2::ZERO; 2]; MAX_WIDTH];
    // More sums than those of four numbers do not fit in the registers.
    let together = if width::<T>() <= 4 { 4 } else { 3 };
    unrolled!(pass < width::<T>().div_ceil(together) => for (weights, value) in terms.iter() {
        let [low, high] = [widen([weights[0], weights[1]]), widen([weights[2], weights[3]])];
        let value = numbers(value);
        unrolled!(k < width::<T>() => if k / together == pass {
            let number = f64x2::splat(value[k]);
            sums[k] = [sums[k][0] + low * number, sums[k][1] + high * number];
        });
    });
    std::array::from_fn(|lane| {
        let mut value = zeroed::<T>();
        unrolled!(k < width::<T>() => numbers_mut(&mut value)[k] = sums[k][lane / 2].to_array()[lane % 2]);
        value
    })
}

/// The transpose of `gather` over all cells, which adds to `sums`. `on_face` gives the value on a cell's side of a link.
#[inline(always)]
pub fn scatter<const D: usize, T: Doubles>(
    grid: &Grid<D>,
    fits: &Rows<Term>,
    sums: &mut [T],
    on_face: impl Fn(Link) -> T,
) {
    fits.in_order(|cell, row| {
        groups(grid, cell, row.len(), |links, range| {
            let mut faces = [zeroed::<T>(); LANES];
            faces.iter_mut().zip(links).for_each(|(value, &link)| *value = on_face(link));
            let faces = faces.each_ref().map(numbers);
            for term in &row[range] {
                let ([a, b, c, d], sum) =
                    (term.weights.map(f64::from), numbers_mut(&mut sums[term.point as usize]));
                unrolled!(k < width::<T>() => {
                    sum[k] += a * faces[0][k] + b * faces[1][k] + c * faces[2][k] + d * faces[3][k]
                });
            }
        });
    });
}
