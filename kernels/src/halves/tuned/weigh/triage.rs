//! Turns a batch of lower halves into weighed choices, and sets aside those too heavy for lanes.

use super::choices::Choices;
use super::scale::{Weighed, weigh_alike};
use super::tight::{self, settle};
use crate::halves::tuned::frame::{Frame, MAX_WORDS};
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
    filer: &mut Filer<C>,
    heavy: &mut Vec<usize>,
) {
    debug_assert!(frame.budget > 0 && columns.len - first <= BATCH);
    // Makes a loop over the lower halves, two vectors of neighbours at a time.
    macro_rules! each_pair {
        (|$pair:ident| $weighed:expr, $file:ident) => {
            for row in (first..columns.len).step_by(2 * C::COUNT) {
                let (next, len) = (row + C::COUNT, columns.len);
                let present = [cpu.first(len - row), cpu.first(len.saturating_sub(next))];
                let low = choices_of::<C, SPAN>(cpu, frame, columns, row).only(present[0]);
                let high = choices_of::<C, SPAN>(cpu, frame, columns, next).only(present[1]);
                let $pair = [low, high];
                let [low, high] = $weighed;
                let light = [is_light(cpu, frame, &low), is_light(cpu, frame, &high)];
                filer.$file(&low, present[0] & light[0]);
                filer.$file(&high, present[1] & light[1]);
                let left = [present[0] & !light[0], present[1] & !light[1]];
                if (left[0] | left[1]).any() {
                    let lanes = u64::from(left[0].bits() | left[1].bits() << C::COUNT);
                    heavy.extend(lanes.positions().map(|lane| row + lane as usize));
                }
            }
        };
    }
    // A longer span with a tight budget nearly always ends in bands, and is not worth more code.
    if const { SPAN > 1 } || frame.budget > tight::MOST {
        return each_pair!(|pair| weigh_alike(cpu, frame.budget, pair), file);
    }
    cov_mark::hit!(tight_budget);
    if frame.budget == 1 {
        each_pair!(
            |pair| settle::<C, 1>(cpu, [pair[0].narrowed(), pair[1].narrowed()]),
            file_settled
        )
    } else {
        each_pair!(
            |pair| settle::<C, 2>(cpu, [pair[0].narrowed(), pair[1].narrowed()]),
            file_settled
        )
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
    Weighed { choices, .. }: &Weighed<C, SPAN>,
) -> C::Mask {
    choices.sources.size().less_than(cpu.splat(frame.heavy.into()))
        & choices.total.less_than(cpu.splat(frame.total_limit().into()))
}
