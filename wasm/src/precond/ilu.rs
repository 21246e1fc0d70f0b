//! Point-block incomplete LU in the matrix's own order. L has a unit diagonal; that of U is stored inverted.

use super::fill::Fill;
use super::{ABSENT, Factorization, Failure, Submatrix};
use crate::block::{ANY, Entries, Sum, apply, block, clear, copy, invert, multiply, part, part_mut, size};
use crate::block::{transposed_product, with_size};
use crate::heap::{filled, untouched};
use crate::parallel::{Strided, for_parts};
use crate::simd::Real;
use wide::bytemuck::{cast_slice, cast_slice_mut};

/// A pivot below this fraction of the diagonal entry that it came from is only rounding error.
const CANCELLATION: f64 = 64.0 * f64::EPSILON;

/// Rows to a task, where the factors are diagonal and the rows independent.
const DIAGONAL_CHUNK: usize = 4096;

#[derive(Clone, Copy)]
pub struct Options {
    /// `None` keeps the diagonal blocks alone, which is Jacobi.
    pub level: Option<u32>,
    pub single_precision: bool,
    pub shift_zero_pivots: bool,
}

type Solve = fn(&mut Ilu, Option<&[f64]>, &mut [f64]);

/// The loops that are compiled for each block size and precision. All else exists once, to keep the module small.
struct Kernels {
    factor_row: fn(&mut Ilu, &Submatrix, usize) -> Result<usize, Failure>,
    solve: Solve,
    solve_transposed: Solve,
}

impl Kernels {
    fn new<T: Real>(block_size: usize) -> Self {
        fn sized<T: Real, const B: usize>() -> Kernels {
            let solve_transposed = Ilu::sweep_transposed::<T, B>;
            Kernels { factor_row: Ilu::factor_row::<T, B>, solve: Ilu::sweep::<T, B>, solve_transposed }
        }
        with_size!(block_size, B => sized::<T, B>())
    }
}

struct Ilu {
    block_size: usize,
    options: Options,
    kernels: Kernels,
    fill: Fill,
    /// Blocks in either precision. The factorisation is first to touch them.
    lower: Vec<f64>,
    upper: Vec<f64>,
    next_row: usize,
    shifted: usize,
    /// The row being eliminated, and the block of it that holds each column.
    row: Vec<f64>,
    slots: Vec<u32>,
    /// One block.
    scratch: Vec<f64>,
    swaps: Vec<usize>,
}

pub fn create(matrix: &Submatrix, options: Options) -> Option<Box<dyn Factorization>> {
    let (block_size, fill) = (matrix.block_size, Fill::new(matrix, options.level)?);
    let area = block_size.checked_pow(2)?;
    let longest = (0..fill.rows).map(|i| fill.lower(i).len() + fill.upper(i).len() + 1).max();
    let per_double = if options.single_precision { 2 } else { 1 };
    let reserve = |blocks: usize| untouched(blocks.checked_mul(area)?.div_ceil(per_double));
    let kernels = if options.single_precision { Kernels::new::<f32> } else { Kernels::new::<f64> };
    Some(Box::new(Ilu {
        block_size,
        options,
        kernels: kernels(block_size),
        lower: reserve(fill.lower_columns.len())?,
        upper: reserve(fill.upper_columns.len())?,
        next_row: 0,
        shifted: 0,
        row: filled(longest.unwrap_or(0).checked_mul(area)?, 0.0)?,
        slots: filled(fill.rows, ABSENT)?,
        scratch: filled(area, 0.0)?,
        swaps: filled(block_size, 0)?,
        fill,
    }))
}

/// What stands in for a pivot that is zero: the size of its row, which keeps the factors bounded.
#[cold]
fn replace_pivot(matrix: &Submatrix, row: usize, pivot: f64, shift: bool) -> Result<f64, Failure> {
    let scale = matrix.whole.get().row_scale(row);
    if !pivot.is_finite() || !scale.is_finite() {
        return Err(Failure::NotFinite { row });
    }
    if shift && scale > 0.0 { Ok(scale) } else { Err(Failure::Singular { row }) }
}

impl Ilu {
    /// Copies row i of the matrix into `row`, in the order L then U, and points `slots` at its blocks.
    /// Returns the matrix's own diagonal block.
    #[inline(never)]
    fn load_row<'a, const B: usize>(&mut self, matrix: &'a Submatrix, i: usize) -> Option<&'a [f64]> {
        let (area, row, slots) = (size::<B>(self.block_size).pow(2), &mut *self.row, &mut *self.slots);
        let length = self.fill.columns(i).fold(0, |slot, j| {
            slots[j] = slot as u32;
            slot + 1
        });
        let (entries, mut diagonal) = (matrix.entries(i), None);
        if length != entries.len() {
            clear(&mut row[..length * area]);
        }
        for (&j, entry) in matrix.columns[entries.clone()].iter().zip(entries) {
            let (slot, block) = (slots[j as usize], matrix.block::<B>(entry));
            if slot != ABSENT {
                copy(block, &mut row[slot as usize * area..]);
            }
            if j as usize == i {
                diagonal = Some(block);
            }
        }
        diagonal
    }

    /// Inverts the block of `row` at `slot`: the diagonal of row i, which elimination made from `original`.
    #[inline(never)]
    fn invert_diagonal<const B: usize>(
        &mut self,
        matrix: &Submatrix,
        i: usize,
        slot: usize,
        original: Option<&[f64]>,
    ) -> Result<(), Failure> {
        let n = size::<B>(self.block_size);
        let (before, diagonal) = self.row.split_at_mut(slot * n * n);
        // Where the matrix has no diagonal block, the row's first one gives the scale.
        let original = original.or(before.get(..n * n));
        invert::<B, _>(n, diagonal, (&mut self.scratch, &mut self.swaps), |k, pivot| {
            let scale = original.map_or(0.0, |block| block[k * n + k].abs());
            if pivot.abs() > CANCELLATION * scale && pivot.is_finite() {
                return Ok(pivot);
            }
            self.shifted += 1;
            replace_pivot(matrix, matrix.scalar_row(i, k), pivot, self.options.shift_zero_pivots)
        })
    }

    /// Computes row i of both factors. Returns the number of block operations that it took.
    fn factor_row<T: Real, const B: usize>(
        &mut self,
        matrix: &Submatrix,
        i: usize,
    ) -> Result<usize, Failure> {
        let (n, original) = (size::<B>(self.block_size), self.load_row::<B>(matrix, i));
        let (area, fill, row, slots) = (n * n, &self.fill, &mut *self.row, &mut *self.slots);
        let (lower, upper) = (cast_slice_mut::<_, T>(&mut self.lower), cast_slice::<_, T>(&self.upper));
        let (left, right, multiplier) = (fill.lower(i), fill.upper(i), &mut self.scratch[..area]);
        let length = left.len() + right.len() + 1;
        let mut operations = length;
        for (slot, &m) in fill.lower_columns[left.clone()].iter().enumerate() {
            // L_im = A_im U_mm⁻¹
            let above = fill.upper(m as usize);
            multiply::<B, T>(
                n,
                Sum::Alone,
                block::<B, _>(n, row, slot),
                block::<B, _>(n, upper, above.end),
                multiplier,
            );
            copy(multiplier, &mut lower[(left.start + slot) * area..]);
            // A_ij −= L_im U_mj
            operations += above.len();
            for (j, entry) in fill.upper_columns[above.clone()].iter().zip(above) {
                let slot = slots[*j as usize];
                if slot != ABSENT {
                    let target = &mut row[slot as usize * area..][..area];
                    multiply::<B, T>(n, Sum::From(None), multiplier, block::<B, _>(n, upper, entry), target);
                }
            }
        }
        fill.columns(i).for_each(|j| slots[j] = ABSENT);
        self.invert_diagonal::<B>(matrix, i, length - 1, original)?;
        let upper = cast_slice_mut::<_, T>(&mut self.upper);
        copy(&self.row[left.len() * area..length * area], &mut upper[right.start * area..]);
        Ok(operations)
    }

    fn solve_diagonal<T: Real, const B: usize>(&self, b: &[f64], x: &mut [f64]) {
        for_parts(Strided(x, self.block_size), DIAGONAL_CHUNK, |first, Strided(x, n)| {
            let n = size::<B>(n);
            let inverses =
                cast_slice::<_, T>(&self.upper)[..(self.fill.rows - first) * n * n].rchunks_exact(n * n);
            for (x, (inverse, b)) in x.chunks_exact_mut(n).zip(inverses.zip(b[first * n..].chunks_exact(n))) {
                apply::<B, T, f64>(n, Sum::Alone, inverse, b, x);
            }
        });
    }

    fn sweep<T: Real, const B: usize>(&mut self, b: Option<&[f64]>, x: &mut [f64]) {
        let (n, fill) = (size::<B>(self.block_size), &self.fill);
        if let Some(b) = b.filter(|_| fill.entries() == fill.rows) {
            return self.solve_diagonal::<T, B>(b, x);
        }
        let (lower, upper) = triangles::<T>(fill, &self.lower, &self.upper);
        // y_i = b_i − Σ L_ij y_j
        for (i, row) in fill.lower_rows().enumerate() {
            let (known, rest) = x.split_at_mut(i * n);
            Entries::<B, _>::new(n, lower, row).times(
                known,
                Sum::From(b.map(|b| part::<B, _>(n, b, i))),
                &mut rest[..n],
            );
        }
        // x_i = U_ii⁻¹ (y_i − Σ U_ij x_j)
        let sum = if B == ANY { &mut self.scratch[..n] } else { &mut [0.0; B] };
        for (i, row) in fill.upper_rows().enumerate().rev() {
            let inverse = block::<B, _>(n, upper.1, row.end);
            Entries::<B, _>::new(n, upper, row).times(x, Sum::From(Some(part::<B, _>(n, x, i))), sum);
            apply::<B, T, f64>(n, Sum::Alone, inverse, sum, part_mut::<B, _>(n, x, i));
        }
    }

    fn sweep_transposed<T: Real, const B: usize>(&mut self, b: Option<&[f64]>, x: &mut [f64]) {
        let (n, fill) = (size::<B>(self.block_size), &self.fill);
        let (lower, upper) = triangles::<T>(fill, &self.lower, &self.upper);
        let own = if B == ANY { &mut self.scratch[..n] } else { &mut [0.0; B] };
        b.inspect(|b| copy(b, x));
        // y_i = U_ii⁻ᵀ x_i, and then x_j −= U_ijᵀ y_i
        for (i, row) in fill.upper_rows().enumerate() {
            copy(part::<B, _>(n, x, i), own);
            transposed_product(
                block::<B, _>(n, upper.1, row.end),
                own,
                part_mut::<B, _>(n, x, i),
                |x, term| *x = term,
            );
            let (earlier, later) = x.split_at_mut((i + 1) * n);
            Entries::<B, _>::new(n, upper, row).subtract_transposed(&earlier[i * n..], i + 1, later);
        }
        // x_j −= L_ijᵀ x_i
        for (i, row) in fill.lower_rows().enumerate().rev() {
            let (earlier, own) = x.split_at_mut(i * n);
            Entries::<B, _>::new(n, lower, row).subtract_transposed(own, 0, earlier);
        }
    }
}

/// The columns and the blocks of a factor.
type Triangle<'a, T> = (&'a [u32], &'a [T]);

#[inline(always)]
fn triangles<'a, T: Real>(
    fill: &'a Fill,
    lower: &'a [f64],
    upper: &'a [f64],
) -> (Triangle<'a, T>, Triangle<'a, T>) {
    ((&fill.lower_columns, cast_slice(lower)), (&fill.upper_columns, cast_slice(upper)))
}

impl Factorization for Ilu {
    fn restart(&mut self) {
        (self.next_row, self.shifted) = (0, 0);
    }

    fn advance(&mut self, matrix: &Submatrix, budget: usize) -> Result<bool, Failure> {
        // An operation on small blocks costs more in finding them than in arithmetic.
        let allowed = budget / (self.block_size.saturating_pow(3).max(16)) + 1;
        let mut operations = 0;
        while self.next_row < self.fill.rows && operations < allowed {
            operations += (self.kernels.factor_row)(self, matrix, self.next_row)?;
            self.next_row += 1;
        }
        Ok(self.next_row == self.fill.rows)
    }

    fn solve(&mut self, b: Option<&[f64]>, x: &mut [f64], transposed: bool) -> Option<()> {
        (if transposed { self.kernels.solve_transposed } else { self.kernels.solve })(self, b, x);
        Some(())
    }

    fn bytes(&self) -> usize {
        let value = if self.options.single_precision { size_of::<f32>() } else { size_of::<f64>() };
        let index = size_of::<u32>();
        self.fill.entries() * (self.block_size.pow(2) * value + index) + 2 * self.fill.rows * index
    }

    fn shifted_pivots(&self) -> usize {
        self.shifted
    }
}
