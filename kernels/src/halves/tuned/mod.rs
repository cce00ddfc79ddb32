//! `halves`: the method with every shortcut that pays.
//!
//! The README beside this file follows one lower half through the stages, and defines their words.
//! The lemmas are those of `docs/method.md`.
//!
//! | Stage | Takes | Gives |
//! | --- | --- | --- |
//! | [`lower`] | a problem | its lower halves |
//! | [`band`], [`wide_band`] | many lower halves, unmade | records |
//! | [`upper`] | lower halves | records |
//! | [`factor`] | heavy lower halves | polynomials |
//! | [`tally`] | records and polynomials | counts |
//!
//! Both `band` and `upper` [`weigh`] their sources, and then [`list`] the sets of gaps.

mod band;
mod factor;
mod frame;
pub(crate) mod lanes;
mod list;
mod lower;
mod pipeline;
mod tally;
#[cfg(test)]
mod tests;
mod upper;
mod weigh;
mod wide_band;

pub(crate) use frame::{Frame, Monoid};
pub(crate) use lower::{BATCH, Columns, multiples};

use super::problem::Problem;
use super::sweep::{self, Stop};
use crate::VectorPath;
use crate::cells::Outcome;
use crate::classes::{Style, count_irreducible};
use crate::cpu::with_cpu;
use lanes::Lanes;
use pipeline::{Buffers, Pipeline};
use seedcount_common::model::{Overflow, Unit};
use std::cell::Cell;

thread_local! {
    /// What a thread keeps from one problem to the next. All is empty in between.
    static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) };
}

pub(crate) fn run(
    path: VectorPath,
    unit: &Unit,
    max_genus: u32,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    // A panic or an error drops it, half-filled queues and all.
    let mut buffers = BUFFERS.take().unwrap_or_else(|| Box::new(Buffers::new()));
    let outcome = sweep::run(unit, max_genus, stop, |piece, problem, stop, outcome| {
        if problem.budget == 0 {
            cov_mark::hit!(no_budget);
            return count_irreducible(style_of(path), path, piece, &mut || stop.poll(), outcome);
        }
        with_cpu!(path, |cpu| solve(cpu, problem, &mut buffers, stop, outcome))
    })?;
    BUFFERS.set(Some(buffers));
    Ok(outcome)
}

/// A path and the one that checks it take different searches for the irreducible semigroups.
fn style_of(path: VectorPath) -> Style {
    if matches!(path, VectorPath::Avx2 | VectorPath::Neon) { Style::Tuned } else { Style::Plain }
}

/// Runs the pipeline whose sets have just as many words as the problem needs.
fn solve<C: Lanes>(
    cpu: C,
    problem: &Problem,
    buffers: &mut Buffers,
    stop: &mut Stop,
    outcome: &mut Outcome,
) -> Result<(), Overflow> {
    let frame = Frame::new(problem);
    match frame.span.div_ceil(u64::BITS) {
        1 => Pipeline::<C, 1>::new(cpu, frame, buffers).solve(problem, stop, outcome),
        2 => Pipeline::<C, 2>::new(cpu, frame, buffers).solve(problem, stop, outcome),
        _ => {
            cov_mark::hit!(span_of_three_words);
            Pipeline::<C, 3>::new(cpu, frame, buffers).solve(problem, stop, outcome)
        }
    }
}
