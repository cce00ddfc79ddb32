//! The certificate that some units make up another, with nothing missing and nothing twice.

use super::unit::last_choice;
use super::{Bits, Unit, Word};
use std::collections::HashMap;

/// Collects the pieces of a unit, merging sibling with sibling as they arrive.
#[derive(Clone, Debug)]
pub struct Tiling {
    root: Unit,
    /// For each place, the Frobenius numbers that are covered there but not at its sibling.
    unmerged: HashMap<Place, Bits>,
}

/// Why some pieces do not tile a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TilingError {
    /// A piece is no part of the unit.
    #[error("a piece lies outside the job")]
    Outside,
    /// Two pieces overlap at this Frobenius number.
    #[error("part of F = {0} is covered twice")]
    Twice(u32),
    /// The pieces leave a hole at this Frobenius number.
    #[error("part of F = {0} is not covered")]
    Missing(u32),
}

impl Tiling {
    /// No pieces of `root` yet.
    pub fn new(root: Unit) -> Self {
        Self { root, unmerged: HashMap::new() }
    }

    /// Adds a piece. An overlap that is not seen here is seen by [`finish`](Self::finish).
    pub fn add(&mut self, piece: &Unit) -> Result<(), TilingError> {
        if !self.root.contains(piece) {
            return Err(TilingError::Outside);
        }
        piece.sides().iter().flatten().try_for_each(|side| self.merge(side))
    }

    fn merge(&mut self, piece: &Unit) -> Result<(), TilingError> {
        let mut place = Place::of(piece);
        let mut numbers = piece.range().as_set();
        while numbers != Bits::ZERO {
            let here = self.covered(place);
            if here & numbers != Bits::ZERO {
                return Err(TilingError::Twice((here & numbers).lowest()));
            }
            // Nothing is ever stored beside the root, so merging stops there.
            let beside = place.sibling().map_or(Bits::ZERO, |sibling| self.covered(sibling));
            self.store(place, here | numbers & !beside);
            let Some(sibling) = place.sibling() else { break };
            self.store(sibling, beside & !numbers);
            numbers &= beside;
            place = place.parent();
        }
        Ok(())
    }

    /// Checks that the pieces have merged into the root and that none is left over.
    pub fn finish(&self) -> Result<(), TilingError> {
        let mut left_over = self.unmerged.clone();
        for side in self.root.sides().iter().flatten() {
            let (at_top, numbers) =
                (left_over.entry(Place::of(side)).or_default(), side.range().as_set());
            if numbers & !*at_top != Bits::ZERO {
                return Err(TilingError::Missing((numbers & !*at_top).lowest()));
            }
            *at_top &= !numbers;
        }
        match left_over.values().filter_map(|numbers| numbers.positions().next()).min() {
            Some(frobenius) => Err(TilingError::Twice(frobenius)),
            None => Ok(()),
        }
    }

    fn covered(&self, place: Place) -> Bits {
        self.unmerged.get(&place).copied().unwrap_or_default()
    }

    fn store(&mut self, place: Place, numbers: Bits) {
        if numbers == Bits::ZERO {
            self.unmerged.remove(&place);
        } else {
            self.unmerged.insert(place, numbers);
        }
    }
}

/// A path in the binary tree of splits: a leading 1, then a bit for each number that was a choice.
///
/// It is worked out from sums of members, not from seeds, so it also checks the splits themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Place(Bits);

impl Place {
    fn of(unit: &Unit) -> Self {
        let members = unit.prefix_members() & !Bits::ONE;
        let mut sums = Bits::ZERO;
        let mut path = Bits::ONE;
        for number in 2..unit.prefix_end().min(last_choice(unit.range()) + 1) {
            if sums.has(number) {
                continue;
            }
            path <<= 1u32;
            if members.has(number) {
                path |= Bits::ONE;
                sums |= members << number;
            }
        }
        Self(path)
    }

    fn sibling(self) -> Option<Self> {
        (self.0 != Bits::ONE).then(|| Self(self.0 ^ Bits::ONE))
    }

    fn parent(self) -> Self {
        Self(self.0 >> 1u32)
    }
}
