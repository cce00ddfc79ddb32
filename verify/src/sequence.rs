//! The sequences that a table can be totalled into.

use crate::key::Key;
use crate::scope::Scope;
use crate::totals::Totals;
use seedcount_common::wide::{Counts, FrobeniusRange, Job};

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
        let scope = Scope::of(job);
        let highest_genus = |index| self.key(index).genus.unwrap_or(scope.highest_genus(index));
        let asked = job.frobenius().unwrap_or(FrobeniusRange::ALL);
        asked.numbers().filter(|&index| highest_genus(index) <= job.max_genus()).collect()
    }

    /// The terms at the [complete indices](Self::complete_indices), or `None` if one overflows.
    pub fn terms(self, job: &Job, counts: &Counts) -> Option<Vec<(u32, u128)>> {
        let mut totals = Totals::new(counts, Scope::EVERYTHING);
        let term = |index| Some((index, totals.of(self.key(index)).ok()?));
        self.complete_indices(job).into_iter().map(term).collect()
    }

    pub(crate) fn key(self, index: u32) -> Key {
        match self {
            Self::Genus => Key::by_genus(index),
            Self::Frobenius => Key::by_frobenius(index),
            Self::Irreducible => Key { genus: Some(index / 2 + 1), ..Key::by_frobenius(index) },
        }
    }
}
