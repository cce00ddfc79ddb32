//! All the checks, in order.

use super::audit::Audit;
use super::check::Check;
use super::effort::Effort;
use super::recompute::Sample;
use super::results::Results;
use super::sample::{self, Reference};
use crate::report::Report;
use std::fmt::Display;
use std::time::Instant;

/// Runs every check on a table and the reports behind it, and hands each to `show` as it ends.
pub fn verify(
    results: &Results,
    reports: impl Iterator<Item = Result<Report, impl Display>>,
    effort: Effort,
    mut show: impl FnMut(Check),
) {
    let Results { job, counts, provenance, .. } = results;
    let (mut audit, mut sample) = (Audit::new(job.clone()), Sample::new(effort));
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
    if !effort.chosen.is_empty() {
        return show(sample.check(job, effort));
    }

    // What one check leaves unspent goes to the next.
    let start = Instant::now();
    let share =
        |part| Effort { time: effort.time.saturating_sub(start.elapsed()).mul_f64(part), ..effort };
    show(sample.check(job, share(0.5)));
    show(sample::check(job, counts, Reference::Walk, share(0.6)));
    show(sample::check(job, counts, Reference::Plain, share(1.0)));
}

fn unreadable(error: impl Display) -> Check {
    let coverage = "the reports cannot be read, so no check was made";
    Check::failed("tiling", coverage, vec![error.to_string()])
}
