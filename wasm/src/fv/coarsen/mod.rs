//! A coarser grid from any grid, by merging cells. src/fvlbm/grid/coarsen.ts is its caller.

mod faces;

use super::grid::Layout;
use super::small::*;
use crate::foreign::Table;
use crate::heap;
use crate::ordering::graph::Graph;
use crate::precond::aggregate::{aggregate, aggregate_boxes, has_room};
use faces::{Faces, Merging};
use std::any::Any;
use wasm_bindgen::prelude::*;

/// In 2D a crooked side is replaced by its chord, unless that changes a cell's volume by more than this factor.
const MAX_VOLUME_CHANGE: f64 = 2.0;

/// Sparing one cell can spoil the next. After this many rounds no side is straightened.
const ROUNDS: usize = 4;

struct Coarse<const D: usize> {
    parents: Vec<u32>,
    /// By fine cell: the way to its centre from that of its coarse cell.
    offsets: Vec<Vector<D>>,
    volumes: Vec<f64>,
    centres: Vec<Vector<D>>,
    faces: Faces<D>,
}

/// The volume of each coarse cell, and its centroid relative to the point from which offsets are taken.
#[inline(never)]
fn measure<const D: usize>(cells: usize, faces: &Faces<D>) -> Option<(Vec<f64>, Vec<Vector<D>>)> {
    let (mut volumes, mut shifts) = (heap::filled(cells, 0.0)?, heap::filled(cells, [0.0; D])?);
    for ((sides, offsets), &area) in faces.sides.iter().zip(&faces.offsets).zip(&faces.areas) {
        for (side, sign) in
            [1.0, -1.0].into_iter().enumerate().filter(|&(side, _)| (sides[side] as usize) < cells)
        {
            let (cell, cone) = (sides[side] as usize, sign * dot(offsets[side], area) / D as f64);
            volumes[cell] += cone;
            shifts[cell] = plus(shifts[cell], cone * D as f64 / (D + 1) as f64, offsets[side]);
        }
    }
    shifts.iter_mut().zip(&volumes).for_each(|(shift, volume)| *shift = scaled(1.0 / volume, *shift));
    Some((volumes, shifts))
}

/// Cells that meet across a periodic face lie far apart, and are not merged.
fn merge_cells<const D: usize>(fine: &Layout<D>, plain_faces: usize) -> Option<(usize, Vec<u32>)> {
    let mut parents = heap::filled(fine.cells, 0)?;
    let mut pairs = heap::with_capacity(2 * plain_faces)?;
    pairs.extend(fine.sides[..plain_faces].iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
    has_room(fine.cells + plain_faces / 2).then_some(())?;
    let graph = Graph::grouped(fine.cells, &pairs);
    let may_be_boxes = fine.faces + fine.interior_faces == 2 * D * fine.cells;
    let boxes = may_be_boxes.then(|| aggregate_boxes(&graph, D, &mut parents)).flatten();
    Some((boxes.unwrap_or_else(|| aggregate(&graph, 1 << D, &mut parents)), parents))
}

#[inline(never)]
fn coarsen<const D: usize>(fine: &Layout<D>, fine_centres: &[Vector<D>]) -> Option<Coarse<D>> {
    let (cells, parents) = merge_cells(fine, fine.interior_faces - fine.periodic_faces)?;
    let (mut sums, mut centres) = (heap::filled(cells, 0.0)?, heap::filled(cells, [0.0; D])?);
    for (cell, parent) in parents.iter().map(|&parent| parent as usize).enumerate() {
        sums[parent] += fine.volume(cell);
        let gap = plus(fine_centres[cell], -1.0, centres[parent]);
        centres[parent] = plus(centres[parent], fine.volume(cell) / sums[parent], gap);
    }
    let mut offsets: Vec<Vector<D>> = heap::with_capacity(fine.cells)?;
    offsets.extend(
        fine_centres.iter().zip(&parents).map(|(&x, &parent)| plus(x, -1.0, centres[parent as usize])),
    );

    let mut crooked = heap::filled(cells, D > 2)?;
    let mut round = 0;
    let (mut faces, volumes, shifts) = loop {
        let faces = Merging { fine, parents: &parents, offsets: &offsets, crooked: &crooked }.faces()?;
        let (volumes, shifts) = measure(cells, &faces)?;
        let sound = |cell: usize| {
            (1.0 / MAX_VOLUME_CHANGE..MAX_VOLUME_CHANGE).contains(&(volumes[cell] / sums[cell]))
        };
        if round == ROUNDS || (0..cells).all(sound) {
            break (faces, volumes, shifts);
        }
        round += 1;
        (0..cells).for_each(|cell| crooked[cell] |= round == ROUNDS || !sound(cell));
    };

    centres.iter_mut().zip(&shifts).for_each(|(centre, &shift)| *centre = plus(*centre, 1.0, shift));
    let from_cells = offsets.iter_mut().zip(&parents);
    for (offset, &cell) in
        from_cells.chain(faces.offsets.iter_mut().flatten().zip(faces.sides.iter().flatten()))
    {
        if let Some(&shift) = shifts.get(cell as usize) {
            *offset = plus(*offset, -1.0, shift);
        }
    }
    Some(Coarse { parents, offsets, volumes, centres, faces })
}

#[wasm_bindgen]
pub struct CoarseGrid {
    fields: [usize; 14],
    _arrays: Box<dyn Any>,
}

impl CoarseGrid {
    fn of<const D: usize>(table: &mut Table) -> Option<Self> {
        let fine = Layout::<D>::read(table);
        let coarse = coarsen(&fine, &table.array(fine.cells))?;
        let Coarse { parents, offsets, volumes, centres, faces } = &coarse;
        let fields = [
            volumes.len(),
            faces.interior,
            faces.periodic,
            faces.sides.len(),
            volumes.as_ptr().addr(),
            centres.as_ptr().addr(),
            faces.sides.as_ptr().addr(),
            faces.areas.as_ptr().addr(),
            faces.offsets.as_ptr().addr(),
            faces.second_moments.as_ptr().addr(),
            faces.tags.as_ptr().addr(),
            parents.as_ptr().addr(),
            offsets.as_ptr().addr(),
            faces.group_of.as_ptr().addr(),
        ];
        Some(Self { fields, _arrays: Box::new(coarse) })
    }
}

#[wasm_bindgen]
impl CoarseGrid {
    /// The table holds the grid, and then its cells' centres. `None` if memory has run out.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn create(dimension: usize, table: *const usize) -> Option<Self> {
        // SAFETY: the contract of `foreign`.
        let table = &mut unsafe { Table::open(table) };
        if dimension == 2 { Self::of::<2>(table) } else { Self::of::<3>(table) }
    }

    /// The four counts of the grid, then the addresses of its arrays and of the maps from the fine grid.
    pub fn field(&self, index: usize) -> usize {
        self.fields[index]
    }
}
