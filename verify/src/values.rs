//! Counts from elsewhere, and their comparison with a table.

use super::check::{Check, Tally, several};
use super::description::describe_job;
use super::key::{Key, Totals};
use super::results::Results;
use seedcount_common::wide::{Counts, Job, Overflow};
use std::collections::BTreeSet;
use std::path::Path;

/// A spreadsheet keeps this many digits of a number, and writes zeros for the rest.
pub(crate) const SPREADSHEET_DIGITS: u32 = 15;

/// Counts from a file or another run.
#[derive(Clone, Debug)]
pub struct Values {
    pub(crate) source: String,
    pub(crate) scope: Scope,
    pub(crate) rows: Vec<(Key, u128)>,
}

/// The semigroups that some values are about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// All, as in the OEIS.
    Everything,
    /// Those of one job.
    Job(Job),
    /// The source does not say, so they are taken to be those of the run that is checked.
    Unstated,
}

impl Values {
    /// Another run's table, to be compared with `ours` in every cell that either has.
    pub fn of_run(dir: &Path, theirs: &Results, ours: &Counts) -> Self {
        let cells: BTreeSet<_> =
            theirs.counts.iter().chain(ours.iter()).map(|(cell, _)| cell).collect();
        let rows = cells.into_iter().map(|cell| (cell.into(), theirs.counts.get(cell))).collect();
        Self { source: format!("{dir:?}"), scope: Scope::Job(theirs.job), rows }
    }

    /// Compares a table with these values. Having none in common is a failure.
    pub fn check(&self, job: &Job, table: &Counts) -> Check {
        let mut tally = Tally::default();
        let compared = self.compare(job, table, &mut tally);
        if compared == 0 {
            tally.mismatch(format!("nothing in common with the job {}", describe_job(job)));
        }
        let held = self.rows.iter().filter(|&&(_, count)| count != 0).count().max(compared);
        let mut coverage = format!("{compared} of {} in {}", several(held, "value"), self.source);
        if self.scope == Scope::Unstated && !job.is_whole_tree() {
            coverage += ", which names no job and is taken to be about this one";
        }
        tally.finish("against", coverage)
    }

    /// Returns how many values it compared, not counting zeros that met zeros.
    pub(crate) fn compare(&self, job: &Job, table: &Counts, tally: &mut Tally) -> usize {
        let other = match self.scope {
            Scope::Everything => None,
            Scope::Job(other) => Some(other),
            Scope::Unstated => Some(*job),
        };
        let is_comparable = |key: Key| match &other {
            None => key.is_complete_in(job),
            Some(other) => key.is_covered_by(job, other),
        };
        let mut totals = Totals::new(table, other.and_then(|other| other.frobenius()));
        let before = tally.compared;
        for &(key, theirs) in self.rows.iter().filter(|&&(key, _)| is_comparable(key)) {
            let Some(ours) = totals.of(key) else {
                tally.mismatch(format!("{key}: {Overflow}"));
                continue;
            };
            tally.compared += usize::from(ours != 0 || theirs != 0);
            if ours != theirs {
                let (source, hint) = (&self.source, rounding_hint(ours, theirs));
                tally.mismatch(format!("{key}: the table has {ours}, {source} has {theirs}{hint}"));
            }
        }
        tally.compared - before
    }
}

fn rounding_hint(exact: u128, written: u128) -> &'static str {
    let lost_digits =
        exact.checked_ilog10().map_or(0, |log| (log + 1).saturating_sub(SPREADSHEET_DIGITS));
    let step = 10u128.pow(lost_digits);
    if written.is_multiple_of(step) && exact.abs_diff(written) < step {
        " (a spreadsheet has probably rounded it to 15 digits)"
    } else {
        ""
    }
}
