//! One semigroup as (G, S, c, g, m), and the descending step.

use super::{Bits, MAX_FROBENIUS, Word};

/// A numerical semigroup other than ℕ, as the strings of its gaps and seeds.
///
/// Every value of this type is a real node of the tree: the constructors check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    gaps: Bits,
    seeds: Bits,
    conductor: u32,
    genus: u32,
    multiplicity: u32,
}

/// Why some numbers are not a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NodeError {
    /// The step is not defined on ℕ, so the tree starts below it.
    #[error("the semigroup with no gaps has no seeds node")]
    NoGaps,
    /// The two members add up to a gap.
    #[error("{} and {} are members, but {} is a gap", .0, .1, .0 + .1)]
    NotClosed(u32, u32),
    /// A gap is past [`MAX_FROBENIUS`].
    #[error("the Frobenius number is past the limit of {MAX_FROBENIUS}")]
    TooLarge,
    /// G is a semigroup, but the other four fields are not its own.
    #[error("S, c, g and m do not belong to the semigroup that G describes")]
    Inconsistent,
}

impl Node {
    /// {0, 2, →}, the one semigroup of genus 1 and the ancestor of every other node.
    pub const FIRST: Self =
        Self { gaps: Bits::new(1), seeds: Bits::new(3), conductor: 2, genus: 1, multiplicity: 2 };

    /// The semigroup with the string G: bit ℓ is set when ℓ + 1 is a gap.
    pub fn from_gap_string(gaps: Bits) -> Result<Self, NodeError> {
        if gaps == Bits::ZERO {
            return Err(NodeError::NoGaps);
        }
        if gaps.length() > MAX_FROBENIUS {
            return Err(NodeError::TooLarge);
        }
        if !gaps.has(0) {
            return Err(NodeError::NotClosed(1, gaps.lowest()));
        }
        let mut later_gaps = gaps.positions().skip(1).map(|position| position + 1);
        later_gaps.try_fold(Self::FIRST, |node, gap| {
            node.child(gap - node.conductor).ok_or_else(|| node.as_sum(gap))
        })
    }

    /// The node (G, S, c, g, m), if the five agree.
    pub fn from_parts(
        gaps: Bits,
        seeds: Bits,
        conductor: u32,
        genus: u32,
        multiplicity: u32,
    ) -> Result<Self, NodeError> {
        let claimed = Self { gaps, seeds, conductor, genus, multiplicity };
        (Self::from_gap_string(gaps)? == claimed).then_some(claimed).ok_or(NodeError::Inconsistent)
    }

    /// G: bit ℓ is set when ℓ + 1 is a gap.
    pub fn gap_string(&self) -> Bits {
        self.gaps
    }

    /// S: bit λᵢ + j is set when c + j is a seed of order i.
    pub fn seed_string(&self) -> Bits {
        self.seeds
    }

    /// c, the Frobenius number plus one.
    pub fn conductor(&self) -> u32 {
        self.conductor
    }

    /// F, the largest gap.
    pub fn frobenius(&self) -> u32 {
        self.conductor - 1
    }

    /// g, the number of gaps.
    pub fn genus(&self) -> u32 {
        self.genus
    }

    /// m, the least positive member.
    pub fn multiplicity(&self) -> u32 {
        self.multiplicity
    }

    /// Whether a number is a member.
    #[inline]
    pub fn contains(&self, number: u32) -> bool {
        number == 0 || !self.gaps.has(number - 1)
    }

    /// The rising offsets s for which removing c + s gives a child with F within the limit.
    pub fn child_offsets(&self) -> impl Iterator<Item = u32> + use<> {
        self.child_seeds(MAX_FROBENIUS).positions()
    }

    /// The descending step: the semigroup less c + `offset`, if that is one of its children.
    pub fn child(&self, offset: u32) -> Option<Self> {
        if !self.child_seeds(MAX_FROBENIUS).has(offset) {
            return None;
        }
        let raked = (1..=offset).fold(self.seeds, |seeds, shift| seeds & (self.gaps << shift));
        let conductor = self.conductor + offset + 1;
        let stays_ordinary = offset == 0 && self.multiplicity == self.conductor;
        Some(Self {
            gaps: self.gaps | Bits::bit(conductor - 2),
            seeds: raked >> (offset + 1) | Bits::new(7) << (conductor - 3),
            conductor,
            genus: self.genus + 1,
            multiplicity: if stays_ordinary { conductor } else { self.multiplicity },
        })
    }

    /// The offsets of the children with F up to `limit`.
    pub(super) fn child_seeds(&self, limit: u32) -> Bits {
        self.seeds & Bits::below(self.multiplicity.min((limit + 1).saturating_sub(self.conductor)))
    }

    /// Names two members that add up to `number`, a member past F that is no generator.
    fn as_sum(&self, number: u32) -> NodeError {
        let summand = (1..number)
            .find(|&summand| self.contains(summand) && self.contains(number - summand))
            .expect("a member that is no generator is a sum of two");
        NodeError::NotClosed(summand, number - summand)
    }
}
