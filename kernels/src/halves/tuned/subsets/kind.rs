//! What small choices must share to be counted together, and the number of their shelf.

use super::groups::MAX_SOURCES;
use crate::halves::tuned::frame::{Frame, TOTALS};
use crate::halves::tuned::lanes::{Lanes, Mask, Method, Vector};
use crate::halves::tuned::weigh::Choices;

/// The bits that a choice may get in a vector. It needs one for each target, and one for each
/// amount of budget that may be left.
pub const FIELDS: [u32; 3] = [16, 32, 64];
/// For bytes, the class by the number of targets less one: how many planes of four they fill.
const BY_TARGETS: [u8; 16] = [0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12];
/// What the budget left adds to that. Up to 5 it spares the larger subsets, and from 12 most take
/// a second window.
const BY_LEFT: [u8; 16] = [0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3];
const CLASSES: usize = 16;
/// With fewer sources, more shelves would cost more than they save.
const CLASSED_FROM: u64 = 8;
const SOURCES: usize = (MAX_SOURCES + 1).next_power_of_two();
pub const SHELVES: usize = CLASSES * SOURCES * TOTALS;

#[derive(Clone, Copy)]
pub struct Kind {
    /// Which of the [`FIELDS`] it needs. For bytes, it only keeps those of like cost together.
    pub class: usize,
    pub sources: usize,
    /// The total, without the live sources.
    pub others: usize,
}

impl Kind {
    pub fn of(shelf: usize) -> Self {
        debug_assert!(shelf < SHELVES);
        let (rest, others) = (shelf / TOTALS, shelf % TOTALS);
        let kind = Self { class: rest / SOURCES, sources: rest % SOURCES, others };
        debug_assert!((1..=MAX_SOURCES).contains(&kind.sources) && kind.sources + others < TOTALS);
        kind
    }
}

/// The shelf of each choice, and the lanes that have none because they must be split first.
#[inline(always)]
pub fn shelf<C: Lanes>(cpu: C, frame: &Frame, choices: &Choices<C, 1>) -> (C::Vector, C::Mask) {
    const { assert!(C::MOST_SOURCES as usize <= MAX_SOURCES) };
    let (sources, targets) = (choices.sources.size(), choices.targets.size());
    let left = cpu.splat(frame.ceiling().into()) - choices.spent;
    let (class, doublings) = match C::METHOD {
        Method::Fields => {
            let width = field(cpu, targets, left);
            (width, width)
        }
        Method::Bytes => (likeness(cpu, sources, targets, left), cpu.splat(0)),
        Method::Singly => (cpu.splat(0), cpu.splat(0)),
    };
    // Twice the field makes a subset twice as dear.
    let too_many = cpu.splat(C::MOST_SOURCES.into()).less_than(sources + doublings);
    // Lemma 8 needs sources of which none drags another.
    let chained = (choices.sources & choices.targets.down(frame.multiplicity)).is_not_empty();
    if cfg!(test) && (chained & !too_many).any() {
        cov_mark::hit!(split_for_a_chain);
    }
    let rest = class << cpu.splat(SOURCES.ilog2().into()) | sources;
    (rest << cpu.splat(TOTALS.ilog2().into()) | (choices.total - sources), too_many | chained)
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

/// A shelf of bytes costs as much as its dearest choice, by targets and by budget.
#[inline(always)]
fn likeness<C: Lanes>(
    cpu: C,
    sources: C::Vector,
    targets: C::Vector,
    left: C::Vector,
) -> C::Vector {
    let last = cpu.splat(15);
    let class = (targets - cpu.splat(1)).min_bytes(last).look_up(&BY_TARGETS)
        + left.min_bytes(last).look_up(&BY_LEFT);
    class.only(cpu.splat(CLASSED_FROM - 1).less_than(sources))
}
