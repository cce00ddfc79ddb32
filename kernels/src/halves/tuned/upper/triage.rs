//! Turns a batch of lower halves into roots, and sets aside those that are too heavy for that.

use super::{FEW_SOURCES, Queues};
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector};
use crate::halves::tuned::list::{MAX_STEPS, MAX_TARGETS, Roots, TIES, TOTAL};
use crate::halves::tuned::lower::{BATCH, Columns};
use crate::halves::tuned::tally::Tally;
use crate::halves::tuned::weigh::{OffsetRoom, Offsets, Weighed, weigh};
use seedcount_common::model::Word;

/// What is to be done with a lower half that is no root.
#[derive(Clone, Copy)]
pub enum Heavy {
    Peel,
    Factor,
}

/// Queues the monoids from row `first` on, as roots or as heavy.
#[inline(always)]
pub fn triage<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    columns: &Columns,
    first: usize,
    room: &mut OffsetRoom,
    queues: &mut Queues,
    tally: &mut Tally,
) {
    debug_assert!(frame.budget > 0 && columns.len - first <= BATCH);
    let number = |value: u32| cpu.splat(value.into());
    let (mut offsets, mut exact) =
        (Offsets::<C, SPAN>::new(cpu, frame, room, columns, first), number(0));
    let mut settled_len = 0;
    for row in (first..columns.len).step_by(C::COUNT) {
        let present = cpu.first(columns.len - row);
        let lower = columns.lower::<C, SPAN>(cpu, row).only(present);
        let (open, sources, total) =
            columns.open::<C, SPAN, SPAN>(cpu, frame, row, frame.multiplicity);
        offsets.read(lower);
        let weighed = weigh(cpu, frame.budget, &offsets, sources.only(present), open);
        // Source σ reaches place σ by the offset 0, so no two of these have the same target.
        let tied = weighed.single & open;
        let sources = weighed.live ^ tied;
        let (targets, steps) = (offsets.reached(sources) & open, sources.size());
        let label =
            (total - weighed.dead.size()).shl_by(TOTAL) | (tied & !targets).size().shl_by(TIES);

        let fits = targets.size().less_than(number(MAX_TARGETS + 1));
        let is_factored = should_factor(cpu, frame, &weighed, steps, targets.size());
        let is_light = present & fits & !is_factored;
        let (is_settled, has_few) =
            (steps.equals(number(0)), steps.less_than(number(FEW_SOURCES + 1)));
        let sources = sources.up(64 * SPAN as u32 - frame.span);
        let roots = Roots { lower, sources, targets, other: tied, label };
        if cfg!(test) {
            mark_cases(cpu, frame, &roots, total, is_light);
        }
        queues.few.push(&roots, is_light & has_few & !is_settled);
        queues.many.push(&roots, is_light & !has_few);
        label
            .shr_by(TOTAL)
            .compress(is_light & is_settled)
            .store(&mut queues.settled[settled_len..]);
        settled_len += (is_light & is_settled).count();
        exact = exact + weighed.exact.size().only(is_light);
        for lane in u64::from((present & !is_light).bits()).positions() {
            let way = if is_factored.bits() >> lane & 1 == 1 { Heavy::Factor } else { Heavy::Peel };
            queues.heavy.push((row + lane as usize, way));
        }
    }
    tally.tied.add_unspent(&queues.settled[..settled_len]);
    if exact.sum() > 0 {
        cov_mark::hit!(budget_spent_exactly);
    }
    tally.add_exact(exact.sum());
}

/// Fitted to the cost of both ways. An order with few relations for its size soon falls into pieces, and a
/// small budget prunes the list much more than it does the factoring.
#[inline(always)]
fn should_factor<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    weighed: &Weighed<C, SPAN>,
    steps: C::Vector,
    targets: C::Vector,
) -> C::Mask {
    let number = |value: u32| cpu.splat(value.into());
    let is_large = number(16).less_than(steps) | number(MAX_TARGETS).less_than(targets);
    if !is_large.any() {
        return is_large;
    }
    let (relations, places) = (weighed.relations(cpu), steps + targets);
    let size = (steps + places + number(frame.budget.min(48))).shl_by(2);
    // Where sources drag sources, most relations follow from others.
    let implied = number(14 * (frame.span / frame.multiplicity).saturating_sub(2));
    // A low budget shortens the list, and a very high one lengthens the polynomials.
    let by_budget = if frame.budget > 48 { 12 } else { frame.budget.min(20) };
    let is_nearly_a_forest = (relations + relations + number(20))
        .less_than(places + places + places + implied)
        & number(60).less_than(steps + steps + number(by_budget));
    let is_dense = size.less_than(relations + number(388)) & !is_nearly_a_forest;
    is_large & !(is_dense & steps.less_than(number(MAX_STEPS)))
}

/// Shows the tests which kinds of root they reach.
#[inline(always)]
fn mark_cases<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    roots: &Roots<C, SPAN>,
    total: C::Vector,
    is_light: C::Mask,
) {
    let sources: Sets<C, SPAN> = roots.sources.down(64 * SPAN as u32 - frame.span);
    let has = |set: Sets<C, SPAN>| (is_light & set.is_not_empty()).any();
    if has(roots.other) {
        cov_mark::hit!(tied_from_the_start);
    }
    if has(sources.up(frame.multiplicity) & roots.targets) {
        cov_mark::hit!(source_drags_a_source);
    }
    if has(sources.down(u64::BITS)) {
        cov_mark::hit!(source_past_the_first_word);
    }
    if has(sources.only(cpu.splat(127).less_than(total))) {
        cov_mark::hit!(total_past_seven_bits);
    }
}
