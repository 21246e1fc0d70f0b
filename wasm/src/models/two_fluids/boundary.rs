//! The values on a boundary face. Its kind is that of a flow of one fluid.

use super::face::{Edge, Shape};
use super::medium::{Interface, Medium, step_at, velocity};
use crate::fv::boundary_fit::BoundaryFit;
use crate::fv::dual::Real;
use crate::fv::grid::Grid;
use crate::fv::small::{Vector, dot, plus, tangential_part};
use crate::fv::stencils::{Scratch, Weight};
use crate::models::incompressible::{Kind, Moments, boundary_values, velocity_head};
use std::array::from_fn;

/// A boundary face's condition on the interface. src/models/two-fluids/forcing.ts has the same order.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Surface {
    /// Of the contact angle.
    pub cosine: f64,
    /// 1 where the fraction of what comes in is given, by the imposed d.
    pub feeds: f64,
    /// 1 where that fluid also wets the face, as at an inlet.
    pub wets: f64,
}

/// In widths. Where an inlet begins to feed another fluid, its slope brings an interface this near. A pure cell could store none.
const FARTHEST_BEHIND: f64 = 3.0;

/// The weights of a fit that is even about a boundary face, and after them what a unit slope along its normal adds.
#[inline(never)]
pub fn fit_even<const D: usize, const K: usize>(
    grid: &Grid<D>,
    face: usize,
    scratch: &mut Scratch<D, K>,
    row: &mut Vec<Weight>,
) {
    BoundaryFit::Mirrored.make(grid, face, scratch);
    let (mut depth, centre) = (0.0, grid.offsets(face)[0]);
    for (near, &weight) in scratch.0.points.iter().zip(&scratch.1) {
        depth += weight * dot(plus(centre, -1.0, near.offset), grid.normal(face));
        row.push(Weight { point: near.point as u32, weight });
    }
    row.push(Weight { point: 0, weight: depth });
}

/// What the cells give a boundary face.
pub struct Fits<T, const D: usize, const W: usize> {
    pub inside: [T; W],
    /// The velocity that its condition sees.
    pub seen: [T; D],
    /// d, if it had no slope along the normal, and what a unit slope would add.
    pub even: T,
    pub depth: f64,
}

pub struct Condition<'a, const D: usize, const N: usize> {
    pub kind: Kind,
    pub surface: Surface,
    /// The pressure is that at place 0, plus c times that at the last.
    pub imposed: &'a [f64; N],
    pub shape: &'a Shape<D>,
}

impl<const D: usize, const N: usize> Condition<'_, D, N> {
    /// ∂d/∂n. An inlet's draws d towards its own, but is no steeper than a contact angle of 0° or 180° makes it.
    #[inline(always)]
    fn slope<T: Real>(&self, medium: &Medium<D>, even: T) -> T {
        let (given, width) = (self.imposed[D + 1], self.shape.width);
        let has_distance = medium.interface == Interface::Distance;
        let mut cosine = T::from(self.surface.cosine);
        if self.surface.wets > 0.0 {
            let gap = if has_distance {
                (-even + given) * (1.0 / width)
            } else {
                (-even + self.feed(medium)) * 8.0
            };
            cosine = gap / (gap * gap + 1.0).sqrt();
            let lag = even * (-given.signum() / width) + -FARTHEST_BEHIND;
            if has_distance && given.abs() > FARTHEST_BEHIND * width && lag.value() > 0.0 {
                cosine = cosine + lag * lag * given.signum();
            }
        }
        if has_distance { cosine } else { cosine * even * (-even + 1.0) * (1.0 / width) }
    }

    fn feed(&self, medium: &Medium<D>) -> f64 {
        let step = step_at(self.imposed[D + 1] / self.shape.width);
        medium.profile(step, step, 1.0)[1]
    }

    /// The face's values and the jumps to them. In place of d's jump is its slope.
    #[inline(always)]
    pub fn close<T: Real, const W: usize>(&self, medium: &Medium<D>, fits: &Fits<T, D, W>) -> [[T; W]; 2] {
        let (n, inside, fraction) = (self.shape.normal, &fits.inside, fits.inside[W - 1]);
        let given = Moments {
            p: fraction * self.imposed[N - 1] + self.imposed[0],
            u: velocity::<f64, D, N>(self.imposed).map(T::from),
        };
        let [value, jump] =
            boundary_values(self.kind, n, Moments { p: inside[0], u: velocity(inside) }, fits.seen, given);
        let head =
            dot::<T, T, D>(velocity_head(self.kind, n, value.u), value.u) * medium.density(fraction) * 0.5;
        let (slope, zero) = (self.slope(medium, fits.even), T::from(0.0));
        let join = |Moments { p, u }: Moments<D, T>, last: [T; 3]| {
            from_fn(|k| match k {
                0 => p - head,
                _ if k <= D => u[k - 1],
                _ => last[(k - D - 1).min(2)],
            })
        };
        [
            join(value, [fits.even + slope * fits.depth, inside[D + 2], fraction]),
            join(jump, [slope, zero, zero]),
        ]
    }

    /// With ∇d on the face, from its cell's.
    #[inline(always)]
    pub fn edge<T: Real>(&self, medium: &Medium<D>, slope: T, own: [T; D]) -> (Edge<T>, [T; D]) {
        let n: Vector<D> = self.shape.normal;
        let along = tangential_part(own, n);
        let feed = (self.surface.feeds > 0.0).then(|| self.feed(medium));
        (
            Edge { feed, is_wet: self.surface.wets > 0.0, friction: self.shape.lengths.viscous, slope },
            from_fn(|j| along[j] + slope * n[j]),
        )
    }
}
