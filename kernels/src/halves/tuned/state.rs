//! A partly chosen upper half in one word, and the step that decides one source.
//!
//! From the lowest bit up, a state holds:
//!
//! | bits | field |
//! | --- | --- |
//! | [`CORNER`] | the open sources of the corner |
//! | [`REACH`] | the open targets |
//! | 7 | the *total*: the places that are gaps or still open |
//! | 8 | the budget that is left, negative once it is overspent |

use super::buffer::append;
use super::lanes::{Lanes, Vector};
use super::tally::Tally;

/// The side of the corner: the sources and the targets below it are looked up, not branched on.
pub const CORNER: u32 = 7;
/// A state holds the targets below this, and so can decide the sources below it.
pub const REACH: u32 = TOTAL_AT - CORNER;
pub const TOTAL_AT: u32 = 49;
pub const LEFT_AT: u32 = 56;
/// Overspent, and with no target to branch on.
pub const DEAD: u64 = 1 << 63;
pub const TARGETS: u64 = ((1 << REACH) - 1) << CORNER;

#[inline(always)]
pub fn pack(corner_sources: u64, open: u128, total: u32, left: u32) -> u64 {
    let targets = (open as u64) << CORNER & TARGETS;
    corner_sources | targets | u64::from(total) << TOTAL_AT | u64::from(left) << LEFT_AT
}

/// The places of a lower half, moved so that the multiplicity is at the top bit.
#[inline(always)]
pub fn pattern(lower: u128, span: u32) -> u64 {
    (lower << (128 - span) >> 64) as u64
}

/// Where a source's targets lie in a state.
#[inline(always)]
pub fn drags(pattern: u64, source: u32) -> u64 {
    pattern >> (63 - source) << CORNER
}

/// The two ways to decide a source.
pub struct Branches<C: Lanes> {
    /// The source is a member, or stays a free choice if it has no open target.
    pub kept: C::Vector,
    /// The source and its targets are gaps. This is overspent if there is no such target.
    pub taken: C::Vector,
}

#[inline(always)]
pub fn branch<C: Lanes>(cpu: C, states: C::Vector, drags: C::Vector) -> Branches<C> {
    let forks = states.meets(drags);
    let cost = (states & drags).count_ones() << cpu.splat(LEFT_AT.into());
    let taken = (states & !drags) - cpu.splat(1 << LEFT_AT) - cost;
    Branches {
        kept: states.replace(forks, states - cpu.splat(1 << TOTAL_AT)),
        taken: cpu.splat(DEAD).replace(forks, taken),
    }
}

/// Collects the states that have budget left, and only counts those that have just spent it all.
pub struct Survivors<'a, C: Lanes> {
    cpu: C,
    room: &'a mut [u64],
    pub len: usize,
    spent: C::Vector,
}

impl<'a, C: Lanes> Survivors<'a, C> {
    #[inline(always)]
    pub fn new(cpu: C, room: &'a mut [u64], len: usize) -> Self {
        Self { cpu, room, len, spent: cpu.splat(0) }
    }

    #[inline(always)]
    pub fn push(&mut self, states: C::Vector) {
        let cpu = self.cpu;
        append(self.room, &mut self.len, states, cpu.splat((1 << LEFT_AT) - 1).less_than(states));
        let is_spent = !states.meets(cpu.splat(u64::MAX << LEFT_AT));
        self.spent = self.spent.replace(is_spent, self.spent + cpu.splat(1));
    }

    /// A quicker `push` for states of which none has just spent the whole budget.
    #[inline(always)]
    pub fn push_unspent(&mut self, states: C::Vector) {
        append(self.room, &mut self.len, states, self.cpu.splat(0).less_than(states));
    }

    /// Fills the last vector with dead states.
    #[inline(always)]
    pub fn pad(&mut self) {
        self.cpu.splat(DEAD).store(&mut self.room[self.len..]);
        self.len = self.len.next_multiple_of(C::COUNT);
    }

    /// Tallies the states that were only counted, and gives the length of the rest.
    #[inline(always)]
    pub fn finish(self, tally: &mut Tally) -> usize {
        if self.spent.sum() > 0 {
            cov_mark::hit!(budget_spent_by_branching);
        }
        tally.add_spent(self.spent.sum());
        self.len
    }
}
