//! Dense kernels on column-major blocks. V8 swaps in optimised code only between calls, so each is a
//! function of its own that is called often.

use super::real::Lanes;
use super::real::{Real, ZERO, load, store};
use super::symbolic::{PAD, PANEL, padded};
use std::mem::MaybeUninit;

/// Uninitialised room on the stack for `COLUMNS` columns of `PANEL` scalars.
#[repr(align(16))]
pub struct Scratch<T, const COLUMNS: usize>(MaybeUninit<[[T; PANEL]; COLUMNS]>);

impl<T, const COLUMNS: usize> Scratch<T, COLUMNS> {
    #[inline(always)]
    pub fn uninit() -> Self {
        Self(MaybeUninit::uninit())
    }

    #[inline(always)]
    pub fn pointer(&mut self) -> *mut T {
        self.0.as_mut_ptr().cast()
    }
}

/// The corner of a column-major matrix.
#[derive(Clone, Copy)]
pub struct Block<T> {
    pub pointer: *mut T,
    pub stride: usize,
}

impl<T: Real> Block<T> {
    #[inline(always)]
    pub unsafe fn at(self, row: usize, column: usize) -> *mut T {
        unsafe { self.pointer.add(column * self.stride + row) }
    }

    #[inline(always)]
    pub unsafe fn from(self, row: usize, column: usize) -> Self {
        Self { pointer: unsafe { self.at(row, column) }, stride: self.stride }
    }
}

/// The micro-kernel: c − a·b, for a strip `a` of `V` vectors by `depth`, and `PAD` columns `b` of stride
/// `PANEL`. With V = 2 it takes 15 registers, all that V8 has on x64.
#[inline(always)]
unsafe fn tile<T: Real, const V: usize>(
    mut c: [[Lanes; V]; PAD],
    mut a: *const T,
    mut b: *const T,
    depth: usize,
) -> [[Lanes; V]; PAD] {
    unsafe {
        let end = b.add(depth);
        loop {
            let column: [Lanes; V] = std::array::from_fn(|v| load(a.add(v * T::LANES)));
            for j in 0..PAD {
                let factor = (*b.add(j * PANEL)).splat();
                for v in 0..V {
                    c[j][v] = T::sub(c[j][v], T::mul(column[v], factor));
                }
            }
            (a, b) = (a.add(V * T::LANES), b.add(1));
            if b == end {
                return c;
            }
        }
    }
}

#[inline(always)]
unsafe fn update_tile<T: Real, const V: usize>(
    a: *const T,
    b: *const T,
    depth: usize,
    from: Block<T>,
    to: Block<T>,
) {
    unsafe {
        let c = std::array::from_fn(|j| std::array::from_fn(|v| load(from.at(v * T::LANES, j))));
        let c = tile::<T, V>(c, a, b, depth);
        for j in 0..PAD {
            (0..V).for_each(|v| store(to.at(v * T::LANES, j), c[j][v]));
        }
    }
}

/// to = from − lower·b on `PAD` columns of `rows` rows, a multiple of `PAD`.
#[inline(never)]
pub unsafe fn update_columns<T: Real>(
    lower: *const T,
    rows: usize,
    b: *const T,
    depth: usize,
    from: Block<T>,
    to: Block<T>,
) {
    unsafe {
        let mut i = 0;
        while i + 2 * T::LANES <= rows {
            update_tile::<T, 2>(lower.add(i * depth), b, depth, from.from(i, 0), to.from(i, 0));
            i += 2 * T::LANES;
        }
        if T::LANES == PAD && i < rows {
            update_tile::<T, 1>(lower.add(i * depth), b, depth, from.from(i, 0), to.from(i, 0));
        }
    }
}

/// Copies `rows` by `columns` without its negligible entries, in whole vectors.
#[inline(always)]
pub unsafe fn copy_flushed<T: Real>(from: Block<T>, to: Block<T>, rows: usize, columns: usize) {
    for j in 0..columns {
        for i in (0..rows).step_by(T::LANES) {
            unsafe { store(to.at(i, j), T::flush(load(from.at(i, j)))) }
        }
    }
}

/// One strip of the lower factor: out = −columns·`inverse`, where that is `width` square with stride `PANEL`.
#[inline(never)]
pub unsafe fn lower_strip<T: Real, const V: usize>(
    columns: Block<T>,
    inverse: *const T,
    width: usize,
    out: *mut T,
) {
    let height = V * T::LANES;
    let mut packed = Scratch::<T, { 2 * PAD }>::uninit();
    let packed = Block { pointer: packed.pointer(), stride: height };
    unsafe {
        copy_flushed(columns, packed, height, width);
        for first in (0..width).step_by(PAD) {
            let c = tile::<T, V>([[ZERO; V]; PAD], packed.pointer, inverse.add(first * PANEL), width);
            for j in 0..PAD {
                if first + j < width {
                    (0..V)
                        .for_each(|v| store(out.add((first + j) * height + v * T::LANES), T::flush(c[j][v])));
                }
            }
        }
    }
}

/// y −= a·x for `V` vectors of rows. Two sums hide the latency of the additions.
#[inline(always)]
unsafe fn subtract_rows<T: Real, const V: usize>(a: Block<T>, columns: usize, x: *const T, y: *mut T) {
    unsafe {
        let mut even: [Lanes; V] = std::array::from_fn(|v| load(y.add(v * T::LANES)));
        let mut odd = [ZERO; V];
        let subtract = |sum: &mut [Lanes; V], j: usize| {
            let factor = (*x.add(j)).splat();
            (0..V).for_each(|v| sum[v] = T::sub(sum[v], T::mul(load(a.at(v * T::LANES, j)), factor)));
        };
        let mut j = 0;
        while j + 1 < columns {
            subtract(&mut even, j);
            subtract(&mut odd, j + 1);
            j += 2;
        }
        if j < columns {
            subtract(&mut even, j);
        }
        (0..V).for_each(|v| store(y.add(v * T::LANES), T::add(even[v], odd[v])));
    }
}

/// y −= lower·x, for strips of `rows` rows in all.
#[inline(never)]
pub unsafe fn subtract_lower<T: Real>(lower: *mut T, rows: usize, width: usize, x: *const T, y: *mut T) {
    unsafe {
        let mut i = 0;
        while i + 2 * T::LANES <= rows {
            subtract_rows::<T, 2>(
                Block { pointer: lower.add(i * width), stride: 2 * T::LANES },
                width,
                x,
                y.add(i),
            );
            i += 2 * T::LANES;
        }
        if T::LANES == PAD && i < rows {
            subtract_rows::<T, 1>(
                Block { pointer: lower.add(i * width), stride: T::LANES },
                width,
                x,
                y.add(i),
            );
        }
    }
}

/// y −= a·x, for columns that lie end to end.
#[inline(never)]
pub unsafe fn subtract_upper<T: Real>(a: Block<T>, columns: usize, x: *const T, y: *mut T) {
    /// Columns that stay in the first-level cache between the passes over their rows.
    const RUN: usize = 32;
    let run = if a.stride <= 6 * T::LANES { columns.max(1) } else { RUN };
    for j in (0..columns).step_by(run) {
        for i in (0..a.stride).step_by(6 * T::LANES) {
            unsafe {
                let (part, columns, x, y) = (a.from(i, j), run.min(columns - j), x.add(j), y.add(i));
                match (a.stride - i) / T::LANES {
                    1 => subtract_rows::<T, 1>(part, columns, x, y),
                    2 => subtract_rows::<T, 2>(part, columns, x, y),
                    3 => subtract_rows::<T, 3>(part, columns, x, y),
                    4 => subtract_rows::<T, 4>(part, columns, x, y),
                    5 => subtract_rows::<T, 5>(part, columns, x, y),
                    _ => subtract_rows::<T, 6>(part, columns, x, y),
                }
            }
        }
    }
}

/// y[j] += the sum of the lanes of `sums[j]`, for j < `count`.
#[inline(always)]
unsafe fn add_lane_sums<T: Real>(sums: [Lanes; 4], count: usize, y: *mut T) {
    let pick = |a: Lanes, b: Lanes, [i, j]: [usize; 2]| {
        let (a, b) = (a.to_array(), b.to_array());
        Lanes::from([a[i], a[j], b[i], b[j]])
    };
    let halves = |a, b| T::add(pick(a, b, [0, 1]), pick(a, b, [2, 3]));
    let (low, high) = (halves(sums[0], sums[1]), halves(sums[2], sums[3]));
    let totals = match T::LANES {
        2 => [low, high],
        _ => [T::add(pick(low, high, [0, 2]), pick(low, high, [1, 3])), ZERO],
    };
    unsafe {
        if count < 4 {
            return (0..count).for_each(|j| *y.add(j) += *totals.as_ptr().cast::<T>().add(j));
        }
        for v in 0..4 / T::LANES {
            store(y.add(v * T::LANES), T::add(load(y.add(v * T::LANES)), totals[v]));
        }
    }
}

/// y −= aᵀ·x, for columns that lie end to end. Four at a time hide the latency; the last may be repeated.
#[inline(never)]
pub unsafe fn subtract_upper_transposed<T: Real>(a: Block<T>, columns: usize, x: *const T, y: *mut T) {
    // A transposed sweep meets the panels from the end of the array. Going the same way within each lets
    // the processor fetch ahead.
    for j in (0..columns.div_ceil(4)).rev().map(|group| 4 * group) {
        unsafe {
            let at: [*mut T; 4] = std::array::from_fn(|k| a.at(0, (j + k).min(columns - 1)));
            let (mut sums, mut i) = ([ZERO; 4], a.stride);
            while i > 0 {
                i -= T::LANES;
                let factor = load(x.add(i));
                (0..4).rev().for_each(|k| sums[k] = T::sub(sums[k], T::mul(load(at[k].add(i)), factor)));
            }
            add_lane_sums(sums, columns - j, y.add(j));
        }
    }
}

/// y −= lowerᵀ·x, where x is zero from `rows` to the end of its padding.
#[inline(never)]
pub unsafe fn subtract_lower_transposed<T: Real>(
    lower: *mut T,
    rows: usize,
    width: usize,
    x: *const T,
    y: *mut T,
) {
    let (rows, mut sums) = (padded(rows), Scratch::<Lanes, 1>::uninit());
    let sums = sums.pointer();
    unsafe {
        (0..padded(width)).for_each(|j| *sums.add(j) = ZERO);
        let product = |a: *mut T, row: usize| T::mul(load(a), load(x.add(row)));
        let strip = 2 * T::LANES;
        for i in (0..rows.div_ceil(strip)).rev().map(|index| index * strip) {
            let stride = (rows - i).min(strip);
            for j in (0..width).rev() {
                let a = lower.add(i * width + j * stride);
                let second = if stride == strip { product(a.add(T::LANES), i + T::LANES) } else { ZERO };
                *sums.add(j) = T::sub(*sums.add(j), T::add(product(a, i), second));
            }
        }
        (0..width).step_by(4).for_each(|j| add_lane_sums(*sums.add(j).cast(), width - j, y.add(j)));
    }
}
