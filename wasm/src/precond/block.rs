//! Small dense column-major blocks, stored in either precision and computed on in double.
//!
//! The parameter `B` is the block size where it is known at compile time, and else `ANY`.

use crate::simd::{self, f64x2};

pub const ANY: usize = 0;

/// Registers that hold the pairs of one strip of rows. The tallest strip is a block of size 9.
const MAX_PAIRS: usize = 4;

#[inline(always)]
pub fn size<const B: usize>(n: usize) -> usize {
    if B == ANY { n } else { B }
}

pub trait Real: Copy + Into<f64> + 'static {
    fn round(value: f64) -> Self;
    unsafe fn pair(pointer: *const Self) -> f64x2;
    unsafe fn set_pair(pointer: *mut Self, value: f64x2);
}

impl Real for f64 {
    #[inline(always)]
    fn round(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    unsafe fn pair(pointer: *const f64) -> f64x2 {
        unsafe { simd::load(pointer) }
    }

    #[inline(always)]
    unsafe fn set_pair(pointer: *mut f64, value: f64x2) {
        // Adding zero stops a loop of these from becoming `memory.copy`, a slow call on shared memory.
        unsafe { simd::store(pointer, value + 0.0) }
    }
}

impl Real for f32 {
    #[inline(always)]
    fn round(value: f64) -> f32 {
        value as f32
    }

    #[inline(always)]
    unsafe fn pair(pointer: *const f32) -> f64x2 {
        unsafe { simd::load_single(pointer) }
    }

    #[inline(always)]
    unsafe fn set_pair(pointer: *mut f32, value: f64x2) {
        unsafe { *pointer.cast() = simd::narrow(value) }
    }
}

#[inline(always)]
pub unsafe fn copy<T: Real>(len: usize, from: *const f64, to: *mut T) {
    unsafe {
        (0..len / 2).for_each(|p| T::set_pair(to.add(2 * p), simd::load(from.add(2 * p))));
        if len % 2 == 1 {
            *to.add(len - 1) = T::round(*from.add(len - 1));
        }
    }
}

#[inline(always)]
pub unsafe fn clear(len: usize, to: *mut f64) {
    for i in 0..len {
        // Volatile, so that the loop does not become `memory.fill`.
        unsafe { to.add(i).write_volatile(0.0) };
    }
}

/// Rows `top..top + H` of `combine`, summed in registers.
#[inline(always)]
unsafe fn strip<const H: usize, M: Real, X: Real>(
    (n, top): (usize, usize),
    b: Option<*const f64>,
    (blocks, count): (*const M, usize),
    x: &impl Fn(usize) -> *const X,
    out: *mut f64,
) {
    unsafe {
        let (mut pairs, mut last) = ([f64x2::ZERO; MAX_PAIRS], 0.0);
        if let Some(b) = b {
            (0..H / 2).for_each(|p| pairs[p] = simd::load(b.add(top + 2 * p)));
            last = *b.add(top + H - 1);
        }
        for k in 0..count {
            let x = x(k);
            for j in 0..n {
                let (column, factor) = (blocks.add((k * n + j) * n + top), (*x.add(j)).into());
                for p in 0..H / 2 {
                    let term = M::pair(column.add(2 * p)) * factor;
                    pairs[p] = if b.is_some() { pairs[p] - term } else { pairs[p] + term };
                }
                let term = (*column.add(H - 1)).into() * factor;
                last = if b.is_some() { last - term } else { last + term };
            }
        }
        (0..H / 2).for_each(|p| simd::store(out.add(top + 2 * p), pairs[p]));
        if H % 2 == 1 {
            *out.add(top + H - 1) = last;
        }
    }
}

/// out = b − Σ blocks_k x(k), or without `b` just the sum. `out` may be `b`, but none of the x(k).
#[inline(always)]
pub unsafe fn combine<const B: usize, M: Real, X: Real>(
    n: usize,
    b: Option<*const f64>,
    blocks: (*const M, usize),
    x: impl Fn(usize) -> *const X,
    out: *mut f64,
) {
    unsafe {
        if B != ANY {
            return strip::<B, M, X>((B, 0), b, blocks, &x, out);
        }
        for top in (0..n - n % 4).step_by(4) {
            strip::<4, M, X>((n, top), b, blocks, &x, out);
        }
        if n % 4 >= 2 {
            strip::<2, M, X>((n, n - n % 4), b, blocks, &x, out);
        }
        if n % 2 == 1 {
            strip::<1, M, X>((n, n - 1), b, blocks, &x, out);
        }
    }
}

/// out = c − a b, or without `c` just the product. `out` may be `c`.
#[inline(always)]
pub unsafe fn multiply<const B: usize, T: Real>(
    n: usize,
    c: Option<*const f64>,
    a: *const f64,
    b: *const T,
    out: *mut f64,
) {
    // Unrolled, this loop would only swell the module for the larger blocks.
    for j in 0..if B > 4 { std::hint::black_box(n) } else { n } {
        unsafe { combine::<B, f64, T>(n, c.map(|c| c.add(j * n)), (a, 1), |_| b.add(j * n), out.add(j * n)) };
    }
}

/// Entry j of blockᵀ x.
#[inline(always)]
pub unsafe fn column_dot<T: Real>(n: usize, block: *const T, j: usize, x: *const f64) -> f64 {
    unsafe {
        let column = block.add(j * n);
        let pairs =
            (0..n / 2).fold(f64x2::ZERO, |s, p| s + T::pair(column.add(2 * p)) * simd::load(x.add(2 * p)));
        simd::sum(pairs) + if n % 2 == 1 { (*column.add(n - 1)).into() * *x.add(n - 1) } else { 0.0 }
    }
}

/// Swaps the largest entry left in row k onto the diagonal. Returns the column that it came from.
#[inline(always)]
unsafe fn choose_pivot(n: usize, a: *mut f64, k: usize) -> usize {
    unsafe {
        let magnitude = |j: usize| (*a.add(j * n + k)).abs();
        let best = (k + 1..n).fold(k, |best, j| if magnitude(j) > magnitude(best) { j } else { best });
        if best != k {
            swap(n, 1, a.add(k * n), a.add(best * n));
        }
        best
    }
}

#[inline(never)]
unsafe fn swap(count: usize, stride: usize, x: *mut f64, y: *mut f64) {
    (0..count).for_each(|i| unsafe { x.add(i * stride).swap(y.add(i * stride)) });
}

/// Inverts `a` in place by Gauss-Jordan elimination. Only columns are swapped, so pivot k belongs to row k;
/// `accept(k, pivot)` gives the value to use for it. `row` and `swaps` are scratch space of length n.
#[inline]
pub unsafe fn invert<const B: usize, E>(
    n: usize,
    a: *mut f64,
    (row, swaps): (*mut f64, *mut usize),
    mut accept: impl FnMut(usize, f64) -> Result<f64, E>,
) -> Result<(), E> {
    let n = size::<B>(n);
    unsafe {
        let at = |i: usize, j: usize| a.add(j * n + i);
        // column j = column j − factor × column k
        let subtract = |j: usize, factor: f64, k: usize| {
            for i in (0..n / 2).map(|p| 2 * p) {
                simd::store(at(i, j), simd::load(at(i, j)) - simd::load(at(i, k)) * factor);
            }
            if n % 2 == 1 {
                *at(n - 1, j) -= *at(n - 1, k) * factor;
            }
        };
        for k in 0..n {
            *swaps.add(k) = choose_pivot(n, a, k);
            let inverse = 1.0 / accept(k, *at(k, k))?;
            (0..n).for_each(|j| *row.add(j) = at(k, j).replace(0.0));
            (0..n).for_each(|i| *at(i, k) *= inverse);
            *at(k, k) = inverse;
            (0..n).filter(|&j| j != k).for_each(|j| subtract(j, *row.add(j), k));
        }
        for k in (0..n).rev().filter(|&k| *swaps.add(k) != k) {
            swap(n, n, at(k, 0), at(*swaps.add(k), 0));
        }
    }
    Ok(())
}
