//! The passes of Anderson acceleration (src/nonlinear/anderson.ts). Its history is in single precision.

use crate::foreign::{slice, slice_mut, slices_and_last};
use crate::parallel::{Strided, for_parts};
use crate::vector::{CHUNK, add_terms, add_up, dot, vector_chunks};
use wasm_bindgen::prelude::*;

/// The last of `count` changes becomes scale (f − previous). `out` gets the product of each change with f, and then
/// the square of the last.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
#[allow(clippy::too_many_arguments)]
pub unsafe fn anderson_project(
    n: usize,
    changes: *const usize,
    count: usize,
    scale: f64,
    f: *const f64,
    previous: *mut f64,
    out: *mut f64,
    scratch: *mut f64,
) {
    // SAFETY: the contract of `foreign`.
    let ((earlier, last), f, previous, out, partial) = unsafe {
        let partial = slice_mut(scratch, vector_chunks(n) * (count + 1));
        (
            slices_and_last::<f32>(changes, count, n),
            slice(f, n),
            slice_mut(previous, n),
            slice_mut(out, count + 1),
            partial,
        )
    };
    let outputs = ((Strided(last, CHUNK), Strided(previous, CHUNK)), Strided(partial, count + 1));
    for_parts(outputs, 1, |chunk, ((Strided(last, _), Strided(previous, _)), Strided(sums, _))| {
        let (f, scale) = (&f[chunk * CHUNK..][..last.len()], scale);
        for ((change, old), new) in last.iter_mut().zip(&mut *previous).zip(f) {
            *old = scale * (new - *old);
            *change = *old as f32;
        }
        (sums[count], sums[count - 1]) = (dot(last, previous), dot(last, f));
        (0..count - 1).for_each(|k| sums[k] = dot(&earlier(k)[chunk * CHUNK..], f));
    });
    add_up(partial, out);
}

/// g becomes x − z, and the last of `count` changes is scale times its change. Then x = g − Σ weights_k changes_k.
///
/// # Safety
/// See [`crate::foreign`].
#[wasm_bindgen]
#[allow(clippy::too_many_arguments)]
pub unsafe fn anderson_mix(
    n: usize,
    changes: *const usize,
    count: usize,
    scale: f64,
    weights: *const f64,
    x: *mut f64,
    z: *const f64,
    g: *mut f64,
) {
    // SAFETY: the contract of `foreign`.
    let ((earlier, last), weights, z, outputs) = unsafe {
        (
            slices_and_last::<f32>(changes, count, n),
            slice(weights, count),
            slice(z, n),
            (slice_mut(x, n), slice_mut(g, n)),
        )
    };
    for_parts((last, outputs), CHUNK, |first, (last, (x, g))| {
        for (((change, z), x), g) in last.iter_mut().zip(&z[first..]).zip(&mut *x).zip(g) {
            *x -= z;
            *change = (scale * (*x - *g)) as f32;
            *g = *x;
        }
        add_terms(x, -1.0, weights, |k| if k + 1 < count { &earlier(k)[first..] } else { last });
    });
}
