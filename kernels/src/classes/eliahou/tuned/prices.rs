//! The worth of generators at sixteen prices at once, one in each lane of a vector.
//!
//! At the price p, filling a class is worth [`CLASS`] and a new left member costs p. One price
//! serves one k, and overlooks that no more than r classes can be filled. Sixteen serve every k in
//! one pass, and the high ones catch the sets that pay for more classes than there are (Lemma 5).
//!
//! The lanes are plain arrays, which the compiler turns into the vectors of any CPU.

use super::{MOST_CLASSES, MOST_GENERATORS};
use std::sync::OnceLock;

const LANES: usize = 16;
/// What a filled class is worth.
pub(super) const CLASS: usize = 8;
/// Any prices are sound. These lie thickest at 8k/q for the usual k of 5 to 9 and q of 4 to 7.
const PRICES: [i16; LANES] = [0, 2, 4, 6, 7, 8, 9, 10, 11, 12, 14, 16, 19, 24, 36, 80];

/// Above n, as k·n is below 460 and k is at least 2.
const MOST_LEFT: usize = 230;

/// A worth at each price.
///
/// There are fewer than 20 generators. Each fills fewer than 128 classes, and is charged for at most
/// [`MOST_CHARGED`] members beyond its table, which is never negative. So sums stay within ±20,320.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Worth([i16; LANES]);

/// Charging a candidate for fewer left members than it brings only weakens the bound.
pub(super) const MOST_CHARGED: usize = 12;

/// The worth of a generator by the bound on its gain and its partners j, before its own ℓ(y).
pub(super) type WorthTable = [[Worth; MOST_GENERATORS]; MOST_CLASSES];

impl Worth {
    pub const ZERO: Self = Self([0; LANES]);
    /// Stands for more generators than there are candidates.
    pub const TOO_FEW: Self = Self([i16::MIN; LANES]);

    /// `value` less the cost of some left members, which number less than [`MOST_LEFT`].
    #[inline(always)]
    pub fn new(value: i16, left_members: usize) -> Self {
        // Given the prices as constants, the compiler treats each lane apart and uses no vector.
        static COSTS: [Worth; MOST_LEFT] = {
            let (mut costs, mut index) = ([Worth::ZERO; MOST_LEFT], 0);
            while index < MOST_LEFT * LANES {
                let (members, lane) = (index / LANES, index % LANES);
                costs[members].0[lane] = -PRICES[lane] * members as i16;
                index += 1;
            }
            costs
        };
        Self([value; LANES]).plus(COSTS[left_members])
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        self.zip(other, i16::saturating_add)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, i16::max)
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, i16::min)
    }

    /// Whether this is enough at every price.
    #[inline(always)]
    pub fn reaches(self, needed: Self) -> bool {
        let mut falls_short = false;
        for lane in 0..LANES {
            falls_short |= self.0[lane] < needed.0[lane];
        }
        !falls_short
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(i16, i16) -> i16) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

/// The table for a generator with this many near partners.
#[inline(always)]
pub(super) fn worth_table(near: usize) -> &'static WorthTable {
    static TABLES: [OnceLock<Box<WorthTable>>; MOST_GENERATORS] =
        [const { OnceLock::new() }; MOST_GENERATORS];
    TABLES[near].get_or_init(|| {
        let mut table = Box::new([[Worth::ZERO; MOST_GENERATORS]; MOST_CLASSES]);
        for partners in near.max(1)..MOST_GENERATORS {
            let mut left = 0;
            for gain in 1..MOST_CLASSES {
                left += (left..).take_while(|&u| capacity(partners, near, u) < gain).count();
                let worth = Worth::new((CLASS * gain) as i16, left);
                table[gain][partners] = table[gain - 1][partners].max(worth);
            }
        }
        table
    })
}

/// Lemma 3: the most elements in a share that has `left` left elements besides its generator.
fn capacity(partners: usize, near: usize, left: usize) -> usize {
    let used = left.min(partners);
    1 + partners - near.saturating_sub(left) + used * (used + 1) / 2 + used * (left - used)
}
