//! Turns a batch of lower halves into weighed choices, and sets aside those too heavy for lanes.

use super::choices::{Choices, REACH};
use super::frame::Frame;
use super::inbox::Filer;
use super::lanes::{Lanes, Mask, Vector};
use super::lower::{Columns, Monoids};
use super::sets::Sets;
use super::weigh::{Weighed, weigh};
use seedcount_common::Word;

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
    for row in (first..columns.len).step_by(2 * C::COUNT) {
        let rows = [row, row + C::COUNT];
        let present =
            [cpu.first(columns.len - row), cpu.first(columns.len.saturating_sub(rows[1]))];
        let first = choices_of(cpu, frame, columns.load::<C, SPAN, HALF>(cpu, rows[0]));
        let second = choices_of(cpu, frame, columns.load::<C, SPAN, HALF>(cpu, rows[1]));
        let weighed = weigh(
            cpu,
            frame.budget,
            [first.0.only(cpu, present[0]), second.0.only(cpu, present[1])],
        );
        let is_heavy = [
            file_if_light(cpu, frame, &weighed[0], present[0], first.1, filer),
            file_if_light(cpu, frame, &weighed[1], present[1], second.1, filer),
        ];
        let lanes = u64::from(is_heavy[0].bits() | is_heavy[1].bits() << C::COUNT);
        if lanes != 0 {
            heavy.extend(lanes.positions().map(|lane| row + lane as usize));
        }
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
