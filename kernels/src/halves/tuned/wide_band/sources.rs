//! Finds what each number above a band would force as a gap.

use super::WIDE;
use crate::halves::problem::MAX_HALF;
use crate::halves::tuned::frame::{Choice, Frame, Monoid, Places};
use seedcount_common::model::{Bits, Word};

pub const NEAR: u32 = WIDE;

/// What one gap forces, or a set of them.
#[derive(Clone, Copy, Default)]
pub struct Forced {
    /// The open places whose upper number is a gap. Those outside the band may be renumbered.
    pub upper: u64,
    /// The places of the band whose lower number is struck, and at [`NEAR`] the index of a gap that makes edges.
    pub lower: u64,
}

pub struct Band<'a> {
    /// Its open places.
    pub pairs: u64,
    /// The numbers above it that force something and leave some budget, the highest first. No two that are
    /// near F fit the budget together.
    pub sources: &'a [Forced],
    /// How many open numbers above it force nothing.
    pub free: u32,
}

pub struct Sources(Box<[Forced; MAX_HALF]>);

impl Sources {
    pub fn new() -> Self {
        Self(Box::new([Forced::default(); _]))
    }

    /// The band of the places below `width`. `None` if the lemmas fail there, or it does not fit its words.
    #[inline(always)]
    pub fn find(&mut self, frame: &Frame, monoid: &Monoid, width: u32) -> Option<Band<'_>> {
        let choice = frame.choice(monoid);
        if frame.reach(width) >= frame.multiplicity || width > WIDE {
            None
        } else if frame.span + 2 * width < u128::BITS {
            self.find_in::<u128>(frame, monoid, &choice, width)
        } else {
            cov_mark::hit!(band_in_long_words);
            self.find_in::<Bits>(frame, monoid, &choice, width)
        }
    }

    #[inline(always)]
    fn find_in<W: Word>(
        &mut self,
        frame: &Frame,
        monoid: &Monoid,
        choice: &Choice,
        width: u32,
    ) -> Option<Band<'_>> {
        let Frame { frobenius, multiplicity, half, span, budget, .. } = *frame;
        let narrow = |places: Places| W::narrow(places.resized());
        let low = |word: W| word.widen().as_u64();
        let (lower, open) = (narrow(choice.lower), narrow(choice.open));
        let (pairs, outside) = (low(open) & u64::below(width), open & !W::below(width));
        // The last index whose gap strikes a number of the band. It does so with m, at the band's edge.
        let last = frobenius - (half - width) - multiplicity;
        let uppers = narrow(monoid.upper) & W::below(width);
        let offsets = narrow(monoid.offsets) | uppers << (frame.first_upper() - multiplicity);
        let struck_by_last = offsets << (width - 1);
        let mut rest = narrow(choice.open >> (half - 1 - last));
        let (mut len, mut free) = (0, choice.open.size() - pairs.size());
        // In a long span, the targets above the band get the next bits as they are met.
        let (mut numbers, mut next) = ([0; MAX_HALF], width as u8);
        while let Some(before_last) = rest.length().checked_sub(1) {
            rest = rest ^ W::bit(before_last);
            let index = last - before_last;
            let (targets, mut struck) =
                (lower >> index & open, low(struck_by_last >> before_last) & pairs);
            let cost = 1 + (targets & outside).size() + (low(targets) & struck).size();
            if cost > budget {
                free -= 1;
                continue;
            }
            let is_near = index <= frame.reach(width);
            if is_near {
                // Twice the lower number of place t is F less this index if 2t is `sum`.
                let sum = index + frobenius % 2;
                let doubled = if sum.is_multiple_of(2) { 1 << (sum / 2 - 1) } else { 0 };
                struck |= doubled & pairs | u64::from(index) << NEAR;
            }
            let mut forced = Forced { upper: low(targets), lower: struck };
            if span > u64::BITS {
                cov_mark::hit!(band_renumbers_targets);
                forced.upper &= pairs;
                for place in (targets & outside).positions() {
                    if numbers[place as usize] == 0 {
                        (numbers[place as usize], next) = (next, next + 1);
                    }
                    forced.upper |= 1u64.checked_shl(numbers[place as usize].into())?;
                }
            }
            let fits_with = |other: &Forced| {
                let (upper, lower) = (forced.upper | other.upper, forced.lower | other.lower);
                2 + (upper & (lower & pairs | !pairs)).size() <= budget
            };
            if is_near && self.0[..len].iter().any(fits_with) {
                cov_mark::hit!(wide_band_meets_two_gaps);
                return None;
            }
            let forces_something = forced.upper | forced.lower != 0;
            self.0[len] = forced;
            len += usize::from(forces_something);
            free -= u32::from(forces_something);
        }
        Some(Band { pairs, sources: &self.0[..len], free })
    }
}
