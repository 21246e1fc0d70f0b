//! The pattern of ILU(k), by levels of fill.
//!
//! Entries of the matrix have level 0, and eliminating (i, m) makes (i, j) with level(i, m) + level(m, j) + 1.

use super::{ABSENT, Submatrix, push};
use crate::heap::{filled, with_capacity};
use std::ops::Range;

/// Each triangle lies in the order in which its sweep reads it: L by ascending rows and columns, and U by
/// descending ones, so that its rows end with the diagonal.
pub struct Fill {
    pub rows: usize,
    pub lower_columns: Vec<u32>,
    pub upper_columns: Vec<u32>,
    lower_pointers: Vec<u32>,
    upper_pointers: Vec<u32>,
}

/// One row in the making: a sorted linked list of columns, which begins and ends at the node `head`.
struct Row {
    head: usize,
    next: Vec<u32>,
    levels: Vec<u32>,
}

impl Row {
    /// Adds `column` somewhere after the node `from`, or lowers its level. Returns it, as the next `from`.
    #[inline]
    fn insert(&mut self, mut from: usize, column: usize, level: u32) -> usize {
        if self.levels[column] == ABSENT {
            while (self.next[from] as usize) < column {
                from = self.next[from] as usize;
            }
            self.next[column] = std::mem::replace(&mut self.next[from], column as u32);
        }
        self.levels[column] = self.levels[column].min(level);
        column
    }
}

impl Fill {
    /// Without a level, only the diagonal is kept.
    pub fn new(matrix: &Submatrix, level: Option<u32>) -> Option<Self> {
        let rows = matrix.rows.len();
        let mut row = Row { head: rows, next: filled(rows + 1, rows as u32)?, levels: filled(rows, ABSENT)? };
        let half = if level.is_some() { (matrix.columns.len() + rows) / 2 } else { rows };
        let (mut lower_columns, mut upper_columns) = (with_capacity(half)?, with_capacity(half)?);
        let mut upper_levels: Vec<u32> = with_capacity(half)?;
        let (mut lower_pointers, mut upper_pointers) = (filled(rows + 1, 0)?, filled(rows + 1, 0)?);
        for i in 0..rows {
            row.next[row.head] = row.head as u32;
            if level.is_some() {
                let columns = &matrix.columns[matrix.entries(i)];
                columns.iter().fold(row.head, |from, &j| row.insert(from, j as usize, 0));
            }
            row.insert(row.head, i, 0);
            let mut m = row.next[row.head] as usize;
            while m != row.head {
                let level_im = std::mem::replace(&mut row.levels[m], ABSENT);
                if m >= i {
                    push(&mut upper_columns, m as u32)?;
                    push(&mut upper_levels, level_im)?;
                } else {
                    push(&mut lower_columns, m as u32)?;
                }
                if let Some(level) = level.filter(|&level| m < i && level_im < level) {
                    let mut from = m;
                    for entry in upper_pointers[m] as usize + 1..upper_pointers[m + 1] as usize {
                        let level_ij = level_im + upper_levels[entry] + 1;
                        if level_ij <= level {
                            from = row.insert(from, upper_columns[entry] as usize, level_ij);
                        }
                    }
                }
                m = row.next[m] as usize;
            }
            lower_pointers[i + 1] = lower_columns.len() as u32;
            upper_pointers[i + 1] = upper_columns.len() as u32;
        }
        upper_columns.reverse();
        upper_pointers.iter_mut().for_each(|pointer| *pointer = upper_columns.len() as u32 - *pointer);
        Some(Self { rows, lower_columns, upper_columns, lower_pointers, upper_pointers })
    }

    /// The entries of L, row by row.
    #[inline(always)]
    pub fn lower_rows(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        self.lower_pointers.windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }

    /// The entries right of the diagonal, row by row. The diagonal itself is at the end of each range.
    #[inline(always)]
    pub fn upper_rows(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
        self.upper_pointers.windows(2).map(|ends| ends[1] as usize..ends[0] as usize - 1)
    }

    #[inline(always)]
    pub fn lower(&self, row: usize) -> Range<usize> {
        self.lower_pointers[row] as usize..self.lower_pointers[row + 1] as usize
    }

    #[inline(always)]
    pub fn upper(&self, row: usize) -> Range<usize> {
        self.upper_pointers[row + 1] as usize..self.upper_pointers[row] as usize - 1
    }

    /// The columns of a row as they are stored: those of L, then those of U.
    #[inline(always)]
    pub fn columns(&self, row: usize) -> impl Iterator<Item = usize> + Clone {
        let right = self.upper(row);
        let (left, right) =
            (&self.lower_columns[self.lower(row)], &self.upper_columns[right.start..right.end + 1]);
        left.iter().chain(right).map(|&j| j as usize)
    }

    pub fn entries(&self) -> usize {
        self.lower_columns.len() + self.upper_columns.len()
    }
}
