//! The wanted edge length: h(x) = min(largest, min over sources of (size + slope · distance from x)).

use super::point::Point;
use crate::foreign::slice;
use crate::heap::with_capacity;
use wasm_bindgen::prelude::*;

/// Sources in a leaf of the tree.
const LEAF: usize = 4;

/// Branches that could lower the size by less than this factor are skipped, which saves most of a search.
const WORTHWHILE: f64 = 0.995;

/// All points within `radius` of a triangle, which may have shrunk to a segment or a point.
#[derive(Clone, Copy)]
#[repr(C)]
struct Source {
    corners: [Point; 3],
    radius: f64,
    size: f64,
}

impl Source {
    fn distance(&self, p: Point) -> f64 {
        let [a, b, c] = self.corners;
        let sides = [(a, b), (b, c), (c, a)];
        if (b - a).cross(c - a) > 0.0 && sides.iter().all(|&(from, to)| (to - from).cross(p - from) >= 0.0) {
            return 0.0;
        }
        let [d, e, f] = sides.map(|(from, to)| p.squared_distance_to_segment(from, to));
        (d.min(e).min(f).sqrt() - self.radius).max(0.0)
    }
}

/// The bounding box and the smallest size of a range of sources.
#[derive(Clone, Copy, Default)]
struct Bounds {
    low: Point,
    high: Point,
    size: f64,
}

impl Bounds {
    fn of(sources: &[Source]) -> Bounds {
        let far = Point { x: f64::INFINITY, y: f64::INFINITY };
        let (mut low, mut high, mut size) = (far, far * -1.0, f64::INFINITY);
        for source in sources {
            size = size.min(source.size);
            for Point { x, y } in source.corners {
                low = Point { x: low.x.min(x - source.radius), y: low.y.min(y - source.radius) };
                high = Point { x: high.x.max(x + source.radius), y: high.y.max(y + source.radius) };
            }
        }
        Bounds { low, high, size }
    }

    fn distance(&self, p: Point) -> f64 {
        let outside = |low: f64, high: f64, at: f64| {
            if at < low {
                low - at
            } else if at > high {
                at - high
            } else {
                0.0
            }
        };
        Point { x: outside(self.low.x, self.high.x, p.x), y: outside(self.low.y, self.high.y, p.y) }.length()
    }
}

#[wasm_bindgen]
pub struct SizeField {
    sources: Vec<Source>,
    /// A binary tree with its root at 1. The children 2i and 2i + 1 each take half of i's sources.
    tree: Vec<Bounds>,
    largest: f64,
    slope: f64,
}

#[wasm_bindgen]
impl SizeField {
    /// A source is eight numbers: three corners anticlockwise, a radius and a size. None if out of memory.
    ///
    /// # Safety
    /// See [`crate::foreign`].
    pub unsafe fn create(sources: *const f64, count: usize, largest: f64, slope: f64) -> Option<SizeField> {
        let mut copy = with_capacity(count)?;
        // SAFETY: the contract of `foreign`.
        copy.extend_from_slice(unsafe { slice(sources.cast::<Source>(), count) });
        let mut tree = crate::heap::filled(2 * count.div_ceil(LEAF).next_power_of_two(), Bounds::default())?;
        build(&mut tree, 1, &mut copy);
        Some(SizeField { sources: copy, tree, largest, slope })
    }

    pub fn size_at(&self, x: f64, y: f64) -> f64 {
        self.at(Point { x, y })
    }
}

impl SizeField {
    pub(super) fn at(&self, p: Point) -> f64 {
        self.search(1, &self.sources, p, self.largest)
    }

    fn search(&self, node: usize, sources: &[Source], p: Point, mut best: f64) -> f64 {
        if sources.len() <= LEAF {
            return sources
                .iter()
                .fold(best, |h, source| h.min(source.size + self.slope * source.distance(p)));
        }
        let (first, second) = sources.split_at(sources.len() / 2);
        let mut children = [(2 * node, first), (2 * node + 1, second)].map(|(child, part)| {
            (self.tree[child].size + self.slope * self.tree[child].distance(p), child, part)
        });
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (bound, child, part) in children {
            if bound < WORTHWHILE * best {
                best = self.search(child, part, p, best);
            }
        }
        best
    }
}

fn build(tree: &mut [Bounds], node: usize, sources: &mut [Source]) {
    tree[node] = Bounds::of(sources);
    if sources.len() <= LEAF {
        return;
    }
    let extent = tree[node].high - tree[node].low;
    let key = |source: &Source| {
        let sum = source.corners[0] + source.corners[1] + source.corners[2];
        if extent.x > extent.y { sum.x } else { sum.y }
    };
    let half = sources.len() / 2;
    sources.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
    let (first, second) = sources.split_at_mut(half);
    build(tree, 2 * node, first);
    build(tree, 2 * node + 1, second);
}
