//! The coordinates of the tuned kernel, which count outwards from F/2.
//!
//! *Place* t stands for the pair of numbers h − 1 − t and ⌊F/2⌋ + 1 + t, which add up to F. A gap at
//! place m + σ, called *source* σ, drags the places σ − a for each member m + a of the lower half.
//! Those *targets* all lie below the *span* h − m.

use crate::halves::problem::Problem;
use seedcount_common::wide::{Bits, Word};

#[derive(Clone, Copy)]
pub struct Frame {
    pub frobenius: u32,
    pub multiplicity: u32,
    pub half: u32,
    pub span: u32,
    pub budget: u32,
    /// This many live sources make a lower half quicker to factor than to split.
    pub heavy: u32,
}

/// A monoid that misses F.
#[derive(Clone, Copy)]
pub struct Monoid {
    /// Bit a is set when m + a is a member. Only those below h are sure to be there.
    pub offsets: u128,
    /// The places whose lower number is a member.
    pub lower: u128,
    /// The places whose upper number is a member. Place h − 1 is F.
    pub upper: u128,
}

/// One upper half to be chosen, as a partial order on the open places.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The places of the lower half.
    pub lower: u128,
    pub open: u128,
    /// How much of the budget is not yet spent.
    pub left: u32,
}

impl Frame {
    pub fn new(problem: &Problem) -> Self {
        let Problem { frobenius, multiplicity, half, budget, .. } = *problem;
        // A tight budget prunes the splitting much more than it does the factoring.
        let heavy = match budget {
            ..16 => 30,
            16..28 => 25,
            _ => 18,
        };
        let span = half - multiplicity;
        Self { frobenius, multiplicity, half, span, budget, heavy }
    }

    /// The most gaps that a choice in lanes may spend: the budget, if the widest field holds that.
    #[inline(always)]
    pub fn ceiling(&self) -> u32 {
        self.budget.min(u64::BITS - 1)
    }

    /// A choice with a total this high might pass the ceiling within the budget.
    #[inline(always)]
    pub fn total_limit(&self) -> u32 {
        if self.budget == self.ceiling() { self.half } else { u64::BITS }
    }

    /// All places but that of 0 and F.
    #[inline(always)]
    pub fn places(&self) -> u128 {
        u128::below(self.half - 1)
    }

    /// The upper number of place 0, which is also the genus when nothing is spent.
    #[inline(always)]
    pub fn first_upper(&self) -> u32 {
        self.frobenius / 2 + 1
    }

    #[inline(always)]
    pub fn monoid(&self, members: Bits) -> Monoid {
        let positive = members.as_u128() & !1;
        Monoid {
            offsets: positive >> self.multiplicity & u128::below(self.span),
            lower: self.mirror(positive),
            upper: (members >> self.first_upper()).as_u128(),
        }
    }

    /// The places of some numbers below h, or the lower numbers of some places.
    #[inline(always)]
    pub fn mirror(&self, set: u128) -> u128 {
        set.reverse_bits() >> (u128::WIDTH - self.half)
    }

    /// The choice over a lower half, with nothing spent.
    #[inline(always)]
    pub fn choice(&self, monoid: &Monoid) -> Choice {
        let open = self.places() & !(monoid.lower | monoid.upper);
        Choice { lower: monoid.lower, open, left: self.budget }
    }

    /// The open targets of a source.
    #[inline(always)]
    pub fn targets(&self, choice: &Choice, source: u32) -> u128 {
        choice.lower >> (self.span - 1 - source) & choice.open
    }

    /// Makes a member of each source that would overspend as a gap, and returns those that are
    /// still worth a branch.
    #[inline(always)]
    pub fn live_sources(&self, choice: &mut Choice) -> u128 {
        let whole = *choice;
        let mut live = 0;
        for source in (whole.open >> self.multiplicity).positions() {
            match self.targets(&whole, source).size() {
                0 => {}
                cost if cost < whole.left => live |= u128::bit(source),
                _ => choice.open ^= u128::bit(source + self.multiplicity),
            }
        }
        live
    }
}
