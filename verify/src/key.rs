//! Sets of semigroups named by genus, Frobenius number or multiplicity, and which of them a job
//! holds completely.

use super::description::printed_frobenius;
use seedcount_common::wide::{Cell, Counts, FrobeniusRange, Job, Node};
use std::collections::HashMap;
use std::fmt;
use std::ops::RangeInclusive;

/// A way to total the table along one index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sequence {
    /// All semigroups, by genus.
    #[default]
    Genus,
    /// All semigroups, by Frobenius number.
    Frobenius,
    /// The irreducible semigroups, by Frobenius number.
    Irreducible,
}

impl Sequence {
    /// Every sequence.
    pub const ALL: [Self; 3] = [Self::Genus, Self::Frobenius, Self::Irreducible];

    /// The name on the command line and in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Genus => "genus",
            Self::Frobenius => "frobenius",
            Self::Irreducible => "irreducible",
        }
    }

    /// The sequence with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|sequence| sequence.name() == name)
    }

    /// The OEIS entry that this sequence of the whole tree is.
    pub fn oeis(self) -> &'static str {
        match self {
            Self::Genus => "A007323",
            Self::Frobenius => "A124506",
            Self::Irreducible => "A158206",
        }
    }

    /// The indices whose terms the job counts in full. For a Frobenius number, that needs every
    /// genus that the term can have.
    pub fn complete_indices(self, job: &Job) -> Vec<u32> {
        if self == Self::Genus {
            return (0..=job.max_genus()).collect();
        }
        let asked = job.frobenius().unwrap_or(FrobeniusRange::ALL);
        asked.numbers().filter(|&index| self.key(index).has_every_genus_in(job)).collect()
    }

    /// The terms at the [complete indices](Self::complete_indices), or `None` if one overflows.
    pub fn terms(self, job: &Job, counts: &Counts) -> Option<Vec<(u32, u128)>> {
        let mut totals = Totals::new(counts, None);
        let term = |index| Some((index, totals.of(self.key(index))?));
        self.complete_indices(job).into_iter().map(term).collect()
    }

    pub(crate) fn key(self, index: u32) -> Key {
        let (genus, frobenius) = match self {
            Self::Genus => (Some(index), None),
            Self::Frobenius => (None, Some(index)),
            Self::Irreducible => (Some(index / 2 + 1), Some(index)),
        };
        Key { genus, frobenius, multiplicity: None }
    }
}

/// The semigroups with these invariants. The genus or the Frobenius number is always given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub genus: Option<u32>,
    pub frobenius: Option<u32>,
    pub multiplicity: Option<u32>,
}

impl Key {
    /// Whether the job counts all of these semigroups, out of the whole tree.
    pub fn is_complete_in(self, job: &Job) -> bool {
        self.is_under(job.root()) && self.has_every_genus_in(job) && self.is_in_range(job, None)
    }

    /// Whether `job` counts all of these semigroups that `other` does.
    pub fn is_covered_by(self, job: &Job, other: &Job) -> bool {
        let same_root =
            job.root() == other.root() || self.is_under(job.root()) && self.is_under(other.root());
        same_root
            && self.has_every_genus_in(job)
            && self.has_every_genus_in(other)
            && self.is_in_range(job, other.frobenius())
            && self.frobenius.is_none_or(|_| self.is_in_range(other, None))
    }

    /// The descendants of {0, m, →} are all the semigroups of multiplicity m or more.
    fn is_under(self, root: Option<&Node>) -> bool {
        let Some(root) = root else { return true };
        let is_trivial = self.genus == Some(0) || self.frobenius == Some(0);
        let least_multiplicity = self.multiplicity.unwrap_or(if is_trivial { 1 } else { 2 });
        root.conductor() == root.multiplicity() && least_multiplicity >= root.multiplicity()
    }

    fn has_every_genus_in(self, job: &Job) -> bool {
        // Each level below the root raises the Frobenius number by one at least.
        let root_lead = job.root().map_or(0, |root| root.frobenius() - root.genus());
        let highest = self.genus.or(self.frobenius.map(|last| last.saturating_sub(root_lead)));
        highest.is_some_and(|genus| genus <= job.max_genus())
    }

    /// Whether the job's range has each Frobenius number of these semigroups that is `within` a range.
    fn is_in_range(self, job: &Job, within: Option<FrobeniusRange>) -> bool {
        let Some(range) = job.frobenius() else { return true };
        self.frobenius_numbers()
            .filter(|&number| within.is_none_or(|within| within.contains(number)))
            .all(|number| range.contains(number))
    }

    fn frobenius_numbers(self) -> RangeInclusive<u32> {
        let genus = self.genus.unwrap_or(0);
        self.frobenius.map_or(genus..=(2 * genus).saturating_sub(1), |number| number..=number)
    }

    /// The key with the same invariants given as this one, that a cell falls under.
    fn of_same_shape(self, cell: Cell) -> Self {
        Self {
            genus: self.genus.and(Some(cell.genus)),
            frobenius: self.frobenius.and(Some(cell.frobenius)),
            multiplicity: self.multiplicity.and(Some(cell.multiplicity)),
        }
    }
}

impl From<Cell> for Key {
    fn from(Cell { genus, frobenius, multiplicity }: Cell) -> Self {
        Self { genus: Some(genus), frobenius: Some(frobenius), multiplicity: Some(multiplicity) }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            self.genus.map(|genus| format!("g = {genus}")),
            self.frobenius.map(|number| format!("F = {}", printed_frobenius(number))),
            self.multiplicity.map(|multiplicity| format!("m = {multiplicity}")),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

/// A table's totals by key. Each shape of key costs one pass over the table.
pub(crate) struct Totals<'a> {
    counts: &'a Counts,
    within: Option<FrobeniusRange>,
    by_shape: HashMap<Key, HashMap<Key, Option<u128>>>,
}

impl<'a> Totals<'a> {
    /// The totals of the cells `within` a range of Frobenius numbers.
    pub fn new(counts: &'a Counts, within: Option<FrobeniusRange>) -> Self {
        Self { counts, within, by_shape: HashMap::new() }
    }

    /// `None` if the total overflows.
    pub fn of(&mut self, key: Key) -> Option<u128> {
        let sums = self.by_shape.entry(key.of_same_shape(Cell::TRIVIAL)).or_insert_with(|| {
            let mut sums = HashMap::new();
            for (cell, count) in self.counts.iter() {
                if self.within.is_none_or(|range| range.contains(cell.frobenius)) {
                    let sum = sums.entry(key.of_same_shape(cell)).or_insert(Some(0u128));
                    *sum = sum.and_then(|sum| sum.checked_add(count));
                }
            }
            sums
        });
        sums.get(&key).copied().unwrap_or(Some(0))
    }
}
