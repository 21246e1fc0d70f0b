//! How strongly a face damps the jumps between its two sides. The jumps are of third order in a smooth flow,
//! so this removes wiggles and checkerboards at little cost in accuracy.

use crate::fv::dual::Real;
use crate::fv::kernel::Parameters;
use crate::fv::small::{Vector, dot};
use std::ops::Add;

/// The lengths on which a face's dissipation depends.
#[derive(Clone, Copy)]
pub struct Lengths {
    pub area: f64,
    pub inverse_area: f64,
    /// 1/d, for the distance d between the two sides along the normal.
    pub inverse_distance: f64,
    /// 1/ℓ, where ℓ²/ν is the time that momentum takes to diffuse out of a cell: the geometric mean of the two sides.
    /// ℓ = d in a square cell.
    pub inverse_diffusion_length: f64,
    /// The damping of velocity in creeping flow, in units of ν/d.
    pub viscous: f64,
}

/// The model's first parameter. Where the viscosity varies, it is the reference of a `Medium`.
#[inline(always)]
pub fn viscosity(parameters: Parameters) -> f64 {
    parameters.model[0]
}

/// The flux of mass for a jump in pressure is this part of the jump, over the speed at which momentum
/// leaves the cell.
pub const PRESSURE: f64 = 1.0 / 6.0;
/// That speed, where diffusion alone carries momentum away, in units of ν/ℓ. The cell's own νd/ℓ² would be
/// too fast along a channel of long cells, whose slowest motion spans its width, and would leave wiggles there.
pub const DIFFUSIVE_ESCAPE: f64 = 2.5;
/// The stabilising flux gathers speed this many times as fast as the fluid between the two sides would.
const MOBILITY: f64 = 2.0;

/// The flux of momentum for a jump in velocity, as a part of the crossing speed: in a cell that resolves the
/// flow, and in one that does not, where it is that of full upwinding.
pub const RESOLVED: f64 = 0.3;
const UNRESOLVED: f64 = 0.5;
/// The cell Reynolds number that lies half-way between the two.
const RESOLVED_REYNOLDS: f64 = 50.0;
/// The same flux in creeping flow, in units of ν/d. Some walls have more: see walls.rs.
pub const VISCOUS: f64 = 0.6;
/// The share of the squared speed along a face that counts as crossing it.
const SIDEWAYS: f64 = 0.01;

/// The m of m ∂δ/∂t + δ/b = [p], for the stabilising flux δ. On stretched cells the jumps do not damp every pattern of
/// pressure, and with m = 0 those patterns grow as soon as the time step resolves them.
#[inline(always)]
pub fn flux_mass(lengths: Lengths) -> f64 {
    lengths.inverse_area / (MOBILITY * lengths.inverse_distance)
}

/// The speed at which momentum leaves a cell by diffusion, and by a drag of this rate. With half of that rate times d,
/// b is a third of Darcy's own conductance.
#[inline(always)]
pub fn escape_speed<V: Real>(lengths: Lengths, viscosity: V, drag: Option<V>) -> V {
    let diffusive = viscosity * DIFFUSIVE_ESCAPE * lengths.inverse_diffusion_length;
    drag.map_or(diffusive, |rate| diffusive + rate * (0.5 / lengths.inverse_distance))
}

/// ∂δ/∂[p], which is b in a steady flow and b/(1 + b m c) with the time derivative c δ − known.
#[inline(always)]
pub fn pressure_damping<T: Real + Add<V, Output = T>, V: Real>(
    lengths: Lengths,
    parameters: Parameters,
    escape: V,
    speed2: T,
) -> T {
    let escape2 = speed2 + escape * escape;
    let b = T::from(PRESSURE * lengths.area) / escape2.sqrt();
    let c = parameters.bdf_coefficient;
    if c > 0.0 { b / (b * (flux_mass(lengths) * c) + 1.0) } else { b }
}

/// δ, the Rhie–Chow-type flux of mass that a jump in pressure drives. `factor` is `pressure_damping`.
#[inline(always)]
pub fn stabilising_flux<T: Real>(
    lengths: Lengths,
    parameters: Parameters,
    factor: T,
    jump: T,
    known: f64,
) -> T {
    match parameters {
        Parameters { holds_faces: true, .. } => T::from(known),
        Parameters { bdf_coefficient: 0.0, .. } => factor * jump,
        _ => factor * (jump + flux_mass(lengths) * known),
    }
}

/// The square of the speed that damps a jump in velocity, for the crossing speed's square and ν/d.
#[inline(always)]
pub fn upwinding<T: Real + Add<V, Output = T>, V: Real>(crossing2: T, viscous: V) -> T {
    let share = crossing2 / (crossing2 + viscous * viscous * (RESOLVED_REYNOLDS * RESOLVED_REYNOLDS));
    let (least, rise) = (RESOLVED * RESOLVED, UNRESOLVED * UNRESOLVED - RESOLVED * RESOLVED);
    Add::<f64>::add(share * rise, least) * crossing2
}

/// The factor a of the jump in velocity.
#[inline(always)]
pub fn velocity_damping<T: Real + Add<V, Output = T>, V: Real>(
    lengths: Lengths,
    viscosity: V,
    crossing2: T,
) -> T {
    let viscous = viscosity * lengths.inverse_distance;
    (upwinding(crossing2, viscous) + viscous * viscous * (lengths.viscous * lengths.viscous)).sqrt()
        * lengths.area
}

/// What multiplies the difference of the cells' own velocities near the teeth of a jagged seam. The jets there are one cell
/// wide, and often have no steady state without such upwinding. It fades where viscosity does the same work.
#[inline(always)]
pub fn tooth_damping<T: Real>(lengths: Lengths, viscosity: T, speed2: T) -> T {
    let viscous = viscosity * lengths.inverse_distance;
    ((speed2 + viscous * viscous).sqrt() - viscous) * (UNRESOLVED * lengths.area)
}

/// The symmetric product that gives the squared crossing speed when u = v.
#[inline(always)]
pub fn crossing<T: Real, const D: usize>(u: [T; D], v: [T; D], normal: Vector<D>) -> T {
    dot::<T, T, D>(u, v) * SIDEWAYS
        + dot::<T, f64, D>(u, normal) * (1.0 - SIDEWAYS) * dot::<T, f64, D>(v, normal)
}

/// What an inflow band k adds to `crossing(change, u, _)`. For u itself that is max(0, u·k)².
#[inline(always)]
pub fn entering<T: Real, const D: usize>(change: [T; D], u: [T; D], band: Vector<D>) -> T {
    dot::<T, f64, D>(change, band) * dot::<T, f64, D>(u, band).positive_part()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: Lengths = Lengths {
        area: 0.1,
        inverse_area: 10.0,
        inverse_distance: 10.0,
        inverse_diffusion_length: 10.0,
        viscous: VISCOUS,
    };

    #[test]
    fn damping_of_velocity_runs_from_viscous_to_full_upwinding() {
        assert!((velocity_damping(SQUARE, 1e-3, 0.0_f64) / (VISCOUS * 1e-3) - 1.0).abs() < 1e-12);
        assert!((velocity_damping(SQUARE, 1e-3, 1e8_f64) / (0.5 * 0.1 * 1e4) - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_steady_stabilising_flux_is_a_fixed_point_of_any_time_step() {
        let flux = |c: f64, known: f64| {
            let numbers = [c, 0.0, 0.0, 1e-3];
            let parameters = Parameters::of(&numbers);
            stabilising_flux(SQUARE, parameters, pressure_damping(SQUARE, parameters, 0.025, 0.7), 0.3, known)
        };
        let steady = flux(0.0, 0.0);
        for c in [0.1, 50.0, 1e6] {
            assert!((flux(c, c * steady) / steady - 1.0).abs() < 1e-12);
        }
    }
}
