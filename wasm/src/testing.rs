//! Matrices and measures that the unit tests share.

/// Numbers in [−1, 1] without a pattern.
pub fn noise(len: usize, seed: usize) -> Vec<f64> {
    (0..len).map(|i| (((i + 31 * seed) * (i + 7)) as f64).sin()).collect()
}

#[track_caller]
pub fn assert_near(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    for (i, (a, b)) in actual.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance, "entry {i} is {a}, not {b}");
    }
}

/// A block-sparse matrix with column-major blocks.
pub struct Sample {
    pub rows: usize,
    pub n: usize,
    pub pointers: Vec<u32>,
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
}

impl Sample {
    /// Unsymmetric and diagonally dominant, on the five-point stencil. With a `height` of one it is tridiagonal.
    pub fn grid(width: usize, height: usize, n: usize) -> Self {
        let (rows, mut pointers, mut columns, mut values) = (width * height, vec![0], vec![], vec![]);
        for i in 0..rows {
            let distance = |j: usize| (i / width).abs_diff(j / width) + (i % width).abs_diff(j % width);
            for j in (i.saturating_sub(width)..rows.min(i + width + 1)).filter(|&j| distance(j) <= 1) {
                let mut block = noise(n * n, columns.len());
                if i == j {
                    block.iter_mut().step_by(n + 1).for_each(|entry| *entry += 6.0 * n as f64);
                }
                columns.push(j as u32);
                values.extend(block);
            }
            pointers.push(columns.len() as u32);
        }
        Self { rows, n, pointers, columns, values }
    }

    /// A x or Aᵀ x, entry by entry.
    pub fn times(&self, x: &[f64], transposed: bool) -> Vec<f64> {
        let (n, mut y) = (self.n, vec![0.0; x.len()]);
        for row in 0..self.rows {
            for k in self.pointers[row] as usize..self.pointers[row + 1] as usize {
                for (place, value) in self.values[k * n * n..][..n * n].iter().enumerate() {
                    let (i, j) = (row * n + place % n, self.columns[k] as usize * n + place / n);
                    if transposed { y[j] += value * x[i] } else { y[i] += value * x[j] }
                }
            }
        }
        y
    }
}
