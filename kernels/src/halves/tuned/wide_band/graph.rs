//! Counts the fillings of a wide band. Its graph falls into pairs or, with a gap near F, into paths. Each of
//! those is a factor of its own.

use super::{MAX_BUDGET, WIDE};
use crate::halves::binomial;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::tally::{Paired, Tally};

const TERMS: usize = MAX_BUDGET as usize + 1;

/// What a set of gaps above a band leaves of it.
#[derive(Clone, Copy)]
pub struct Graph {
    /// The index of its one gap near F, or 0.
    pub near: u32,
    /// The places whose lower number is not struck, and those whose upper one is not.
    pub lowers: u32,
    pub uppers: u32,
    /// The gaps and the free places above the band.
    pub spent: u32,
    pub free: u32,
}

impl Graph {
    /// Tallies it, for a band of so many pairs.
    #[inline(always)]
    pub fn add_to(self, frame: &Frame, pairs: u32, tally: &mut Tally) {
        let Self { near, lowers, uppers, spent, free } = self;
        if near > 0 {
            return self.add_paths(frame, pairs, tally);
        }
        let (whole, empty) =
            ((lowers & uppers).count_ones(), pairs - (lowers | uppers).count_ones());
        let [by_total, by_pair] = Paired::strides(frame);
        let entry = whole * by_pair + (spent + free + pairs) * by_total + spent + empty;
        tally.paired.entries(frame, pairs)[entry as usize] += 1;
    }

    /// Lemma 10.
    #[inline(always)]
    fn add_paths(self, frame: &Frame, pairs: u32, tally: &mut Tally) {
        cov_mark::hit!(wide_band_of_paths);
        let Self { near, lowers, uppers, spent, free } = self;
        let mut ends = [0; 2 * WIDE as usize + 2];
        let longest = count_ends(frame, near, lowers, uppers, &mut ends);
        let paths = |length: u32| (ends[length as usize] - ends[length as usize + 1]) / 2;
        let members = (1..=longest).map(|length| paths(length) * length.div_ceil(2)).sum::<u32>();
        let spent = spent + pairs - members;
        let Some(left) = frame.budget.checked_sub(spent) else { return };
        // All its terms add up to at most 3³².
        let mut product = [0u64; TERMS];
        let product = &mut product[..=left as usize];
        product[0] = 1;
        let mut degree = 0;
        for length in 2..=longest {
            // So many independent sets of a path lack some of the most members that it can have.
            let most = length.div_ceil(2);
            let ways = |lacked: u32| {
                binomial::row(length + 1 - most + lacked)[(most - lacked) as usize] as u64
            };
            for _ in 0..paths(length) {
                degree += most as usize;
                for power in (0..product.len()).rev() {
                    let terms = (0..=most).zip(product[..=power].iter().rev());
                    product[power] = terms.map(|(lacked, term)| term * ways(lacked)).sum();
                }
            }
        }
        let product: [u128; TERMS] =
            std::array::from_fn(|power| product.get(power).map_or(0, |&it| it.into()));
        tally.add_polynomial(frame, spent, free + paths(1), &product[..=degree.min(left as usize)]);
    }
}

/// Walks in from both ends of all paths at once, and notes how many walks reach each length. Gives the longest.
#[inline(always)]
fn count_ends(frame: &Frame, index: u32, lowers: u32, uppers: u32, ends: &mut [u32]) -> u32 {
    // The numbers in order, with a bit for F/2 if that is whole. Then the same with each for F less it.
    let in_order = |below: u32, above: u32| {
        u128::from(below.reverse_bits()) | u128::from(above) << (WIDE + 1 - frame.frobenius % 2)
    };
    let (numbers, mirrored) = (in_order(lowers, uppers), in_order(uppers, lowers));
    // Two edges in a row, one of each kind, lead down or up by the index.
    let (mut falling, mut rising) = (numbers & !(mirrored >> index), numbers & !mirrored);
    let mut length = 0;
    while falling | rising != 0 {
        length += 1;
        ends[length as usize] = falling.count_ones() + rising.count_ones();
        (falling, rising) = match length % 2 {
            1 => (falling & mirrored, rising << index & mirrored),
            _ => (falling >> index & numbers, rising & numbers),
        };
    }
    length
}
