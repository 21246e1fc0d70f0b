//! The faces of a coarse grid, each made of fine faces between two of its cells.

use crate::fv::grid::Layout;
use crate::fv::small::*;
use crate::heap;
use crate::ordering::graph::NONE;

/// Least cosines between the normals of faces that are merged: in one plane, and along a curved boundary.
const FLAT: f64 = 0.999;
const GENTLE: f64 = 0.85;

/// A fine grid, and how its cells are merged.
pub struct Merging<'a, const D: usize> {
    pub fine: &'a Layout<D>,
    pub parents: &'a [u32],
    /// By fine cell, from a point of its coarse cell. The offsets of the coarse faces start there too.
    pub offsets: &'a [Vector<D>],
    /// A crooked coarse cell keeps the shape of its sides: only their flat parts are merged.
    pub crooked: &'a [bool],
}

pub struct Faces<const D: usize> {
    /// The coarse face of each fine one, or `NONE` inside a coarse cell.
    pub group_of: Vec<u32>,
    pub interior: usize,
    pub periodic: usize,
    pub sides: Vec<[u32; 2]>,
    pub areas: Vec<Vector<D>>,
    pub offsets: Vec<[Vector<D>; 2]>,
    pub second_moments: Vec<Tensor<D>>,
    pub tags: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Group {
    /// The fine face that gives the group its owner.
    first: u32,
    /// The other cell, or the tag of a boundary face.
    key: u32,
    /// The groups of a cell form a chain, from its newest one.
    earlier: u32,
}

/// An edge, from its area vector.
fn tangent<const D: usize>(area: Vector<D>) -> Vector<D> {
    std::array::from_fn(|i| if i == 0 { -area[1] } else { area[0] })
}

impl<const D: usize> Merging<'_, D> {
    fn parent(&self, face: usize, side: usize) -> u32 {
        self.parents[self.fine.sides(face)[side]]
    }

    /// Which side of a fine face belongs to the owner of the face `first`.
    fn own_side(&self, face: usize, first: usize) -> usize {
        usize::from(self.parent(face, 0) != self.parent(first, 0))
    }

    fn position(&self, face: usize, side: usize) -> Vector<D> {
        plus(self.offsets[self.fine.sides(face)[side]], 1.0, self.fine.offsets(face)[side])
    }

    fn cosine(&self, face: usize, first: usize) -> f64 {
        (1.0 - 2.0 * self.own_side(face, first) as f64) * dot(self.fine.normal(face), self.fine.normal(first))
    }

    /// Groups the plain interior faces, then the periodic ones, then those of the boundary. Gives where each ends.
    #[inline(never)]
    fn group(&self, group_of: &mut [u32], groups: &mut Vec<Group>) -> Option<[usize; 3]> {
        let (fine, mut newest) = (self.fine, heap::filled(self.crooked.len(), NONE)?);
        let plain = fine.interior_faces - fine.periodic_faces;
        let parts =
            [(0..plain, false), (plain..fine.interior_faces, true), (fine.interior_faces..fine.faces, false)];
        Some(parts.map(|(faces, periodic)| {
            newest.fill(NONE);
            for face in faces {
                let (own, tag) = (self.parent(face, 0), fine.tag(face));
                let far = if tag.is_some() { own } else { self.parent(face, 1) };
                if tag.is_none() && own == far && !periodic {
                    continue;
                }
                let cell = if periodic { own } else { own.min(far) };
                let key = tag.map_or(own + far - cell, |tag| tag as u32);
                let strict = periodic || self.crooked[own as usize] || self.crooked[far as usize];
                let least = if strict { Some(FLAT) } else { tag.map(|_| GENTLE) };
                let mut id = newest[cell as usize];
                while let Some(group) = groups.get(id as usize)
                    && (group.key != key
                        || least.is_some_and(|least| self.cosine(face, group.first as usize) < least))
                {
                    id = group.earlier;
                }
                if id == NONE {
                    id = groups.len() as u32;
                    groups.push(Group { first: face as u32, key, earlier: newest[cell as usize] });
                    newest[cell as usize] = id;
                }
                group_of[face] = id;
            }
            groups.len()
        }))
    }

    /// In 2D a chain of edges t becomes its chord T, whose middle c follows from Σ (x tᵀ + t xᵀ) = c Tᵀ + T cᵀ.
    /// In 3D the faces of a group lie in one plane.
    #[inline(never)]
    pub fn faces(&self) -> Option<Faces<D>> {
        let fine = self.fine;
        let (mut group_of, mut groups) = (heap::filled(fine.faces, NONE)?, heap::with_capacity(fine.faces)?);
        let [plain, interior, count] = self.group(&mut group_of, &mut groups)?;
        let mut areas = heap::filled(count, [0.0; D])?;
        let mut second_moments = heap::filled(count, [[0.0; D]; D])?;
        let mut weighted = heap::filled(count, (0.0, [0.0; D]))?;
        for (face, id) in
            group_of.iter().enumerate().filter(|(_, id)| **id != NONE).map(|(f, &id)| (f, id as usize))
        {
            let side = self.own_side(face, groups[id].first as usize);
            let (area, x) = (scaled(1.0 - 2.0 * side as f64, fine.area(face)), self.position(face, side));
            areas[id] = plus(areas[id], 1.0, area);
            if D == 2 {
                second_moments[id] =
                    plus_outer(plus_outer(second_moments[id], x, tangent(area)), tangent(area), x);
            } else {
                let size = dot(area, area).sqrt();
                weighted[id] = (weighted[id].0 + size, plus(weighted[id].1, size, x));
                second_moments[id] =
                    plus_tensor(second_moments[id], size, plus_outer(fine.face_second_moment(face), x, x));
            }
        }

        let (mut sides, mut offsets) = (heap::with_capacity(count)?, heap::with_capacity(count)?);
        let mut tags = heap::with_capacity(count - interior)?;
        for (id, group) in groups.iter().enumerate() {
            let (first, sums, (size, moment)) = (group.first as usize, second_moments[id], weighted[id]);
            let centre;
            if D == 2 {
                let t = tangent(areas[id]);
                centre = scaled(1.0 / dot(t, t), plus(times(sums, t), -0.5 * trace(sums), t));
                second_moments[id] = plus_outer([[0.0; D]; D], scaled(1.0 / 12.0, t), t);
            } else {
                centre = scaled(1.0 / size, moment);
                second_moments[id] =
                    plus_outer(sums.map(|row| scaled(1.0 / size, row)), scaled(-1.0, centre), centre);
            }
            if let Some(tag) = fine.tag(first) {
                sides.push([self.parent(first, 0), (self.crooked.len() + tags.len()) as u32]);
                offsets.push([centre, [0.0; D]]);
                tags.push(tag);
            } else {
                sides.push([self.parent(first, 0), self.parent(first, 1)]);
                offsets.push([
                    centre,
                    plus(plus(centre, -1.0, self.position(first, 0)), 1.0, self.position(first, 1)),
                ]);
            }
        }
        Some(Faces {
            group_of,
            interior,
            periodic: interior - plain,
            sides,
            areas,
            offsets,
            second_moments,
            tags,
        })
    }
}
