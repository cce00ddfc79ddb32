//! The contract that every algorithm meets.

use crate::{PathError, VectorPath, classes, halves, walk};
use seedcount_common::wide::{Algorithm, Class, Counts, MAX_FROBENIUS, Overflow, Unit};
use std::fmt;

/// An algorithm, on a vector path that this CPU can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel {
    algorithm: Algorithm,
    path: VectorPath,
    class: Option<Class>,
}

/// What a kernel did with a unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The counts of exactly the unit [without](Unit::without) `remaining`.
    pub counts: Counts,
    /// Disjoint parts of the unit that are still to be counted, the shallowest first.
    pub remaining: Vec<Unit>,
}

impl Kernel {
    /// The algorithm on the fastest path of this CPU.
    pub fn new(algorithm: Algorithm) -> Self {
        Self { algorithm, path: VectorPath::best(), class: None }
    }

    /// The algorithm on a given path.
    pub fn with_path(algorithm: Algorithm, path: VectorPath) -> Result<Self, PathError> {
        path.is_available()
            .then_some(Self { algorithm, path, class: None })
            .ok_or(PathError::Unsupported(path))
    }

    /// The same kernel for the semigroups of one class only, or with `None` for all.
    pub fn only(self, class: Option<Class>) -> Self {
        Self { class, ..self }
    }

    /// The class that is counted, or `None` for all semigroups.
    pub fn class(&self) -> Option<Class> {
        self.class
    }

    /// The algorithm.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The vector path. Only `halves` and `seeds` have code of their own for each.
    pub fn path(&self) -> VectorPath {
        self.path
    }

    /// The fastest kernel on this CPU that runs other code than this one, for checking its work.
    pub fn second_opinion(&self) -> Self {
        let other_path = VectorPath::available().find(|&path| path != self.path);
        let algorithm = match (self.algorithm, other_path) {
            (Algorithm::Halves, Some(path)) => return Self { path, ..*self },
            (Algorithm::Halves, None) => Algorithm::HalvesPlain,
            _ => Algorithm::Halves,
        };
        Self { algorithm, ..*self }
    }

    /// Counts all the semigroups of a unit up to `max_genus`.
    pub fn count(&self, unit: &Unit, max_genus: u32) -> Result<Counts, Overflow> {
        Ok(self.run(unit, max_genus, &mut || false)?.counts)
    }

    /// Counts the semigroups of a unit up to `max_genus`, until `stop` says so.
    ///
    /// `stop` is asked often, as a rule within milliseconds, and should be cheap. Even if it is true
    /// from the start, the unit is finished or comes back as smaller units, so resuming always ends.
    pub fn run(
        &self,
        unit: &Unit,
        max_genus: u32,
        stop: &mut dyn FnMut() -> bool,
    ) -> Result<Outcome, Overflow> {
        let max_genus = max_genus.min(MAX_FROBENIUS);
        let mut outcome = match (self.class, self.algorithm) {
            (Some(class), _) => classes::run(class, *self, unit, max_genus, stop),
            (None, Algorithm::Halves) => halves::tuned::run(self.path, unit, max_genus, stop),
            (None, Algorithm::HalvesPlain) => halves::plain::run(self.path, unit, max_genus, stop),
            (None, walker) => walk::run(walker, self.path, unit, max_genus, stop),
        }?;
        outcome.remaining.sort_by_key(Unit::prefix_end);
        Ok(outcome)
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}/{}", self.algorithm, self.path))
    }
}
