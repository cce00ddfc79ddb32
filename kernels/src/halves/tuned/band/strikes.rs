//! The rule of a band: a gap above it strikes some of its numbers, and if it is near F forbids some sums.
//!
//! A choice's marks are a byte of struck lower numbers, one of struck upper numbers, and the indices of its
//! gaps near F. A place that is no pair counts as struck on both sides, and its label has spent one more
//! for each pair, which evens that out.

use super::NARROW;
use super::graph::{BIAS, LOWERS, NEAR, UPPERS};
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Shorts, Vector};
use crate::halves::tuned::list::{Choices, Renumbering, RootRule, Roots, Rule, SPENT, Step, TOTAL};

/// Where a root's label has its pairs.
pub const PAIRS: u32 = u32::BITS;
pub const BYTE: u32 = u8::MAX as u32;

#[derive(Clone, Copy)]
pub struct Strikes<C> {
    cpu: C,
    budget: u32,
    /// F mod 2.
    parity: u32,
    /// Two numbers of the band add up to an index of at most this.
    reach: u32,
}

impl<C: Lanes> Strikes<C> {
    #[inline(always)]
    pub fn new(cpu: C, frame: &Frame) -> Self {
        Self {
            cpu,
            budget: frame.budget,
            parity: frame.frobenius % 2,
            reach: frame.reach(frame.narrow_band()),
        }
    }
}

/// The gaps spent if each pair that is not struck on both sides has a member, plus [`NARROW`].
#[inline(always)]
pub fn least_spent<C: Lanes>(cpu: C, label: C::Shorts, marks: C::Shorts) -> C::Shorts {
    let empty = marks.shr_by(UPPERS - LOWERS) & marks & cpu.splat_short(BYTE << LOWERS);
    label.shr_by(SPENT) + empty.count_ones()
}

impl<C: Lanes> Rule<C> for Strikes<C> {
    const MAKES_MARKS: bool = true;

    /// It leaves nothing spare, which no filling can make up for.
    #[inline(always)]
    fn blank_label(&self) -> u32 {
        (self.budget + BIAS) << SPENT
    }

    #[inline(always)]
    fn blank(&self) -> Choices<C> {
        let short = |value| self.cpu.splat_short(value);
        Choices {
            open: short(0),
            marks: short(BYTE << LOWERS | BYTE << UPPERS),
            label: short(self.blank_label()),
        }
    }

    #[inline(always)]
    fn decide(
        &mut self,
        step: &Step,
        drags: C::Shorts,
        choices: &mut Choices<C>,
    ) -> (Choices<C>, C::ShortMask) {
        let (cpu, Choices { open, marks, label }) = (self.cpu, *choices);
        let strikes = step.marks(cpu, label);
        let news = drags | strikes & !marks;
        let branches = news.meets(news);
        choices.label = label - cpu.splat_short(1 << TOTAL).only(branches);
        let label = label + (drags.count_ones() + cpu.splat_short(1)).shl_by(SPENT);
        let gaps = Choices { open: open ^ drags, marks: marks | strikes, label };
        (
            gaps,
            branches
                & least_spent(cpu, label, gaps.marks)
                    .less_than(cpu.splat_short(self.budget + NARROW + 1)),
        )
    }
}

/// A root's other set is its offsets, with those of the band's upper numbers, placed so that a shift up by
/// an index brings the ones that strike into the top byte.
impl<C: Lanes, const WORDS: usize> RootRule<C, WORDS> for Strikes<C> {
    #[inline(always)]
    fn first_marks(&self, roots: &Roots<C, WORDS>, _: &Renumbering<C, WORDS>) -> C::Vector {
        let no_pairs = roots.label.shr_by(PAIRS) ^ self.cpu.splat(BYTE.into());
        no_pairs.shl_by(LOWERS) | no_pairs.shl_by(UPPERS)
    }

    #[inline(always)]
    fn marks_of(&self, roots: &Roots<C, WORDS>, index: C::Vector, reached: C::Vector) -> C::Vector {
        let cpu = self.cpu;
        let (one, byte) = (cpu.splat(1), cpu.splat(BYTE.into()));
        let lowers = roots.other.up_each(index).words[WORDS - 1].shr_by(u64::BITS - NARROW);
        // Twice the lower number of place t is F less this index if 2t is `sum`.
        let sum = index + cpu.splat(self.parity.into()) - cpu.splat(2);
        let doubled = (one << sum.shr_by(1)).only((sum & one).equals(cpu.splat(0))) & byte;
        let near = one << index & cpu.splat((2 << self.reach) - 1);
        (lowers | doubled).shl_by(LOWERS) | (reached & byte).shl_by(UPPERS) | near.shl_by(NEAR - 1)
    }
}
