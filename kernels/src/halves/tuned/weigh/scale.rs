//! Finds the live sources of lower halves: those that have a target, and leave some budget as gaps.
//!
//! One that overspends is made a member. So is one that spends the budget exactly, after the single
//! semigroup in which it is a gap has been counted. This is Lemma 5.

use super::offsets::Offsets;
use crate::halves::tuned::frame::Places;
use crate::halves::tuned::lanes::{Lanes, Mask, Sets};

#[derive(Clone, Copy)]
pub struct Weighed<C: Lanes, const SPAN: usize> {
    pub live: Sets<C, SPAN>,
    /// The live sources with only one target.
    pub single: Sets<C, SPAN>,
    /// Those that have a target, and leave no budget.
    pub dead: Sets<C, SPAN>,
    /// Those of them that spend it exactly.
    pub exact: Sets<C, SPAN>,
    /// The number of targets of each source, up to 15, as a set for each binary digit.
    sizes: [Sets<C, SPAN>; 4],
}

impl<C: Lanes, const SPAN: usize> Weighed<C, SPAN> {
    /// About how many pairs of a live source and one of its targets there are.
    #[inline(always)]
    pub fn relations(&self, cpu: C) -> C::Vector {
        let mut relations = cpu.splat(0);
        for &digit in self.sizes.iter().rev() {
            relations = relations + relations + (digit & self.live).size();
        }
        relations
    }
}

/// The offsets must have read these lower halves. Lemma 5.
#[inline(always)]
pub fn weigh<C: Lanes, const SPAN: usize>(
    cpu: C,
    budget: u32,
    offsets: &Offsets<C, SPAN>,
    sources: Sets<C, SPAN>,
    open: Sets<C, SPAN>,
) -> Weighed<C, SPAN> {
    match offsets.most() {
        ..15 => weigh_in(cpu, budget, sources, offsets.count_reached::<4>(open)),
        15..31 => weigh_in(cpu, budget, sources, offsets.count_reached::<5>(open)),
        _ => {
            cov_mark::hit!(many_offsets);
            weigh_in(cpu, budget, sources, offsets.count_reached::<8>(open))
        }
    }
}

/// No source has as many targets as the highest number with these binary digits.
#[inline(always)]
fn weigh_in<C: Lanes, const SPAN: usize, const DIGITS: usize>(
    cpu: C,
    budget: u32,
    sources: Sets<C, SPAN>,
    sizes: [Sets<C, SPAN>; DIGITS],
) -> Weighed<C, SPAN> {
    let exact_size = (budget - 1).min((1 << DIGITS) - 1);
    // The highest digit in which a size differs from the exact one says which is lower.
    let [mut several, mut is_inexact, mut is_lower] = [Sets::empty(cpu); 3];
    for (place, &digit) in sizes.iter().enumerate() {
        let agrees = digit
            ^ Sets::splat(
                cpu,
                if exact_size >> place & 1 == 0 { !Places::ZERO } else { Places::ZERO },
            );
        is_lower = is_lower & agrees | !(agrees | digit);
        is_inexact = is_inexact | !agrees;
        if place > 0 {
            several = several | digit;
        }
    }
    let drags = sources & (sizes[0] | several);
    let (live, dead) = (drags & is_lower, drags & !is_lower);
    if cfg!(test) && (dead & is_inexact).is_not_empty().any() {
        cov_mark::hit!(source_over_budget);
    }
    let mut large = Sets::empty(cpu);
    for &digit in &sizes[4..] {
        large = large | digit;
    }
    let sizes = [sizes[0] | large, sizes[1] | large, sizes[2] | large, sizes[3] | large];
    Weighed { live, single: live & !several, dead, exact: dead & !is_inexact, sizes }
}
