//! Small budgets: counts all the lower halves over one monoid without making them, by Lemma 10.
//!
//! Two numbers near F/2 add up to one near F. With a small budget those near F are members anyway,
//! so the numbers of a *band* round F/2 meet only in the pairs that add up to F. A gap above the band
//! *strikes* some of them, and what is left of each pair is a factor of its own.

use super::frame::{Choice, Frame, Places};
use super::lanes::Lanes;
use super::tally::Tally;
use crate::halves::binomial;
use crate::halves::problem::MAX_HALF;
use seedcount_common::wide::{Bits, Word};

/// With a higher budget, the gaps above a band have more subsets than its lower halves save.
const MAX_BUDGET: u32 = 4;
/// With fewer pairs, lanes make the lower halves sooner than a band is set up.
const FEWEST_PAIRS: u32 = 4;
/// From this many on, it pays to branch in the hope of a band.
const WORTH_BRANCHING: u32 = 7;
/// The lower and the upper numbers of a band share one word.
const MAX_WIDTH: u32 = u32::BITS;
/// A band is counted with no stop in between. This keeps that to tens of milliseconds.
const MAX_RECORDS: u128 = 1 << 22;

const TERMS: usize = MAX_BUDGET as usize + 1;

/// Where a monoid's subtree is worth trying as a band.
pub struct Prospect {
    pub here: bool,
    pub further_down: bool,
}

#[inline(always)]
pub fn prospect<C: Lanes>(frame: &Frame, pairs: u32) -> Prospect {
    if frame.budget > MAX_BUDGET {
        return Prospect { here: false, further_down: false };
    }
    // Found by timing. Short monoids have too few members to make the numbers near F dear.
    let is_likely = frame.half >= 64 + 8 * frame.budget && frame.multiplicity > 2 * WORTH_BRANCHING;
    Prospect {
        here: pairs >= FEWEST_PAIRS && pairs % 2 == C::BAND_PARITY,
        further_down: is_likely && pairs >= WORTH_BRANCHING,
    }
}

/// Some gaps above the band, with all that they force.
#[derive(Clone, Copy, Default)]
struct Gaps {
    /// The open places above the band that are gaps, renumbered.
    above: u64,
    /// The places of the band whose upper number is struck, and from bit 32 on those whose lower is.
    struck: u64,
    /// The bit in `above` of the source that was added last.
    newest: u64,
    spent: u32,
}

impl Gaps {
    #[inline(always)]
    fn new(above: u64, struck: u64, newest: u64) -> Self {
        Self { above, struck, newest, spent: above.size() + (struck & struck >> MAX_WIDTH).size() }
    }
}

/// The records of a problem's bands, by whole pairs, by total and by gaps spent.
pub struct Bands {
    records: Box<[[[u64; TERMS]; MAX_HALF]]>,
    /// Bit n is set if some record may have n whole pairs.
    used: u64,
    /// A list of sources for each level of the search.
    lists: Box<[[Gaps; u64::BITS as usize]; TERMS + 1]>,
}

/// What is the same for all records of one band.
struct Band {
    budget: u32,
    pairs: u32,
    /// The total, without the sources.
    others: u32,
    /// The sources among the renumbered places.
    sources: u64,
}

/// Gives places the bits of one word, in the order in which they are met.
struct Numbering {
    /// One more than each place's bit, or 0.
    numbers: [u8; MAX_HALF],
    used: u8,
}

impl Numbering {
    /// `None` if the word is full.
    #[inline(always)]
    fn of(&mut self, places: Places) -> Option<u64> {
        let mut bits = 0;
        for place in places.positions() {
            let number = &mut self.numbers[place as usize];
            if *number == 0 {
                self.used += 1;
                *number = self.used;
            }
            bits |= 1u64.checked_shl(u32::from(*number) - 1)?;
        }
        Some(bits)
    }
}

impl Bands {
    pub fn new() -> Self {
        let records = vec![[[0; TERMS]; MAX_HALF]; MAX_WIDTH as usize + 1].into();
        Self { records, used: 0, lists: Box::new([[Gaps::default(); _]; _]) }
    }

    /// Counts the semigroups over a monoid that add members only from the place `width` − 1 down, if
    /// the lemma holds there and the work is small. Says whether it did.
    #[inline(always)]
    pub fn count(&mut self, frame: &Frame, members: Bits, choice: &Choice, width: u32) -> bool {
        debug_assert!(frame.budget <= MAX_BUDGET && choice.left == frame.budget);
        // Two numbers of the band add up to an index of at most this.
        let reach = frame.frobenius - 2 * (frame.half - width);
        if width > MAX_WIDTH || reach >= frame.multiplicity {
            return false;
        }
        let pairs = choice.open.as_u64() & u64::below(width);
        let (budget, others) = (frame.budget, choice.open.size());
        let (mut band, mut len) = (Band { budget, pairs: pairs.size(), others, sources: 0 }, 0);
        let mut numbering = Numbering { numbers: [0; _], used: 0 };
        let mut rest = choice.open ^ Places::from(pairs);
        while rest != Places::ZERO {
            let place = rest.length() - 1;
            rest ^= Places::bit(place);
            let targets = place.checked_sub(frame.multiplicity).map(|at| frame.targets(choice, at));
            let targets = targets.unwrap_or(Places::ZERO);
            let above = targets & !Places::from(pairs) | Places::bit(place);
            // The lower number of place p and a member add up to this upper number.
            let lower = (members >> (place + frame.first_upper() + 1 - frame.half)).as_u64();
            let struck = targets.as_u64() & pairs | (lower & pairs) << MAX_WIDTH;
            if above.size() + Gaps::new(0, struck, 0).spent > frame.budget {
                // It is a member, by Lemma 5.
                band.others -= 1;
            } else if frame.half - 1 - place <= reach {
                cov_mark::hit!(band_meets_a_gap);
                return false;
            } else if struck != 0 || targets != Places::ZERO {
                let Some(renumbered) = numbering.of(above) else { return false };
                let source = numbering.of(Places::bit(place)).expect("it has its number");
                self.lists[0][len] = Gaps::new(renumbered, struck, source);
                (band.others, band.sources, len) =
                    (band.others - 1, band.sources | source, len + 1);
            }
        }
        if binomial::row(len as u32).iter().take(frame.budget as usize + 1).sum::<u128>()
            > MAX_RECORDS
        {
            return false;
        }
        cov_mark::hit!(band);
        self.used |= u64::below(band.pairs + 1);
        self.record(&band, &Gaps::default());
        self.add_subsets(&band, len);
        true
    }

    /// Records each up-set of the first `len` sources once, by its sources that no other drags.
    #[inline(always)]
    fn add_subsets(&mut self, band: &Band, len: usize) {
        // At each level, the up-sets of the list that are yet to be taken.
        let (mut pending, mut level) = ([(0, len); TERMS + 1], 0);
        loop {
            let (index, len) = pending[level];
            if index == len {
                let Some(higher) = level.checked_sub(1) else { return };
                level = higher;
                continue;
            }
            pending[level].0 += 1;
            let gaps = self.lists[level][index];
            self.record(band, &gaps);
            if gaps.spent < band.budget {
                let ([.., list], [longer, ..]) = self.lists.split_at_mut(level + 1) else {
                    unreachable!("each level spends a gap");
                };
                let mut kept = 0;
                for other in &list[index + 1..len] {
                    let both = Gaps::new(
                        gaps.above | other.above,
                        gaps.struck | other.struck,
                        other.newest,
                    );
                    longer[kept] = both;
                    if cfg!(test) && gaps.above & other.newest != 0 {
                        cov_mark::hit!(band_with_a_chain);
                    }
                    kept +=
                        usize::from(both.spent <= band.budget && gaps.above & other.newest == 0);
                }
                level += 1;
                pending[level] = (0, kept);
            }
        }
    }

    #[inline(always)]
    fn record(&mut self, band: &Band, gaps: &Gaps) {
        let whole = band.pairs - ((gaps.struck | gaps.struck >> MAX_WIDTH) as u32).count_ones();
        let total = band.others + (gaps.above & band.sources).size();
        debug_assert!(gaps.spent <= band.budget && gaps.spent + whole <= total);
        self.records[whole as usize][total as usize][gaps.spent as usize] += 1;
    }

    /// Empties the records into the tally. A whole pair is a factor 2 + x.
    pub fn move_to(&mut self, frame: &Frame, tally: &mut Tally) {
        for whole in std::mem::take(&mut self.used).positions() {
            for (total, row) in (0..frame.half).zip(&mut self.records[whole as usize]) {
                for (spent, times) in (0..).zip(row).filter(|(_, times)| **times != 0) {
                    // At most 2⁶⁴ · 2³² · C(32, 4).
                    let times = u128::from(std::mem::take(times));
                    let terms = (whole.min(frame.budget - spent) + 1) as usize;
                    let mut power = [0; TERMS];
                    for (gaps, (term, ways)) in
                        (0..).zip(power.iter_mut().zip(binomial::row(whole)))
                    {
                        *term = (times * ways) << (whole - gaps);
                    }
                    tally.add_polynomial(frame, spent, total - spent - whole, &power[..terms]);
                }
            }
        }
    }
}
