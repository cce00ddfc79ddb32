//! A problem in the coordinates of the tuned kernel, which count outwards from F/2.
//!
//! Place t is the index h − 1 − t. It stands for that number and for ⌊F/2⌋ + 1 + t, which add up to
//! F. Source σ is the place m + σ, and a gap there drags the places σ − a for each member m + a of
//! the lower half. So all targets lie below the span h − m: in indices they would be spread up to h,
//! and need more words.

use crate::halves::problem::{MAX_HALF, Problem};
use seedcount_common::model::{Bits, Limbs, Word};

/// The places of a narrow band are the bits of a byte.
pub const NARROW: u32 = u8::BITS;
/// Bands of fewer places never pay.
const LEAST_NARROW: u32 = 5;
/// Each amount of budget that is left needs a bit in one of the tally's windows.
pub const MAX_BUDGET: u32 = 63;
/// The indices of a band's sources go this far past the span.
pub const PAST_THE_SPAN: u32 = NARROW + 1;

/// The words in the longest set of places.
pub const MAX_WORDS: usize = MAX_HALF.div_ceil(u64::BITS as usize);
/// A set of places in scalar code.
pub type Places = Limbs<MAX_WORDS>;

#[derive(Clone, Copy)]
pub struct Frame {
    pub frobenius: u32,
    pub multiplicity: u32,
    pub half: u32,
    pub span: u32,
    pub budget: u32,
}

/// A monoid that misses F.
#[derive(Clone, Copy)]
pub struct Monoid {
    /// Bit a is set when m + a is a member. Only those below h are sure to be there.
    pub offsets: Places,
    /// The places whose lower number is a member.
    pub lower: Places,
    /// The places whose upper number is a member. Place h − 1 is F.
    pub upper: Places,
}

/// One upper half to be chosen, as a partial order on the open places.
#[derive(Clone, Copy)]
pub struct Choice {
    /// The places of the lower half.
    pub lower: Places,
    pub open: Places,
    /// How much of the budget is not yet spent.
    pub left: u32,
}

impl Frame {
    pub(super) fn new(problem: &Problem) -> Self {
        let Problem { frobenius, multiplicity, half, budget, .. } = *problem;
        debug_assert!(multiplicity < half && budget < half && half as usize <= MAX_HALF);
        Self { frobenius, multiplicity, half, span: half - multiplicity, budget }
    }

    /// How many words a set of places takes.
    #[inline(always)]
    pub fn half_words(&self) -> usize {
        self.half.div_ceil(u64::BITS) as usize
    }

    /// Two numbers of the band of some width add up to an index of at most this.
    #[inline(always)]
    pub fn reach(&self, width: u32) -> u32 {
        self.frobenius - 2 * (self.half - width)
    }

    /// The width of this problem's narrow bands, which keeps their reach below m. It is 0 if there are none.
    #[inline(always)]
    pub fn narrow_band(&self) -> u32 {
        let width = NARROW.min((self.multiplicity - 1) / 2).min(self.span - 1);
        let fits = width >= LEAST_NARROW
            && self.budget <= MAX_BUDGET
            && self.span + PAST_THE_SPAN <= Places::WIDTH;
        if fits { width } else { 0 }
    }

    /// All places but that of 0 and F.
    #[inline(always)]
    pub fn places(&self) -> Places {
        Places::below(self.half - 1)
    }

    /// The upper number of place 0, which is also the genus when nothing is spent.
    #[inline(always)]
    pub fn first_upper(&self) -> u32 {
        self.frobenius / 2 + 1
    }

    #[inline(always)]
    pub fn monoid(&self, members: Bits) -> Monoid {
        debug_assert!(!members.has(self.frobenius));
        let positive = members.resized() & !Places::ONE;
        Monoid {
            offsets: positive >> self.multiplicity & Places::below(self.span),
            lower: self.mirror(positive),
            upper: (members >> self.first_upper()).resized(),
        }
    }

    /// The places of some numbers below h, or the lower numbers of some places.
    #[inline(always)]
    pub fn mirror(&self, set: Places) -> Places {
        set.reverse_bits() >> (Places::WIDTH - self.half)
    }

    /// The choice over a lower half, with nothing spent. Its up-sets are the upper halves, by Lemma 2.
    #[inline(always)]
    pub fn choice(&self, monoid: &Monoid) -> Choice {
        let open = self.places() & !(monoid.lower | monoid.upper);
        Choice { lower: monoid.lower, open, left: self.budget }
    }

    /// The open targets of a source.
    #[inline(always)]
    pub fn targets(&self, choice: &Choice, source: u32) -> Places {
        debug_assert!(source + 1 < self.span);
        choice.lower >> (self.span - 1 - source) & choice.open
    }

    /// How many sources have a target, and do not overspend as gaps.
    #[inline(always)]
    pub fn affordable_sources(&self, choice: &Choice) -> u32 {
        let mut count = 0;
        for source in (choice.open >> self.multiplicity).positions() {
            count += u32::from((1..choice.left).contains(&self.targets(choice, source).size()));
        }
        count
    }
}
