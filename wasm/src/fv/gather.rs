//! Lists of weights, read together with the values at their points. The greatest point is checked once for a pass. A
//! check for each entry would add a quarter to a residual on tetrahedra.

use crate::parallel::Outputs;
use crate::rows::Rows;
use std::ops::Deref;

/// A point's weights.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Weighted<W> {
    pub point: u32,
    pub weights: W,
}

/// Rows that cannot change.
pub struct Gather<W> {
    rows: Rows<Weighted<W>>,
    /// Every entry's point is below this.
    points: usize,
}

impl<W> Deref for Gather<W> {
    type Target = Rows<Weighted<W>>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.rows
    }
}

/// Entries of a `Gather`, with values that reach beyond all their points.
pub struct Row<'a, W, T> {
    entries: &'a [Weighted<W>],
    values: &'a [T],
}

impl<W: Copy + Send + Sync> Gather<W> {
    pub fn new(rows: Rows<Weighted<W>>) -> Self {
        Self { points: rows.greatest(|entry| entry.point as usize + 1), rows }
    }

    /// As `Rows::for_each`.
    #[inline(always)]
    pub fn for_each_with<T: Sync>(&self, values: &[T], visit: impl Fn(usize, Row<W, T>) + Sync) {
        assert!(self.points <= values.len());
        self.rows.for_each(
            #[inline(always)]
            move |index, entries| visit(index, Row { entries, values }),
        );
    }

    /// As `Rows::zip`.
    #[inline(always)]
    pub fn zip_with<T: Sync, O: Outputs>(
        &self,
        values: &[T],
        outputs: O,
        visit: impl Fn(usize, Row<W, T>, &mut O, usize) + Sync,
    ) {
        assert!(self.points <= values.len());
        self.rows.zip(
            outputs,
            #[inline(always)]
            move |index, entries, part, at| visit(index, Row { entries, values }, part, at),
        );
    }
}

impl<'a, W: Copy, T> Row<'a, W, T> {
    #[inline(always)]
    pub fn entries(&self) -> &'a [Weighted<W>] {
        self.entries
    }

    /// Some of them.
    #[inline(always)]
    pub fn part(&self, range: std::ops::Range<usize>) -> Self {
        Self { entries: &self.entries[range], values: self.values }
    }

    #[inline(always)]
    fn read(&self, entry: &'a Weighted<W>) -> (W, &'a T) {
        // SAFETY: the entry is one of this row's, and `Gather` has checked its values against the greatest point.
        (entry.weights, unsafe { self.values.get_unchecked(entry.point as usize) })
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (W, &'a T)> {
        self.entries.iter().map(
            #[inline(always)]
            |entry| self.read(entry),
        )
    }

    /// With no loop for the four entries of a face between two boxes.
    #[inline(always)]
    pub fn each(&self, mut visit: impl FnMut((W, &T))) {
        match self.entries {
            [a, b, c, d] => {
                _ = (visit(self.read(a)), visit(self.read(b)), visit(self.read(c)), visit(self.read(d)))
            }
            entries => {
                for entry in entries {
                    visit(self.read(entry));
                }
            }
        }
    }
}
