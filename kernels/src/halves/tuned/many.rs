//! One lower half with many live sources: its states fill the lanes, and decide a source together.

use super::buffer::{Buffer, append};
use super::frame::{Choice, Frame};
use super::lanes::{Lanes, Vector};
use super::state::{self, REACH};
use super::tally::Tally;
use super::triage::HEAVY;
use seedcount_common::Word;

pub struct Many {
    states: Buffer,
}

impl Many {
    pub fn new() -> Self {
        Self { states: Buffer::new(1 << HEAVY) }
    }

    /// Counts a lower half with fewer than [`HEAVY`] live sources, all of them within reach.
    #[inline(always)]
    pub fn count<C: Lanes>(
        &mut self,
        cpu: C,
        [state, pattern, sources]: [u64; 3],
        tally: &mut Tally,
    ) {
        self.states.push(state);
        self.decide(cpu, pattern, sources, tally);
    }

    /// Counts a choice with fewer than [`HEAVY`] live sources, some of which may be out of reach.
    pub fn count_wide<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        choice: Choice,
        live: u128,
        tally: &mut Tally,
    ) {
        let total = frame.budget - choice.left + choice.open.size();
        let corner = (choice.open >> frame.multiplicity) as u64 & u64::below(frame.corner);
        self.push_within_reach(frame, choice, live & !u128::below(REACH), corner, total);
        let pattern = state::pattern(choice.lower, frame.span);
        cpu.enter(
            #[inline(always)]
            || self.decide(cpu, pattern, live as u64 & u64::below(REACH), tally),
        );
    }

    /// Decides the sources that a state cannot hold, one state at a time.
    fn push_within_reach(
        &mut self,
        frame: &Frame,
        choice: Choice,
        mut far: u128,
        corner: u64,
        mut total: u32,
    ) {
        while far != 0 {
            let source = far.length() - 1;
            far ^= u128::bit(source);
            let targets = frame.targets(&choice, source);
            if targets != 0 {
                if let Some(left) = choice.left.checked_sub(1 + targets.size()) {
                    let taken = Choice { open: choice.open ^ targets, left, ..choice };
                    self.push_within_reach(frame, taken, far, corner, total);
                }
                total -= 1;
            }
        }
        self.states.push(state::pack(corner, choice.open, total, choice.left));
    }

    #[inline(always)]
    fn decide<C: Lanes>(&mut self, cpu: C, pattern: u64, mut sources: u64, tally: &mut Tally) {
        let mut len = std::mem::take(&mut self.states.len);
        let room = self.states.room();
        while sources != 0 {
            let source = sources.length() - 1;
            sources ^= u64::bit(source);
            let drags = cpu.splat(state::drags(pattern, source));
            // The last vector goes first, since new states are written over its empty lanes.
            let mut row = (len - 1) / C::COUNT * C::COUNT;
            let mut present = cpu.first(len - row);
            loop {
                let state::Branches { kept, taken, forks } =
                    state::branch(cpu, cpu.load(&room[row..]), drags);
                kept.store(&mut room[row..]);
                append(room, &mut len, taken, present & forks & state::within_budget(cpu, taken));
                if row == 0 {
                    break;
                }
                (row, present) = (row - C::COUNT, cpu.first(C::COUNT));
            }
        }
        tally.add_states(&room[..len]);
    }
}
