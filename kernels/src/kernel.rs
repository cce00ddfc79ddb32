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
        self.unlike(&[(self.algorithm, self.path.name())])
    }

    /// The kernel to check work that some `earlier` algorithms have counted, each on a named path.
    ///
    /// It is this one, unless that is among them. Then it is the fastest that is not, or if this CPU
    /// has no such kernel, one that is unlike as many of the latest as can be. The class is kept.
    pub fn unlike(&self, earlier: &[(Algorithm, &str)]) -> Self {
        // No tree walk is among these: it could not finish work that was sized for halves.
        let own_path = |algorithm| Self { algorithm, ..*self };
        let other_paths =
            VectorPath::available().map(|path| Self { path, ..own_path(Algorithm::Halves) });
        let candidates: Vec<Self> = [*self, own_path(Algorithm::Halves)]
            .into_iter()
            .chain(other_paths)
            .chain([own_path(Algorithm::HalvesPlain)])
            .collect();
        let unlike_all = |codes: &[(Algorithm, &str)]| {
            let is_new = |it: &Self| !codes.iter().any(|code| it.is_same_code(code.0, code.1));
            candidates.iter().copied().find(is_new)
        };
        (0..earlier.len()).find_map(|first| unlike_all(&earlier[first..])).unwrap_or(*self)
    }

    /// Whether an algorithm on a named path, for this kernel's class, runs the code that this does.
    ///
    /// Only `halves` counts in another way on each path, and only when it is kept to no class.
    /// With a class, all tree walks are one.
    pub fn is_same_code(&self, algorithm: Algorithm, path: &str) -> bool {
        if self.class.is_some() && self.algorithm.walks_the_tree() {
            return algorithm.walks_the_tree();
        }
        let path_matters = algorithm == Algorithm::Halves && self.class.is_none();
        self.algorithm == algorithm && (!path_matters || self.path.name() == path)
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

#[cfg(test)]
mod tests {
    use super::*;

    fn code(kernel: Kernel) -> (Algorithm, &'static str) {
        (kernel.algorithm, kernel.path.name())
    }

    #[test]
    fn halves_is_checked_on_the_fastest_other_path() {
        let halves = |path| Kernel::with_path(Algorithm::Halves, path).unwrap();
        for own in VectorPath::available().map(halves) {
            let other = VectorPath::available().find(|&path| path != own.path).map(halves);
            assert_eq!(own.second_opinion(), other.unwrap_or(Kernel::new(Algorithm::HalvesPlain)));
            assert_eq!(own.unlike(&[]), own);
            assert_eq!(own.unlike(&[(Algorithm::Halves, "a path of another CPU")]), own);
        }
    }

    #[test]
    fn a_path_alone_is_no_other_code_for_a_tree_walk_or_a_class() {
        let walker = Kernel::new(Algorithm::Seeds);
        assert_eq!(walker.unlike(&[(Algorithm::Seeds, "other")]), Kernel::new(Algorithm::Halves));
        let [tuned, plain] = [Algorithm::Halves, Algorithm::HalvesPlain]
            .map(|algorithm| Kernel::new(algorithm).only(Some(Class::Eliahou)));
        assert_eq!(tuned.unlike(&[(Algorithm::Halves, "other")]), plain);
        assert_eq!(plain.second_opinion(), tuned);
        assert_eq!(walker.only(tuned.class).unlike(&[(Algorithm::SeedsDfs, "other")]), tuned);
    }

    #[test]
    fn each_further_check_differs_from_the_one_before() {
        for &algorithm in Algorithm::ALL {
            let mut earlier = vec![code(Kernel::new(algorithm))];
            for _ in 0..8 {
                let (next, last) =
                    (Kernel::new(algorithm).unlike(&earlier), earlier.last().unwrap());
                assert!(!next.is_same_code(last.0, last.1));
                earlier.push(code(next));
            }
        }
    }
}
