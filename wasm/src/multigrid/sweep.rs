//! The steps of a cycle on one level. A sweep is x += (D + U)⁻¹ D (D + L)⁻¹ (r − A x), for the pivots D.
//! It keeps y = U x for the next, so that it reads each link once.

use super::Level;
use super::block::{Arrow, ArrowSum, Block, Value};
use super::links::{List, Row};
use crate::parallel::for_parts;
use wasm_bindgen::prelude::*;

#[inline(always)]
fn product(arrows: &[Arrow], list: List, row: &Row<Value>) -> Value {
    row.along(list, arrows).fold(ArrowSum::ZERO, |sum, (arrow, _, &x)| sum.plus(arrow, x)).total()
}

/// With y = U x.
#[inline(always)]
fn residual(arrows: &[Arrow], diagonal: &[Block], r: &[Value], row: &Row<Value>, y: Value) -> Value {
    r[row.index()] - y - diagonal[row.index()].times(*row.own()) - product(arrows, List::Lower, row)
}

impl Level {
    /// `KNOWN` says that y = U x still holds.
    fn sweep_on<const KNOWN: bool>(&mut self) {
        let (arrows, diagonal, pivots, r) = (&*self.arrows, &*self.diagonal, &*self.pivots, &*self.r);
        self.links.sweep::<false, _, _>(&mut self.x, &mut self.y, move |row, y| {
            if !KNOWN {
                *y = product(arrows, List::Upper, row);
            }
            *row.own() + pivots[row.index()].times(residual(arrows, diagonal, r, row, *y))
        });
        self.sweep_back();
    }

    fn sweep_back(&mut self) {
        let (arrows, pivots) = (&*self.arrows, &*self.pivots);
        self.links.sweep::<true, _, _>(&mut self.x, &mut self.y, move |row, y| {
            let upper = product(arrows, List::Upper, row);
            *row.own() - pivots[row.index()].times(upper - std::mem::replace(y, upper))
        });
    }
}

#[wasm_bindgen(js_class = MultigridLevel)]
impl Level {
    /// A sweep from x = 0.
    pub fn first_sweep(&mut self) {
        let (arrows, pivots, r) = (&*self.arrows, &*self.pivots, &*self.r);
        self.links.sweep::<false, _, _>(&mut self.x, &mut self.y, move |row, y| {
            *y = Value::ZERO;
            pivots[row.index()].times(r[row.index()] - product(arrows, List::Lower, row))
        });
        self.sweep_back();
    }

    /// `follows_sweep` says that the rows' x is as a sweep left it.
    pub fn sweep(&mut self, follows_sweep: bool) {
        if follows_sweep { self.sweep_on::<true>() } else { self.sweep_on::<false>() }
    }

    /// Sums the residual over each aggregate. It follows a sweep, and spoils y.
    pub fn restrict(&mut self, coarse: &mut Level) {
        let Some((_, members)) = &self.aggregates else { return };
        for_parts(&mut *self.y, self.links.run_length(), |first, part| {
            let (arrows, diagonal, r, x) = (&*self.arrows, &*self.diagonal, &*self.r, &*self.x);
            for (y, row) in part.iter_mut().zip(first..) {
                *y = residual(arrows, diagonal, r, &self.links.row(row, x), *y);
            }
        });
        for_parts(&mut *coarse.r, coarse.links.run_length(), |first, part| {
            let residuals = &*self.y;
            for (r, members) in part.iter_mut().zip(members.from(first)) {
                *r = members.iter().fold(Value::ZERO, |sum, &member| sum + residuals[member as usize]);
            }
        });
    }

    pub fn prolong(&mut self, coarse: &Level) {
        let Some((parents, _)) = &self.aggregates else { return };
        for_parts(&mut self.x[..self.links.rows()], self.links.run_length(), |first, part| {
            let corrections = &*coarse.x;
            part.iter_mut()
                .zip(&parents[first..])
                .for_each(|(x, &parent)| *x += corrections[parent as usize]);
        });
    }

    /// r −= A x over the ghosts, whose x holds their change since the last call.
    pub fn take_in_ghosts(&mut self) {
        for row in self.links.border.iter().map(|&row| row as usize) {
            self.r[row] -= product(&self.arrows, List::Ghosts, &self.links.row(row, &self.x));
        }
    }
}
