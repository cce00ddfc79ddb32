//! What a set of gaps leaves of a band, in one word.

use super::NARROW;
use crate::halves::tuned::lanes::{Lanes, Shorts};
use crate::halves::tuned::tally::{TOTALS, WINDOW, WINDOWS};

// The parts of a graph, by their lowest bit.
/// The places whose lower number is not struck.
pub const LOWERS: u32 = 0;
pub const UPPERS: u32 = 8;
/// Two bytes. Bit j − 1 is set if F − j is a gap.
pub const NEAR: u32 = 16;
/// The budget that is left if the band has no member, plus [`BIAS`]. It starts the high half.
pub const SPARE: u32 = 32;
const KIND: u32 = 40;

/// It keeps a byte of spare budget from falling below 0, and lets 0 stand for no filling.
pub const BIAS: u32 = 2 * NARROW;
const SIZES: usize = (NARROW as usize + 1).next_power_of_two();
pub const KINDS: usize = WINDOWS * SIZES * TOTALS;

/// What graphs must share to be counted together.
#[derive(Clone, Copy)]
pub struct Kind {
    /// The window of the most budget that a filling may leave.
    pub window: usize,
    /// How many lower numbers are not struck.
    pub lowers: usize,
    /// The total if no lower number is a member.
    pub total: usize,
}

impl Kind {
    pub fn of(number: usize) -> Self {
        Self {
            window: number / TOTALS / SIZES,
            lowers: number / TOTALS % SIZES,
            total: number % TOTALS,
        }
    }

    /// The number of a graph's kind, from its high half. The remainder spares a test of bounds.
    #[inline(always)]
    pub fn number(high: u32) -> usize {
        (high >> (KIND - SPARE)) as usize % KINDS
    }
}

/// The high half of each graph.
#[inline(always)]
pub fn high_half<C: Lanes>(
    spare: C::Shorts,
    most_left: C::Shorts,
    lowers: C::Shorts,
    total: C::Shorts,
) -> C::Shorts {
    let window = most_left.shr_by(WINDOW.ilog2());
    let kind = (window.shl_by(SIZES.ilog2()) | lowers).shl_by(TOTALS.ilog2()) | total;
    kind.shl_by(KIND - SPARE) | spare
}
