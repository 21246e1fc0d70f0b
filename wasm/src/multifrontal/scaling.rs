//! Row and column scales that bring the sums of magnitudes near one (Sinkhorn and Knopp, 1967), so that single
//! precision has the range, and "tiny" and "negligible" have a meaning, in any units.

use crate::block::{ANY, block, part, part_mut, size, with_size};
use crate::product::Matrix;

/// Sweeps stop when no column sum is further than this factor from one,
const BALANCED: f64 = 16.0;
/// or after this many.
const MAX_SWEEPS: usize = 8;

/// Block rows to a call.
const CHUNK: usize = 256;

/// The units of a block's unknowns are found from about this many block rows, in at most this many sweeps.
const SAMPLE: usize = 256;
const MAX_UNIT_SWEEPS: usize = 500;
/// Larger blocks are left to the sweeps over the whole matrix.
const MAX_UNITS: usize = 32;

/// One for an empty row or column. NaN for one that is not finite, so that the solution shows it.
#[inline(always)]
fn reciprocal(sum: f64) -> f64 {
    match sum {
        ..f64::MIN_POSITIVE => 1.0,
        ..=f64::MAX => 1.0 / sum,
        _ => f64::NAN,
    }
}

/// Column scales for the sum of the blocks' magnitudes. A sweep may undo only a factor of two between the
/// units of the unknowns, and this small matrix can afford hundreds of them.
fn unit_scales(matrix: Matrix, row_scales: &mut [f64], scales: &mut [f64]) {
    let (b, mut total) = (scales.len(), [0.0; MAX_UNITS * MAX_UNITS]);
    for row in (0..matrix.rows()).step_by(matrix.rows() / SAMPLE + 1) {
        for block in matrix.row_values(row).chunks_exact(b * b) {
            total.iter_mut().zip(block).for_each(|(sum, value)| *sum += value.abs());
        }
    }
    for _ in 0..MAX_UNIT_SWEEPS {
        for i in 0..b {
            row_scales[i] = reciprocal((0..b).map(|j| total[j * b + i] * scales[j]).sum());
        }
        let mut settled = true;
        for j in 0..b {
            let factor = reciprocal((0..b).map(|i| total[j * b + i] * row_scales[i] * scales[j]).sum());
            settled &= (factor - 1.0).abs() < 0.05;
            scales[j] *= factor;
        }
        if settled {
            return;
        }
    }
    // The sample is singular or not finite.
    scales.fill(1.0);
}

pub fn equilibrate(matrix: Matrix, rows: &mut [f64], columns: &mut [f64], sums: &mut [f64]) {
    let block = matrix.block_size;
    columns.fill(1.0);
    if block <= MAX_UNITS && !rows.is_empty() {
        unit_scales(matrix, rows, &mut columns[..block]);
        (block..columns.len()).for_each(|j| columns[j] = columns[j - block]);
    }
    for _ in 0..MAX_SWEEPS {
        sums.fill(0.0);
        for (index, chunk) in rows.chunks_mut(CHUNK * block).enumerate() {
            with_size!(block, [3, 4], B => scale_rows::<B>(matrix, index * CHUNK, chunk, columns, sums));
        }
        if scale_columns(columns, sums) {
            break;
        }
    }
}

/// Returns whether the columns were balanced already.
#[inline(never)]
fn scale_columns(columns: &mut [f64], sums: &[f64]) -> bool {
    let mut balanced = true;
    for (scale, &sum) in columns.iter_mut().zip(sums) {
        let factor = reciprocal(*scale * sum);
        balanced &= (1.0 / BALANCED..BALANCED).contains(&factor);
        *scale *= factor;
    }
    balanced
}

/// Sets the scales of the block rows from `first`, and adds the scaled rows to the column sums.
#[inline(never)]
fn scale_rows<const B: usize>(
    matrix: Matrix,
    first: usize,
    rows: &mut [f64],
    columns: &[f64],
    sums: &mut [f64],
) {
    let b = size::<B>(matrix.block_size);
    let values = &matrix.values[..matrix.columns.len() * b * b];
    for (scales, index) in rows.chunks_exact_mut(b).zip(first..) {
        let blocks = matrix.entries(index).map(|k| (block::<B, _>(b, values, k), matrix.columns[k] as usize));
        let mut registers = [0.0; B];
        let row = if B == ANY { &mut *scales } else { &mut registers[..] };
        row.fill(0.0);
        for (values, column) in blocks.clone() {
            let columns = part::<B, _>(b, columns, column);
            (0..b).for_each(|i| row[i] += (0..b).map(|j| values[j * b + i].abs() * columns[j]).sum::<f64>());
        }
        row.iter_mut().for_each(|sum| *sum = reciprocal(*sum));
        for (values, column) in blocks {
            let sums = part_mut::<B, _>(b, sums, column);
            (0..b).for_each(|j| sums[j] += (0..b).map(|i| values[j * b + i].abs() * row[i]).sum::<f64>());
        }
        scales[..B].copy_from_slice(&registers);
    }
}
