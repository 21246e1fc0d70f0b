//! The exact Jacobian of one gas, kept as the links of its chain rule in single precision, and the preconditioner's
//! matrix: the same faces' blocks without the slopes, and two-point viscous terms.

use super::balance::Balance;
use super::ideal::{Fitted, Ideal};
use super::slopes::{Around, Influence, Slope};
use super::state::{Limiter, Settings, State};
use super::stencils::Stencils;
use super::viscous::Local;
use crate::fv::dual::{Dual, jacobian};
use crate::fv::matrix::{Matrix, Row};
use crate::fv::singles::{Singles, Wide};
use crate::fv::small::{Tensor, plus};
use crate::heap;
use crate::parallel::{fill, for_parts};
use crate::rows::{CHUNK, Rows};
use std::array::from_fn;

/// A matrix, by columns.
type Block<const N: usize, const V: usize> = [Singles<V>; N];

/// The derivatives of a face's inviscid flux by its two sides, and by the shock switch.
#[derive(Clone, Copy)]
struct FaceBlocks<const D: usize, const N: usize, const V: usize> {
    by_side: [Block<N, V>; 2],
    by_switch: Singles<V>,
    offsets: [[f32; D]; 2],
    sides: [u32; 2],
}

#[derive(Clone, Copy)]
struct CellBlocks<const D: usize, const N: usize, const V: usize> {
    gradient: [Singles<V>; D],
    limits: Singles<V>,
}

/// ∂U/∂w, and `Balance::sweep`.
#[derive(Clone, Copy)]
struct Inertia<const N: usize, const V: usize>(Block<N, V>, f64);

/// The changes of a cell's gradient, of that times the limiter, and of the switch.
#[derive(Clone, Copy)]
struct Change<const D: usize, const V: usize> {
    gradient: [Singles<V>; D],
    limited: [Singles<V>; D],
    switch: f32,
}

/// A block takes `V` registers, and the derivatives by the two sides of a face take `W`.
pub struct Jacobian<const D: usize, const N: usize, const V: usize, const W: usize> {
    /// The base state.
    points: Vec<[f64; N]>,
    slopes: Vec<Slope<D, N>>,
    viscosities: Vec<[f64; 2]>,
    lift: f64,
    faces: Vec<FaceBlocks<D, N, V>>,
    cells: Vec<CellBlocks<D, N, V>>,
    inertia: Vec<Inertia<N, V>>,
    influences: Rows<Influence<D, V>>,
    /// Those of the last product, by point, by cell and by face.
    values: Vec<Singles<V>>,
    changes: Vec<Change<D, V>>,
    fluxes: Vec<Singles<V>>,
}

fn add<const N: usize, const V: usize>(to: Option<&mut Tensor<N>>, block: &Block<N, V>, weights: [f64; N]) {
    for (column, own) in to.into_iter().flatten().zip(block) {
        let own: [f64; N] = own.doubles();
        *column = from_fn(|k| column[k] + weights[k] * own[k]);
    }
}

impl<const D: usize, const N: usize, const V: usize, const W: usize> Jacobian<D, N, V, W> {
    /// `None` if memory has run out.
    #[inline(never)]
    pub fn new(Stencils { grid, .. }: &Stencils<D>) -> Option<Self> {
        let zero = Singles::ZERO;
        let face =
            FaceBlocks { by_side: [[zero; N]; 2], by_switch: zero, offsets: [[0.0; D]; 2], sides: [0; 2] };
        Some(Self {
            points: heap::filled(grid.points(), [0.0; N])?,
            slopes: heap::filled(grid.cells, Slope::FLAT)?,
            viscosities: heap::filled(grid.points(), [0.0; 2])?,
            lift: 0.0,
            faces: heap::filled(grid.faces, face)?,
            cells: heap::filled(grid.cells, CellBlocks { gradient: [zero; D], limits: zero })?,
            inertia: heap::filled(grid.cells, Inertia([zero; N], 0.0))?,
            influences: Vec::new().into(),
            values: heap::filled(grid.points(), zero)?,
            changes: heap::filled(
                grid.cells,
                Change { gradient: [zero; D], limited: [zero; D], switch: 0.0 },
            )?,
            fluxes: heap::filled(grid.faces, zero)?,
        })
    }

    #[inline(always)]
    fn base<'a>(&'a self, stencils: &'a Stencils<D>) -> Fitted<'a, D, N> {
        Fitted { stencils, points: &self.points, slopes: &self.slopes, viscosities: &self.viscosities }
    }

    /// At the state of the gas's last evaluation. `None` if memory has run out.
    pub fn linearise(&mut self, gas: &Ideal<D, N>) -> Option<()> {
        let (Balance { stencils, points, slopes, .. }, settings) = (&gas.balance, gas.balance.settings());
        self.points.copy_from_slice(points);
        self.slopes.copy_from_slice(slopes);
        self.viscosities.copy_from_slice(&gas.viscosities);
        self.lift = gas.lift;
        self.influences = Vec::new().into();
        self.influences = Rows::build(slopes.len(), |cell, (): &mut (), out| {
            Around { stencils, points, cell, row: stencils.neighbours.row(cell) }.influences(
                &slopes[cell],
                &settings,
                out,
            )
        })?;
        for_parts((&mut self.cells[..], &mut self.inertia[..]), CHUNK, |first, (cells, inertia)| {
            for (cell, (own, inertia)) in (first..).zip(cells.iter_mut().zip(inertia)) {
                let (Slope { gradient, limits, .. }, w) = (&slopes[cell], &points[cell]);
                *own = CellBlocks {
                    gradient: from_fn(|j| Singles::of(&gradient[j]).flushed()),
                    limits: Singles::of(limits),
                };
                let stored: [Wide<V>; N] =
                    State::<_, D>::of::<N>(&from_fn(|k| Wide::seeded(w[k], k)), settings.cp).conserved();
                *inertia = Inertia(
                    from_fn(|k| Wide::column(&stored, k).flushed()),
                    gas.sweep(cell, w, 0.0, &settings),
                );
            }
        });
        let fitted = Fitted { stencils, points, slopes, viscosities: &gas.viscosities };
        fill(&mut self.faces, CHUNK, |index| {
            let face = &stencils.faces[index];
            let ([left, right], switch) = fitted.sides(face);
            // The flux grows as the two pressures do together, which gives its derivative by the second. The switch takes that place.
            let second = |k: usize| if k == 0 { Wide::from(right[0]) } else { Wide::seeded(right[k], N + k) };
            let sides = [from_fn(|k| Wide::seeded(left[k], k)), from_fn(second)];
            let flux: [Wide<W>; N] = gas.scheme.flux(face, sides, Wide::seeded(switch, N), &settings);
            let column = |k: usize| Wide::column(&flux, k);
            let by_second = |k: usize| {
                if k == 0 { Singles::from_fn(N, |row| flux[row].0 as f32) - column(0) } else { column(N + k) }
            };
            FaceBlocks {
                by_side: [from_fn(column), from_fn(by_second)],
                by_switch: column(N),
                offsets: from_fn(|side| from_fn(|j| face.offsets[side][j] as f32)),
                sides: face.sides,
            }
        });
        Some(())
    }

    /// The changes of the boundary faces' values.
    pub fn close_boundary(&mut self, gas: &Ideal<D, N>, lift: f64) {
        let (grid, cp) = (&gas.balance.stencils.grid, gas.balance.settings().cp);
        for b in 0..grid.boundary_faces() {
            let cell = grid.cell_of(grid.cells + b);
            let w = from_fn(|k| Dual(self.points[cell][k], self.values[cell].get(k).into()));
            let point = gas.boundary_point(b, &w, Dual(self.lift, lift), cp);
            self.values[grid.cells + b] = Singles::from_fn(N, |k| point[k].1 as f32);
        }
    }

    /// From a change of all the cells to that of their slopes.
    pub fn load(&mut self, gas: &Ideal<D, N>, change: &[[f64; N]]) {
        fill(&mut self.values[..change.len()], 8 * CHUNK, |cell| Singles::of(&change[cell]).flushed());
        self.close_boundary(gas, 0.0);
        let (values, cells, is_shared) =
            (&self.values, &self.cells, gas.balance.settings().limiter == Limiter::Smooth);
        self.influences.zip(&mut self.changes[..], |cell, row, out, at| {
            let (own, mut gradient, mut limits, mut switch) =
                (values[cell], [Singles::ZERO; D], Singles::ZERO, 0.0);
            for by in row {
                let difference = values[by.point as usize] - own;
                gradient = from_fn(|j| gradient[j] + difference * by.weight[j]);
                limits = limits + difference * by.limits;
                switch += by.switch * difference.get(0);
            }
            let base = &cells[cell];
            let steepening = |j: usize| {
                if is_shared { base.gradient[j] * limits.total::<N>() } else { base.gradient[j] * limits }
            };
            out[at] =
                Change { gradient, limited: from_fn(|j| base.limits * gradient[j] + steepening(j)), switch };
        });
    }

    #[inline(always)]
    fn tangent(&self, stencils: &Stencils<D>, point: usize) -> Local<Dual, D, N> {
        let (value, gradient) = (&self.values[point], &self.changes[stencils.grid.cell_of(point)].gradient);
        self.base(stencils).local(
            point,
            |k, w| Dual(w, value.get(k).into()),
            |j, k, g| Dual(g, gradient[j].get(k).into()),
        )
    }

    #[inline(never)]
    fn viscous_change(&self, stencils: &Stencils<D>, face: usize, conductivity: f64) -> Singles<V> {
        let [own, other] = stencils.faces[face].sides();
        let flux = stencils.viscous_flux(
            face,
            &[self.tangent(stencils, own), self.tangent(stencils, other)],
            conductivity,
        );
        Singles::from_fn(N, |k| flux[k].1 as f32)
    }

    /// Their changes, on the faces from `first` on.
    pub fn find_fluxes(&mut self, gas: &Ideal<D, N>, first: usize) {
        let (mut fluxes, settings) = (std::mem::take(&mut self.fluxes), gas.balance.settings());
        let (values, changes) = (&self.values[..], &self.changes[..]);
        for_parts(&mut fluxes[first..], CHUNK, |start, part| {
            for (face, out) in self.faces[first + start..].iter().zip(&mut *part) {
                let side = |side: usize| {
                    let point = face.sides[side] as usize;
                    let Some(Change { limited, switch, .. }) = changes.get(point) else {
                        return (values[point], changes[face.sides[0] as usize].switch);
                    };
                    ((0..D).fold(values[point], |sum, j| sum + limited[j] * face.offsets[side][j]), *switch)
                };
                let (left, right) = (side(0), side(1));
                let by_sides =
                    Singles::product(&face.by_side[0], left.0) + Singles::product(&face.by_side[1], right.0);
                *out = by_sides + face.by_switch * (0.5 * (left.1 + right.1));
            }
            for (face, out) in (first + start..).zip(part).take_while(|_| settings.is_viscous()) {
                *out = *out + self.viscous_change(&gas.balance.stencils, face, settings.conductivity);
            }
        });
        self.fluxes = fluxes;
    }

    pub fn flux(&self, face: usize) -> [f64; N] {
        self.fluxes[face].doubles()
    }

    /// What multiplies ∂U/∂w.
    #[inline(always)]
    fn inertia_weight(&self, stencils: &Stencils<D>, cell: usize, settings: &Settings) -> f64 {
        settings.bdf_coefficient * stencils.grid.swept_volume(cell) + settings.shift * self.inertia[cell].1
    }

    /// The product. Without the fluxes it is the part that the time derivatives add.
    pub fn product(&self, gas: &Ideal<D, N>, change: Option<&[[f64; N]]>, out: &mut [[f64; N]]) {
        let (stencils, settings) = (&gas.balance.stencils, gas.balance.settings());
        stencils.grid.links.zip(out, |cell, links, out, at| {
            let value = change.map_or(self.values[cell], |change| Singles::of(&change[cell]).flushed());
            let mut sum = Singles::product(&self.inertia[cell].0, value)
                * self.inertia_weight(stencils, cell, &settings) as f32;
            if change.is_none() {
                sum = links.iter().fold(sum, |sum, link| sum + self.fluxes[link.face()] * link.sign() as f32);
                if stencils.grid.revolution().is_some() {
                    let hoop = stencils.hoop_term(cell, &self.tangent(stencils, cell));
                    sum = sum + Singles::from_fn(N, |k| hoop[k].1 as f32);
                }
            }
            let sum: [f64; N] = sum.doubles();
            out[at] = from_fn(|k| sum[k] * gas.row_scales[cell][k]);
        });
    }

    /// A face's blocks with the viscous flux's derivatives by its two points added.
    #[inline(never)]
    fn with_viscosity(&self, stencils: &Stencils<D>, face: usize, conductivity: f64) -> [Block<N, V>; 2] {
        let (points, base) = (stencils.faces[face].sides(), self.base(stencils));
        let local = |side: usize| {
            base.local(points[side], |k, w| Wide::<W>::seeded(w, side * N + k), |_, _, g| g.into())
        };
        let flux = stencils.viscous_flux(face, &[local(0), local(1)], conductivity);
        from_fn(|side| from_fn(|k| self.faces[face].by_side[side][k] + Wide::column(&flux, side * N + k)))
    }

    /// What a boundary face adds to the diagonal through its point.
    #[inline(never)]
    fn through_point(&self, gas: &Ideal<D, N>, b: usize, cell: usize, by_point: &Block<N, V>) -> Block<N, V> {
        let cp = gas.balance.settings().cp;
        let follows = jacobian(&self.points[cell], |w| gas.boundary_point(b, &w, self.lift.into(), cp));
        from_fn(|k| Singles::product(by_point, Singles::of(&follows[k])))
    }

    #[inline(never)]
    fn hoop_block(&self, stencils: &Stencils<D>, cell: usize) -> Block<N, V> {
        let base = self.base(stencils);
        from_fn(|column| {
            let term = stencils.hoop_term(
                cell,
                &base.local(cell, |k, w| Dual(w, f64::from(k == column)), |_, _, g| g.into()),
            );
            Singles::from_fn(N, |k| term[k].1 as f32)
        })
    }

    pub fn assemble(&self, gas: &Ideal<D, N>, matrix: &mut Matrix<Tensor<N>>) {
        let (stencils, settings) = (&gas.balance.stencils, gas.balance.settings());
        let grid = &stencils.grid;
        matrix.fill(&|cell, mut row: Row<Tensor<N>>| {
            row.blocks.iter_mut().for_each(|block| *block = [[std::hint::black_box(0.0); N]; N]);
            let weight = self.inertia_weight(stencils, cell, &settings) as f32;
            let mut diagonal: Block<N, V> = from_fn(|k| self.inertia[cell].0[k] * weight);
            let mut gain =
                |block: &Block<N, V>, sign: f64| diagonal = from_fn(|k| diagonal[k] + block[k] * sign as f32);
            for &link in grid.links.row(cell) {
                let (face, side) = (link.face(), link.side());
                let viscous =
                    settings.is_viscous().then(|| self.with_viscosity(stencils, face, settings.conductivity));
                let blocks = viscous.as_ref().unwrap_or(&self.faces[face].by_side);
                gain(&blocks[side], link.sign());
                match face.checked_sub(grid.interior_faces) {
                    Some(b) => gain(&self.through_point(gas, b, cell, &blocks[1]), 1.0),
                    None => add(
                        row.block(grid.beyond(link)),
                        &blocks[1 - side],
                        plus([0.0; N], link.sign(), gas.row_scales[cell]),
                    ),
                }
            }
            if grid.revolution().is_some() {
                gain(&self.hoop_block(stencils, cell), 1.0);
            }
            add(row.block(cell), &diagonal, gas.row_scales[cell]);
        });
    }
}
