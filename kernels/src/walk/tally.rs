//! What a walk of one unit has counted, and what it hands back.

use crate::Outcome;
use seedcount_common::{Cell, FrobeniusRange, MAX_FROBENIUS, Overflow, Unit};

/// The counts of one genus and multiplicity, by Frobenius number.
///
/// A walk meets its semigroups a few at a time, so it would take years to fill 64 bits.
type Row = [u64; MAX_FROBENIUS as usize + 1];

/// A walk's bounds and results.
///
/// The multiplicity changes only at the few ordinary semigroups, so one dense table by genus and
/// Frobenius number serves, and is emptied at each change.
pub(super) struct Tally {
    range: FrobeniusRange,
    top_genus: u32,
    max_genus: u32,
    last_frobenius: u32,
    multiplicity: u32,
    rows: Vec<Row>,
    counted: Vec<(Cell, u64)>,
    remaining: Vec<Unit>,
}

impl Tally {
    /// An empty tally, or `None` if even the top of the unit is past the bounds.
    pub fn new(unit: &Unit, max_genus: u32) -> Option<Self> {
        let (node, range) = (unit.node(), unit.range());
        let max_genus = max_genus.min(range.last());
        let depth = max_genus.checked_sub(node.genus())?;
        let last_frobenius = range.last().min(2 * max_genus - 1);
        (node.frobenius().max(range.first()) <= last_frobenius).then(|| Self {
            range,
            top_genus: node.genus(),
            max_genus,
            last_frobenius,
            multiplicity: node.multiplicity(),
            rows: vec![[0; _]; depth as usize + 1],
            counted: Vec::new(),
            remaining: Vec::new(),
        })
    }

    pub fn range(&self) -> FrobeniusRange {
        self.range
    }

    pub fn max_genus(&self) -> u32 {
        self.max_genus
    }

    /// The largest number that the walk may remove.
    pub fn last_frobenius(&self) -> u32 {
        self.last_frobenius
    }

    /// Counts semigroups. Those below the range are on the walk's way, and are dropped later.
    #[inline(always)]
    pub fn add(&mut self, cell: Cell, count: u64) {
        if cell.multiplicity != self.multiplicity {
            self.empty_rows();
            self.multiplicity = cell.multiplicity;
        }
        self.rows[(cell.genus - self.top_genus) as usize][cell.frobenius as usize] += count;
    }

    /// Leaves a part to a later run, unless it is down to its top semigroup.
    pub fn hand_back(&mut self, part: Unit) {
        let node = part.node();
        let has_child = part.skip() < node.multiplicity()
            && part.prefix_end() <= self.last_frobenius
            && node.genus() < self.max_genus;
        if has_child {
            self.remaining.push(part);
        } else {
            self.counted.push((Cell::of(node), 1));
        }
    }

    pub fn finish(mut self) -> Result<Outcome, Overflow> {
        self.empty_rows();
        let mut outcome = Outcome { remaining: self.remaining, ..Outcome::default() };
        for (cell, count) in self.counted {
            if self.range.contains(cell.frobenius) {
                outcome.counts.add(cell, count.into())?;
            }
        }
        Ok(outcome)
    }

    #[cold]
    fn empty_rows(&mut self) {
        let multiplicity = self.multiplicity;
        for (genus, row) in (self.top_genus..).zip(&mut self.rows) {
            for (frobenius, count) in (0..).zip(row).filter(|(_, count)| **count != 0) {
                self.counted.push((Cell { genus, frobenius, multiplicity }, std::mem::take(count)));
            }
        }
    }
}
