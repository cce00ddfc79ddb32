//! Exact counts by genus, Frobenius number and multiplicity.

use crate::{Node, wide};
use std::collections::{BTreeMap, BTreeSet};

/// One entry of the table. Cells sort by genus, then Frobenius number, then multiplicity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// The number of gaps.
    pub genus: u32,
    /// The largest gap. ℕ has none: it is kept under 0, and printed with the customary −1.
    pub frobenius: u32,
    /// The least positive member.
    pub multiplicity: u32,
}

impl Cell {
    /// The cell of ℕ.
    pub const TRIVIAL: Self = Self { genus: 0, frobenius: 0, multiplicity: 1 };

    /// The cell that a semigroup falls in.
    pub fn of(node: &Node) -> Self {
        Self { genus: node.genus(), frobenius: node.frobenius(), multiplicity: node.multiplicity() }
    }
}

/// A sum passed 2¹²⁸ − 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, thiserror::Error)]
#[error("a count does not fit in 128 bits")]
pub struct Overflow;

/// A table of counts. Zeros are not stored, and every sum is checked.
///
/// A table of a [rare class](wide::Class::keeps_finds) also holds the semigroups that it counts.
/// They are merged, taken out and compared along with its cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    cells: BTreeMap<Cell, u128>,
    finds: BTreeSet<wide::Node>,
}

impl Counts {
    /// A table of zeros.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds to one cell.
    pub fn add(&mut self, cell: Cell, count: u128) -> Result<(), Overflow> {
        if count != 0 {
            let total = self.cells.entry(cell).or_default();
            *total = total.checked_add(count).ok_or(Overflow)?;
        }
        Ok(())
    }

    /// Adds a whole table. On overflow nothing changes.
    pub fn merge(&mut self, other: &Counts) -> Result<(), Overflow> {
        if other.iter().any(|(cell, count)| self.get(cell).checked_add(count).is_none()) {
            return Err(Overflow);
        }
        self.finds.extend(&other.finds);
        other.iter().try_for_each(|(cell, count)| self.add(cell, count))
    }

    /// The table less a part of it, or `None` if that is no part of it.
    pub fn without(&self, part: &Counts) -> Option<Counts> {
        let mut cells = self.cells.clone();
        for (cell, count) in part.iter() {
            let total = cells.get_mut(&cell)?;
            *total = total.checked_sub(count)?;
        }
        cells.retain(|_, count| *count != 0);
        let finds = &self.finds - &part.finds;
        part.finds.is_subset(&self.finds).then_some(Self { cells, finds })
    }

    /// Keeps a semigroup that was found. This does not count it.
    pub fn keep_find(&mut self, node: wide::Node) {
        self.finds.insert(node);
    }

    /// The semigroups that were kept, by rising Frobenius number.
    pub fn finds(&self) -> impl ExactSizeIterator<Item = &wide::Node> {
        self.finds.iter()
    }

    /// The count in one cell.
    pub fn get(&self, cell: Cell) -> u128 {
        self.cells.get(&cell).copied().unwrap_or(0)
    }

    /// The cells that are not zero, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Cell, u128)> + '_ {
        self.cells.iter().map(|(&cell, &count)| (cell, count))
    }

    /// Whether every cell is zero.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Sums the cells that share a key.
    pub fn sum_by<K: Ord>(&self, key: impl Fn(Cell) -> K) -> Result<BTreeMap<K, u128>, Overflow> {
        let mut sums = BTreeMap::<K, u128>::new();
        for (cell, count) in self.iter() {
            let sum = sums.entry(key(cell)).or_default();
            *sum = sum.checked_add(count).ok_or(Overflow)?;
        }
        Ok(sums)
    }

    /// The totals for each genus from 0 to `max_genus`.
    pub fn by_genus(&self, max_genus: u32) -> Result<Vec<u128>, Overflow> {
        let sums = self.sum_by(|cell| cell.genus)?;
        Ok((0..=max_genus).map(|genus| sums.get(&genus).copied().unwrap_or(0)).collect())
    }
}
