//! Has each kernel take its known-answer test, once in a process.

use crate::Error;
use seedcount_common::model::Class;
use seedcount_kernels::model::{Kernel, self_test};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use tracing::debug;

/// A program may count thousands of small jobs.
static PASSED: Mutex<Vec<Kernel>> = Mutex::new(Vec::new());

pub(crate) fn test(kernel: &Kernel) -> Result<(), Error> {
    let at_any_genus = kernel.asking(kernel.question().up_to(0));
    let passed = || PASSED.lock().unwrap_or_else(PoisonError::into_inner);
    if !passed().contains(&at_any_genus) {
        let (cases, class) = (self_test(kernel)?, kernel.question().class());
        debug!(class = class.map(Class::name), %kernel, cases, "passed the known-answer test");
        passed().push(at_any_genus);
    }
    Ok(())
}

/// A known-answer test on a thread of its own.
#[must_use = "the worker's reports are worth nothing unless this passes"]
pub struct Trial(JoinHandle<Result<(), Error>>);

impl Trial {
    pub(crate) fn start(
        test: impl FnOnce() -> Result<(), Error> + Send + 'static,
        on_failure: impl FnOnce() + Send + 'static,
    ) -> Result<Self, Error> {
        let trial = thread::Builder::new().spawn(|| test().inspect_err(|_| on_failure()));
        Ok(Self(trial.map_err(Error::Threads)?))
    }

    /// Waits for its end.
    pub fn passed(self) -> Result<(), Error> {
        self.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::channel;

    #[test]
    fn a_failed_trial_is_told_at_once_and_again_to_whoever_waits() {
        for fails in [false, true] {
            let (tell, told) = channel();
            let test = move || if fails { Err(Error::Dismissed("wrong".into())) } else { Ok(()) };
            let trial = Trial::start(test, move || tell.send(()).unwrap()).unwrap();
            assert_eq!((told.recv().is_ok(), trial.passed().is_err()), (fails, fails));
        }
    }
}
