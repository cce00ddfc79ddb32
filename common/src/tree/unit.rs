//! Units of work and their two exact splits.

use super::{Bits, FrobeniusRange, MAX_FROBENIUS, Node, NodeError, SEAM, Word};
use std::fmt;

/// A node and the subtrees of its children at offsets from `skip` on, kept to a range of Frobenius
/// numbers. These are the semigroups in the range that agree with the node below c + `skip`, a
/// stretch called the unit's prefix.
///
/// `skip` is always a child's offset, or m if no child is left, so equal units compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    node: Node,
    skip: u32,
    range: FrobeniusRange,
}

impl Unit {
    /// The unit of a node, less its children at offsets below `skip`.
    pub fn new(node: Node, skip: u32, range: FrobeniusRange) -> Self {
        let children = node.child_seeds(last_choice(range)) & !Bits::below(skip);
        Self { node, skip: children.lowest().min(node.multiplicity()), range }
    }

    /// The semigroups whose members below `end` are just those of `members`, where bit x stands for
    /// the number x.
    pub fn from_prefix(members: Bits, end: u32, range: FrobeniusRange) -> Result<Self, NodeError> {
        let node = Node::from_gap_string((!members & Bits::below(end)) >> 1u32)?;
        Ok(Self::new(node, end - node.conductor(), range))
    }

    /// The semigroup at the top of the unit. It belongs to the unit if its F is in the range.
    pub fn node(&self) -> &Node {
        &self.node
    }

    /// The offset of the first child that belongs to the unit, or m if none does.
    pub fn skip(&self) -> u32 {
        self.skip
    }

    /// The Frobenius numbers that the unit is kept to.
    pub fn range(&self) -> FrobeniusRange {
        self.range
    }

    /// c + `skip`, the first number that is not settled. It may be past the limit.
    pub fn prefix_end(&self) -> u32 {
        self.node.conductor() + self.skip
    }

    /// The members below [`prefix_end`](Self::prefix_end), where bit x stands for the number x.
    pub fn prefix_members(&self) -> Bits {
        !(self.node.gap_string() << 1u32) & Bits::below(self.prefix_end())
    }

    /// The same prefix with another range.
    pub fn with_range(&self, range: FrobeniusRange) -> Self {
        Self::new(self.node, self.skip, range)
    }

    /// Splits into the subtree of the first child and all the rest, if there is a child.
    pub fn split_at_child(&self) -> Option<(Self, Self)> {
        let child = self.node.child(self.skip)?;
        Some((Self::new(child, 0, self.range), Self::new(self.node, self.skip + 1, self.range)))
    }

    /// Splits into the parts with F up to `last` and past it, if the range has both.
    pub fn split_after(&self, last: u32) -> Option<(Self, Self)> {
        let lower = self.range.clip(1, last)?;
        let upper = self.range.clip(last.checked_add(1)?, u32::MAX)?;
        Some((self.with_range(lower), self.with_range(upper)))
    }

    /// The parts of the unit up to the [`SEAM`] and past it, each of which lies in one tree of
    /// splits. A node past the seam has no place in the lower tree.
    pub(super) fn sides(&self) -> [Option<Self>; 2] {
        let lower = self.range.clip(1, SEAM).filter(|_| self.node.frobenius() <= SEAM);
        [lower, self.range.clip(SEAM + 1, u32::MAX)].map(|range| Some(self.with_range(range?)))
    }
}

/// The last number at which a unit with this range can be split.
pub(super) fn last_choice(range: FrobeniusRange) -> u32 {
    if range.last() <= SEAM { SEAM } else { MAX_FROBENIUS }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "G={:x} skip={} F={}", self.node.gap_string(), self.skip, self.range)
    }
}
