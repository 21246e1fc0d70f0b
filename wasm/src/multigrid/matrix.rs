//! A level's matrix: from that of the finer level, to the pivots of its smoother.
//!
//! Until `factor`, `diagonal` holds each row's sum over all its blocks. Those sums coarsen without cancellation,
//! and the pressure's is exactly zero away from open boundaries.

use super::Level;
use super::block::{Arrow, Block, PRESSURE, lane, velocity_sum};
use super::links::{Links, List};
use crate::parallel::{for_items, for_parts};
use wasm_bindgen::prelude::*;

/// The parts of a level's upwinding and of its viscous term that the next one keeps, as plain sums overstate both.
/// From 0.45 to 0.75, and from 0.65 to 1, the iterations change by a few percent.
const KEPT_UPWIND: f32 = 0.6;
const KEPT_VISCOUS: f32 = 0.8;

/// What the pivots gain: a part of the diagonal, and a part of the links' crossing. With 0.18 or 0.02 a duct of long
/// cells takes four times the iterations (test/flow/preconditioners.test.ts), and with 0.45 most flows take 10% more.
const RAISE: f32 = 0.3;
const CROSSING_RAISE: f32 = 0.05;

/// The off-diagonal blocks of a row, while it is assembled.
pub struct RowBuilder<'a> {
    links: &'a Links,
    row: usize,
    /// By list, for the row's whole run: the first link, and the items from there on.
    firsts: [usize; 3],
    arrows: [&'a mut [Arrow]; 3],
    damping: [&'a mut [Damping]; 3],
}

impl RowBuilder<'_> {
    /// The level's graph must have an edge from the row to `other`.
    #[inline(always)]
    pub fn add_link(&mut self, other: usize, arrow: Arrow, damping: Damping) {
        let (list, link) = self.links.find(self.row, other);
        let at = link - self.firsts[list as usize];
        self.arrows[list as usize][at].add(arrow);
        let sum = &mut self.damping[list as usize][at];
        sum.crossing += damping.crossing;
        sum.upwind += damping.upwind;
        sum.viscous += damping.viscous;
    }
}

impl Level {
    /// Makes the matrix anew, in parallel. `assemble` adds the links of a row, and returns the sum of all its blocks.
    #[inline(always)]
    pub fn set_rows(&mut self, assemble: impl Fn(usize, &mut RowBuilder) -> Block + Sync) {
        let (links, run) = (&self.links, self.links.run_length());
        let lists = links.by_runs(&mut self.arrows).zip(links.by_runs(&mut self.damping));
        for_items(self.diagonal.chunks_mut(run).enumerate().zip(lists), |((index, sums), lists)| {
            let ((firsts, arrows), (_, damping)) = lists;
            let mut builder = RowBuilder { links, row: 0, firsts, arrows, damping };
            builder.arrows.iter_mut().for_each(|list| list.fill(Arrow::ZERO));
            builder.damping.iter_mut().for_each(|list| list.fill(Damping::default()));
            for (sum, row) in sums.iter_mut().zip(index * run..) {
                builder.row = row;
                *sum = assemble(row, &mut builder);
            }
        });
    }

    /// Galerkin's sums over the aggregates, with less diffusion.
    fn coarsen(&self, coarse: &mut Level) {
        let Some((parents, members)) = &self.aggregates else { return };
        coarse.set_rows(|row, builder| {
            let mut sum = Block::ZERO;
            for member in members.of(row).iter().map(|&member| member as usize) {
                sum = sum.plus(1.0, self.diagonal[member]);
                self.links.each(member, |link, other| {
                    if parents[other] as usize == row {
                        return;
                    }
                    let (mut arrow, fine) = (self.arrows[link], self.damping[link]);
                    let (upwind, viscous) = (KEPT_UPWIND * fine.upwind, KEPT_VISCOUS * fine.viscous);
                    arrow.row += PRESSURE * (fine.upwind - upwind + fine.viscous - viscous);
                    builder.add_link(parents[other] as usize, arrow, Damping { upwind, viscous, ..fine });
                });
            }
            sum
        });
    }

    /// From the rows' sums to their diagonal blocks.
    #[inline(never)]
    fn find_diagonal(&mut self) {
        for_parts(&mut *self.diagonal, self.links.run_length(), |first, part| {
            for (diagonal, row) in part.iter_mut().zip(first..) {
                let mut others = Arrow::ZERO;
                self.links.each(row, |link, _| others.add(self.arrows[link]));
                *diagonal = diagonal.plus(-1.0, others.full());
            }
        });
    }

    /// The R of the pivots. Without it, the sweeps of a convected flow diverge.
    #[inline(always)]
    fn raise(&self, row: usize) -> Block {
        let (mut crossing, mut schur, own) = (0.0, 0.0, &self.diagonal[row]);
        self.links.each(row, |link, other| {
            let gradient = self.arrows[link].column;
            crossing += self.damping[link].crossing;
            schur += velocity_sum(gradient * gradient)
                / self.diagonal.get(other).unwrap_or(own).momentum(self.dimension);
        });
        let pressure = RAISE * (lane(own.0[0], 0) + schur);
        // A closed region that has become one row has no equation for its pressure.
        Block::diagonal(
            if pressure == 0.0 { 1.0 } else { pressure },
            RAISE * own.momentum(self.dimension) + CROSSING_RAISE * crossing,
        )
    }

    /// The pivots D_i = A_ii + R_i − Σ_{j<i} A_ij D_j⁻¹ A_ji of a diagonal ILU, inverted.
    fn find_pivots(&mut self) {
        let mut pivots = std::mem::take(&mut self.pivots);
        self.links.sweep::<false, _, _>(&mut pivots, &mut vec![(); self.rows()], |row, ()| {
            let mut pivot = self.diagonal[row.index()].plus(1.0, self.raise(row.index()));
            for (lower, other, inverse) in row.along(List::Lower, &self.arrows) {
                let (lower, upper) =
                    (lower.full(), self.arrows[self.links.find(other, row.index()).1].full());
                pivot = pivot.plus(-1.0, Block(upper.0.map(|column| lower.times(inverse.times(column)))));
            }
            pivot.inverse()
        });
        self.pivots = pivots;
    }
}

#[wasm_bindgen(js_class = MultigridLevel)]
impl Level {
    /// Makes the next level's matrix, and then this one's smoother.
    pub fn factor(&mut self, coarse: &mut Level) {
        self.coarsen(coarse);
        self.find_diagonal();
        self.find_pivots();
    }

    /// After `factor`: the pivots of Aᵀ are those of A, transposed. A level with ghosts has no transpose.
    pub fn transpose(&mut self) {
        for_parts(
            (&mut *self.diagonal, &mut *self.pivots),
            self.links.run_length(),
            |_, (diagonal, pivots)| {
                diagonal.iter_mut().chain(pivots).for_each(|block| *block = block.transposed());
            },
        );
        self.links.for_pairs(&mut self.arrows, |a, b| (*a, *b) = (b.transposed(), a.transposed()));
    }
}

/// What a link's arrow holds of diffusion.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Damping {
    /// The area times the crossing speed.
    pub crossing: f32,
    pub upwind: f32,
    pub viscous: f32,
}
