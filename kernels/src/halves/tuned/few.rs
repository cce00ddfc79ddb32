//! Lower halves with few live sources: one to a lane, each going through every subset of them.
//!
//! Lower halves with the same number of sources take the same steps, so no branch is mispredicted.

use super::buffer::Buffer;
use super::lanes::{Lanes, MAX_LANES, Vector};
use super::state::{self, CORNER, DEAD, Survivors};
use super::tally::Tally;
use crate::cpu::enter;

/// The most live sources that are handled here.
pub const FEW: usize = 5;
/// How many lower halves with one number of sources wait before they are counted.
const QUEUE: usize = 64;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Queue {
    states: [u64; QUEUE],
    patterns: [u64; QUEUE],
    sources: [u64; QUEUE],
    len: usize,
}

pub struct Few {
    /// By number of sources.
    queues: [Queue; FEW + 1],
    finished: Buffer,
}

impl Few {
    pub fn new() -> Self {
        let empty = Queue { states: [0; QUEUE], patterns: [0; QUEUE], sources: [0; QUEUE], len: 0 };
        Self { queues: [empty; FEW + 1], finished: Buffer::new(QUEUE << FEW) }
    }

    #[inline(always)]
    pub fn push<C: Lanes>(
        &mut self,
        cpu: C,
        [state, pattern, sources]: [u64; 3],
        tally: &mut Tally,
    ) {
        let count = sources.count_ones() as usize;
        let queue = &mut self.queues[count];
        let at = queue.len % QUEUE;
        (queue.states[at], queue.patterns[at], queue.sources[at]) = (state, pattern, sources);
        queue.len = at + 1;
        if queue.len == QUEUE {
            self.drain_queue(cpu, count, tally);
        }
    }

    pub fn drain<C: Lanes>(&mut self, cpu: C, tally: &mut Tally) {
        (1..=FEW).for_each(|count| self.drain_queue(cpu, count, tally));
    }

    #[inline(never)]
    fn drain_queue<C: Lanes>(&mut self, cpu: C, count: usize, tally: &mut Tally) {
        enter!(cpu, {
            let queue = &mut self.queues[count];
            let len = std::mem::take(&mut queue.len);
            queue.states[len..len.next_multiple_of(MAX_LANES)].fill(DEAD);
            let mut survivors = Survivors::new(cpu, self.finished.room(), 0);
            let mut subsets = [cpu.splat(0); 1 << (FEW - 1)];
            for row in (0..len).step_by(C::COUNT) {
                let drags = last_source_first(cpu, queue, row, count);
                subsets[0] = cpu.load(&queue.states[row..]);
                for (decided, &drags) in drags[1..count].iter().rev().enumerate() {
                    let (kept, taken) = subsets.split_at_mut(1 << decided);
                    for (kept, taken) in kept.iter_mut().zip(taken) {
                        let branches = state::branch(cpu, *kept, drags);
                        (*kept, *taken) = (branches.kept, branches.taken);
                    }
                }
                for &states in &subsets[..1 << (count - 1)] {
                    let branches = state::branch(cpu, states, drags[0]);
                    survivors.push(branches.kept);
                    survivors.push(branches.taken);
                }
            }
            self.finished.len = survivors.finish(tally);
            tally.add_states(self.finished.take());
        })
    }
}

/// The drags of each source of a vector of lower halves, from the one that is decided last.
#[inline(always)]
fn last_source_first<C: Lanes>(
    cpu: C,
    queue: &Queue,
    row: usize,
    count: usize,
) -> [C::Vector; FEW] {
    let patterns = cpu.load(&queue.patterns[row..]);
    let mut sources = cpu.load(&queue.sources[row..]);
    let mut drags = [cpu.splat(0); FEW];
    for drags in &mut drags[..count] {
        let above = sources ^ (cpu.splat(0) - sources);
        *drags = patterns >> above.count_ones() << cpu.splat(CORNER.into());
        sources = sources & above;
    }
    drags
}
