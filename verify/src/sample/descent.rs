//! A random path from a job's root down to one of its semigroups.

use super::branch::Branch;
use rand::Rng;
use seedcount_common::wide::{Counts, FrobeniusRange, Unit};

/// The highest Frobenius numbers leave so few spare gaps that whole lower halves can be walked.
const HIGHEST: u32 = 12;

/// The units on the path grow from the leaf upwards, so there is one of every size to pick from.
pub(super) struct Descent {
    /// From the top down: each branch on the path, and its part that the path does not enter.
    steps: Vec<(Branch, Option<Branch>)>,
}

impl Descent {
    /// `None` if the Frobenius number that was drawn has no semigroup in the unit.
    pub fn random(unit: &Unit, max_genus: u32, rng: &mut impl Rng) -> Option<Self> {
        let frobenius = random_frobenius(unit.range(), rng);
        let only = unit.range().clip(frobenius, frobenius)?;
        let mut branch = Branch::new(unit.with_range(only), max_genus)?;
        let multiplicity = random_multiplicity(frobenius, rng);
        let (lower_density, upper_density) = (rng.random_range(0.0..0.6), rng.random());
        let mut steps = Vec::new();
        loop {
            let number = branch.unit.prefix_end();
            let is_member = if number == branch.unit.node().multiplicity() {
                number >= multiplicity
            } else {
                rng.random_bool(if 2 * number < frobenius { lower_density } else { upper_density })
            };
            let mut parts = branch.split();
            parts.rotate_left(is_member.into());
            let mut parts = parts.into_iter().flatten();
            let Some(next) = parts.next() else {
                steps.push((branch, Some(branch)));
                return Some(Self { steps });
            };
            steps.push((branch, parts.next()));
            branch = next;
        }
    }

    /// The largest branch on the path that `count` finishes before it gives up, with its counts.
    pub fn climb(
        &self,
        mut count: impl FnMut(&Branch) -> Option<Counts>,
    ) -> Option<(Branch, Counts)> {
        let (mut reached, mut counts) = (None, Counts::new());
        for (branch, aside) in self.steps.iter().rev() {
            let more = aside.as_ref().map_or(Some(Counts::new()), &mut count);
            if more.is_none_or(|more| counts.merge(&more).is_err()) {
                break;
            }
            reached = Some(*branch);
        }
        Some((reached?, counts))
    }
}

/// Any in the range, but mostly from its upper end, where a job spends its time.
fn random_frobenius(range: FrobeniusRange, rng: &mut impl Rng) -> u32 {
    let span = range.last() - range.first();
    let reach = [span, span / 3, span / 3, span.min(HIGHEST)][rng.random_range(0..4)];
    range.last() - rng.random_range(0..=reach)
}

/// Any, but mostly from F/8 to F/3: the deep semigroups, whose gaps constrain each other.
fn random_multiplicity(frobenius: u32, rng: &mut impl Rng) -> u32 {
    let (least, most) = match rng.random_range(0..8) {
        0 => (2, frobenius + 1),
        1 => (frobenius / 3, frobenius / 2),
        2 => (0, frobenius / 8),
        _ => (frobenius / 8, frobenius / 3),
    };
    rng.random_range(least..=most)
}
