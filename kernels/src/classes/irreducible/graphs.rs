//! Counts the independent sets of many graphs at once, one in each lane.
//!
//! The vertices are the bits of a word. Two of them are joined when their sum is in a second word or, with
//! `STEPS`, their difference is in a third.

use crate::cpu::enter;
use crate::halves::tuned::lanes::{Lanes, Line, MAX_LANES, Mask, Vector};

/// So many graphs take a step together, which keeps them in the nearest cache.
const CHUNK: usize = 256;
const COLUMNS: usize = 4;

/// A graph in each lane, whose independent sets count `weight` times each. That is less than 2⁶⁴ in all.
#[derive(Clone, Copy)]
pub(super) struct Graphs<C: Lanes> {
    pub vertices: C::Vector,
    pub weight: C::Vector,
    pub sums: C::Vector,
    pub steps: C::Vector,
}

/// The graphs that wait, a column for each word.
#[derive(Default)]
pub(super) struct Stack {
    columns: [Vec<u64>; COLUMNS],
    len: usize,
    /// Room for those that take a step.
    chunk: Vec<[Line; CHUNK / MAX_LANES]>,
    /// The vertices that may have a higher neighbour.
    low: u64,
    least_step: u32,
    total: u128,
}

/// Adds to a [`Stack`] from inside a loop, with all that changes in registers.
pub(super) struct Pusher<'a, C: Lanes, const STEPS: bool> {
    cpu: C,
    columns: [&'a mut [u64]; COLUMNS],
    len: usize,
    low: C::Vector,
    /// The sums of the low and of the high halves of the counts.
    halves: [C::Vector; 2],
}

impl Stack {
    /// Empties it, for graphs in which the lower end of every edge is below `low_end`.
    pub fn start(&mut self, low_end: u32, least_step: u32) {
        (self.len, self.total) = (0, 0);
        (self.low, self.least_step) = ((1 << low_end) - 1, least_step);
    }

    /// Has `fill` push up to `most` graphs.
    #[inline(always)]
    pub fn extend<C: Lanes, const STEPS: bool>(
        &mut self,
        cpu: C,
        most: usize,
        fill: impl FnOnce(&mut Pusher<C, STEPS>),
    ) {
        let room = self.len + most + MAX_LANES;
        for column in self.columns.iter_mut().filter(|column| column.len() < room) {
            column.resize(room, 0);
        }
        // Slices of one length share their tests of bounds.
        let [vertices, weights, sums, steps] = &mut self.columns;
        let columns =
            [&mut vertices[..room], &mut weights[..room], &mut sums[..room], &mut steps[..room]];
        let (low, halves) = (cpu.splat(self.low), [cpu.splat(0); 2]);
        let mut pusher = Pusher { cpu, columns, len: self.len, low, halves };
        fill(&mut pusher);
        let [low, high] = pusher.halves;
        self.total += u128::from(low.sum()) + (u128::from(high.sum()) << u32::BITS);
        self.len = pusher.len;
    }

    /// Takes a step with the top graphs, if they fill a chunk or `is_last`, and says with how many.
    #[inline(never)]
    pub fn step<C: Lanes, const STEPS: bool>(&mut self, cpu: C, is_last: bool) -> usize {
        let count = self.len.min(CHUNK);
        if count < if is_last { 1 } else { CHUNK } {
            return 0;
        }
        self.len -= count;
        let mut chunk = std::mem::take(&mut self.chunk);
        chunk.resize(COLUMNS, [Line::default(); _]);
        let copies: &mut [[u64; CHUNK]] = bytemuck::cast_slice_mut(&mut chunk);
        for (copy, column) in copies.iter_mut().zip(&self.columns).take(3 + usize::from(STEPS)) {
            copy[..count].copy_from_slice(&column[self.len..][..count]);
            copy[count..count.next_multiple_of(MAX_LANES)].fill(0);
        }
        enter!(cpu, {
            let [vertices, weights, sums, steps] = copies.first_chunk().expect("it was resized");
            let past_least_step = cpu.splat(u64::from(self.least_step) + 1);
            self.extend::<C, STEPS>(
                cpu,
                2 * count,
                #[inline(always)]
                |pusher| {
                    // Graphs are pushed one turn late, so that the CPU need not wait for their decision.
                    let none = cpu.splat(0);
                    let mut earlier =
                        [Graphs { vertices: none, weight: none, sums: none, steps: none }; 2];
                    for row in (0..count.min(CHUNK)).step_by(C::COUNT) {
                        let graphs = Graphs {
                            vertices: cpu.load(&vertices[row..]),
                            weight: cpu.load(&weights[row..]),
                            sums: cpu.load(&sums[row..]),
                            steps: cpu.load(&steps[row..]),
                        };
                        let cases = pusher.decide(graphs, past_least_step);
                        pusher.push(earlier[0]);
                        pusher.push(earlier[1]);
                        earlier = cases;
                    }
                    pusher.push(earlier[0]);
                    pusher.push(earlier[1]);
                },
            );
        });
        self.chunk = chunk;
        count
    }

    /// The independent sets of all graphs that are finished, each times its weight.
    pub fn total(&self) -> u128 {
        self.total
    }
}

impl<C: Lanes, const STEPS: bool> Pusher<'_, C, STEPS> {
    /// Counts the graphs that surely have no edge, and keeps the others. A lane with neither vertices nor
    /// weight counts for nothing.
    #[inline(always)]
    pub fn push(&mut self, graphs: Graphs<C>) {
        let Graphs { vertices, weight, sums, steps } = graphs;
        let is_kept = vertices.meets(self.low);
        let count = (weight << vertices.count_ones()).only(!is_kept);
        self.halves[0] = self.halves[0] + (count & self.cpu.splat(u32::MAX.into()));
        self.halves[1] = self.halves[1] + count.shr_by(u32::BITS);
        vertices.compress(is_kept).store(&mut self.columns[0][self.len..]);
        weight.compress(is_kept).store(&mut self.columns[1][self.len..]);
        sums.compress(is_kept).store(&mut self.columns[2][self.len..]);
        if STEPS {
            steps.compress(is_kept).store(&mut self.columns[3][self.len..]);
        }
        self.len += is_kept.count();
    }

    /// Branches on the lowest vertex or, if that has just one neighbour, on the neighbour.
    #[inline(always)]
    fn decide(&self, graphs: Graphs<C>, past_least_step: C::Vector) -> [Graphs<C>; 2] {
        let (lowest, above_lowest) = graphs.vertices.lowest_bit();
        let rest = graphs.vertices ^ lowest;
        let neighbours = self.reached(&graphs, above_lowest) & rest;

        let (first, above_first) = neighbours.lowest_bit();
        let mut is_leaf = neighbours.meets(first) & neighbours.equals(first);
        if STEPS {
            // Further up, that neighbour might be a step above a vertex between the two.
            is_leaf = is_leaf & above_lowest.less_than(above_first + past_least_step);
        }
        let rest = rest ^ first.only(is_leaf);
        let neighbours = neighbours.replace(is_leaf, self.reached(&graphs, above_first) & rest);

        // Where it is left out a leaf is free. With no neighbour, both cases are the same graph.
        let (weight, branches) = (graphs.weight, neighbours.meets(neighbours));
        let left_out = weight + weight.only(is_leaf) + weight.only(!branches);
        let vertices = (rest ^ neighbours).only(branches);
        [
            Graphs { vertices: rest, weight: left_out, ..graphs },
            Graphs { vertices, weight: weight.only(branches), ..graphs },
        ]
    }

    /// What a sum or a step upwards joins to the vertex with so many positions above it.
    #[inline(always)]
    fn reached(&self, graphs: &Graphs<C>, above: C::Vector) -> C::Vector {
        let vertex = self.cpu.splat(63) - above;
        if STEPS { graphs.sums >> vertex | graphs.steps << vertex } else { graphs.sums >> vertex }
    }
}
