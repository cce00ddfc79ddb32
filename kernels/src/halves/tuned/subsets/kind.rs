//! What small choices must share to be counted together, and the number of their shelf.

use super::plan::MAX_SOURCES;
use crate::halves::tuned::frame::{Frame, TOTALS};
use crate::halves::tuned::lanes::{Lanes, Mask, Method, Vector};
use crate::halves::tuned::weigh::Choices;

/// The bits that a choice may get in a vector. It needs one for each target, and one for each
/// amount of budget that may be left.
pub const FIELDS: [u32; 3] = [16, 32, 64];
/// How many sources a low group of bytes may have.
const LOW_GROUPS: [usize; 3] = [0, 2, 4];
/// A shelf costs as much as its dearest choice. This keeps those together whose largest subsets are alike.
const LIKENESS: [u8; 16] = [0, 0, 0, 0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3];
/// With fewer sources, more shelves would cost more than they save.
const SORTED_FROM: u32 = 7;

const LIKENESSES: usize = 4;
const SHAPES: usize = 4;
const SOURCES: usize = MAX_SOURCES + 1;
pub const SHELVES: usize = LIKENESSES * SHAPES * SOURCES * TOTALS;

#[derive(Clone, Copy)]
pub struct Kind {
    /// Which of the [`FIELDS`] it needs, or which of the [`LOW_GROUPS`] it has.
    pub shape: usize,
    pub sources: usize,
    /// The total, without the live sources.
    pub others: usize,
}

impl Kind {
    pub fn of(shelf: usize) -> Self {
        debug_assert!(shelf < SHELVES);
        let (rest, others) = (shelf / TOTALS, shelf % TOTALS);
        let kind = Self { shape: rest / SOURCES % SHAPES, sources: rest % SOURCES, others };
        debug_assert!(kind.sources > 0 && kind.sources + others < TOTALS);
        kind
    }

    /// In bytes, how many of its sources are the low group.
    #[inline(always)]
    pub fn low_sources(self) -> usize {
        LOW_GROUPS[self.shape]
    }

    /// No subset with more sources than this fits the budget. Lemma 6.
    #[inline(always)]
    pub fn largest(self, allowance: u32) -> usize {
        if (allowance as usize) / 2 < self.sources {
            cov_mark::hit!(subsets_too_large_to_fit);
        }
        self.sources.min(allowance as usize / 2)
    }
}

/// Where choices go next.
pub struct Sorted<C: Lanes> {
    pub shelf: C::Vector,
    pub allowance: C::Vector,
    /// The lanes that have no shelf, because they must be split first.
    pub is_large: C::Mask,
}

#[inline(always)]
pub fn sort<C: Lanes>(cpu: C, frame: &Frame, choices: &Choices<C, 1>) -> Sorted<C> {
    let number = |value: u32| cpu.splat(value.into());
    let sources = choices.sources.size();
    let left = number(frame.ceiling()) - choices.spent;
    // Most sources have a target of their own, the place with their number. Lemma 6.
    let unmatched = (choices.sources & !choices.targets).size();
    let allowance = left + unmatched.least(left - number(2));
    let largest = allowance >> number(1);
    let is_sorted = number(SORTED_FROM - 1).less_than(sources);
    // Twice the field makes a subset twice as dear, and so does having no low group.
    let (shape, doublings) = match C::METHOD {
        Method::Fields => {
            let width = field(cpu, choices.targets.size(), left);
            (width, width)
        }
        Method::Bytes => {
            let low = (low_sources(cpu, choices) >> number(1)).least(number(2));
            (low.only(is_sorted), number(1).only(low.equals(number(0))))
        }
    };
    let too_many = largest.entry_of(&C::MOST_SOURCES).less_than(sources + doublings);
    // Lemma 8 needs sources of which none drags another.
    let chained = (choices.sources & choices.targets.down(frame.multiplicity)).is_not_empty();
    if cfg!(test) && (chained & !too_many).any() {
        cov_mark::hit!(split_for_a_chain);
    }
    let mut shelf = largest.entry_of(&LIKENESS).only(is_sorted);
    for (values, value) in [(SHAPES, shape), (SOURCES, sources), (TOTALS, choices.total - sources)]
    {
        shelf = shelf << number(values.ilog2()) | value;
    }
    Sorted { shelf, allowance, is_large: too_many | chained }
}

/// Which is the narrowest of the [`FIELDS`] that will do.
#[inline(always)]
fn field<C: Lanes>(cpu: C, targets: C::Vector, left: C::Vector) -> C::Vector {
    // Fields are powers of two, so one of the two numbers reaches a field if their union does.
    let highest_bit = left | (targets - cpu.splat(1));
    let mut width = cpu.splat(2);
    for narrower in [1, 0] {
        let fits = highest_bit.less_than(cpu.splat(FIELDS[narrower].into()));
        width = width.replace(fits, cpu.splat(narrower as u64));
    }
    width
}

/// How many sources lie below the targets past the first plane. Source σ reaches no place above σ.
#[inline(always)]
fn low_sources<C: Lanes>(cpu: C, choices: &Choices<C, 1>) -> C::Vector {
    let (mut past, one) = (choices.targets.words[0], cpu.splat(1));
    if cpu.can_extract() {
        for _ in 0..C::PLANE {
            past = past & (past - one);
        }
    } else {
        past = past & cpu.splat(u64::MAX << C::PLANE);
    }
    (choices.sources.words[0] & (past - one) & !past).count_ones()
}
