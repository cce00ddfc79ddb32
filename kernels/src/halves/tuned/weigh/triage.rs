//! Turns a batch of lower halves into weighed choices, and sets aside those too heavy for lanes.

use super::choices::Choices;
use super::offsets::{OffsetRoom, Offsets};
use super::scale::{Weighed, weigh};
use crate::halves::tuned::frame::{Frame, MAX_LIVE, MAX_WORDS, Places};
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector, for_each_word};
use crate::halves::tuned::lower::{BATCH, Columns};
use crate::halves::tuned::split::Filer;
use seedcount_common::wide::Word;

/// Files the monoids from row `first` on, but for those whose rows it adds to `heavy`.
#[inline(always)]
pub fn triage<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    columns: &Columns,
    first: usize,
    room: &mut OffsetRoom,
    filer: &mut Filer<C>,
    heavy: &mut Vec<usize>,
) {
    debug_assert!(frame.budget > 0 && columns.len - first <= BATCH);
    let rows = (first..columns.len).step_by(C::COUNT);
    let mut lacked = Sets::<C, SPAN>::empty(cpu);
    for row in rows.clone() {
        lacked = lacked | (!columns.lower(cpu, row)).only(cpu.first(columns.len - row));
    }
    let shared = (Places::below(frame.span) & !lacked.union()) << (64 * SPAN as u32 - frame.span);
    let mut offsets = Offsets::new(cpu, room, shared);
    for row in rows {
        let present = cpu.first(columns.len - row);
        let choices = choices_of::<C, SPAN>(cpu, frame, columns, row).only(present);
        offsets.read(choices.pattern.only(present));
        let weighed = weigh(cpu, frame, &offsets, choices);
        let is_light = is_light(cpu, frame, &weighed);
        filer.file(&weighed, present & is_light);
        let lanes = u64::from((present & !is_light).bits());
        if lanes != 0 {
            heavy.extend(lanes.positions().map(|lane| row + lane as usize));
        }
    }
}

/// The order of Lemma 2 over each lower half.
#[inline(always)]
fn choices_of<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    columns: &Columns,
    row: usize,
) -> Choices<C, SPAN> {
    let (lower, places) = (columns.lower::<C, SPAN>(cpu, row), frame.places());
    let targets = Sets::splat(cpu, places) & !(lower | columns.upper(cpu, row, 0));
    let (mut sources, mut total) = (targets.down(frame.multiplicity), targets.size());
    // Past the span, an open place can only be a source.
    for_each_word!(MAX_WORDS, |WORD| if const { WORD >= SPAN } && WORD < frame.half_words() {
        let mut open = !columns.upper::<C, 1>(cpu, row, WORD);
        open.words[0] = open.words[0] & cpu.splat(places.0[WORD]);
        sources = sources | open.shifted(64 * WORD as i64 - i64::from(frame.multiplicity));
        total = total + open.size();
    });
    let pattern = lower.up(64 * SPAN as u32 - frame.span);
    Choices { pattern, targets, sources, spent: cpu.splat(0), total }
}

#[inline(always)]
fn is_light<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    Weighed { choices, relations, .. }: &Weighed<C, SPAN>,
) -> C::Mask {
    let (live, number) = (choices.sources.size(), |value: u32| cpu.splat(value.into()));
    // Fitted to the cost of both ways. An order with few relations soon falls into pieces, and a small
    // budget prunes the splitting much more than it does the factoring.
    let allowed = *relations + number(113 - 3 * frame.budget.min(22));
    ((live << number(2)) + live).less_than(allowed)
        & live.less_than(number(MAX_LIVE))
        & choices.total.less_than(number(frame.total_limit()))
}
