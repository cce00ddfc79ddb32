//! Between the two widths.

use super::{Bits, Cell, FrobeniusRange, Node, Unit};
use crate::narrow;

#[inline(always)]
pub(super) fn to_256_bits(bits: Bits) -> narrow::Bits {
    narrow::Bits::from_words((bits >> 128).as_u128(), bits.as_u128())
}

#[inline(always)]
pub(super) fn from_256_bits(bits: narrow::Bits) -> Bits {
    Bits::new(*bits.high()) << 128 | Bits::new(*bits.low())
}

impl From<narrow::Node> for Node {
    fn from(node: narrow::Node) -> Self {
        Self::from_gap_string(from_256_bits(node.gap_string())).expect("the gaps are a node's")
    }
}

impl From<narrow::FrobeniusRange> for FrobeniusRange {
    fn from(range: narrow::FrobeniusRange) -> Self {
        Self::new(range.first(), range.last()).expect("the limit is higher here")
    }
}

impl From<narrow::Unit> for Unit {
    fn from(unit: narrow::Unit) -> Self {
        Self::new((*unit.node()).into(), unit.skip(), unit.range().into())
    }
}

impl Node {
    /// The same semigroup with strings of 256 bits, if they hold it.
    pub fn narrowed(&self) -> Option<narrow::Node> {
        let fits = self.frobenius() <= narrow::MAX_FROBENIUS;
        narrow::Node::from_gap_string(to_256_bits(fits.then(|| self.gap_string())?)).ok()
    }

    /// The cell that the semigroup falls in.
    pub fn cell(&self) -> Cell {
        Cell { genus: self.genus(), frobenius: self.frobenius(), multiplicity: self.multiplicity() }
    }
}

impl FrobeniusRange {
    /// The same range at the top level of the crate, if it is within the limit there.
    pub fn narrowed(self) -> Option<narrow::FrobeniusRange> {
        narrow::FrobeniusRange::new(self.first(), self.last()).ok()
    }
}

impl Unit {
    /// The same unit with strings of 256 bits, if they hold its node and its range.
    pub fn narrowed(&self) -> Option<narrow::Unit> {
        Some(narrow::Unit::new(self.node().narrowed()?, self.skip(), self.range().narrowed()?))
    }
}
