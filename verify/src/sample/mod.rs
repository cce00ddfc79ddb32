//! Random units from across a job, at its full genus, counted by `halves` and by another method.
//!
//! For a class, `halves` stands for the tuned search and `halves-plain` for the plain one.

mod branch;
mod descent;
mod findings;
#[cfg(test)]
mod tests;

use super::check::Check;
use super::effort::{Effort, UNPOISONED};
use crate::published::eliahou;
use branch::Branch;
use descent::Descent;
use findings::Findings;
use rand::Rng;
use rand::seq::IndexedRandom;
use seedcount_common::wide::{Algorithm, Counts, Job, Node, Overflow, Unit};
use seedcount_kernels::wide::{Kernel, Outcome, VectorPath};
use std::ops::{ControlFlow, RangeInclusive};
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

    /// The binary logarithms of the units' sizes. Those are in polls of `stop`, not in seconds, so
    /// that a seed gives the same units anywhere.
    fn sizes(self) -> RangeInclusive<u32> {
        match self {
            Self::Walk => 10..=18,
            Self::Plain => 6..=9,
        }
    }

    fn count(self, branch: &Branch, job: &Job, stop: Stop) -> Option<Counts> {
        match self {
            Self::Walk => branch.walk(job.class(), stop),
            Self::Plain => {
                let outcome = plain(job).run(&branch.unit, job.max_genus(), stop);
                outcome.ok().filter(|outcome| outcome.remaining.is_empty()).map(|done| done.counts)
            }
        }
    }
}

fn plain(job: &Job) -> Kernel {
    Kernel::new(Algorithm::HalvesPlain).only(job.class())
}

type Stop<'a> = &'a mut dyn FnMut() -> bool;

/// [`Kernel::run`], or in tests a faulty stand-in.
trait Run: Fn(&Kernel, &Unit, u32, Stop) -> Result<Outcome, Overflow> + Sync {}
impl<F: Fn(&Kernel, &Unit, u32, Stop) -> Result<Outcome, Overflow> + Sync> Run for F {}

pub(super) fn check(job: &Job, table: &Counts, reference: Reference, effort: Effort) -> Check {
    let sampler = Sampler::new(job, table, reference, Kernel::run);
    effort.spend(|sample, deadline| sampler.compare_one(&mut effort.rng(sample), deadline));
    let found = sampler.found.into_inner().expect(UNPOISONED);
    let coverage = found.coverage(job, &sampler.kernels);
    found.tally.finish(reference.name(), coverage)
}

struct Sampler<R> {
    job: Job,
    reference: Reference,
    sizes: RangeInclusive<u32>,
    /// `halves` on every path of this CPU. For a class, the walk tests the plain search too.
    kernels: Vec<Kernel>,
    /// Semigroups of a rare class, which random units would all but never hold.
    landmarks: Vec<Node>,
    run: R,
    found: Mutex<Findings>,
}

impl<R: Run> Sampler<R> {
    fn new(job: &Job, table: &Counts, reference: Reference, run: R) -> Self {
        let on_path = |path| Kernel::with_path(Algorithm::Halves, path);
        let tuned = VectorPath::available().flat_map(on_path);
        let mut kernels: Vec<Kernel> = tuned.map(|kernel| kernel.only(job.class())).collect();
        if job.class().is_some() && matches!(reference, Reference::Walk) {
            kernels.push(plain(job));
        }
        let landmarks = table.finds().copied().chain(eliahou::listed_in(job)).collect();
        Self {
            job: *job,
            reference,
            sizes: reference.sizes(),
            kernels,
            landmarks,
            run,
            found: Mutex::default(),
        }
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
        let descent = match self.landmarks.choose(rng) {
            Some(landmark) if rng.random() => Descent::towards(&self.job, landmark),
            _ => Descent::random(&self.job, rng),
        }?;
        let mut polls_left = 1u32 << rng.random_range(self.sizes.clone());
        let mut stop = || {
            polls_left = polls_left.saturating_sub(1);
            polls_left == 0 || polls_left.is_multiple_of(32) && Instant::now() >= deadline
        };
        descent.climb(|branch| self.reference.count(branch, &self.job, &mut stop))
    }
}
