//! What small choices must share to be counted together, and the number of their shelf.

use super::choices::Choices;
use super::frame::Frame;
use super::lanes::{Lanes, Mask, Vector};
use super::rows::TOTALS;

/// The bits that a choice may get in a vector. It needs one for each target, and one for each
/// amount of budget that may be left.
pub const FIELDS: [u32; 3] = [16, 32, 64];
/// No [`Lanes::MOST_SOURCES`] is higher.
pub const MAX_SOURCES: usize = 10;
const SOURCES: usize = (MAX_SOURCES + 1).next_power_of_two();
pub const SHELVES: usize = FIELDS.len() * SOURCES * TOTALS;

#[derive(Clone, Copy)]
pub struct Kind {
    /// Which of the [`FIELDS`].
    pub width: usize,
    pub sources: usize,
    /// The total, without the live sources.
    pub others: usize,
}

impl Kind {
    pub fn of(shelf: usize) -> Self {
        let (rest, others) = (shelf / TOTALS, shelf % TOTALS);
        Self { width: rest / SOURCES, sources: rest % SOURCES, others }
    }
}

/// The shelf of each choice, and the lanes that have none because they must be split first.
#[inline(always)]
pub fn shelf<C: Lanes>(cpu: C, frame: &Frame, choices: &Choices<C>) -> (C::Vector, C::Mask) {
    const { assert!(C::MOST_SOURCES as usize <= MAX_SOURCES) };
    let (sources, targets) = (choices.sources.count_ones(), choices.targets.count_ones());
    let left = cpu.splat(frame.ceiling().into()) - choices.spent;
    let mut width = cpu.splat(2);
    if C::COUNT > 1 && frame.has_fields {
        // Fields are powers of two, so one of the two numbers reaches a field if their union does.
        let highest_bit = left | (targets - cpu.splat(1));
        for narrower in [1, 0] {
            let fits = highest_bit.less_than(cpu.splat(FIELDS[narrower].into()));
            width = width.replace(fits, cpu.splat(narrower as u64));
        }
    }
    // Twice the field makes a subset twice as dear.
    let too_many = cpu.splat(C::MOST_SOURCES.into()).less_than(sources + width);
    let chained = choices.sources.meets(choices.targets >> cpu.splat(frame.multiplicity.into()));
    if (chained & !too_many).bits() != 0 {
        cov_mark::hit!(split_for_a_chain);
    }
    let rest = width << cpu.splat(SOURCES.ilog2().into()) | sources;
    (rest << cpu.splat(TOTALS.ilog2().into()) | (choices.total - sources), too_many | chained)
}
