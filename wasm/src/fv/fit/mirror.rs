//! A fit that is even about a plane. Each region counts together with its mirror image.

use super::Region;
use crate::fv::small::*;

/// The plane's unit normal, and the way to a point of it from the cell's centre.
#[derive(Clone, Copy)]
pub struct Mirror<const D: usize> {
    pub normal: Vector<D>,
    pub offset: Vector<D>,
}

impl<const D: usize> Mirror<D> {
    /// P A P + (n·A·n + extra) n nᵀ, for the projector P on the plane.
    fn even_part(&self, tensor: Tensor<D>, extra: f64) -> Tensor<D> {
        let n = self.normal;
        let project = |a: Tensor<D>| transposed(a.map(|row| tangential_part(row, n)));
        plus_outer(project(project(tensor)), scaled(dot(n, times(tensor, n)) + extra, n), n)
    }

    fn height(&self, offset: Vector<D>) -> f64 {
        dot(plus(offset, -1.0, self.offset), self.normal)
    }

    /// A region and its image together. The offset is from the centre of the cell and its own image.
    pub fn doubled(&self, (offset, second_moment): Region<D>) -> Region<D> {
        (tangential_part(offset, self.normal), self.even_part(second_moment, self.height(offset).powi(2)))
    }

    /// From the adjoint of `doubled(region)` to that of the region. Those of the mirror itself are added to `own`.
    pub fn reverse(
        &self,
        (offset, second_moment): Region<D>,
        (by_offset, by_second_moment): Region<D>,
        own: &mut Self,
    ) -> Region<D> {
        let (n, height) = (self.normal, self.height(offset));
        let (a, b) = (times(second_moment, n), times(by_second_moment, n));
        let (across, by_across) = (dot(a, n), dot(b, n));
        // The terms of x̄·P x + Σ̄ : (Σ − n aᵀ − a nᵀ + (2 n·a + height²) n nᵀ), for symmetric Σ and Σ̄.
        let turns = [
            (-dot(by_offset, n), offset),
            (-dot(offset, n), by_offset),
            (-2.0, plus(times(by_second_moment, a), 1.0, times(second_moment, b))),
            (4.0 * by_across, a),
            (2.0 * (2.0 * across + height * height), b),
            (2.0 * by_across * height, plus(offset, -1.0, self.offset)),
        ];
        own.normal = turns.into_iter().fold(own.normal, |sum, (factor, term)| plus(sum, factor, term));
        own.offset = plus(own.offset, -2.0 * by_across * height, n);
        (
            plus(tangential_part(by_offset, n), 2.0 * by_across * height, n),
            self.even_part(by_second_moment, 0.0),
        )
    }
}
