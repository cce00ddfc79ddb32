//! Finds the live sources of choices: those that have a target, and leave some budget as gaps.
//!
//! A source's cost can fall only by as much as is spent on its targets. One that overspends now
//! therefore always does, and is made a member. So is one that spends the budget exactly, after the
//! single semigroup in which it is a gap has been counted. This is Lemma 5.

use super::choices::Choices;
use super::offsets::Offsets;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector};

#[derive(Clone, Copy)]
pub struct Weighed<C: Lanes, const SPAN: usize> {
    /// With only the live sources, and only their targets.
    pub choices: Choices<C, SPAN>,
    /// How many sources spent the budget exactly.
    pub exact: C::Vector,
    /// How many pairs of a live source and one of its targets there are.
    pub relations: C::Vector,
}

/// The offsets must have read these choices' patterns. Lemma 5.
#[inline(always)]
pub fn weigh<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    offsets: &Offsets<C, SPAN>,
    choices: Choices<C, SPAN>,
) -> Weighed<C, SPAN> {
    let mut weighed = match offsets.most() {
        ..15 => weigh_in::<C, SPAN, 4>(cpu, frame, offsets, choices),
        15..31 => weigh_in::<C, SPAN, 5>(cpu, frame, offsets, choices),
        _ => {
            cov_mark::hit!(many_offsets);
            weigh_in::<C, SPAN, 8>(cpu, frame, offsets, choices)
        }
    };
    weighed.choices.targets = choices.targets & offsets.reached(weighed.choices.sources);
    weighed
}

/// No source has as many targets as the highest number with these binary digits.
#[inline(always)]
fn weigh_in<C: Lanes, const SPAN: usize, const DIGITS: usize>(
    cpu: C,
    frame: &Frame,
    offsets: &Offsets<C, SPAN>,
    choices: Choices<C, SPAN>,
) -> Weighed<C, SPAN> {
    let Choices { sources, spent, total, .. } = choices;
    let exact_size = cpu.splat(u64::from(frame.budget) - 1) - spent;
    debug_assert!(
        !(sources.is_not_empty() & exact_size.less_than(cpu.splat(0))).any(),
        "a choice with a source has spent its whole budget"
    );
    let exact_size = exact_size.least(cpu.splat((1 << DIGITS) - 1));
    let sizes = offsets.count_reached::<DIGITS>(choices.targets);
    // The highest digit in which a size differs from the exact one says which is lower.
    let [mut drags, mut is_inexact, mut is_lower] = [Sets::empty(cpu); 3];
    for (place, &digit) in sizes.iter().enumerate() {
        let is_zero = (exact_size & cpu.splat(1 << place)).equals(cpu.splat(0));
        let agrees = digit ^ (!Sets::empty(cpu)).only(is_zero);
        is_lower = is_lower & agrees | !(agrees | digit);
        (drags, is_inexact) = (drags | digit, is_inexact | !agrees);
    }
    let (live, dead) = (sources & drags & is_lower, sources & drags & !is_lower);
    if cfg!(test) && (dead & is_inexact).is_not_empty().any() {
        cov_mark::hit!(source_over_budget);
    }
    let mut relations = cpu.splat(0);
    for &digit in sizes.iter().rev() {
        relations = relations + relations + (digit & live).size();
    }
    let choices = Choices { sources: live, total: total - dead.size(), ..choices };
    Weighed { choices, exact: (dead & !is_inexact).size(), relations }
}
