//! Weighted graphs, and their coarsening by pairs (Notay 2010).

use crate::groups::Groups;
use crate::heap;
use crate::rows::Rows;

/// A node pairs with a free neighbour only if that link has this part of its strongest one's weight.
const STRONG: f32 = 0.25;

/// Of two links within this factor the earlier wins, so that rounding does not scatter a regular grid's pairs.
const TIE: f32 = 0.9;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: u32,
    pub weight: f32,
}

/// Each node's edges, by ascending end. An end beyond the nodes is a *ghost*: a node of another rank.
pub struct Graph {
    nodes: usize,
    edges: Rows<Edge>,
}

/// Adds an edge to a node's, which stay in order. An end that is there already only gains weight.
#[inline(always)]
fn join(edges: &mut Vec<Edge>, edge: Edge) {
    let mut at = edges.len();
    while at > 0 && edges[at - 1].to > edge.to {
        at -= 1;
    }
    if at > 0 && edges[at - 1].to == edge.to {
        edges[at - 1].weight += edge.weight;
        return;
    }
    edges.push(edge);
    (at..edges.len() - 1).rev().for_each(|k| edges.swap(k, k + 1));
}

impl Graph {
    /// Joins the edges of a node that have one end, and drops loops.
    #[inline(always)]
    pub fn new<Edges: Iterator<Item = Edge>>(
        nodes: usize,
        edges_of: impl Fn(usize) -> Edges + Sync,
    ) -> Option<Self> {
        let edges = Rows::build(nodes, |node, (): &mut (), row| {
            edges_of(node).filter(|edge| edge.to as usize != node).for_each(|edge| join(row, edge))
        })?;
        Some(Self { nodes, edges })
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn edge_count(&self) -> usize {
        self.edges.item_count()
    }

    #[inline(always)]
    pub fn edges(&self, node: usize) -> &[Edge] {
        self.edges.row(node)
    }

    /// The graph between groups of nodes. Edges to ghosts beyond `parents` are dropped.
    #[inline(never)]
    pub fn collapsed(&self, parents: &[u32], members: &Groups, groups: usize) -> Option<Self> {
        Self::new(groups, |group| {
            let all = members.of(group).iter().flat_map(|&node| self.edges(node as usize));
            all.filter_map(|edge| parents.get(edge.to as usize).map(|&to| Edge { to, weight: edge.weight }))
        })
    }

    /// Pairs each node with its strongest free neighbour, or else adds it to the pair of its strongest one.
    /// Returns each node's group, and the number of groups.
    #[inline(never)]
    fn pairs(&self) -> Option<(Vec<u32>, usize)> {
        let mut groups = heap::filled(self.nodes(), NONE)?;
        let mut sizes = heap::with_capacity::<u8>(self.nodes())?;
        for node in 0..self.nodes() {
            if groups[node] != NONE {
                continue;
            }
            let (mut free, mut strongest) = (Edge { to: NONE, weight: 0.0 }, Edge { to: NONE, weight: 0.0 });
            for &edge in self.edges(node).iter().filter(|edge| (edge.to as usize) < self.nodes()) {
                if edge.weight > strongest.weight {
                    strongest = edge;
                }
                if groups[edge.to as usize] == NONE && TIE * edge.weight > free.weight {
                    free = edge;
                }
            }
            let pair =
                groups.get(strongest.to as usize).filter(|&&group| sizes.get(group as usize) == Some(&2));
            let (pair, next) = (pair.copied(), sizes.len() as u32);
            if free.to != NONE && free.weight >= STRONG * strongest.weight {
                (groups[node], groups[free.to as usize]) = (next, next);
                sizes.push(2);
            } else if let Some(pair) = pair {
                groups[node] = pair;
                sizes[pair as usize] += 1;
            } else {
                groups[node] = next;
                sizes.push(1);
            }
        }
        Some((groups, sizes.len()))
    }

    /// Groups of about 2^`passes` nodes. Fills `parents`, and returns their number.
    pub fn aggregate(&self, passes: usize, parents: &mut [u32]) -> Option<usize> {
        let (mut groups, mut count) = self.pairs()?;
        parents.copy_from_slice(&groups);
        let mut coarse: Option<Self> = None;
        for _ in 1..passes {
            let next =
                coarse.as_ref().unwrap_or(self).collapsed(&groups, &Groups::new(&groups, count)?, count)?;
            (groups, count) = next.pairs()?;
            parents.iter_mut().for_each(|parent| *parent = groups[*parent as usize]);
            coarse = Some(next);
        }
        Some(count)
    }
}
