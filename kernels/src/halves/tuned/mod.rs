//! `halves`: the method with every shortcut that pays.
//!
//! The README beside this file follows one lower half through the stages, and defines their words.
//! The lemmas are those of `docs/method.md`.
//!
//! | Stage | Takes | Gives |
//! | --- | --- | --- |
//! | [`lower`] | a problem | its lower halves |
//! | [`weigh`] | lower halves | choices, with only their live sources |
//! | [`split`] | large choices | small ones |
//! | [`subsets`] | small choices | records |
//! | [`factor`] | heavy lower halves | polynomials |
//! | [`tally`] | records and polynomials | counts |

mod factor;
mod frame;
mod lanes;
mod lower;
mod pipeline;
mod split;
mod subsets;
mod tally;
#[cfg(test)]
mod tests;
mod weigh;

use super::problem::Problem;
use super::sweep::{self, Stop};
use crate::cpu::with_cpu;
use crate::wide::{Outcome, VectorPath};
use frame::Frame;
use lanes::Lanes;
use pipeline::{Buffers, Pipeline};
use seedcount_common::wide::{Overflow, Unit};
use std::cell::Cell;
use subsets::Shelves;

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// What a thread keeps from one problem to the next. All is empty in between.
struct Scratch {
    buffers: Buffers,
    /// For spans of one, two and three words, each made when it is first needed.
    shelves: (Option<Shelves<1>>, Option<Shelves<2>>, Option<Shelves<3>>),
}

pub(crate) fn run(
    path: VectorPath,
    unit: &Unit,
    max_genus: u32,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    // A panic or an error drops it, half-filled shelves and all.
    let mut scratch = SCRATCH.take().unwrap_or_else(|| {
        Box::new(Scratch { buffers: Buffers::new(), shelves: (None, None, None) })
    });
    let outcome = sweep::run(unit, max_genus, stop, |_, problem, stop, outcome| {
        with_cpu!(path, |cpu| solve(cpu, problem, &mut scratch, stop, outcome))
    })?;
    SCRATCH.set(Some(scratch));
    Ok(outcome)
}

/// Runs the pipeline whose sets have just as many words as the problem needs.
fn solve<C: Lanes>(
    cpu: C,
    problem: &Problem,
    Scratch { buffers, shelves }: &mut Scratch,
    stop: &mut Stop,
    outcome: &mut Outcome,
) -> Result<(), Overflow> {
    let frame = Frame::new(problem);
    macro_rules! solve_in {
        ($span:literal, $shelves:expr, $mark:ident) => {{
            cov_mark::hit!($mark);
            let shelves = $shelves.get_or_insert_with(Shelves::new);
            Pipeline::<C, $span>::new(cpu, frame, buffers, shelves).solve(problem, stop, outcome)
        }};
    }
    match frame.span.div_ceil(u64::BITS) {
        1 => solve_in!(1, shelves.0, span_of_one_word),
        2 => solve_in!(2, shelves.1, span_of_two_words),
        _ => solve_in!(3, shelves.2, span_of_three_words),
    }
}
