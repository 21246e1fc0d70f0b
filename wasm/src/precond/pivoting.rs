//! Sparse LU of a general matrix, a scalar row at a time, with threshold pivoting among the columns.
//!
//! A later factorisation reuses the pivots and the pattern, and searches afresh only if a pivot has grown weak.

use super::order::{self, Order};
use super::reach::{Reach, Step};
use super::{ABSENT, Factorization, Failure, Submatrix};
use crate::block::{ANY, copy};
use crate::heap::{filled, with_capacity};

/// The diagonal, or the pivot of last time, is kept if it is at least this part of the largest candidate.
const THRESHOLD: f64 = 0.01;

/// Past this multiple of the fill that diagonal pivots would give, the order for any pivots does better.
const FILL_LIMIT: f64 = 3.0;

/// A pivot below this part of the largest entry in its row is examined for cancellation.
const SUSPECT: f64 = 1e-8;

/// The rounding error of a pivot, for each term of its sum, relative to the sum of their magnitudes.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What it costs to find and store an entry, in multiplications.
const ENTRY_WORK: usize = 16;

struct PivotingLu {
    /// Its `blocks` is infinite once it is the order for any pivots.
    order: Order,
    steps: Vec<Step>,
    /// How many of the steps hold the matrix's present values.
    done: usize,
    entries: usize,
    /// The step that pivots in each column.
    step_of: Vec<u32>,
    /// The column in which each row would rather pivot, and the inverse of that permutation.
    diagonal: Vec<u32>,
    diagonal_row: Vec<u32>,
    /// What would bring each column's largest entry to 1, after the same for the rows. It weighs the candidates.
    weights: Vec<f64>,
    reach: Reach,
    work: Vec<f64>,
}

pub fn create(matrix: &Submatrix) -> Option<Box<dyn Factorization>> {
    let size = matrix.rows.len() * matrix.block_size;
    let mut lu = PivotingLu {
        order: order::for_diagonal_pivots(matrix)?,
        steps: with_capacity(size)?,
        done: 0,
        entries: 0,
        step_of: filled(size, ABSENT)?,
        diagonal: filled(size, 0)?,
        diagonal_row: filled(size, 0)?,
        weights: filled(size, 0.0)?,
        reach: Reach::new(size)?,
        work: filled(size, 0.0)?,
    };
    lu.forget_pivots();
    Some(Box::new(lu))
}

/// Visits the columns and values of a scalar row.
fn for_entries(matrix: &Submatrix, row: usize, visit: &mut dyn FnMut(usize, f64)) {
    let n = matrix.block_size;
    for entry in matrix.entries(row / n) {
        for c in 0..n {
            visit(matrix.columns[entry] as usize * n + c, matrix.block::<ANY>(entry)[c * n + row % n]);
        }
    }
}

/// x −= factor × a sparse row
#[inline(never)]
fn subtract(x: &mut [f64], factor: f64, (columns, values): (&[u32], &[f64])) {
    for (&j, value) in columns.iter().zip(values) {
        x[j as usize] -= factor * value;
    }
}

#[inline(always)]
fn dot(x: &[f64], (columns, values): (&[u32], &[f64])) -> f64 {
    columns.iter().zip(values).map(|(&j, value)| value * x[j as usize]).sum()
}

impl PivotingLu {
    fn forget_pivots(&mut self) {
        self.steps.clear();
        self.step_of.fill(ABSENT);
        (self.done, self.entries) = (0, 0);
        for i in 0..self.work.len() {
            (self.diagonal[i], self.diagonal_row[i]) = (i as u32, i as u32);
        }
    }

    fn prepare(&mut self, matrix: &Submatrix) {
        self.work.fill(0.0);
        self.weights.fill(f64::MIN_POSITIVE);
        for row in 0..self.work.len() {
            let mut largest = f64::MIN_POSITIVE;
            for_entries(matrix, row, &mut |_, value| largest = largest.max(value.abs()));
            for_entries(matrix, row, &mut |j, value| {
                self.weights[j] = self.weights[j].max(value.abs() / largest)
            });
        }
        self.weights.iter_mut().for_each(|weight| *weight = 1.0 / *weight);
    }

    fn strength(&self, column: u32) -> f64 {
        self.work[column as usize].abs() * self.weights[column as usize]
    }

    /// Leaves in `work` the row of L in the columns `lower`, and what remains of the row in the others.
    /// Returns the number of multiplications.
    fn eliminate(&mut self, matrix: &Submatrix, row: usize, lower: &[u32]) -> usize {
        for_entries(matrix, row, &mut |j, value| self.work[j] = value);
        let mut multiplications = 0;
        for &column in lower {
            let above = self.steps[self.step_of[column as usize] as usize].upper();
            let factor = self.work[column as usize];
            if factor != 0.0 {
                subtract(&mut self.work, factor, above);
                multiplications += above.0.len();
            }
        }
        multiplications
    }

    /// Whether the value in `column` is no larger than the rounding error of the sum that made it.
    fn is_noise(&self, column: u32, lower: &[u32]) -> bool {
        if lower.iter().all(|&j| SUSPECT * self.strength(j) < self.strength(column)) {
            return self.work[column as usize].abs() < f64::MIN_POSITIVE;
        }
        let term = |&j: &u32| {
            let (columns, values) = self.steps[self.step_of[j as usize] as usize].upper();
            Some((self.work[j as usize] * values[columns.iter().position(|&c| c == column)?]).abs())
        };
        let (count, sum) =
            lower.iter().filter_map(term).fold((0.0, 0.0), |(count, sum), t| (count + 1.0, sum + t));
        self.work[column as usize].abs() < f64::MIN_POSITIVE + ROUNDING * count * sum
    }

    /// `preferred` if it is strong enough, else the strongest of the free columns; nothing if that is zero.
    fn choose_pivot(&self, preferred: u32, (lower, free): (&[u32], &[u32])) -> Option<u32> {
        let best =
            free.iter().copied().reduce(|a, b| if self.strength(b) > self.strength(a) { b } else { a })?;
        let strong = self.strength(preferred) >= THRESHOLD * self.strength(best);
        [preferred, best].into_iter().skip(!strong as usize).find(|&column| !self.is_noise(column, lower))
    }

    /// Adds a step for `row` with its pattern, but no pivot: its free columns are all still among those of U.
    fn search(&mut self, matrix: &Submatrix, row: usize) -> Option<()> {
        for_entries(matrix, row, &mut |j, _| self.reach.visit(j as u32, &self.steps, &self.step_of));
        let (columns, lower_length) = self.reach.take()?;
        let values = filled(columns.len().saturating_sub(1), 0.0)?;
        self.entries += columns.len();
        self.steps.push(Step {
            row: row as u32,
            pivot_column: ABSENT,
            inverse_pivot: 0.0,
            search_end: values.len(),
            columns,
            values,
            lower_length,
            pruned: false,
        });
        Some(())
    }

    /// Makes `column` the pivot of the newest step, which is for `row`.
    fn claim(&mut self, row: usize, column: u32, lower: &[u32]) {
        self.step_of[column as usize] = self.done as u32;
        // The row that loses its diagonal takes the one left over, as in a 2 × 2 pivot.
        let (loser, spare) = (self.diagonal_row[column as usize], self.diagonal[row]);
        (self.diagonal[loser as usize], self.diagonal_row[spare as usize]) = (spare, loser);
        for &j in lower {
            self.steps[self.step_of[j as usize] as usize].prune(column, &self.step_of);
        }
    }

    /// Factors the next row, or goes back to the first if an old pivot fails. Returns the work that it took.
    fn step(&mut self, matrix: &Submatrix) -> Result<usize, Failure> {
        let (n, k) = (matrix.block_size, self.done);
        let row = self.order.rows[k / n] as usize * n + k % n;
        let is_new = k == self.steps.len();
        if is_new {
            self.search(matrix, row).ok_or(Failure::OutOfMemory)?;
        }
        let (mut columns, old_pivot) =
            (std::mem::take(&mut self.steps[k].columns), self.steps[k].pivot_column);
        if !is_new {
            // The pivot gave up this place, so nothing is allocated.
            columns.push(old_pivot);
        }
        let (lower, free) = columns.split_at(self.steps[k].lower_length);
        let work = self.eliminate(matrix, row, lower) + ENTRY_WORK * columns.len();

        let finite = columns.iter().all(|&j| self.work[j as usize].is_finite());
        let pivot = self.choose_pivot(if is_new { self.diagonal[row] } else { old_pivot }, (lower, free));
        let Some(pivot) = pivot.filter(|&pivot| finite && (is_new || pivot == old_pivot)) else {
            self.forget_pivots();
            let row = matrix.scalar_row(row / n, row % n);
            return match (is_new, finite) {
                (false, _) => Ok(work),
                (true, true) => Err(Failure::Singular { row }),
                (true, false) => Err(Failure::NotFinite { row }),
            };
        };
        if is_new {
            self.claim(row, pivot, lower);
        }

        let step = &mut self.steps[k];
        columns.retain(|&j| j != pivot);
        (step.pivot_column, step.inverse_pivot) =
            (pivot, 1.0 / std::mem::take(&mut self.work[pivot as usize]));
        for (entry, (&j, value)) in columns.iter().zip(&mut step.values).enumerate() {
            let scale = if entry < step.lower_length { 1.0 } else { step.inverse_pivot };
            *value = scale * std::mem::take(&mut self.work[j as usize]);
        }
        step.columns = columns;
        self.done += 1;
        Ok(work)
    }
}

impl Factorization for PivotingLu {
    fn restart(&mut self) {
        self.done = 0;
    }

    fn advance(&mut self, matrix: &Submatrix, budget: usize) -> Result<bool, Failure> {
        let area = matrix.block_size.pow(2) as f64;
        let mut work = 0;
        while self.done < self.work.len() && work <= budget {
            if self.entries as f64 > FILL_LIMIT * self.order.blocks * area {
                self.forget_pivots();
                self.order = order::for_any_pivots(matrix).ok_or(Failure::OutOfMemory)?;
                self.order.blocks = f64::INFINITY;
            }
            if self.done == 0 {
                self.prepare(matrix);
            }
            work += self.step(matrix)?;
        }
        Ok(self.done == self.work.len())
    }

    // Both solves keep the unknown of each step in the place of its pivot's column.
    fn solve(&mut self, b: Option<&[f64]>, x: &mut [f64], transposed: bool) -> Option<()> {
        let (b, y) = (b.unwrap_or(x), &mut self.work[..]);
        if transposed {
            copy(b, y);
            for step in &self.steps {
                subtract(y, y[step.pivot_column as usize], step.upper());
            }
            for step in self.steps.iter().rev() {
                let unknown = y[step.pivot_column as usize] * step.inverse_pivot;
                subtract(y, unknown, step.lower());
                x[step.row as usize] = unknown;
            }
            return Some(());
        }
        for step in &self.steps {
            y[step.pivot_column as usize] =
                (b[step.row as usize] - dot(y, step.lower())) * step.inverse_pivot;
        }
        for step in self.steps.iter().rev() {
            y[step.pivot_column as usize] -= dot(y, step.upper());
        }
        copy(y, x);
        Some(())
    }

    fn bytes(&self) -> usize {
        self.entries * (size_of::<u32>() + size_of::<f64>()) + self.steps.len() * size_of::<Step>()
    }
}
