//! The jobs that a worker understands.
//!
//! A worker skips fields that it does not know, so one of release 0.1 would count every semigroup
//! of a lease that asks for a class. It must therefore never be given one.

use seedcount_common::wide::{Class, Job, MAX_FROBENIUS};

/// The first release that counts past F = 255, and that knows classes.
const WIDE_RELEASE: &str = "0.2.0";

/// The jobs that a worker understands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abilities {
    /// The largest Frobenius number that it can count.
    pub max_frobenius: u32,
    /// The classes that it can search, less any that this release does not know.
    pub classes: Vec<Class>,
}

impl Abilities {
    /// Those of this release.
    pub fn current() -> Self {
        Self { max_frobenius: MAX_FROBENIUS, classes: Class::ALL.to_vec() }
    }

    /// Whether the worker would read every lease of a job as it is meant.
    pub fn suffice_for(&self, job: &Job) -> bool {
        self.refusal(job).is_none()
    }

    /// What to tell a worker that would not. Multiplicities ask nothing of it: they are in the units.
    pub fn refusal(&self, job: &Job) -> Option<String> {
        let last = job.enclosing_unit().map_or(0, |unit| unit.range().last());
        let need = match job.class() {
            Some(class) if !self.classes.contains(&class) => {
                format!("counts only {class} semigroups")
            }
            _ if last > self.max_frobenius => format!("reaches F = {last}"),
            _ if job.max_genus() > self.max_frobenius => {
                format!("reaches genus {}", job.max_genus())
            }
            _ => return None,
        };
        Some(format!("this job {need}, so it needs a worker of seedcount {WIDE_RELEASE} or later"))
    }
}
