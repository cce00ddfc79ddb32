//! The jobs that a worker understands.
//!
//! A worker skips fields that it does not know, so one of release 0.1 would count every semigroup
//! of a lease that asks for a class. It must therefore never be given one.

use seedcount_common::model::{Class, Invariant, Job, MAX_FROBENIUS};

/// The first release that counts past F = 255, and that knows classes.
const WIDE_RELEASE: &str = "0.2.0";

/// The first that counts by other invariants, under conditions, and in the classes after these.
const KEYED_RELEASE: &str = "0.3.0";
const LAST_CLASS_OF_THE_WIDE_RELEASE: Class = Class::Eliahou;

/// The jobs that a worker understands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abilities {
    /// The largest Frobenius number that it can count.
    pub max_frobenius: u32,
    /// The classes that it can search, less any that this release does not know.
    pub classes: Vec<Class>,
    /// The invariants that it can count by and test, likewise.
    pub invariants: Vec<Invariant>,
}

impl Abilities {
    /// Those of this release.
    pub fn current() -> Self {
        Self {
            max_frobenius: MAX_FROBENIUS,
            classes: Class::ALL.to_vec(),
            invariants: Invariant::ALL.to_vec(),
        }
    }

    /// What to tell a worker that would misread some lease of a job. Multiplicities ask nothing of it: they
    /// are in the units.
    pub fn refusal(&self, job: &Job) -> Option<String> {
        let last = job.enclosing_unit().map_or(0, |unit| unit.range().last());
        let question = job.question();
        let unknown = question.needs().into_iter().find(|it| !self.invariants.contains(it));
        let (need, release) = match (unknown, job.class()) {
            (Some(invariant), _) => (format!("asks for the invariant {invariant}"), KEYED_RELEASE),
            (_, Some(class)) if !self.classes.contains(&class) => {
                let is_older = class <= LAST_CLASS_OF_THE_WIDE_RELEASE;
                let release = if is_older { WIDE_RELEASE } else { KEYED_RELEASE };
                (format!("counts only {class} semigroups"), release)
            }
            _ if last > self.max_frobenius => (format!("reaches F = {last}"), WIDE_RELEASE),
            _ if question.max_genus() > self.max_frobenius => {
                (format!("reaches genus {}", question.max_genus()), WIDE_RELEASE)
            }
            _ => return None,
        };
        Some(format!("this job {need}, so it needs a worker of seedcount {release} or later"))
    }
}
