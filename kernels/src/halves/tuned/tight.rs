//! Budgets of 1 and 2, where no source is live and no targets need be counted.
//!
//! A source with a target is made a member. With a budget of 2, one that has a single target may
//! also be a gap, in one semigroup.

use super::choices::{Choices, shared_sources};
use super::lanes::{Lanes, Vector};

/// The highest budget that is tight.
pub const MOST: u32 = 2;

/// Decides every source of choices with nothing spent. Gives for each vector the choices that are
/// left, and how many sources spend the budget exactly.
#[inline(always)]
pub fn settle<C: Lanes>(
    cpu: C,
    budget: u32,
    choices: [Choices<C>; 2],
) -> [(Choices<C>, C::Vector); 2] {
    let zero = cpu.splat(0);
    let (mut with_none, mut up_to_one) = ([zero; 2], [zero; 2]);
    for &[source, above] in shared_sources(&choices) {
        let (source, above) = (cpu.splat(source), cpu.splat(above));
        for (side, choices) in choices.iter().enumerate() {
            let drags = choices.pattern >> above & choices.targets;
            with_none[side] = with_none[side] | source.only(drags.equals(zero));
            if budget == MOST {
                let others = drags & (drags - cpu.splat(1));
                up_to_one[side] = up_to_one[side] | source.only(others.equals(zero));
            }
        }
    }
    let mut settled = [(choices[0], zero), (choices[1], zero)];
    for (side, (choices, exact)) in settled.iter_mut().enumerate() {
        let members = choices.sources & !with_none[side];
        (choices.sources, choices.total) = (zero, choices.total - members.count_ones());
        *exact = (members & up_to_one[side]).count_ones();
    }
    settled
}
