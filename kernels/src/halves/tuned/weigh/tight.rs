//! Budgets of 1 and 2, where no source is live and no targets need be counted.
//!
//! A source with a target is made a member. With a budget of 2, one that has a single target may
//! also be a gap, in one semigroup.

use super::choices::{Choices, shared_sources};
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector, for_each_word};

/// The highest budget that is tight.
pub const MOST: u32 = 2;

/// Decides every source of choices with nothing spent. Gives for each vector the choices that are
/// left, and how many sources spend the budget exactly. Lemma 6.
#[inline(always)]
pub fn settle<C: Lanes, const SPAN: usize>(
    cpu: C,
    budget: u32,
    choices: [Choices<C, SPAN>; 2],
) -> [(Choices<C, SPAN>, C::Vector); 2] {
    let (spent, none) = (choices[0].spent | choices[1].spent, Sets::<C, SPAN>::empty(cpu));
    debug_assert!((1..=MOST).contains(&budget) && !spent.meets(spent).any());
    let (mut with_none, mut up_to_one) = ([none; 2], [none; 2]);
    for_each_word!(SPAN, |WORD| {
        for &[source, above] in shared_sources(&choices, WORD) {
            let (source, above) = (cpu.splat(source), cpu.splat(above));
            for (side, choices) in choices.iter().enumerate() {
                let drags =
                    choices.pattern.top_down::<{ WORD + 1 }>(above) & choices.targets.resized();
                let word = &mut with_none[side].words[WORD];
                *word = *word | source.only(drags.is_empty());
                if budget == MOST {
                    let word = &mut up_to_one[side].words[WORD];
                    *word = *word | source.only(drags.has_at_most_one());
                }
            }
        }
    });
    let mut settled = [(choices[0], spent), (choices[1], spent)];
    for (side, (choices, exact)) in settled.iter_mut().enumerate() {
        let members = choices.sources & !with_none[side];
        (choices.sources, choices.total) = (none, choices.total - members.size());
        *exact = (members & up_to_one[side]).size();
    }
    settled
}
