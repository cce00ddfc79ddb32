//! Random units from across a job, at its full genus, counted by `halves` and by another method.

mod branch;
mod descent;
mod findings;
#[cfg(test)]
mod tests;

use super::check::Check;
use super::effort::{Effort, UNPOISONED};
use branch::Branch;
use descent::Descent;
use findings::Findings;
use rand::Rng;
use seedcount_common::wide::{Algorithm, Counts, Job, Overflow, Unit};
use seedcount_kernels::wide::{Kernel, Outcome, VectorPath};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Instant;

/// What `halves` is compared with.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reference {
    /// A walk of the seeds tree: another method, on small units.
    Walk,
    /// The plain kernel: the same method without its shortcuts, on units far too large to walk.
    Plain,
}

impl Reference {
    fn name(self) -> &'static str {
        match self {
            Self::Walk => "walk",
            Self::Plain => "plain",
        }
    }

    /// A size in polls of `stop`, not in seconds, so that a seed gives the same units anywhere.
    fn random_size(self, rng: &mut impl Rng) -> u32 {
        1 << match self {
            Self::Walk => rng.random_range(10..=18),
            Self::Plain => rng.random_range(6..=9),
        }
    }

    fn count(self, branch: &Branch, max_genus: u32, stop: Stop) -> Option<Counts> {
        match self {
            Self::Walk => branch.walk(stop),
            Self::Plain => {
                let outcome =
                    Kernel::new(Algorithm::HalvesPlain).run(&branch.unit, max_genus, stop);
                outcome.ok().filter(|outcome| outcome.remaining.is_empty()).map(|done| done.counts)
            }
        }
    }
}

type Stop<'a> = &'a mut dyn FnMut() -> bool;

/// [`Kernel::run`], or in tests a faulty stand-in.
trait Run: Fn(&Kernel, &Unit, u32, Stop) -> Result<Outcome, Overflow> + Sync {}
impl<F: Fn(&Kernel, &Unit, u32, Stop) -> Result<Outcome, Overflow> + Sync> Run for F {}

pub(super) fn check(job: &Job, reference: Reference, effort: Effort) -> Check {
    let sampler = Sampler::new(job, reference, Kernel::run);
    effort.spend(|sample, deadline| sampler.compare_one(&mut effort.rng(sample), deadline));
    let found = sampler.found.into_inner().expect(UNPOISONED);
    let coverage = found.coverage(job, &sampler.kernels);
    found.tally.finish(reference.name(), coverage)
}

struct Sampler<R> {
    job: Job,
    reference: Reference,
    /// `halves` on every path of this CPU.
    kernels: Vec<Kernel>,
    run: R,
    found: Mutex<Findings>,
}

impl<R: Run> Sampler<R> {
    fn new(job: &Job, reference: Reference, run: R) -> Self {
        let on_path = |path| Kernel::with_path(Algorithm::Halves, path);
        let kernels = VectorPath::available().flat_map(on_path).collect();
        Self { job: *job, reference, kernels, run, found: Mutex::default() }
    }

    fn compare_one(&self, rng: &mut impl Rng, deadline: Instant) -> ControlFlow<()> {
        let found = || self.found.lock().expect(UNPOISONED);
        let is_new = |(branch, _): &(Branch, Counts)| found().seen.insert(branch.unit);
        let Some((branch, expected)) = self.draw(rng, deadline).filter(is_new) else {
            return found().note_fruitless_draw();
        };
        let is_late = &mut || Instant::now() >= deadline;
        let run =
            |kernel| (kernel, (self.run)(kernel, &branch.unit, self.job.max_genus(), is_late));
        let outcomes = self.kernels.iter().map(run).collect();
        found().record(&branch, self.reference, &expected, outcomes);
        ControlFlow::Continue(())
    }

    /// A random unit of the job, with its counts by the reference.
    fn draw(&self, rng: &mut impl Rng, deadline: Instant) -> Option<(Branch, Counts)> {
        let max_genus = self.job.max_genus();
        let descent = Descent::random(&self.job.enclosing_unit()?, max_genus, rng)?;
        let mut polls_left = self.reference.random_size(rng);
        let mut stop = || {
            polls_left = polls_left.saturating_sub(1);
            polls_left == 0 || polls_left.is_multiple_of(32) && Instant::now() >= deadline
        };
        descent.climb(|branch| self.reference.count(branch, max_genus, &mut stop))
    }
}
