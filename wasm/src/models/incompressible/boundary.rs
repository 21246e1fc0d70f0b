//! What each kind of boundary face makes of the values that come from the cells. All of it is linear, but
//! for a reservoir's velocity head.

use super::moments::Moments;
use crate::fv::dual::Real;
use crate::fv::grid::Layout;
use crate::fv::small::*;

/// The tags of src/models/incompressible/face-kind.ts.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Velocity,
    Pressure,
    Slip,
    /// An imposed pressure, where fluid enters along the normal.
    PressureInlet,
    /// The same for a total pressure.
    Reservoir,
}

impl Kind {
    #[inline(always)]
    pub fn from_tag(tag: u8) -> Self {
        match tag {
            0 => Self::Velocity,
            1 => Self::Pressure,
            2 => Self::Slip,
            3 => Self::PressureInlet,
            _ => Self::Reservoir,
        }
    }

    /// `None` for an interior face.
    #[inline(always)]
    pub fn of<const D: usize>(grid: &Layout<D>, face: usize) -> Option<Self> {
        grid.tag(face).map(Self::from_tag)
    }

    pub fn imposes_pressure(self) -> bool {
        !matches!(self, Self::Velocity | Self::Slip)
    }
}

/// The value on a boundary face, and the jump to it in the parts that are imposed. `inside` and `seen` come from
/// the two weights of `Stencils::boundary`.
#[inline(always)]
pub fn boundary_values<T: Real, const D: usize>(
    kind: Kind,
    n: Vector<D>,
    inside: Moments<D, T>,
    seen: [T; D],
    imposed: Moments<D, T>,
) -> [Moments<D, T>; 2] {
    let (p, u, slip) = match kind {
        Kind::Velocity => (inside.p, imposed.u, plus(imposed.u, -1.0, seen)),
        Kind::Slip => (inside.p, tangential_part(seen, n), scaled(-1.0, normal_part(inside.u, n))),
        Kind::Pressure => (imposed.p, seen, [T::from(0.0); D]),
        Kind::PressureInlet | Kind::Reservoir => {
            (imposed.p, normal_part(seen, n), scaled(-1.0, tangential_part(inside.u, n)))
        }
    };
    [Moments { p, u }, Moments { p: p - inside.p, u: slip }]
}

/// Fluid from a reservoir enters at p = p₀ − u²/2, and leaves at p₀. This is the derivative of that u²/2, which both
/// the pressure of `boundary_values` and its jump lose, with respect to the face's velocity u.
#[inline(always)]
pub fn velocity_head<T: Real, const D: usize>(kind: Kind, outward: Vector<D>, u: [T; D]) -> [T; D] {
    if kind == Kind::Reservoir && dot::<T, f64, D>(u, outward).value() < 0.0 { u } else { [T::from(0.0); D] }
}

/// The velocity gradient on a boundary face: the extrapolated one, less the parts that the condition makes zero.
/// If those stayed, diffusion would have no boundary condition there, and a mode would grow where fluid
/// leaves obliquely through flat cells (test/flow/inflow.test.ts).
#[inline(always)]
pub fn boundary_gradient<T: Real, const D: usize>(
    kind: Kind,
    n: Vector<D>,
    gradient: [[T; D]; D],
) -> [[T; D]; D] {
    let removed = match kind {
        Kind::Velocity => return gradient,
        Kind::Slip => tangential_part(times(plus_tensor(gradient, 1.0, transposed(gradient)), n), n),
        Kind::Pressure => times(gradient, n),
        Kind::PressureInlet | Kind::Reservoir => normal_part(times(gradient, n), n),
    };
    plus_outer(gradient, scaled(-1.0, removed), n)
}

#[cfg(test)]
mod tests {
    use super::*;

    const N: Vector<2> = [0.6, 0.8];

    #[test]
    fn a_slip_face_has_no_flow_through_it_and_no_shear() {
        let inside = Moments { p: 2.0, u: [1.0, -3.0] };
        let [value, _] = boundary_values(Kind::Slip, N, inside, [0.9, -2.5], Moments::ZERO);
        assert!(dot(value.u, N).abs() < 1e-15);
        let gradient = boundary_gradient(Kind::Slip, N, [[1.0, 2.0], [-0.5, 4.0]]);
        let traction = times(plus_tensor(gradient, 1.0, transposed(gradient)), N);
        assert!(length(tangential_part(traction, N)) < 1e-14);
    }

    #[test]
    fn only_fluid_that_enters_from_a_reservoir_loses_its_head() {
        assert_eq!(velocity_head(Kind::Reservoir, N, [-1.0, 0.0]), [-1.0, 0.0]);
        assert_eq!(velocity_head(Kind::Reservoir, N, [1.0, 0.0]), [0.0; 2]);
        assert_eq!(velocity_head(Kind::PressureInlet, N, [-1.0, 0.0]), [0.0; 2]);
    }
}
