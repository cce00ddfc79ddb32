//! Turns a batch of lower halves into weighed choices, and sets aside those too heavy for lanes.

use super::choices::{Choices, REACH};
use super::frame::Frame;
use super::inbox::Filer;
use super::lanes::{Lanes, Mask, Vector};
use super::lower::{Columns, Monoids};
use super::sets::Sets;
use super::tight;
use super::weigh::{Weighed, weigh_alike};
use seedcount_common::wide::Word;

/// Files the monoids from row `first` on, but for those whose rows it adds to `heavy`.
#[inline(always)]
pub fn sort<C: Lanes, const SPAN: usize, const HALF: usize>(
    cpu: C,
    frame: &Frame,
    columns: &Columns,
    first: usize,
    filer: &mut Filer<C>,
    heavy: &mut Vec<usize>,
) {
    // The budget is a constant in each of these loops.
    match (SPAN, frame.budget) {
        (1, 1) => return settle::<C, SPAN, HALF>(cpu, frame, 1, columns, first, filer),
        (1, tight::MOST) => {
            return settle::<C, SPAN, HALF>(cpu, frame, tight::MOST, columns, first, filer);
        }
        _ => {}
    }
    for row in (first..columns.len).step_by(2 * C::COUNT) {
        let Pair { choices, present, far_live } = Pair::at::<SPAN, HALF>(cpu, frame, columns, row);
        let weighed = weigh_alike(cpu, frame.budget, choices);
        let is_heavy = [
            file_if_light(cpu, frame, &weighed[0], present[0], far_live[0], filer),
            file_if_light(cpu, frame, &weighed[1], present[1], far_live[1], filer),
        ];
        let lanes = u64::from(is_heavy[0].bits() | is_heavy[1].bits() << C::COUNT);
        if lanes != 0 {
            heavy.extend(lanes.positions().map(|lane| row + lane as usize));
        }
    }
}

/// Files all monoids from row `first` on, for a [`tight`] budget and no source past a lane's reach.
#[inline(always)]
fn settle<C: Lanes, const SPAN: usize, const HALF: usize>(
    cpu: C,
    frame: &Frame,
    budget: u32,
    columns: &Columns,
    first: usize,
    filer: &mut Filer<C>,
) {
    cov_mark::hit!(tight_budget);
    for row in (first..columns.len).step_by(2 * C::COUNT) {
        let Pair { choices, present, .. } = Pair::at::<SPAN, HALF>(cpu, frame, columns, row);
        let [first, second] = tight::settle(cpu, budget, choices);
        filer.file_settled(&first.0, first.1, present[0]);
        filer.file_settled(&second.0, second.1, present[1]);
    }
}

/// Two vectors of neighbouring lower halves.
struct Pair<C: Lanes> {
    choices: [Choices<C>; 2],
    present: [C::Mask; 2],
    far_live: [C::Mask; 2],
}

impl<C: Lanes> Pair<C> {
    #[inline(always)]
    fn at<const SPAN: usize, const HALF: usize>(
        cpu: C,
        frame: &Frame,
        columns: &Columns,
        row: usize,
    ) -> Self {
        let next = row + C::COUNT;
        let present = [cpu.first(columns.len - row), cpu.first(columns.len.saturating_sub(next))];
        let first = choices_of(cpu, frame, columns.load::<C, SPAN, HALF>(cpu, row));
        let second = choices_of(cpu, frame, columns.load::<C, SPAN, HALF>(cpu, next));
        let choices = [first.0.only(present[0]), second.0.only(present[1])];
        Self { choices, present, far_live: [first.1, second.1] }
    }
}

/// The choices with nothing spent, and the lanes that have a live source past their reach.
#[inline(always)]
fn choices_of<C: Lanes, const SPAN: usize, const HALF: usize>(
    cpu: C,
    frame: &Frame,
    monoids: Monoids<C, SPAN, HALF>,
) -> (Choices<C>, C::Mask) {
    let open = Sets::splat(cpu, frame.places()) & !(monoids.lower.resized() | monoids.upper);
    let sources = open.down::<SPAN>(frame.multiplicity);
    let (far_dead, far_live) = weigh_far(cpu, frame, monoids.lower, open.resized(), sources);
    let choices = Choices {
        pattern: monoids.lower.shifted::<1>(i64::from(REACH) - i64::from(frame.span)).words[0],
        targets: open.words[0],
        sources: sources.words[0],
        spent: cpu.splat(0),
        total: open.size() - far_dead,
    };
    (choices, far_live)
}

/// Gives the lanes that are present but were not filed.
#[inline(always)]
fn file_if_light<C: Lanes>(
    cpu: C,
    frame: &Frame,
    Weighed { choices, exact, .. }: &Weighed<C>,
    present: C::Mask,
    far_live: C::Mask,
    filer: &mut Filer<C>,
) -> C::Mask {
    let is_light = choices.sources.count_ones().less_than(cpu.splat(frame.heavy.into()))
        & choices.total.less_than(cpu.splat(frame.total_limit().into()))
        & !far_live;
    filer.file(choices, *exact, present & is_light);
    present & !is_light
}

/// Of the sources past a lane's reach: how many have a target, and whether one of those fits.
#[inline(always)]
fn weigh_far<C: Lanes, const SPAN: usize>(
    cpu: C,
    frame: &Frame,
    lower: Sets<C, SPAN>,
    open: Sets<C, SPAN>,
    sources: Sets<C, SPAN>,
) -> (C::Vector, C::Mask) {
    let (mut count, mut fits) = (cpu.splat(0), cpu.first(0));
    for source in REACH..(frame.span - 1).min(REACH * SPAN as u32) {
        let targets = (lower.down(frame.span - 1 - source) & open).size();
        let drags = sources.has(source) & targets.meets(targets);
        count = count.replace(drags, count + cpu.splat(1));
        fits = fits | drags & targets.less_than(cpu.splat(frame.budget.into()));
    }
    (count, fits)
}
