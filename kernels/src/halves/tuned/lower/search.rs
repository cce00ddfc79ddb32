//! The top of phase 1. It is scalar because its pending branches are units, and so can be handed
//! back. A subtree ends in a wide band if it can, and small ones are pooled and finished on vectors.

use crate::cpu::enter;
use crate::halves::problem::Problem;
use crate::halves::sweep::Stop;
use crate::halves::tuned::frame::{Choice, Frame, Monoid, Places};
use crate::halves::tuned::lanes::Lanes;
use crate::halves::tuned::wide_band;
use seedcount_common::model::{Bits, Word, adjoin};

/// A pool is finished with no stop in between. These bounds keep that to tens of milliseconds.
const MAX_SUBTREES: usize = 64;
const MAX_WORK: u32 = 1 << 22;
const MAX_CANDIDATES: u32 = 21;
const MAX_CHOICES: u32 = 44;

/// The tops of small subtrees: for each, the first generator to try and its monoid.
pub type Pool = Vec<(u32, Monoid)>;

/// The two ways in which a subtree is counted.
pub trait Stages {
    /// Counts it as the band of the places below `width`, or says that it did not.
    fn count_wide_band(&mut self, monoid: &Monoid, width: u32) -> bool;
    /// Empties a pool.
    fn finish(&mut self, pool: &mut Pool, stop: &mut Stop);
}

/// Hands a problem's subtrees to the stages, until it is told to stop.
/// Returns the branches that are left: for each a monoid, and the first number that is not settled.
#[inline(never)]
pub fn search<C: Lanes>(
    cpu: C,
    frame: &Frame,
    problem: &Problem,
    stop: &mut Stop,
    stages: &mut impl Stages,
) -> Vec<(Bits, u32)> {
    debug_assert!(problem.prefix_end <= frame.half);
    let mut pending = vec![(problem.monoid, problem.prefix_end)];
    let (mut pool, mut pool_work) = (Pool::with_capacity(MAX_SUBTREES), 0);
    enter!(cpu, {
        while let Some((members, from)) = pending.pop() {
            let monoid = frame.monoid(members);
            let choice = frame.choice(&monoid);
            let candidates = choice.open & Places::below(frame.half - from);
            let next = frame.half - candidates.length();
            let wide = wide_band::prospect(frame, &monoid, candidates);
            if wide.here && stages.count_wide_band(&monoid, candidates.length()) {
                if stop.poll() {
                    break;
                }
                continue;
            }
            let work = work_if_small(frame, &choice, candidates.size(), wide.further_down);
            let Some(work) = work else {
                pending.push((members, next + 1));
                let extended = adjoin(members, next, frame.frobenius);
                if !extended.has(frame.frobenius) {
                    pending.push((extended, next + 1));
                }
                continue;
            };
            if pool.len() == MAX_SUBTREES || pool_work >= MAX_WORK {
                stages.finish(latest_first(&mut pool), stop);
                pool_work = 0;
                if stop.poll() {
                    return pending.push((members, from));
                }
            }
            // It must not join its batch after the others have tried their bands.
            pool.push((next.min(frame.half - frame.narrow_band()).max(from), monoid));
            pool_work += work;
        }
        stages.finish(latest_first(&mut pool), stop);
    });
    pending
}

#[inline(never)]
fn latest_first(pool: &mut Pool) -> &mut Pool {
    pool.sort_unstable_by_key(|(from, _)| std::cmp::Reverse(*from));
    pool
}

/// A guess at the steps in a subtree, or `None` if it must be split first.
#[inline(always)]
fn work_if_small(frame: &Frame, choice: &Choice, candidates: u32, has_bands: bool) -> Option<u32> {
    if has_bands || candidates > MAX_CANDIDATES {
        return None;
    }
    // Each candidate or live source multiplies the work by about 2^(2/3).
    let live = frame.affordable_sources(choice);
    let is_small = candidates + live <= MAX_CHOICES;
    (is_small || candidates == 0).then(|| 1 << ((candidates + live).min(MAX_CHOICES) * 2 / 3))
}
