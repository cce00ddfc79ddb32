//! Lower halves with many live sources: each vector holds states of one of them.
//!
//! Vectors wait in stages, by how many sources they have yet to decide. A stage decides two sources
//! for all its vectors, whichever lower halves they belong to, so its loop is long and predictable.

use super::buffer::Buffer;
use super::frame::{Choice, Frame};
use super::lanes::{Lanes, MAX_LANES, Vector};
use super::state::{self, DEAD, REACH, Survivors};
use super::tally::Tally;
use crate::cpu::enter;
use seedcount_common::Word;

/// A stage is run once it holds this many vectors.
const FULL: usize = 48;
/// A stage that is nearly full may get four vectors for each one of the stage before it.
const CAPACITY: usize = 5 * FULL + 8;

/// What the states of a vector share.
#[derive(Clone, Copy, Default)]
struct Owner {
    pattern: u64,
    sources: u64,
}

impl Owner {
    /// Takes out the source that is decided next, and gives its drags.
    #[inline(always)]
    fn next_drags<C: Lanes>(&mut self, cpu: C) -> C::Vector {
        let source = (self.sources | 1).ilog2();
        self.sources ^= u64::bit(source);
        cpu.splat(state::drags(self.pattern, source))
    }
}

struct Stage {
    states: Buffer,
    owners: [Owner; CAPACITY],
}

pub struct Many {
    /// Stage k has 2k sources to go.
    stages: Vec<Stage>,
}

impl Many {
    pub fn new() -> Self {
        let stage = |_| Stage {
            states: Buffer::new(CAPACITY * MAX_LANES),
            owners: [Owner::default(); CAPACITY],
        };
        Self { stages: (0..=REACH / 2).map(stage).collect() }
    }

    /// Queues a lower half with more than three live sources, all within reach.
    #[inline(always)]
    pub fn push<C: Lanes>(
        &mut self,
        cpu: C,
        [state, pattern, sources]: [u64; 3],
        tally: &mut Tally,
    ) {
        // The first sources fill one vector: a lane's number says which of them it takes.
        let mut owner = Owner { pattern, sources };
        let mut states = cpu.splat(state);
        for bit in 0..C::COUNT.ilog2() {
            let branches = state::branch(cpu, states, owner.next_drags(cpu));
            let takes = cpu.load(&[0, 1, 2, 3, 4, 5, 6, 7]).meets(cpu.splat(1 << bit));
            states = branches.kept.replace(takes, branches.taken);
        }
        self.enqueue(cpu, states, owner, tally);
    }

    /// Queues a choice some of whose live sources may be out of reach.
    pub fn push_wide<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        choice: Choice,
        live: u128,
        tally: &mut Tally,
    ) {
        let corner = (choice.open >> frame.multiplicity) as u64 & u64::below(frame.corner);
        let pattern = state::pattern(choice.lower, frame.span);
        let sources = live as u64 & u64::below(REACH);
        let total = frame.budget - choice.left + choice.open.size();
        let mut states = Vec::new();
        decide_far(frame, choice, live & !u128::below(REACH), total, &mut |choice, total| {
            states.push(state::pack(corner, choice.open, total, choice.left));
        });
        states.resize(states.len().next_multiple_of(C::COUNT), DEAD);
        enter!(cpu, {
            for states in states.chunks_exact(C::COUNT) {
                self.enqueue(cpu, cpu.load(states), Owner { pattern, sources }, tally);
            }
        });
    }

    pub fn drain<C: Lanes>(&mut self, cpu: C, tally: &mut Tally) {
        (0..self.stages.len()).rev().for_each(|stage| self.run(cpu, stage, tally));
    }

    #[inline(always)]
    fn enqueue<C: Lanes>(
        &mut self,
        cpu: C,
        states: C::Vector,
        mut owner: Owner,
        tally: &mut Tally,
    ) {
        let index = owner.sources.size() as usize / 2;
        let stage = &mut self.stages[index];
        let len = stage.states.len;
        let mut survivors = Survivors::new(cpu, stage.states.room(), len);
        if owner.sources.size() % 2 == 1 {
            let branches = state::branch(cpu, states, owner.next_drags(cpu));
            survivors.push(branches.kept);
            survivors.push(branches.taken);
        } else {
            survivors.push(states);
        }
        if index > 0 {
            survivors.pad();
            stage.owners[len / C::COUNT..][..2].fill(owner);
        }
        stage.states.len = survivors.finish(tally);
        if stage.states.len >= FULL * C::COUNT {
            self.run(cpu, index, tally);
        }
    }

    /// Empties a stage into the one after it.
    #[inline(never)]
    fn run<C: Lanes>(&mut self, cpu: C, index: usize, tally: &mut Tally) {
        enter!(cpu, {
            if index == 0 {
                return tally.add_states(self.stages[0].states.take());
            }
            while self.stages[index].states.len > 0 {
                let [next, stage] = &mut self.stages[index - 1..=index] else { unreachable!() };
                if index == 1 {
                    decide_two::<C, true>(cpu, stage, next, tally);
                } else {
                    decide_two::<C, false>(cpu, stage, next, tally);
                }
                if next.states.len >= FULL * C::COUNT {
                    self.run(cpu, index - 1, tally);
                }
            }
        })
    }
}

/// Moves up to [`FULL`] vectors from the top of a stage to the next. The last has no use for owners.
#[inline(always)]
fn decide_two<C: Lanes, const LAST: bool>(
    cpu: C,
    stage: &mut Stage,
    next: &mut Stage,
    tally: &mut Tally,
) {
    let end = stage.states.len / C::COUNT;
    let start = end.saturating_sub(FULL);
    stage.states.len = start * C::COUNT;
    let vectors = stage.states.room()[start * C::COUNT..].chunks_exact(C::COUNT);
    let len = next.states.len;
    let mut survivors = Survivors::new(cpu, next.states.room(), len);
    for (states, &(mut owner)) in vectors.zip(&stage.owners[start..end]) {
        let first = state::branch(cpu, cpu.load(states), owner.next_drags(cpu));
        let drags = owner.next_drags(cpu);
        if !LAST {
            next.owners[survivors.len / C::COUNT..][..4].fill(owner);
        }
        let (after_kept, after_taken) =
            (state::branch(cpu, first.kept, drags), state::branch(cpu, first.taken, drags));
        survivors.push_unspent(after_kept.kept);
        survivors.push(after_kept.taken);
        survivors.push(after_taken.kept);
        survivors.push(after_taken.taken);
        if !LAST {
            survivors.pad();
        }
    }
    next.states.len = survivors.finish(tally);
}

/// Decides the sources that a state cannot hold, one state at a time.
fn decide_far(
    frame: &Frame,
    choice: Choice,
    mut far: u128,
    mut total: u32,
    emit: &mut impl FnMut(Choice, u32),
) {
    while far != 0 {
        let source = far.length() - 1;
        far ^= u128::bit(source);
        let targets = frame.targets(&choice, source);
        if targets != 0 {
            if let Some(left) = choice.left.checked_sub(1 + targets.size()) {
                cov_mark::hit!(source_out_of_reach);
                decide_far(
                    frame,
                    Choice { open: choice.open ^ targets, left, ..choice },
                    far,
                    total,
                    emit,
                );
            }
            total -= 1;
        }
    }
    emit(choice, total);
}
