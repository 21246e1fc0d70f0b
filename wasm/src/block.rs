//! Small dense column-major blocks, stored in either precision and computed on in double.
//!
//! The parameter `B` is the block size where it is known at compile time, and else `ANY`.

use crate::simd::{Real, f64x2, sum};
use std::ops::Range;

pub const ANY: usize = 0;

/// Registers that hold the pairs of one strip of rows. The tallest strip is a block of size 9.
const MAX_PAIRS: usize = 4;

/// Evaluates an expression with a constant for `B`. Each size that is listed has kernels of its own.
macro_rules! with_size {
    ($n:expr, $B:ident => $value:expr) => {
        $crate::block::with_size!($n, [1, 2, 3, 4, 5, 6, 7, 9], $B => $value)
    };
    ($n:expr, [$($size:literal),*], $B:ident => $value:expr) => {
        match $n {
            $($size => {
                const $B: usize = $size;
                $value
            })*
            _ => {
                const $B: usize = $crate::block::ANY;
                $value
            }
        }
    };
}
pub(crate) use with_size;

#[inline(always)]
pub fn size<const B: usize>(n: usize) -> usize {
    if B == ANY { n } else { B }
}

/// Part i of a vector. With a known size, this takes one comparison.
#[inline(always)]
pub fn part<const B: usize, T>(n: usize, x: &[T], i: usize) -> &[T] {
    if B == ANY { &x[i * n..][..n] } else { &x.as_chunks::<B>().0[i] }
}

#[inline(always)]
pub fn part_mut<const B: usize, T>(n: usize, x: &mut [T], i: usize) -> &mut [T] {
    if B == ANY { &mut x[i * n..][..n] } else { &mut x.as_chunks_mut::<B>().0[i] }
}

/// Block k of an array of them.
#[inline(always)]
pub fn block<const B: usize, T>(n: usize, blocks: &[T], k: usize) -> &[T] {
    if B == ANY {
        return part::<B, T>(n * n, blocks, k);
    }
    blocks.as_chunks::<B>().0.as_chunks::<B>().0[k].as_flattened()
}

/// Some blocks of a sparse matrix, each with its column. With a known size, a loop over them checks no bounds.
#[derive(Clone, Copy)]
pub struct Entries<'a, const B: usize, T> {
    n: usize,
    columns: &'a [u32],
    /// One of these two holds the blocks.
    sized: &'a [[[T; B]; B]],
    values: &'a [T],
}

impl<'a, const B: usize, T: Real> Entries<'a, B, T> {
    #[inline(always)]
    pub fn new(n: usize, (columns, values): (&'a [u32], &'a [T]), range: Range<usize>) -> Self {
        let (sized, values): (&[_], &[T]) = match B {
            ANY => (&[], &values[range.start * n * n..]),
            _ => (&values.as_chunks().0.as_chunks().0[..columns.len()][range.clone()], &[]),
        };
        Self { n, columns: &columns[range], sized, values }
    }

    #[inline(always)]
    fn get(self, k: usize) -> (&'a [T], usize) {
        let block =
            if B == ANY { block::<B, T>(self.n, self.values, k) } else { self.sized[k].as_flattened() };
        (block, self.columns[k] as usize)
    }

    /// out = Σ block_j x_j, or b − Σ block_j x_j.
    #[inline(always)]
    pub fn times(self, x: &[f64], sum: Sum, out: &mut [f64]) {
        combine::<B, T, f64>(
            self.n,
            sum,
            self.columns.len(),
            out,
            #[inline(always)]
            |k| {
                let (block, j) = self.get(k);
                (block, part::<B, _>(self.n, x, j))
            },
        );
    }

    /// y_j −= block_jᵀ x, where y starts at part `first`.
    #[inline(always)]
    pub fn subtract_transposed(self, x: &[f64], first: usize, y: &mut [f64]) {
        for k in 0..self.columns.len() {
            let (block, j) = self.get(k);
            transposed_product(block, &x[..self.n], part_mut::<B, _>(self.n, y, j - first), |y, term| {
                *y -= term
            });
        }
    }
}

#[inline(always)]
pub fn copy<T: Real>(from: &[f64], to: &mut [T]) {
    let ((pairs, last), (places, end)) = (from.as_chunks::<2>(), to[..from.len()].as_chunks_mut::<2>());
    // Adding zero stops this loop from becoming `memory.copy`, a slow call on shared memory.
    let zero = |pair: f64x2| if size_of::<T>() == size_of::<f64>() { pair + 0.0 } else { pair };
    places.iter_mut().zip(pairs).for_each(|(place, &pair)| *place = T::narrow(zero(pair.into())));
    if let ([last], [end]) = (last, end) {
        *end = T::of(*last);
    }
}

/// The zero is hidden, so that the loop does not become `memory.fill`.
#[inline(always)]
pub fn clear(x: &mut [f64]) {
    x.fill(std::hint::black_box(0.0));
}

/// What `combine` does with its sum.
#[derive(Clone, Copy)]
pub enum Sum<'a> {
    Alone,
    /// Subtracts it from this vector, or else from what the output holds.
    From(Option<&'a [f64]>),
}

/// Rows `top..top + H` of `combine`, summed in registers.
#[inline(always)]
fn strip<'a, const H: usize, M: Real, X: Real>(
    (n, top): (usize, usize),
    sum: Sum,
    (count, term): (usize, &impl Fn(usize) -> (&'a [M], &'a [X])),
    out: &mut [f64],
) {
    let (mut pairs, mut last, adds) = ([f64x2::ZERO; MAX_PAIRS], 0.0, matches!(sum, Sum::Alone));
    let out = &mut out[top..][..H];
    if let Sum::From(b) = sum {
        let b = b.map_or(&*out, |b| &b[top..][..H]);
        (0..H / 2).for_each(|p| pairs[p] = f64::pair(b, 2 * p));
        last = b[H - 1];
    }
    assert!(top <= n && H <= n - top);
    for k in 0..count {
        let (mut block, x) = term(k);
        for factor in x[..n].iter().map(|x| x.wide()) {
            let column;
            (column, block) = block.split_at(n);
            let column = &column[top..][..H];
            for p in 0..H / 2 {
                let term = M::pair(column, 2 * p) * factor;
                pairs[p] = if adds { pairs[p] + term } else { pairs[p] - term };
            }
            let term = column[H - 1].wide() * factor;
            last = if adds { last + term } else { last - term };
        }
    }
    (0..H / 2).for_each(|p| out.as_chunks_mut().0[p] = pairs[p].to_array());
    if H % 2 == 1 {
        out[H - 1] = last;
    }
}

/// out = Σ block x over `count` terms, or b − Σ block x.
#[inline(always)]
fn combine<'a, const B: usize, M: Real, X: Real>(
    n: usize,
    sum: Sum,
    count: usize,
    out: &mut [f64],
    term: impl Fn(usize) -> (&'a [M], &'a [X]),
) {
    let terms = (count, &term);
    if B != ANY {
        return strip::<B, M, X>((B, 0), sum, terms, out);
    }
    for top in (0..n - n % 8).step_by(8) {
        strip::<8, M, X>((n, top), sum, terms, out);
    }
    if n % 8 >= 4 {
        strip::<4, M, X>((n, n - n % 8), sum, terms, out);
    }
    match n % 4 {
        1 => strip::<1, M, X>((n, n - 1), sum, terms, out),
        2 => strip::<2, M, X>((n, n - 2), sum, terms, out),
        3 => strip::<3, M, X>((n, n - 3), sum, terms, out),
        _ => {}
    }
}

/// out = a b, or out −= a b.
#[inline(always)]
pub fn multiply<const B: usize, T: Real>(n: usize, sum: Sum, a: &[f64], b: &[T], out: &mut [f64]) {
    // Unrolled, this loop would only swell the module for the larger blocks.
    for j in 0..if B > 4 { std::hint::black_box(n).min(B) } else { n } {
        apply::<B, _, _>(n, sum, a, part::<B, _>(n, b, j), part_mut::<B, _>(n, out, j));
    }
}

/// out = a x, or b − a x.
#[inline(always)]
pub fn apply<const B: usize, M: Real, X: Real>(n: usize, sum: Sum, a: &[M], x: &[X], out: &mut [f64]) {
    combine::<B, M, X>(n, sum, 1, out, |_| (a, x));
}

/// Calls `take` with each entry of `y`, and the same entry of blockᵀ x.
#[inline(always)]
pub fn transposed_product<T: Real>(mut block: &[T], x: &[f64], y: &mut [f64], take: impl Fn(&mut f64, f64)) {
    let (n, (pairs, last)) = (x.len(), x.as_chunks::<2>());
    for y in y {
        let column;
        (column, block) = block.split_at(n);
        let terms = column.as_chunks().0.iter().zip(pairs).map(|(&a, &x)| T::widen(a) * f64x2::from(x));
        let odd = last.first().map_or(0.0, |x| column[n - 1].wide() * x);
        take(y, sum(terms.fold(f64x2::ZERO, |sum, term| sum + term)) + odd);
    }
}

#[inline(never)]
fn swap(a: &mut [f64], count: usize, stride: usize, x: usize, y: usize) {
    (0..count).for_each(|i| a.swap(x + i * stride, y + i * stride));
}

/// Inverts `a` in place by Gauss-Jordan elimination. Only columns are swapped, so pivot k belongs to row k;
/// `accept(k, pivot)` gives the value to use for it. `column` and `swaps` are scratch space of length n.
#[inline]
pub fn invert<const B: usize, E>(
    n: usize,
    a: &mut [f64],
    (column, swaps): (&mut [f64], &mut [usize]),
    mut accept: impl FnMut(usize, f64) -> Result<f64, E>,
) -> Result<(), E> {
    let (n, mut registers) = (size::<B>(n), [0.0; B]);
    let (a, swaps) = (&mut a[..n * n], &mut swaps[..n]);
    let column = if B == ANY { &mut column[..n] } else { &mut registers };
    for k in 0..n {
        let magnitude = |j: usize| part::<B, _>(n, a, j)[k].abs();
        swaps[k] = (k + 1..n).fold(k, |best, j| if magnitude(j) > magnitude(best) { j } else { best });
        if swaps[k] != k {
            swap(a, n, 1, k * n, swaps[k] * n);
        }
        let own = part_mut::<B, _>(n, a, k);
        let inverse = 1.0 / accept(k, own[k])?;
        for i in 0..n {
            column[i] = if i == k { inverse } else { own[i] * inverse };
            own[i] = column[i];
        }
        for j in (0..n).filter(|&j| j != k) {
            let other = part_mut::<B, _>(n, a, j);
            let factor = std::mem::take(&mut other[k]);
            let (pairs, last) = other.as_chunks_mut::<2>();
            for (pair, &by) in pairs.iter_mut().zip(column.as_chunks().0) {
                *pair = (f64::widen(*pair) - f64::widen(by) * factor).to_array();
            }
            last.iter_mut().for_each(|last| *last -= column[n - 1] * factor);
        }
    }
    (0..n).rev().filter(|&k| swaps[k] != k).for_each(|k| swap(a, n, n, k, swaps[k]));
    Ok(())
}
