//! `halves`: the method with every shortcut that pays. `docs/method.md` argues each of them.
//!
//! The top of phase 1 is a scalar search, here, because its pending branches are units and so can
//! be handed back. Small subtrees are pooled and go through the [`pipeline`].

mod buffer;
mod corner;
mod factor;
mod few;
mod frame;
mod lanes;
mod lower;
mod many;
mod pipeline;
mod sets;
mod state;
mod tally;
mod triage;

use super::problem::{Problem, adjoin};
use super::sweep::{self, Stop};
use crate::cpu::with_cpu;
use crate::{Outcome, VectorPath};
use frame::{Choice, Frame};
use lanes::Lanes;
use pipeline::{Pipeline, Scratch};
use seedcount_common::{Bits, Overflow, Unit, Word};
use std::cell::Cell;

/// How many subtrees go through the pipeline together, with no stop in between.
const POOL: usize = 32;
/// A subtree is pooled only if its top has fewer live sources, so that it ends in milliseconds.
const POOLED_SOURCES: u32 = 20;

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
        let pending = cpu.enter(
            #[inline(always)]
            || search(&frame, problem, &mut pipeline),
        );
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
            pipeline.count_choice(Choice { lower, open: open ^ gaps, left });
            pipeline.drain();
        }
        if !pipeline.abandoned.is_empty() {
            outcome.remaining.push(problem.unit_of(problem.monoid, problem.prefix_end));
        }
    }
    pipeline.tally.add_to(&mut outcome.counts)
}

/// The top of phase 1. Returns the branches that a stop left: a monoid, and its first open number.
#[inline(always)]
fn search<C: Lanes>(
    frame: &Frame,
    problem: &Problem,
    pipeline: &mut Pipeline<C>,
) -> Vec<(Bits, u32)> {
    let mut pending = vec![(problem.monoid, problem.prefix_end)];
    let (mut pool, mut pool_shape) = (Vec::with_capacity(POOL), 0);
    while let Some(&(members, from)) = pending.last() {
        let monoid = frame.monoid(members);
        let mut choice = frame.choice(&monoid);
        let candidates = choice.open & u128::below(frame.half - from);
        let next = frame.half - candidates.length();
        let is_small = candidates == 0
            || next >= frame.multiplicity + state::CORNER
                && candidates.size() <= lower::MAX_CANDIDATES
                && frame.live_sources(&mut choice).size() < frame.heavy.min(POOLED_SOURCES);
        if !is_small {
            pending.pop();
            pending.push((members, next + 1));
            let extended = adjoin(members, next, frame.frobenius);
            if !extended.has(frame.frobenius) {
                pending.push((extended, next + 1));
            }
            continue;
        }
        let shape = corner::shape(monoid.offsets);
        if pool.len() == POOL || shape != pool_shape && !pool.is_empty() {
            pipeline.count_extensions(pool_shape, &mut pool);
            if pipeline.stop.poll() {
                return pending;
            }
        }
        pending.pop();
        pool.push((next, monoid));
        pool_shape = shape;
    }
    pipeline.count_extensions(pool_shape, &mut pool);
    pending
}
