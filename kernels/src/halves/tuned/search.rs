//! The top of phase 1. It is scalar because its pending branches are units, and so can be handed
//! back. Small subtrees are pooled and finished on vectors.

use super::frame::{Choice, Frame};
use super::lanes::Lanes;
use super::pipeline::Pipeline;
use crate::halves::problem::{Problem, adjoin};
use seedcount_common::wide::{Bits, Word};

/// A pool is finished with no stop in between. These bounds keep that to tens of milliseconds.
const MAX_SUBTREES: usize = 64;
const MAX_WORK: u32 = 1 << 22;
const MAX_CANDIDATES: u32 = 18;
const MAX_CHOICES: u32 = 33;

/// Counts a problem until it is told to stop. Returns the branches that are left: for each a
/// monoid, and the first number that is not settled.
#[inline(always)]
pub fn run<C: Lanes>(
    frame: &Frame,
    problem: &Problem,
    pipeline: &mut Pipeline<C>,
) -> Vec<(Bits, u32)> {
    let mut pending = vec![(problem.monoid, problem.prefix_end)];
    let (mut pool, mut pool_work) = (Vec::with_capacity(MAX_SUBTREES), 0);
    while let Some((members, from)) = pending.pop() {
        let monoid = frame.monoid(members);
        let choice = frame.choice(&monoid);
        let candidates = choice.open & u128::below(frame.half - from);
        let next = frame.half - candidates.length();
        let Some(work) = work_if_small(frame, choice, candidates.size()) else {
            pending.push((members, next + 1));
            let extended = adjoin(members, next, frame.frobenius);
            if !extended.has(frame.frobenius) {
                pending.push((extended, next + 1));
            }
            continue;
        };
        if pool.len() == MAX_SUBTREES || pool_work >= MAX_WORK {
            pipeline.count_extensions(&mut pool);
            pool_work = 0;
            if pipeline.stop.poll() {
                pending.push((members, from));
                return pending;
            }
        }
        pool.push((next, monoid));
        pool_work += work;
    }
    pipeline.count_extensions(&mut pool);
    pending
}

/// A guess at the steps in a subtree, or `None` if it must be split first.
#[inline(always)]
fn work_if_small(frame: &Frame, mut choice: Choice, candidates: u32) -> Option<u32> {
    if candidates > MAX_CANDIDATES {
        return None;
    }
    // Each candidate or live source multiplies the work by about 2^(2/3).
    let live = frame.live_sources(&mut choice).size();
    let is_small = live < frame.heavy && candidates + live <= MAX_CHOICES;
    (is_small || candidates == 0).then(|| 1 << ((candidates + live).min(MAX_CHOICES) * 2 / 3))
}
