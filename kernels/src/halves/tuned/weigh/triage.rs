//! Turns a batch of lower halves into weighed choices, and sets aside those too heavy for lanes.

use super::choices::Choices;
use super::scale::weigh_alike;
use super::tight;
use crate::halves::tuned::frame::{Frame, MAX_WORDS, TOTALS};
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
    filer: &mut Filer<C, SPAN>,
    heavy: &mut Vec<usize>,
) {
    debug_assert!(frame.budget > 0 && columns.len - first <= BATCH);
    let rows = (first..columns.len).step_by(2 * C::COUNT);
    let is_tight = frame.budget <= tight::MOST;
    for row in rows {
        let pair = Pair::<C, SPAN>::at(cpu, frame, columns, row);
        let [low, high] =
            if is_tight { pair.settle(cpu, frame, filer) } else { pair.weigh(cpu, frame, filer) };
        let left = [pair.present[0] & !low, pair.present[1] & !high];
        if (left[0] | left[1]).any() {
            let lanes = u64::from(left[0].bits() | left[1].bits() << C::COUNT);
            heavy.extend(lanes.positions().map(|lane| row + lane as usize));
        }
    }
}

/// Two vectors of neighbouring lower halves, with nothing spent.
struct Pair<C: Lanes, const SPAN: usize> {
    choices: [Choices<C, SPAN>; 2],
    present: [C::Mask; 2],
}

impl<C: Lanes, const SPAN: usize> Pair<C, SPAN> {
    #[inline(always)]
    fn at(cpu: C, frame: &Frame, columns: &Columns, row: usize) -> Self {
        let next = row + C::COUNT;
        let present = [cpu.first(columns.len - row), cpu.first(columns.len.saturating_sub(next))];
        let first = choices_of(cpu, frame, columns, row);
        let second = choices_of(cpu, frame, columns, next);
        Self { choices: [first.only(present[0]), second.only(present[1])], present }
    }

    /// Files the lanes that are not heavy, and gives those.
    #[inline(always)]
    fn weigh(&self, cpu: C, frame: &Frame, filer: &mut Filer<C, SPAN>) -> [C::Mask; 2] {
        let [first, second] = weigh_alike(cpu, frame.budget, self.choices);
        let light = [
            self.present[0] & is_light(cpu, frame, &first.choices),
            self.present[1] & is_light(cpu, frame, &second.choices),
        ];
        filer.file(&first.choices, first.exact, light[0]);
        filer.file(&second.choices, second.exact, light[1]);
        light
    }

    /// The same for a [`tight`] budget, where only its total can make a choice heavy.
    #[inline(always)]
    fn settle(&self, cpu: C, frame: &Frame, filer: &mut Filer<C, SPAN>) -> [C::Mask; 2] {
        cov_mark::hit!(tight_budget);
        let [first, second] = tight::settle(cpu, frame.budget, self.choices);
        let mut light = self.present;
        if frame.half as usize > TOTALS {
            light[0] = light[0] & first.0.total.less_than(cpu.splat(TOTALS as u64));
            light[1] = light[1] & second.0.total.less_than(cpu.splat(TOTALS as u64));
        }
        filer.file_settled(&first.0, first.1, light[0]);
        filer.file_settled(&second.0, second.1, light[1]);
        light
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
    choices: &Choices<C, SPAN>,
) -> C::Mask {
    choices.sources.size().less_than(cpu.splat(frame.heavy.into()))
        & choices.total.less_than(cpu.splat(frame.total_limit().into()))
}
