//! What each kind of boundary face makes of the values that come from the cells. All of it is linear, but
//! for a reservoir's velocity head.

use super::grid::Kind;
use super::scheme::Moments;
use super::small::*;

/// The value on a boundary face, and the jump to it in the parts that are imposed. `inside` and `seen` come from
/// the two weights of `Stencils::boundary`.
#[inline(always)]
pub fn boundary_values<const D: usize>(
    kind: Kind,
    n: Vector<D>,
    inside: Moments<D>,
    seen: Vector<D>,
    imposed: Moments<D>,
) -> [Moments<D>; 2] {
    let (p, u, slip) = match kind {
        Kind::Velocity => (inside.p, imposed.u, plus(imposed.u, -1.0, seen)),
        Kind::Slip => (inside.p, tangential_part(seen, n), scaled(-dot(inside.u, n), n)),
        Kind::Pressure => (imposed.p, seen, [0.0; D]),
        Kind::PressureInlet | Kind::Reservoir => {
            (imposed.p, normal_part(seen, n), scaled(-1.0, tangential_part(inside.u, n)))
        }
    };
    [Moments { p, u }, Moments { p: p - inside.p, u: slip }]
}

/// Fluid from a reservoir enters at p = p₀ − u²/2, and leaves at p₀. This is the derivative of that u²/2, which both
/// the pressure of `boundary_values` and its jump lose, with respect to the face's velocity u.
#[inline(always)]
pub fn velocity_head<const D: usize>(kind: Kind, outward: Vector<D>, u: Vector<D>) -> Vector<D> {
    if kind == Kind::Reservoir && dot(u, outward) < 0.0 { u } else { [0.0; D] }
}

/// The velocity gradient on a boundary face: the extrapolated one, less the parts that the condition makes zero.
/// If those stayed, diffusion would have no boundary condition there, and a mode would grow where fluid
/// leaves obliquely through flat cells (test/flow/inflow.test.ts).
#[inline(always)]
pub fn boundary_gradient<const D: usize>(kind: Kind, n: Vector<D>, gradient: Tensor<D>) -> Tensor<D> {
    let removed = match kind {
        Kind::Velocity => return gradient,
        Kind::Slip => tangential_part(times(plus_tensor(gradient, 1.0, transposed(gradient)), n), n),
        Kind::Pressure => times(gradient, n),
        Kind::PressureInlet | Kind::Reservoir => normal_part(times(gradient, n), n),
    };
    plus_outer(gradient, scaled(-1.0, removed), n)
}
