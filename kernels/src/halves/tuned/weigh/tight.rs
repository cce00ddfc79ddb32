//! Budgets of 1 and 2, where no source is live and no targets need be counted.
//!
//! A source with a target is made a member. With a budget of 2, one that has a single target may
//! also be a gap, in one semigroup.

use super::choices::{Choices, shared_sources};
use super::scale::Weighed;
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector};

/// The highest budget that is tight.
pub const MOST: u32 = 2;

/// Decides every source of choices with nothing spent. Lemma 6.
#[inline(always)]
pub fn settle<C: Lanes, const BUDGET: u32>(
    cpu: C,
    choices: [Choices<C, 1>; 2],
) -> [Weighed<C, 1>; 2] {
    let (spent, zero, one) = (choices[0].spent | choices[1].spent, cpu.splat(0), cpu.splat(1));
    debug_assert!((1..=MOST).contains(&BUDGET) && !spent.meets(spent).any());
    let (mut with_none, mut up_to_one) = ([zero; 2], [zero; 2]);
    for &[source, above] in shared_sources(&choices, 0) {
        let (source, above) = (cpu.splat(source), cpu.splat(above));
        for side in [0, 1] {
            let drags = choices[side].pattern.words[0] >> above & choices[side].targets.words[0];
            with_none[side] = with_none[side] | source.only(drags.equals(zero));
            if BUDGET == MOST {
                up_to_one[side] =
                    up_to_one[side] | source.only((drags & (drags - one)).equals(zero));
            }
        }
    }
    let none = Sets::empty(cpu);
    let mut settled = [Weighed { choices: choices[0], exact: zero, reached: none }; 2];
    for side in [0, 1] {
        let members = choices[side].sources.words[0] & !with_none[side];
        let total = choices[side].total - members.count_ones();
        settled[side].choices = Choices { sources: none, total, ..choices[side] };
        settled[side].exact = (members & up_to_one[side]).count_ones();
    }
    settled
}
