//! Dense kernels on column-major blocks. V8 swaps in optimised code only between calls, so each is a
//! function of its own that is called often.

use super::symbolic::{PAD, PANEL, padded};
use crate::simd::{Grid, Real, Vector, vectors, vectors_mut};
use std::array::from_fn;
use std::cell::Cell;
use wide::bytemuck::cast_slice;

/// A column of a panel's pivot rows.
pub type Column<T> = [T; PANEL];

/// Scratch space: enough for a strip of the lower factor.
pub type Spare<T> = [Column<T>; 2 * PAD];

/// Zeroes the negligible lanes; NaN stays. The product of two entries that remain, and its rounding error, are
/// normal numbers: WASM cannot flush denormals, and many processors are very slow on them.
#[inline(always)]
pub fn flush<T: Real>(a: Vector<T>) -> Vector<T> {
    let negligible = T::of(if size_of::<T>() == size_of::<f32>() { 1e-15 } else { 1e-140 });
    a & !a.abs().less(Vector::splat(negligible))
}

/// Zeroes `len` scalars, rounded up to whole vectors. `memory.fill` would call out of WASM, which costs more.
#[inline(always)]
pub fn clear<T: Real>(x: &mut [T], len: usize) {
    vectors_mut(x)[..len.div_ceil(T::LANES)].fill(std::hint::black_box(Vector::ZERO));
}

/// The micro-kernel: c − a·b, for a strip `a` that is `V` vectors high. With V = 2 it takes 15 registers, all that
/// V8 has on x64.
#[inline(always)]
fn tile<T: Real, const V: usize>(
    mut c: [[Vector<T>; V]; PAD],
    a: &[[Vector<T>; V]],
    b: &[Column<T>; PAD],
) -> [[Vector<T>; V]; PAD] {
    assert!((1..=PANEL).contains(&a.len()));
    for k in 0..a.len() {
        let column = a[k];
        for j in 0..PAD {
            let factor = Vector::splat(b[j][k]);
            (0..V).for_each(|v| c[j][v] -= column[v] * factor);
        }
    }
    c
}

/// Takes the first strip off a panel's lower factor.
#[inline(always)]
fn next_strip<'a, T: Real, const V: usize>(
    lower: &mut &'a [Vector<T>],
    width: usize,
) -> &'a [[Vector<T>; V]] {
    let strip;
    (strip, *lower) = lower.split_at(width * V);
    &strip.as_chunks().0[..width]
}

/// Evaluates an expression for each strip of a column, with its top and its height. All count vectors.
macro_rules! for_strips {
    ($height:expr, $top:ident, $V:ident => $work:expr) => {{
        let (mut $top, end) = (0, $height);
        while $top + 2 <= end {
            const $V: usize = 2;
            $work;
            $top += 2;
        }
        if T::LANES == PAD && $top < end {
            const $V: usize = 1;
            $work;
        }
    }};
}

/// `PAD` columns that may be written.
pub type Columns<'a, T> = Grid<T, &'a [Cell<T>]>;

/// to = from − lower·b, on as many rows as `to` has: a multiple of `PAD`. The two may be the same.
#[inline(never)]
pub fn update_columns<T: Real>(
    lower: &[T],
    width: usize,
    b: &[Column<T>; PAD],
    from: Columns<T>,
    to: Columns<T>,
) {
    let (mut lower, [height, columns]) = (vectors(lower), to.shape());
    assert!(
        from.shape()[0] == height
            && from.shape()[1] == PAD
            && columns == PAD
            && height < 1 << 28
            && (1..=PANEL).contains(&width)
    );
    for_strips!(height, top, V => {
        let c = tile::<T, V>(from_fn(|j| from.get(top, j)), next_strip(&mut lower, width), b);
        (0..PAD).for_each(|j| to.set(top, j, c[j]));
    });
}

/// Strips of the lower factor: out = −columns·`inverse`, on `rows` rows.
#[inline(always)]
pub fn store_lower<T: Real>(
    (columns, stride): (&[T], usize),
    inverse: &[Column<T>; PANEL],
    (out, rows, width): (&mut [T], usize, usize),
    spare: &mut Spare<T>,
) {
    for_strips!(rows / T::LANES, top, V => {
        let out = &mut vectors_mut(out)[top * width..].as_chunks_mut().0[..width];
        lower_strip::<T, V>(&columns[top * T::LANES..], stride, inverse, out, spare)
    });
}

#[inline(never)]
fn lower_strip<T: Real, const V: usize>(
    columns: &[T],
    stride: usize,
    inverse: &[Column<T>; PANEL],
    out: &mut [[Vector<T>; V]],
    spare: &mut Spare<T>,
) {
    let packed = &mut vectors_mut(spare.as_flattened_mut()).as_chunks_mut::<V>().0[..out.len()];
    let column = Grid::new(columns, 0, stride, [V, packed.len()]);
    for j in 0..packed.len() {
        packed[j] = from_fn(|v| flush(column.get::<V>(0, j)[v]));
    }
    for (out, inverse) in out.chunks_mut(PAD).zip(inverse.as_chunks().0) {
        let c = tile([[Vector::ZERO; V]; PAD], packed, inverse);
        for j in 0..PAD {
            if let Some(place) = out.get_mut(j) {
                *place = from_fn(|v| flush(c[j][v]));
            }
        }
    }
}

/// y −= Σ column(j) x_j. Two sums hide the latency of the additions.
#[inline(always)]
fn subtract_rows<T: Real, const V: usize>(
    column: impl Fn(usize) -> [Vector<T>; V],
    x: &[T],
    y: &mut [Vector<T>],
) {
    let y = &mut y[..V];
    let (mut even, mut odd) = (from_fn(|v| y[v]), [Vector::ZERO; V]);
    let subtract = |sum: &mut [Vector<T>; V], j: usize| {
        let (column, factor) = (column(j), Vector::splat(x[j]));
        (0..V).for_each(|v| sum[v] -= column[v] * factor);
    };
    let mut j = 0;
    while j + 1 < x.len() {
        subtract(&mut even, j);
        subtract(&mut odd, j + 1);
        j += 2;
    }
    if j < x.len() {
        subtract(&mut even, j);
    }
    (0..V).for_each(|v| y[v] = even[v] + odd[v]);
}

/// y −= lower·x, for strips of `rows` rows in all.
#[inline(never)]
pub fn subtract_lower<T: Real>(lower: &[T], rows: usize, x: &[T], y: &mut [T]) {
    let (mut lower, y) = (vectors(lower), &mut vectors_mut(y)[..rows / T::LANES]);
    for_strips!(rows / T::LANES, top, V => {
        let strip = next_strip::<T, V>(&mut lower, x.len());
        subtract_rows(|j| strip[j], x, &mut y[top..])
    });
}

/// y −= a·x, for columns of `rows` rows that lie end to end.
#[inline(always)]
pub fn subtract_upper<T: Real>(a: &[T], rows: usize, x: &[T], y: &mut [T]) {
    /// Columns that stay in the first-level cache between the passes over their rows.
    const RUN: usize = 32;
    #[inline(never)]
    fn pass<T: Real, const V: usize>(a: &[T], stride: usize, x: &[T], y: &mut [Vector<T>]) {
        let a = Grid::new(a, 0, stride, [V, x.len()]);
        subtract_rows::<T, V>(|j| a.get(0, j), x, y)
    }
    let pass = |a: &[T], x: &[T], y: &mut [Vector<T>]| match y.len() {
        1 => pass::<T, 1>(a, rows, x, y),
        2 => pass::<T, 2>(a, rows, x, y),
        3 => pass::<T, 3>(a, rows, x, y),
        4 => pass::<T, 4>(a, rows, x, y),
        5 => pass::<T, 5>(a, rows, x, y),
        _ => pass::<T, 6>(a, rows, x, y),
    };
    let y = &mut vectors_mut(y)[..rows / T::LANES];
    if y.len() <= 6 && !x.is_empty() {
        return pass(a, x, y);
    }
    for (run, x) in x.chunks(RUN).enumerate() {
        y.chunks_mut(6)
            .enumerate()
            .for_each(|(part, y)| pass(&a[run * RUN * rows + part * 6 * T::LANES..], x, y));
    }
}

/// Adds the sum of the lanes of each vector to an entry of y, for as many as y has, up to four.
#[inline(always)]
fn add_lane_sums<T: Real>(sums: [Vector<T>; 4], y: &mut [T]) {
    let totals = Vector::lane_sums(sums);
    match y.first_chunk_mut::<4>() {
        Some(y) => vectors_mut(y).iter_mut().zip(totals).for_each(|(y, total)| *y = *y + total),
        None => y.iter_mut().zip(cast_slice::<_, T>(&totals)).for_each(|(y, &total)| *y += total),
    }
}

/// y −= aᵀ·x, for columns as long as x that lie end to end. Four at a time hide the latency; the last may be repeated.
#[inline(never)]
pub fn subtract_upper_transposed<T: Real>(a: &[T], x: &[T], y: &mut [T]) {
    let (x, (groups, tail)) = (vectors(x), y.as_chunks_mut::<4>());
    // A transposed sweep meets the panels from the end of the array. Going the same way within each lets
    // the processor fetch ahead.
    #[inline(always)]
    fn subtract<T: Real>(a: &[T], x: &[Vector<T>], group: usize, y: &mut [T]) {
        let (stride, mut sums) = (x.len() * T::LANES, [Vector::ZERO; 4]);
        let a = Grid::new(a, 4 * group * stride, stride, [x.len(), y.len()]);
        for i in (0..x.len()).rev() {
            (0..4).for_each(|k| sums[k] -= a.get::<1>(i, k.min(y.len() - 1))[0] * x[i]);
        }
        add_lane_sums(sums, y);
    }
    if !tail.is_empty() {
        subtract(a, x, groups.len(), tail);
    }
    groups.iter_mut().enumerate().rev().for_each(|(group, y)| subtract(a, x, group, y));
}

/// y −= lowerᵀ·x, for as many rows as x has: a multiple of `PAD`. `spare` has room for `PANEL` vectors.
#[inline(never)]
pub fn subtract_lower_transposed<T: Real>(lower: &[T], x: &[T], y: &mut [T], spare: &mut [T]) {
    let (lower, x, width) = (vectors(lower), vectors(x), y.len());
    clear(spare, padded(width) * T::LANES);
    let (sums, (pairs, last)) = (vectors_mut(spare), x.as_chunks::<2>());
    if let &[x] = last {
        let columns = sums.iter_mut().zip(next_strip(&mut &lower[2 * pairs.len() * width..], width));
        columns.rev().for_each(|(sum, &[a])| *sum -= a * x + Vector::ZERO);
    }
    for (i, &[x, y]) in pairs.iter().enumerate().rev() {
        let columns = sums[..width].iter_mut().zip(&lower.as_chunks().0[i * width..][..width]);
        columns.rev().for_each(|(sum, &[a, b])| *sum -= a * x + b * y);
    }
    y.chunks_mut(4).zip(sums.as_chunks().0).for_each(|(y, &sums)| add_lane_sums(sums, y));
}
