//! With one gap near F, a band's graph falls into paths, and each of those is a factor of its own. Lemma 10.

use super::{MAX_BUDGET, WIDE};
use crate::halves::binomial;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::tally::Tally;

const TERMS: usize = MAX_BUDGET as usize + 1;

/// A band under a set of gaps with just one that is near F.
pub struct Paths {
    /// The index of that gap.
    pub index: u32,
    /// The places whose lower number is not struck, and those whose upper one is not.
    pub lowers: u32,
    pub uppers: u32,
    /// The gaps spent if the band has no member.
    pub spent: u32,
    /// The free places above the band.
    pub free: u32,
}

impl Paths {
    #[inline(always)]
    pub fn add_to(self, frame: &Frame, tally: &mut Tally) {
        let Self { index, lowers, uppers, mut spent, free } = self;
        let mut ends = [0; 2 * WIDE as usize + 2];
        let longest = count_ends(frame, index, lowers, uppers, &mut ends);
        let paths = |length: u32| (ends[length as usize] - ends[length as usize + 1]) / 2;
        spent -= (1..=longest).map(|length| paths(length) * length.div_ceil(2)).sum::<u32>();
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
