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
        let in_corner = cpu.splat(u64::below(frame.corner));
        let in_reach = cpu.splat(u64::below(REACH));
        let left = cpu.splat(u64::from(frame.budget) << LEFT_AT);
        let heavy_from = cpu.splat(frame.heavy.into());
        let mut spent = cpu.splat(0);
        let settled = self.settled.room();
        let Busy { states, patterns, sources } = &mut self.busy;
        let busy = [states.room(), patterns.room(), sources.room()];
        let (mut settled_len, mut busy_len) = (0, 0);
        self.heavy.clear();
        for row in (first..columns.len).step_by(C::COUNT) {
            let monoids = columns.load::<C, SPAN, HALF>(cpu, row);
            let present = cpu.first(columns.len - row);
            let open = Sets::splat(cpu, frame.places()) & !(monoids.lower.up(0) | monoids.upper);
            let sources = open.down::<SPAN>(frame.multiplicity);
            let pattern = monoids.lower.shifted::<1>(64 - i64::from(frame.span)).words[0];
            let (far_dead, far_live) = weigh_far(cpu, frame, monoids.lower, open.up(0), sources);
            let near = cpu.splat(0).replace(present, sources.words[0] & in_reach & !in_corner);
            let Near { live, dead, exact } =
                weigh_near(cpu, frame.budget, pattern, open.words[0], near);

            let state = sources.words[0] & in_corner
                | open.words[0] << cpu.splat(CORNER.into()) & cpu.splat(TARGETS)
                | (open.size() - far_dead - dead) << cpu.splat(TOTAL_AT.into())
                | left;
            let heavy = present & (far_live | !live.count_ones().less_than(heavy_from));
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
        if self.spent > 0 {
            cov_mark::hit!(budget_spent_by_one_source);
        }
        self.settled.len = settled_len;
        (states.len, patterns.len, sources.len) = (busy_len, busy_len, busy_len);
    }
}

/// What the sources within a state's reach would cost.
struct Near<V> {
    /// Those that leave some budget.
    live: V,
    /// How many have a target, but leave no budget.
    dead: V,
    /// How many of the dead spend the budget exactly.
    exact: V,
}

#[inline(always)]
fn weigh_near<C: Lanes>(
    cpu: C,
    budget: u32,
    pattern: C::Vector,
    open: C::Vector,
    mut unseen: C::Vector,
) -> Near<C::Vector> {
    let (zero, one) = (cpu.splat(0), cpu.splat(1));
    let most_targets = cpu.splat(budget.saturating_sub(2).into());
    let exact_targets = cpu.splat(if budget > 1 { budget - 1 } else { u32::MAX }.into());
    let (mut live, mut dead, mut exact) = (zero, zero, zero);
    while unseen.meets(unseen).bits() != 0 {
        let (bit, above) = unseen.any_bit();
        let targets = (pattern >> above & open).count_ones();
        let too_many = most_targets.less_than(targets);
        live = live.replace(targets.meets(targets) & !too_many, live | bit);
        dead = dead.replace(too_many, dead + one);
        exact = exact.replace(targets.equals(exact_targets), exact + one);
        unseen = unseen ^ bit;
    }
    if dead.sum() > exact.sum() {
        cov_mark::hit!(source_over_budget);
    }
    Near { live, dead, exact }
}

/// Of the sources past a state's reach: how many have a target, and whether one of those fits.
#[inline(always)]
fn weigh_far<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    lower: Sets<C, SPAN>,
    open: Sets<C, SPAN>,
    sources: Sets<C, SPAN>,
) -> (C::Vector, C::Mask) {
    let (mut count, mut fits) = (cpu.splat(0), cpu.first(0));
    for source in REACH..frame.span - 1 {
        let targets = (lower.down(frame.span - 1 - source) & open).size();
        let drags = sources.has(source) & targets.meets(targets);
        count = count.replace(drags, count + cpu.splat(1));
        fits = fits | drags & targets.less_than(cpu.splat(frame.budget.into()));
    }
    (count, fits)
}
