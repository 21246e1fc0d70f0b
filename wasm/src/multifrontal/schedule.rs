//! Who does which front when, and where its Schur complement waits for its parent.
//!
//! The bottom of the tree is cut into tasks, each a run of whole subtrees for one thread with its own stack.
//! All threads share each front above them. The plan depends on the pattern alone.

use super::symbolic::{Front, PAD, Symbolic};
use crate::ordering::graph::NONE;
use std::ops::Range;

/// A task has at most this share of the work, so that threads end together,
const TASK_SHARE: f64 = 1.0 / 24.0;
/// and at most this many flops, about 15 ms, so that the caller gets its turn;
const MAX_TASK_FLOPS: f64 = 5e8;
/// but is not cut below this many, where sharing costs more than it gains.
const MIN_TASK_FLOPS: f64 = 2e6;
/// The fixed cost of a front, in flops.
const FRONT_FLOPS: f64 = 2e4;
/// Tasks that run before their parents do. More would keep more Schur complements waiting.
pub const BATCH: usize = 32;

pub enum Step {
    /// A range of `Schedule::tasks`.
    Tasks(Range<usize>),
    Front(usize),
}

/// Consecutive fronts, and what they write of the arrays that all threads see.
#[derive(Default)]
pub struct Task {
    pub fronts: Range<usize>,
    /// In the pool of Schur complements.
    pub pool: Range<usize>,
    /// Blocks of the solution, with some to spare for loads that overhang.
    pub places: Range<usize>,
    pub vectors: Range<usize>,
}

/// Where a front leaves its Schur complement, and in a solve its vector.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// In the pools that all threads see, not on a thread's stack.
    pub shared: bool,
    pub matrix: usize,
    pub vector: usize,
}

/// Scalars of workspace.
#[derive(Clone, Copy, Default)]
pub struct Space {
    pub front: u64,
    pub matrices: u64,
    pub vectors: u64,
}

#[derive(Default)]
pub struct Schedule {
    pub steps: Vec<Step>,
    /// Those of the steps. Then, for a solve, one for each front above them, by height.
    pub tasks: Vec<Task>,
    /// Ranges of tasks that are independent in a solve. Places and vectors lie in this order, so that a stage
    /// writes one run of each array, and reads only what lies to one side of it.
    pub stages: Vec<Range<usize>>,
    pub slots: Vec<Slot>,
    pub shared: Space,
    pub private: Space,
    /// The greatest stride of a front.
    pub widest: usize,
    /// Parts of the shared pool in use, by address, each with the last front that reads it.
    live: Vec<(Range<u64>, u32)>,
}

fn square(n: usize) -> u64 {
    n as u64 * n as u64
}

impl Schedule {
    #[inline(never)]
    pub fn new(symbolic: &Symbolic) -> Self {
        let fronts = &symbolic.fronts;
        let own = |f: usize| fronts[f].flops + FRONT_FLOPS;
        let mut below: Vec<f64> = (0..fronts.len()).map(own).collect();
        let limit = (below.iter().sum::<f64>() * TASK_SHARE).clamp(MIN_TASK_FLOPS, MAX_TASK_FLOPS);
        for (f, front) in fronts.iter().enumerate().filter(|(_, front)| front.parent != NONE) {
            below[front.parent as usize] += below[f];
        }
        let is_top = |f: u32| f == NONE || below[f as usize] > limit;
        let mut this = Self { slots: vec![Slot::default(); fronts.len()], ..Self::default() };
        let (mut batch, mut waiting) = (Vec::new(), Vec::new());
        let (mut start, mut work) = (0, 0.0);
        for (f, front) in fronts.iter().enumerate() {
            this.widest = this.widest.max(front.stride());
            this.slots[f].shared = is_top(front.parent);
            if is_top(f as u32) {
                waiting.push(f);
                start = f + 1;
                continue;
            }
            work += own(f);
            let last = f + 1 == fronts.len();
            if is_top(front.parent) && (last || is_top(f as u32 + 1) || work > limit / 4.0) {
                if batch.len() == BATCH {
                    this.add_batch(symbolic, &mut batch, &mut waiting);
                }
                batch.push((work, start..f + 1));
                (start, work) = (f + 1, 0.0);
            }
        }
        this.add_batch(symbolic, &mut batch, &mut waiting);
        this.find_stages(symbolic);
        this.place_vectors(symbolic);
        this
    }

    /// Appends tasks, longest first, and then the fronts that were waiting for them.
    #[inline(never)]
    fn add_batch(
        &mut self,
        symbolic: &Symbolic,
        batch: &mut Vec<(f64, Range<usize>)>,
        waiting: &mut Vec<usize>,
    ) {
        let first = self.tasks.len();
        while let Some(longest) = (0..batch.len()).max_by(|&a, &b| batch[a].0.total_cmp(&batch[b].0)) {
            let task = batch.swap_remove(longest).1;
            self.place_on_stack(symbolic, task.clone());
            let pool = self.place_in_pool(&symbolic.fronts, task.clone());
            self.tasks.push(Task { fronts: task, pool, ..Task::default() });
        }
        self.steps.push(Step::Tasks(first..self.tasks.len()));
        for f in waiting.drain(..) {
            // A front has taken in its children before it writes its own complement.
            self.live.retain(|&(_, reader)| reader as usize > f);
            self.place_in_pool(&symbolic.fronts, f..f + 1);
            self.shared.front = self.shared.front.max(square(symbolic.fronts[f].stride()));
            self.steps.push(Step::Front(f));
        }
    }

    #[inline(never)]
    fn place_on_stack(&mut self, symbolic: &Symbolic, task: Range<usize>) {
        let (mut matrix, mut vector) = (0, 0);
        for f in task {
            let front = &symbolic.fronts[f];
            if let Some(&child) = symbolic.children.neighbours(f as u32).first() {
                let slot = self.slots[child as usize];
                (matrix, vector) = (slot.matrix as u64, slot.vector as u64);
            }
            if !self.slots[f].shared {
                self.slots[f] = Slot { shared: false, matrix: matrix as usize, vector: vector as usize };
                matrix += square(front.update_stride());
                vector += front.update_stride() as u64;
            }
            let space = &mut self.private;
            space.front = space.front.max(square(front.stride()));
            space.matrices = space.matrices.max(matrix);
            space.vectors = space.vectors.max(vector);
        }
    }

    /// Gives the shared slots among `range` the first gap in the pool that holds them all, and returns it.
    #[inline(never)]
    fn place_in_pool(&mut self, fronts: &[Front], range: Range<usize>) -> Range<usize> {
        let roots: Vec<usize> = range.filter(|&f| self.slots[f].shared && fronts[f].parent != NONE).collect();
        let Some(reader) = roots.iter().map(|&f| fronts[f].parent).max() else { return 0..0 };
        let size: u64 = roots.iter().map(|&f| square(fronts[f].update_stride())).sum();
        let (mut index, mut start) = (0, 0);
        while index < self.live.len() && self.live[index].0.start < start + size {
            start = self.live[index].0.end;
            index += 1;
        }
        self.live.insert(index, (start..start + size, reader));
        self.shared.matrices = self.shared.matrices.max(start + size);
        let gap = start as usize..(start + size) as usize;
        for f in roots {
            self.slots[f].matrix = start as usize;
            start += square(fronts[f].update_stride());
        }
        gap
    }

    #[inline(never)]
    fn find_stages(&mut self, Symbolic { children, .. }: &Symbolic) {
        let (mut height, mut levels) = (vec![0; self.slots.len()], Vec::new());
        for step in &self.steps {
            if let &Step::Front(f) = step {
                let level =
                    children.neighbours(f as u32).iter().map(|&c| height[c as usize]).max().unwrap_or(0);
                height[f] = level + 1;
                levels.resize(levels.len().max(level + 1), Vec::new());
                levels[level].push(f);
            }
        }
        self.stages.push(0..self.tasks.len());
        for level in levels {
            self.stages.push(self.tasks.len()..self.tasks.len() + level.len());
            self.tasks.extend(level.into_iter().map(|f| Task { fronts: f..f + 1, ..Task::default() }));
        }
    }

    #[inline(never)]
    fn place_vectors(&mut self, symbolic: &Symbolic) {
        let mut place = 0;
        for task in &mut self.tasks {
            let (fronts, vector) = (&symbolic.fronts[task.fronts.clone()], self.shared.vectors as usize);
            for (front, slot) in
                fronts.iter().zip(&mut self.slots[task.fronts.clone()]).filter(|(_, slot)| slot.shared)
            {
                slot.vector = self.shared.vectors as usize;
                self.shared.vectors += front.update_stride() as u64;
            }
            let blocks =
                fronts.iter().map(|front| front.blocks.len()).sum::<usize>() + PAD.div_ceil(symbolic.block);
            (task.places, task.vectors) = (place..place + blocks, vector..self.shared.vectors as usize);
            place += blocks;
        }
    }
}
