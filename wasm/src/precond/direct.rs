//! The exact solver of a subdomain: the multifrontal LU, or the pivoting one where that loses a pivot.

use super::{Factorization, Failure, Submatrix, pivoting};
use crate::block::{ANY, copy};
use crate::heap::filled;
use crate::multifrontal::Multifrontal;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Start,
    Multifrontal,
    Pivoting,
}

struct Direct {
    /// The submatrix's blocks, side by side, as `multifrontal` reads them.
    values: Vec<f64>,
    multifrontal: Multifrontal,
    /// Made when first needed.
    pivoting: Option<Box<dyn Factorization>>,
    /// Once the factors are complete, this says whose they are.
    stage: Stage,
    shift_zero_pivots: bool,
}

pub fn create(
    matrix: &Submatrix,
    single_precision: bool,
    shift_zero_pivots: bool,
) -> Option<Box<dyn Factorization>> {
    let values = filled(matrix.columns.len() * matrix.block_size.pow(2), 0.0)?;
    let mut multifrontal = Multifrontal::new(matrix.with_values(&values), &[], 0)?;
    multifrontal.set_double(!single_precision);
    Some(Box::new(Direct { values, multifrontal, pivoting: None, stage: Stage::Start, shift_zero_pivots }))
}

impl Direct {
    fn gather(&mut self, matrix: &Submatrix) -> Result<(), Failure> {
        let n = matrix.block_size;
        for i in 0..matrix.rows.len() {
            for entry in matrix.entries(i) {
                let block = &mut self.values[entry * n * n..][..n * n];
                copy(matrix.block::<ANY>(entry), block);
                if let Some(place) = block.iter().position(|value| !value.is_finite()) {
                    return Err(Failure::NotFinite { row: matrix.scalar_row(i, place % n) });
                }
            }
        }
        Ok(())
    }

    fn active_pivoting(&mut self) -> Option<&mut Box<dyn Factorization>> {
        self.pivoting.as_mut().filter(|_| self.stage == Stage::Pivoting)
    }
}

impl Factorization for Direct {
    fn restart(&mut self) {
        self.stage = Stage::Start;
        self.pivoting.iter_mut().for_each(|factors| factors.restart());
    }

    fn advance(&mut self, matrix: &Submatrix, budget: usize) -> Result<bool, Failure> {
        if self.stage == Stage::Start {
            self.gather(matrix)?;
            self.multifrontal.begin(matrix.with_values(&self.values)).ok_or(Failure::OutOfMemory)?;
            self.stage = Stage::Multifrontal;
        }
        if self.stage == Stage::Multifrontal {
            let done = self
                .multifrontal
                .factor_slice(matrix.with_values(&self.values))
                .ok_or(Failure::OutOfMemory)?;
            if !done || self.multifrontal.perturbed_count() == 0 {
                return Ok(done);
            }
            self.pivoting = self.pivoting.take().or_else(|| pivoting::create(matrix));
            self.stage = Stage::Pivoting;
        }
        match self.active_pivoting().ok_or(Failure::OutOfMemory)?.advance(matrix, budget) {
            // The multifrontal factors are of a nearby matrix that is not singular.
            Err(Failure::Singular { row })
                if self.shift_zero_pivots && matrix.whole.get().row_scale(row) > 0.0 =>
            {
                self.stage = Stage::Multifrontal;
                Ok(true)
            }
            outcome => outcome,
        }
    }

    fn solve(&mut self, b: Option<&[f64]>, x: &mut [f64], transposed: bool) -> Option<()> {
        match self.active_pivoting() {
            Some(factors) => factors.solve(b, x, transposed),
            None => self.multifrontal.apply(b, x, transposed),
        }
    }

    fn bytes(&self) -> usize {
        match &self.pivoting {
            Some(factors) if self.stage == Stage::Pivoting => factors.bytes(),
            _ => self.multifrontal.factor_bytes() as usize,
        }
    }

    fn shifted_pivots(&self) -> usize {
        if self.stage == Stage::Pivoting { 0 } else { self.multifrontal.perturbed_count() as usize }
    }
}
