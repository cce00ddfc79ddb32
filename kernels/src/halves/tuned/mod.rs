//! `halves`: the method with every shortcut that pays. `docs/method.md` argues each of them.
//!
//! Data flows from [`search`] and [`lower`], which make the lower halves, through [`triage`] to one
//! of [`few`], [`many`] and [`factor`], and ends in the [`tally`]. The [`pipeline`] joins them.

mod buffer;
mod corner;
mod factor;
mod few;
mod frame;
mod lanes;
mod lower;
mod many;
mod pipeline;
mod search;
mod sets;
mod state;
mod tally;
#[cfg(test)]
mod tests;
mod triage;

use super::problem::Problem;
use super::sweep::{self, Stop};
use crate::cpu::{enter, with_cpu};
use crate::{Outcome, VectorPath};
use frame::{Choice, Frame};
use lanes::Lanes;
use pipeline::{Pipeline, Scratch};
use seedcount_common::{Bits, Overflow, Unit, Word};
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
    // Taking it out means that a panic drops it, half-filled buffers and all.
    let mut scratch = SCRATCH.take().unwrap_or_else(|| Box::new(Scratch::new()));
    let outcome = sweep::run(unit, max_genus, stop, |unit, problem, stop, outcome| {
        with_cpu!(path, |cpu| solve(cpu, problem, &mut scratch, stop, outcome))?;
        sweep::ensure_progress(unit, outcome);
        Ok(())
    });
    SCRATCH.set(Some(scratch));
    outcome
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
    let mut pipeline = Pipeline::new(cpu, frame, corner::shape(monoid.offsets), scratch, stop);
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
            pipeline.drain();
        }
        if !pipeline.abandoned.is_empty() {
            outcome.remaining.push(problem.unit_of(problem.monoid, problem.prefix_end));
        }
    }
    pipeline.tally.add_to(&mut outcome.counts)
}
