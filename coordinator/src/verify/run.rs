//! The checks, applied to a run directory.

use super::audit::{Audit, Failed};
use super::check::{Check, Tally};
use super::effort::Effort;
use super::recompute::Sample;
use super::results::{Provenance, Results};
use super::sample::{self, Reference};
use crate::store::{self, Accepted, Run};
use std::time::Instant;

/// Why a run gives no results.
#[derive(Debug, thiserror::Error)]
pub enum NoResults {
    /// Some of the work or of its double-checking is still to be done.
    #[error("the run is not finished")]
    Unfinished,
    /// Its reports cannot be read.
    #[error(transparent)]
    Store(#[from] store::Error),
    /// Its table is wrong.
    #[error(transparent)]
    Failed(#[from] Failed),
}

impl Results {
    /// A finished run's table, once it has passed the cheap checks.
    pub fn checked(run: &Run) -> Result<Self, NoResults> {
        if !run.is_finished() {
            return Err(NoResults::Unfinished);
        }
        let mut audit = Audit::new(run.job());
        for report in run.reports() {
            let report = report?;
            audit.add(&report.region, &report.counts);
        }
        audit.check(run.algorithm(), run.counts())?;
        Ok(Self::unchecked(run))
    }

    /// A run's table as it stands.
    pub fn unchecked(run: &Run) -> Self {
        let store::Summary { versions, kernels, cpu_time, checked_twice, .. } = run.summary();
        let provenance =
            Provenance { algorithm: run.algorithm(), versions, kernels, cpu_time, checked_twice };
        Self {
            job: run.job(),
            counts: run.counts().clone(),
            provenance,
            partial: !run.is_finished(),
        }
    }
}

/// Runs every check on a table and the reports behind it, and hands each to `show` as it ends.
pub fn verify(
    results: &Results,
    reports: impl Iterator<Item = Result<Accepted, store::Error>>,
    effort: Effort,
    mut show: impl FnMut(Check),
) {
    let Results { job, counts, provenance, .. } = results;
    let (mut audit, mut sample) = (Audit::new(*job), Sample::new(effort));
    for report in reports {
        match report {
            Ok(report) => {
                audit.add(&report.region, &report.counts);
                sample.offer(report);
            }
            Err(error) => return show(unreadable(error)),
        }
    }
    audit.checks(provenance.algorithm, counts).into_iter().for_each(&mut show);

    // What one check leaves unspent goes to the next.
    let start = Instant::now();
    let share =
        |part| Effort { time: effort.time.saturating_sub(start.elapsed()).mul_f64(part), ..effort };
    show(sample.check(job.max_genus(), share(0.5)));
    show(sample::check(job, Reference::Walk, share(0.6)));
    show(sample::check(job, Reference::Plain, share(1.0)));
}

fn unreadable(error: store::Error) -> Check {
    let mut tally = Tally::default();
    tally.mismatch(error);
    tally.finish("tiling", "the reports cannot be read, so no check was made".into())
}
