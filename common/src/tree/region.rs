//! Units as regions of one binary tree: containment and difference.
//!
//! All of this is about places in the tree, whether or not any semigroup of a job lies there.

use super::{Bits, FrobeniusRange, Unit, Word};

/// Some units that were to be taken out of another overlap, or lie outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the parts overlap each other or lie outside their unit")]
#[non_exhaustive]
pub struct NotDisjointParts;

impl Unit {
    /// Whether splitting this unit can lead to `other`.
    pub fn contains(&self, other: &Unit) -> bool {
        other.range().as_set() & !self.range().as_set() == Bits::ZERO && self.prefix_leads_to(other)
    }

    /// What is left of the unit once disjoint `parts` of it are taken out.
    ///
    /// A kernel that stops early has counted just the unit without the units that it hands back.
    pub fn without(&self, parts: &[Unit]) -> Result<Vec<Unit>, NotDisjointParts> {
        if !parts.iter().all(|part| self.contains(part)) {
            return Err(NotDisjointParts);
        }
        if parts.is_empty() {
            return Ok(vec![*self]);
        }
        let mut rest = Vec::new();
        for (side, whole) in self.sides().into_iter().enumerate() {
            let parts: Vec<Unit> = parts.iter().filter_map(|part| part.sides()[side]).collect();
            if let Some(whole) = whole {
                whole.carve(whole.range().as_set(), parts.iter().collect(), &mut rest)?;
            }
        }
        Ok(rest)
    }

    fn prefix_leads_to(&self, other: &Unit) -> bool {
        let settled = Bits::below(self.prefix_end());
        self.prefix_end() <= other.prefix_end()
            && self.prefix_members() == other.prefix_members() & settled
    }

    /// Adds to `rest` this prefix, for the Frobenius numbers in `numbers`, less `parts`.
    fn carve(
        &self,
        mut numbers: Bits,
        parts: Vec<&Unit>,
        rest: &mut Vec<Unit>,
    ) -> Result<(), NotDisjointParts> {
        let (here, deeper): (Vec<&Unit>, Vec<&Unit>) =
            parts.into_iter().partition(|part| part.prefix_leads_to(self));
        for part in here {
            let taken = part.range().as_set();
            if taken & !numbers != Bits::ZERO {
                return Err(NotDisjointParts);
            }
            numbers &= !taken;
        }
        let touched = deeper.iter().fold(Bits::ZERO, |set, part| set | part.range().as_set());
        rest.extend(FrobeniusRange::runs(numbers & !touched).map(|range| self.with_range(range)));
        if deeper.is_empty() {
            return Ok(());
        }
        let (child, others) = self.split_at_child().ok_or(NotDisjointParts)?;
        let (in_child, in_others) =
            deeper.into_iter().partition(|part| child.prefix_leads_to(part));
        child.carve(numbers & touched, in_child, rest)?;
        others.carve(numbers & touched, in_others, rest)
    }
}
