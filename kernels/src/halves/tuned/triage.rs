//! Finds the live sources of many lower halves at once, and sorts the halves by how many they have.
//!
//! A source's cost can fall only by as much as is spent on its targets. One that overspends at the
//! start therefore always does, and is made a member here, once. So is one that spends the budget
//! exactly, after the single semigroup in which it is a gap has been counted.

use super::buffer::{Buffer, append};
use super::frame::Frame;
use super::lanes::{Lanes, Mask, Vector};
use super::lower::{BATCH, Columns};
use super::sets::Sets;
use super::state::{CORNER, LEFT_AT, REACH, TARGETS, TOTAL_AT};
use seedcount_common::Word;

/// Lower halves with live sources: for each its first state, its pattern and those sources.
pub struct Busy {
    pub states: Buffer,
    pub patterns: Buffer,
    pub sources: Buffer,
}

impl Busy {
    pub fn new(capacity: usize) -> Self {
        let [states, patterns, sources] = [capacity; 3].map(Buffer::new);
        Self { states, patterns, sources }
    }
}

pub struct Triage {
    /// The states of the lower halves that have no live source.
    pub settled: Buffer,
    /// How many sources were found to spend the whole budget on their own.
    pub spent: u64,
    pub busy: Busy,
    /// The rows of those with too many live sources, or one that a state cannot hold.
    pub heavy: Vec<usize>,
}

impl Triage {
    pub fn new() -> Self {
        Self { settled: Buffer::new(BATCH), spent: 0, busy: Busy::new(BATCH), heavy: Vec::new() }
    }

    /// Sorts the monoids from row `first` on, in place of those sorted before.
    #[inline(always)]
    pub fn sort<C: Lanes, const SPAN: usize, const HALF: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        columns: &Columns,
        first: usize,
    ) {
        let Frame { multiplicity, span, budget, corner, .. } = *frame;
        let (zero, one) = (cpu.splat(0), cpu.splat(1));
        let budgets = cpu.splat(budget.into());
        let most_targets = cpu.splat(budget.saturating_sub(2).into());
        let exact_targets = cpu.splat(if budget > 1 { budget - 1 } else { u32::MAX }.into());
        let mut spent = zero;
        let in_corner = cpu.splat(u64::below(corner));
        let in_reach = cpu.splat(u64::below(REACH));
        let settled = self.settled.room();
        let Busy { states, patterns, sources } = &mut self.busy;
        let busy = [states.room(), patterns.room(), sources.room()];
        let (mut settled_len, mut busy_len) = (0, 0);
        self.heavy.clear();
        for row in (first..columns.len).step_by(C::COUNT) {
            let monoids = columns.load::<C, SPAN, HALF>(cpu, row);
            let present = cpu.first(columns.len - row);
            let open = Sets::splat(cpu, frame.places()) & !(monoids.lower.up(0) | monoids.upper);
            let open_sources = open.down::<SPAN>(multiplicity);
            let pattern = monoids.lower.shifted::<1>(64 - i64::from(span)).words[0];
            let mut total = open.size();

            let mut heavy = cpu.first(0);
            for source in REACH..span - 1 {
                let targets = monoids.lower.down::<SPAN>(span - 1 - source) & open.up(0);
                let cost = targets.size();
                let drags = open_sources.has(source) & zero.less_than(cost);
                heavy = heavy | drags & cost.less_than(budgets);
                total = total.replace(drags, total - one);
            }

            let (mut live, mut exact) = (zero, zero);
            let mut unseen = zero.replace(present, open_sources.words[0] & in_reach & !in_corner);
            while unseen.meets(unseen).bits() != 0 {
                let (bit, above) = unseen.any_bit();
                let targets = (pattern >> above & open.words[0]).count_ones();
                let too_many = most_targets.less_than(targets);
                live = live.replace(targets.meets(targets) & !too_many, live | bit);
                total = total.replace(too_many, total - one);
                exact = exact.replace(targets.equals(exact_targets), exact + one);
                unseen = unseen ^ bit;
            }

            let state = open_sources.words[0] & in_corner
                | open.words[0] << cpu.splat(CORNER.into()) & cpu.splat(TARGETS)
                | total << cpu.splat(TOTAL_AT.into())
                | budgets << cpu.splat(LEFT_AT.into());
            let heavy =
                present & (heavy | !live.count_ones().less_than(cpu.splat(frame.heavy.into())));
            spent = spent.replace(!heavy, spent + exact);
            let has_live = live.meets(live);
            append(settled, &mut settled_len, state, present & !heavy & !has_live);
            let is_busy = present & !heavy & has_live;
            state.compress(is_busy).store(&mut busy[0][busy_len..]);
            pattern.compress(is_busy).store(&mut busy[1][busy_len..]);
            append(busy[2], &mut busy_len, live, is_busy);
            if heavy.bits() != 0 {
                self.heavy
                    .extend(u64::from(heavy.bits()).positions().map(|lane| row + lane as usize));
            }
        }
        self.spent = spent.sum();
        self.settled.len = settled_len;
        (states.len, patterns.len, sources.len) = (busy_len, busy_len, busy_len);
    }
}
