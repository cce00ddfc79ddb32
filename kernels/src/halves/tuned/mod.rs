//! `halves`: the method with every shortcut that pays. `docs/method.md` argues each of them.
//!
//! [`search`] and [`lower`] make the lower halves, and [`triage`] makes [`choices`] of them. The
//! [`inbox`] splits those until they are small, and they wait on [`shelves`] to have their
//! [`subsets`] counted, in [`fields`], in [`nibbles`] or [`singly`]. The heaviest go to [`factor`]
//! instead. All end in the [`tally`].

mod choices;
mod counter;
mod factor;
mod fields;
mod frame;
mod inbox;
mod kind;
mod lanes;
mod lower;
mod nibbles;
mod pipeline;
mod rows;
mod search;
mod sets;
mod shelves;
mod singly;
mod subsets;
mod tally;
#[cfg(test)]
mod tests;
mod tight;
mod triage;
mod weigh;

use super::problem::Problem;
use super::sweep::{self, Stop};
use crate::cpu::{enter, with_cpu};
use crate::wide::{Outcome, VectorPath};
use frame::{Choice, Frame};
use lanes::Lanes;
use pipeline::{Pipeline, Scratch};
use seedcount_common::wide::{Bits, Overflow, Unit, Word};
use std::cell::Cell;

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

pub(crate) fn run(
    path: VectorPath,
    unit: &Unit,
    max_genus: u32,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    if unit.range().last().min(2 * max_genus) > 256 || unit.range().contains(256) && max_genus > 128
    {
        return super::plain::run(path, unit, max_genus, stop);
    }
    // A panic or an error drops it, half-filled shelves and all.
    let mut scratch = SCRATCH.take().unwrap_or_else(|| Box::new(Scratch::new()));
    let outcome = sweep::run(unit, max_genus, stop, |_, problem, stop, outcome| {
        with_cpu!(path, |cpu| solve(cpu, problem, &mut scratch, stop, outcome))
    })?;
    SCRATCH.set(Some(scratch));
    Ok(outcome)
}

fn solve<C: Lanes>(
    cpu: C,
    problem: &Problem,
    scratch: &mut Scratch,
    stop: &mut Stop,
    outcome: &mut Outcome,
) -> Result<(), Overflow> {
    let frame = Frame::new(problem);
    let monoid = frame.monoid(problem.monoid);
    let mut pipeline = Pipeline::new(cpu, frame, scratch, stop);
    if problem.prefix_end <= problem.half {
        let pending = enter!(cpu, search::run(&frame, problem, &mut pipeline));
        let abandoned = pipeline
            .abandoned
            .iter()
            .map(|&lower| (Bits::from(frame.mirror(lower) | 1), frame.half));
        let left = pending.into_iter().chain(abandoned);
        outcome.remaining.extend(left.map(|(members, end)| problem.unit_of(members, end)));
    } else {
        let Choice { lower, open, left } = frame.choice(&monoid);
        let gaps = open & u128::below(problem.prefix_end - frame.first_upper());
        if let Some(left) = left.checked_sub(gaps.size()) {
            cov_mark::hit!(prefix_past_the_half);
            pipeline.count_choice(Choice { lower, open: open ^ gaps, left });
        }
        if !pipeline.abandoned.is_empty() {
            outcome.remaining.push(problem.unit_of(problem.monoid, problem.prefix_end));
        }
    }
    pipeline.finish(&mut outcome.counts)
}
