//! The cells' gradients, their limiters and the shock switch, and the derivatives of those (docs/gas-method.md).

use super::state::{Limiter, Settings};
use super::stencils::{Neighbour, Stencils};
use crate::fv::dual::{Dual, Real};
use crate::fv::singles::Singles;
use crate::fv::small::{Vector, dot, normal_part, plus, scaled, unrolled};
use crate::simd::f64x2;
use std::array::from_fn;
use std::ops::{Add, Div, Mul};

/// φ = (l + ε)/(l + ε + ROUGH m), where l and m are the mean squares of the fit and of its misfit, in ln p and ln T.
/// ε is SMOOTH times the square of `Settings::amplitude`.
const SMOOTH: f64 = 0.01;
const ROUGH: f64 = 5.0;

/// In a viscous gas the m of ln T counts as m²/(m + CONDUCTED), likewise scaled. Conduction makes smooth profiles, and to limit
/// by those damps shear: Couette's stress at Mach 3 was 4.4% too high on 20 triangles across. test/gas/steady.test.ts has it.
const CONDUCTED: f64 = 0.002;

/// At a wall the denominator gains this times e², where e is the square of what the fit adds to ln p on the way there.
/// A shock two cells wide has no misfit, and its slope would be extrapolated: to thrice the pressure of a strong
/// reflection, and by a third of the jump on a wedge at Mach 5. test/gas/time.test.ts and steady.test.ts have both.
const STEEP: f64 = 250.0;

/// s = m/(m + SHOCK), by the misfit in ln p.
const SHOCK: f64 = 0.09;

/// Venkatakrishnan's ε², likewise, for ln p, ln T and the velocity over the reference speed.
const UNLIMITED: f64 = 0.0025;

/// ∂w/∂x_j at [j].
pub type Gradient<T, const D: usize, const N: usize> = [[T; N]; D];

#[derive(Clone, Copy)]
pub struct Slope<const D: usize, const N: usize> {
    pub gradient: Gradient<f64, D, N>,
    /// The φ of each unknown.
    pub limits: [f64; N],
    pub switch: f64,
}

/// The change of each unknown over a step.
#[inline(always)]
pub fn along<T: Real, const D: usize, const N: usize>(
    gradient: &Gradient<T, D, N>,
    step: Vector<D>,
) -> [T; N] {
    from_fn(|k| (1..D).fold(gradient[0][k] * step[0], |sum, j| sum + gradient[j][k] * step[j]))
}

impl<const D: usize, const N: usize> Slope<D, N> {
    pub const FLAT: Self = Self { gradient: [[0.0; N]; D], limits: [0.0; N], switch: 0.0 };

    #[inline(always)]
    pub fn reconstruct(&self, w: &[f64; N], offset: Vector<D>) -> [f64; N] {
        let change = along(&self.gradient, offset);
        from_fn(|k| w[k] + self.limits[k] * change[k])
    }
}

/// φ, where the slope would go by `change` and the neighbours leave `room` in that direction.
#[inline(always)]
pub fn venkatakrishnan<T>(change: T, room: T, unlimited: f64) -> T
where
    T: Copy + Add<Output = T> + Add<f64, Output = T> + Mul<Output = T> + Div<Output = T>,
{
    let common = room * (room + change) + unlimited;
    (common + room * change) / (common + change * (change + change))
}

/// The lesser of the φ for a fall and for a rise, and at most 1.
#[inline(always)]
pub fn strictest(limits: f64x2) -> f64 {
    let [fall, rise] = limits.fast_min(f64x2::ONE).to_array();
    f64x2::splat(fall).fast_min(f64x2::splat(rise)).to_array()[0]
}

/// A cell with its stencil, and the values of all the points.
pub struct Around<'a, const D: usize, const N: usize> {
    pub stencils: &'a Stencils<D>,
    pub points: &'a [[f64; N]],
    pub cell: usize,
    pub row: &'a [Neighbour<D>],
}

impl<const D: usize, const N: usize> Around<'_, D, N> {
    #[inline(always)]
    fn difference(&self, neighbour: &Neighbour<D>) -> [f64; N] {
        plus(self.points[neighbour.point as usize], -1.0, self.points[self.cell])
    }

    #[inline(always)]
    pub fn gradient(&self) -> Gradient<f64, D, N> {
        let mut gradient = [[0.0; N]; D];
        for neighbour in self.row {
            let difference = self.difference(neighbour);
            gradient = from_fn(|j| plus(gradient[j], neighbour.weight[j], difference));
        }
        gradient
    }

    /// What the fit gives for a neighbour's ln p and ln T, and what it misses.
    #[inline(always)]
    fn fitted(&self, gradient: &Gradient<f64, D, N>, neighbour: &Neighbour<D>) -> [[f64; 2]; 2] {
        let (line, difference) = (along(gradient, neighbour.step), self.difference(neighbour));
        [[line[0], line[N - 1]], [difference[0] - line[0], difference[N - 1] - line[N - 1]]]
    }

    /// e, and half its derivative by the gradient of ln p.
    #[inline(never)]
    fn steepness(&self, gradient: &Gradient<f64, D, N>) -> (f64, Vector<D>) {
        let faces =
            self.stencils.grid.links.row(self.cell).iter().map(|link| &self.stencils.faces[link.face()]);
        faces.filter(|face| face.kind.is_closed()).fold((0.0, [0.0; D]), |(sum, slope), face| {
            let across = normal_part(face.offsets[0], face.normal);
            let rise = along(gradient, across)[0];
            (sum + rise * rise, plus(slope, rise, across))
        })
    }

    /// l + ε, what φ's denominator has besides, the m of ln p alone, and the derivative of what the m of ln T counts as.
    #[inline(always)]
    fn roughness(&self, gradient: &Gradient<f64, D, N>, settings: &Settings) -> [f64; 4] {
        let mut sums = [[0.0; 2]; 2];
        for neighbour in self.row {
            let parts = self.fitted(gradient, neighbour);
            sums = from_fn(|i| from_fn(|k| sums[i][k] + parts[i][k] * parts[i][k]));
        }
        let ([line, misfit], share) = (sums, 1.0 / self.row.len().max(1) as f64);
        let steepness = if self.stencils.is_at_wall[self.cell] { self.steepness(gradient).0 } else { 0.0 };
        let ([pressure, heat], scale) = (scaled(share, misfit), settings.amplitude.powi(2));
        let counted =
            if settings.is_viscous() && heat > 0.0 { heat / (heat + CONDUCTED * scale) } else { 1.0 };
        let rough = ROUGH * (pressure + counted * heat) + STEEP * steepness * steepness;
        [share * (line[0] + line[1]) + SMOOTH * scale, rough, pressure, counted * (2.0 - counted)]
    }

    /// By unknown: the greatest fall and the greatest rise, to the neighbours and along the gradient to the faces.
    #[inline(always)]
    pub fn extremes(&self, gradient: &Gradient<f64, D, N>) -> [[f64x2; N]; 2] {
        let (mut rooms, mut changes, signs) = ([f64x2::ZERO; N], [f64x2::ZERO; N], f64x2::from([-1.0, 1.0]));
        for neighbour in self.row {
            let difference = self.difference(neighbour);
            unrolled!(k < N => rooms[k] = rooms[k].fast_max(signs * difference[k]));
        }
        for offset in self.offsets() {
            let change = along(gradient, offset);
            unrolled!(k < N => changes[k] = changes[k].fast_max(signs * change[k]));
        }
        [rooms, changes]
    }

    #[inline(always)]
    fn offsets(&self) -> impl Iterator<Item = Vector<D>> {
        let grid = &self.stencils.grid;
        grid.links.row(self.cell).iter().map(|link| grid.offsets[link.face()][link.side()])
    }

    /// Whether the cell or one next to it is marked.
    pub fn is_marked(&self, marks: &[f64]) -> bool {
        let grid = &self.stencils.grid;
        marks[self.cell] > 0.0
            || grid.interior_links(self.cell).iter().any(|&link| marks[grid.beyond(link)] > 0.0)
    }

    #[inline(never)]
    fn bounded_limits(&self, gradient: &Gradient<f64, D, N>, unlimited: f64) -> [f64; N] {
        let [rooms, changes] = self.extremes(gradient);
        from_fn(|k| strictest(venkatakrishnan(changes[k], rooms[k], unlimited)))
    }

    #[inline(always)]
    pub fn slope(&self, settings: &Settings) -> Slope<D, N> {
        let gradient = self.gradient();
        let [smooth, rough, misfit, _] = self.roughness(&gradient, settings);
        let limits = match settings.limiter {
            Limiter::FirstOrder => [0.0; N],
            Limiter::Smooth => [smooth / (smooth + rough); N],
            Limiter::Venkatakrishnan => {
                self.bounded_limits(&gradient, UNLIMITED * settings.amplitude.powi(2))
            }
        };
        Slope { gradient, limits, switch: misfit / (misfit + SHOCK) }
    }

    /// Adds the derivatives of Venkatakrishnan's φ, which follows one neighbour and one face.
    #[inline(never)]
    fn follow_extremes<const V: usize>(
        &self,
        slope: &Slope<D, N>,
        unlimited: f64,
        out: &mut [Influence<D, V>],
    ) {
        let [rooms, changes] = self.extremes(&slope.gradient);
        for k in (0..N).filter(|&k| slope.limits[k] < 1.0) {
            let [fall, rise] = venkatakrishnan(changes[k], rooms[k], unlimited).to_array();
            let (end, sign) = if rise < fall { (1, 1.0) } else { (0, -1.0) };
            let (change, room) = (sign * changes[k].to_array()[end], sign * rooms[k].to_array()[end]);
            let slope_by = |a: f64, b: f64| venkatakrishnan(Dual(change, a), Dual(room, b), unlimited).1;
            let (by_change, by_room) = (slope_by(1.0, 0.0), slope_by(0.0, 1.0));
            let offset = self.offsets().find(|&offset| along(&slope.gradient, offset)[k] == change);
            let extreme = self.row.iter().position(|neighbour| self.difference(neighbour)[k] == room);
            for (i, (neighbour, out)) in self.row.iter().zip(&mut *out).enumerate() {
                let own = by_change * dot(neighbour.weight, offset.unwrap_or([0.0; D]))
                    + by_room * f64::from(extreme == Some(i));
                out.limits =
                    out.limits + Singles::from_fn(N, |lane| if lane == k { own as f32 } else { 0.0 });
            }
        }
    }

    /// With r the misfits, dm = (2/n) Σ r (dΔ − dg·step), and dl = (2/n) Σ (g·step) (dg·step).
    #[inline(always)]
    pub fn influences<const V: usize>(
        &self,
        slope: &Slope<D, N>,
        settings: &Settings,
        out: &mut Vec<Influence<D, V>>,
    ) {
        let ([smooth, rough, _, by_heat], share) =
            (self.roughness(&slope.gradient, settings), 2.0 / self.row.len() as f64);
        let mut moments = [[[0.0; D]; 2]; 2];
        for neighbour in self.row {
            let parts = self.fitted(&slope.gradient, neighbour);
            moments = from_fn(|i| from_fn(|k| plus(moments[i][k], parts[i][k], neighbour.step)));
        }
        let by_switch = share * (1.0 - slope.switch).powi(2) / SHOCK;
        let by_limit =
            if settings.limiter == Limiter::Smooth { share / (smooth + rough).powi(2) } else { 0.0 };
        let (steepness, rising) = if self.stencils.is_at_wall[self.cell] {
            self.steepness(&slope.gradient)
        } else {
            (0.0, [0.0; D])
        };
        // What multiplies the change of each gradient, but for the misfit's part.
        let by_gradient = [
            plus(scaled(rough, moments[0][0]), -4.0 * STEEP * smooth * steepness / share, rising),
            scaled(rough, moments[0][1]),
        ];
        out.extend(self.row.iter().map(|neighbour| {
            let missed = self.fitted(&slope.gradient, neighbour)[1];
            let misfit: [f64; 2] = from_fn(|k| missed[k] - dot(moments[1][k], neighbour.weight));
            let limit: [f64; 2] = from_fn(|k| {
                by_limit
                    * (dot(by_gradient[k], neighbour.weight) - smooth * ROUGH * [1.0, by_heat][k] * misfit[k])
            });
            Influence {
                limits: Singles::from_fn(N, |k| {
                    if k == 0 {
                        limit[0] as f32
                    } else if k == N - 1 {
                        limit[1] as f32
                    } else {
                        0.0
                    }
                })
                .flushed(),
                point: neighbour.point,
                weight: from_fn(|j| neighbour.weight[j] as f32),
                switch: if misfit[0].abs() > 1e-12 { (by_switch * misfit[0]) as f32 } else { 0.0 },
            }
        }));
        if settings.limiter == Limiter::Venkatakrishnan {
            self.follow_extremes(slope, UNLIMITED * settings.amplitude.powi(2), out);
        }
    }
}

/// The derivatives of a cell's `Slope` by one neighbour's Δ.
#[derive(Clone, Copy)]
pub struct Influence<const D: usize, const V: usize> {
    /// Of each unknown's own φ, or of the one that they share.
    pub limits: Singles<V>,
    pub point: u32,
    pub weight: [f32; D],
    /// By the Δ of ln p.
    pub switch: f32,
}
