//! What passes through a face (docs/two-fluids-method.md).

use super::medium::{Interface, Medium, Properties, block, velocity};
use crate::fv::dual::Real;
use crate::fv::small::{Vector, dot, plus, scaled};
use crate::models::incompressible::{
    DIFFUSIVE_ESCAPE, Lengths, PRESSURE, RESOLVED, entering, flux_mass, upwinding,
};
use std::array::from_fn;
use std::ops::{Add, Mul};

/// Across the interface the mobility is this many times more than along it. The first keeps the profile, against whose
/// strain the flow would do work, and the second smooths the interface. Both damp a capillary wave: at a radius
/// of ten cells, equal mobilities do so at best 2.7 times as fast as viscosity alone.
const ACROSS: f64 = 10.0;

/// In units of η/δ. It keeps the damping of velocity smooth where nothing crosses a face.
const LEAST_FRICTION: f64 = 0.025;

/// The mobility in a pure fluid, over that on the interface. It gives k a value there.
pub const LEAST_MOBILITY: f64 = 1e-3;

/// All that no state changes.
#[derive(Clone, Copy)]
pub struct Shape<const D: usize> {
    pub normal: Vector<D>,
    /// From the owner's centre to the other side's.
    pub step: Vector<D>,
    pub lengths: Lengths,
    /// Its area in space, over that in the plane.
    pub ring: f64,
    /// ε
    pub width: f64,
    pub sides: [u32; 2],
}

/// What a boundary changes.
pub struct Edge<T> {
    /// The fraction of what comes in, if that is given.
    pub feed: Option<f64>,
    /// That fluid wets the face.
    pub is_wet: bool,
    /// What multiplies the jump of velocity, in units of η/δ.
    pub friction: f64,
    pub slope: T,
}

impl<T: Real> Edge<T> {
    /// The fraction of what passes, given that on the face. A meniscus may rest on a wet face, and its tail must not leak.
    #[inline(always)]
    fn passing(&self, outflow: f64, fraction: T) -> T {
        match self.feed {
            Some(feed) if outflow < 0.0 => feed.into(),
            Some(feed) if self.is_wet => {
                let other = fraction + -feed;
                let part = (other * other + -0.1) * 2.5;
                match part.value() {
                    ..0.0 => feed.into(),
                    1.0.. => fraction,
                    _ => other * part * part * (part * -2.0 + 3.0) + feed,
                }
            }
            _ => fraction,
        }
    }
}

pub struct Face<T, const D: usize, const W: usize> {
    /// Of the two sides' fits.
    pub mean: [T; W],
    pub jump: [T; W],
    /// The value of φ.
    pub step: f64,
    /// ∂u_i/∂x_j at [i][j].
    pub strain: [[T; D]; D],
    /// ∇d
    pub slopes: [T; D],
    /// ∇k
    pub bends: [T; D],
    /// Of k, from the owner to the other side.
    pub rise: T,
    /// Ψ
    pub potential: T,
    pub properties: Properties<T>,
    pub edge: Option<Edge<T>>,
    /// Neither fluid may pass into the other's place here: see src/models/two-fluids/bodies.ts.
    pub is_cut: bool,
    /// The vector of an inflow band.
    pub band: Option<Vector<D>>,
    /// Of the time derivative of the stabilising flux.
    pub known: f64,
}

/// The preconditioner's jumps are of first order, and count only by their changes.
#[inline(always)]
fn change<T: Real, const IS_COMPACT: bool>(jump: T) -> T {
    if IS_COMPACT { jump + -jump.value() } else { jump }
}

/// ḡ + (Δ − ḡ·d) n/(d·n), from the gradients on the two sides and the difference of the values.
#[inline(always)]
pub fn between<T: Real, const D: usize>(shape: &Shape<D>, [own, other]: [[T; D]; 2], rise: T) -> [T; D] {
    let mean = scaled(0.5, plus(own, 1.0, other));
    let missed = (rise - dot(mean, shape.step)) * shape.lengths.inverse_distance;
    from_fn(|j| mean[j] + missed * shape.normal[j])
}

impl<T: Real, const D: usize, const W: usize> Face<T, D, W> {
    /// τ·n. Shear along the interface meets the harmonic mean of the viscosities, and any other strain the arithmetic one.
    #[inline(always)]
    fn traction(&self, n: Vector<D>, fraction: T, viscosity: T, inverse_square: T) -> [T; D] {
        let (g, slopes) = (&self.strain, self.slopes);
        let rate: [[T; D]; D] = from_fn(|i| from_fn(|j| g[i][j] + g[j][i]));
        let across: [T; D] = from_fn(|i| dot::<T, T, D>(rate[i], slopes));
        let stretch = dot::<T, T, D>(across, slopes) * inverse_square;
        let shear: [T; D] = from_fn(|i| across[i] - slopes[i] * stretch);
        let softening = (self.properties.harmonic_viscosity(fraction) - viscosity) * inverse_square;
        let (facing, sliding) = (dot(slopes, n) * softening, dot(shear, n) * softening);
        from_fn(|i| viscosity * dot(rate[i], n) + shear[i] * facing + slopes[i] * sliding)
    }

    /// The flux of fluid 1 that keeps the profile, per unit area.
    #[inline(always)]
    fn diffusion(&self, medium: &Medium<D>, shape: &Shape<D>, step: T, inverse_square: T) -> T {
        let (mobility, spread) = (medium.mobility * shape.width, step * (-step + 1.0));
        let fall = self.rise * (-mobility * shape.width * shape.lengths.inverse_distance);
        match medium.interface {
            Interface::Distance => {
                let across =
                    dot::<T, T, D>(self.bends, self.slopes) * dot(self.slopes, shape.normal) * inverse_square;
                fall * (spread * 4.0 + LEAST_MOBILITY)
                    - across * spread * spread * (16.0 * mobility * shape.width * ACROSS)
            }
            Interface::CahnHilliard => fall,
            _ => {
                let sharpening = spread * inverse_square.sqrt() * (1.0 / shape.width);
                dot(self.slopes, shape.normal) * (sharpening + -1.0) * mobility
            }
        }
    }

    /// The volume that passes in the plane, and its stabilising part.
    /// `M` is `T`, or a double in a pure fluid.
    #[inline(always)]
    fn passage<M: Real, const IS_COMPACT: bool>(
        &self,
        medium: &Medium<D>,
        shape: &Shape<D>,
        density: M,
        viscosity: M,
    ) -> [T; 2]
    where
        T: Add<M, Output = T> + Mul<M, Output = T>,
    {
        let (lengths, u): (_, [T; D]) = (shape.lengths, velocity(&self.mean));
        let escape = viscosity * (DIFFUSIVE_ESCAPE * lengths.inverse_diffusion_length);
        let friction = (dot::<T, T, D>(u, u) * (density * density) + escape * escape).sqrt();
        let inertia = density * flux_mass(lengths);
        let resistance =
            Mul::<f64>::mul(friction, lengths.inverse_area / PRESSURE) + inertia * medium.bdf_coefficient;
        let drive = change::<T, IS_COMPACT>(self.jump[0] - Mul::<T>::mul(self.potential, self.jump[W - 1]))
            + inertia * self.known;
        let stabilising =
            if medium.holds_faces && !IS_COMPACT { T::from(self.known) } else { drive / resistance };
        [dot::<T, f64, D>(u, scaled(lengths.area, shape.normal)) - stabilising, stabilising]
    }

    /// What the fluid carries and the pressure exerts, less the stress and the damping of the jump in velocity.
    #[inline(always)]
    fn momentum<const IS_COMPACT: bool>(
        &self,
        shape: &Shape<D>,
        mass: T,
        [density, viscosity]: [T; 2],
        stress: [T; D],
    ) -> [T; D] {
        let (Shape { normal: n, lengths, .. }, u): (_, [T; D]) = (*shape, velocity(&self.mean));
        let (across, viscous) = (mass * lengths.inverse_area, viscosity * lengths.inverse_distance);
        let crossing = self
            .band
            .map_or(across * across, |band| across * across + entering(u, u, band) * density * density);
        let friction = self.edge.as_ref().map_or(LEAST_FRICTION, |edge| edge.friction);
        let damping = match IS_COMPACT {
            true => T::from(
                (upwinding(crossing.value(), viscous.value()) + (viscous.value() * friction).powi(2)).sqrt(),
            ),
            false => (upwinding(crossing, viscous) + viscous * viscous * (friction * friction)).sqrt(),
        };
        from_fn(|i| {
            mass * u[i] + (self.mean[0] * n[i] - stress[i] - damping * self.jump[1 + i]) * lengths.area
        })
    }

    /// `flux` inside a pure fluid whose properties do not vary, which is most of a mesh.
    #[inline(always)]
    pub fn pure_flux<const N: usize, const IS_COMPACT: bool>(
        &self,
        medium: &Medium<D>,
        shape: &Shape<D>,
    ) -> ([T; N], f64) {
        let (Shape { normal: n, lengths, width, .. }, g) = (*shape, &self.strain);
        let (density, viscosity) =
            (medium.density(self.step), medium.viscosities[usize::from(self.step > 0.5)]);
        let [volume, stabilising] = self.passage::<f64, IS_COMPACT>(medium, shape, density, viscosity);
        let conductance =
            medium.mobility * width * width * LEAST_MOBILITY * lengths.area * lengths.inverse_distance;
        let first = volume * self.step - self.rise * if self.is_cut { 0.0 } else { conductance };
        let mass = volume * medium.density[0] + first * medium.density[1];
        let stress = from_fn(|i| dot::<T, f64, D>(from_fn(|j| g[i][j] + g[j][i]), n) * viscosity);
        let momentum = self.momentum::<IS_COMPACT>(shape, mass, [density, viscosity].map(T::from), stress);
        (
            scaled(shape.ring, block(volume, momentum, [dot(self.slopes, n) * -lengths.area, first])),
            stabilising.value(),
        )
    }

    /// Out of the owner and through the whole face, and the stabilising flux. `IS_COMPACT` gives the preconditioner's,
    /// whose jumps are those of a change alone.
    #[inline(always)]
    pub fn flux<const N: usize, const IS_COMPACT: bool>(
        &self,
        medium: &Medium<D>,
        shape: &Shape<D>,
    ) -> ([T; N], f64) {
        let Shape { normal: n, lengths, width, .. } = *shape;
        let has_distance = medium.interface == Interface::Distance;
        let [step, carried] = medium.profile(self.mean[D + 1], self.step, width);
        let fraction = medium.bounded(carried);
        let (density, viscosity) = (medium.density(fraction), self.properties.viscosity(fraction));
        // The normal is ∇d/|∇d|, but fades where d levels off.
        let blur = match has_distance {
            true => (fraction * 2.0 + -1.0) * (fraction * 0.02 + -0.01) + 1e-6,
            false => T::from(1e-6 / (width * width)),
        };
        let square = dot::<T, T, D>(self.slopes, self.slopes);
        let inverse_square = T::from(1.0) / (square + blur);
        let [volume, stabilising] = self.passage::<T, IS_COMPACT>(medium, shape, density, viscosity);

        let (mut first, mut slope) = (volume * carried, dot(self.slopes, n));
        match &self.edge {
            Some(edge) => {
                first = volume * edge.passing(volume.value(), carried);
                slope = edge.slope;
            }
            None if self.is_cut => first = volume * f64::from(fraction.value() > 0.5),
            None => {
                first = first + self.diffusion(medium, shape, step, inverse_square) * lengths.area;
                if !has_distance {
                    first = first
                        - change::<T, IS_COMPACT>(self.jump[D + 1])
                            * volume
                            * RESOLVED.copysign(volume.value());
                }
            }
        }
        let mut stress = self.traction(n, fraction, viscosity, inverse_square);
        if medium.interface == Interface::ColourGradient {
            // σ |∇c| (I − N N)·n
            let size = self.properties.tension * inverse_square.sqrt();
            stress = from_fn(|i| stress[i] + size * (square * n[i] - self.slopes[i] * slope));
            slope = T::from(0.0);
        }
        let mass = volume * medium.density[0] + first * medium.density[1];
        let momentum = self.momentum::<IS_COMPACT>(shape, mass, [density, viscosity], stress);
        (scaled(shape.ring, block(volume, momentum, [slope * -lengths.area, first])), stabilising.value())
    }
}
