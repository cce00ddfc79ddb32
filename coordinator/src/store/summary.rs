//! A run in figures.

use crate::ledger::{Book, DEFAULT_SHARE};
use crate::verify::{Provenance, Results};
use std::collections::BTreeSet;
use std::time::Duration;

/// What a run has done, over all the times that it was resumed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// The reports that are part of the table.
    pub reports: u64,
    /// The CPU time of everything, checks and revoked reports too.
    pub cpu_time: Duration,
    /// The CPU time of the reports that are part of the table.
    pub counting_time: Duration,
    /// The part of `counting_time` that awaits its check.
    pub unchecked_time: Duration,
    /// The share of `counting_time` that a second computation has confirmed, from 0 to 1.
    pub checked_twice: f64,
    /// The share that is to be computed twice, from 0 to 1.
    pub double_check: f64,
    /// The reports that await their check.
    pub open_checks: usize,
    /// The units that wait for a worker.
    pub queued_units: usize,
    /// The units that workers are counting for the first time.
    pub leased_units: usize,
    /// The versions of the workers that have reported.
    pub versions: BTreeSet<String>,
    /// Their algorithms and vector paths, as in `halves/avx2`.
    pub kernels: BTreeSet<String>,
    /// The names of the workers that are barred.
    pub barred: Vec<String>,
}

impl Summary {
    pub(crate) fn of(book: &Book) -> Self {
        let totals = &book.totals;
        let counting = book.leases.values().filter(|holding| holding.checks.is_none());
        let all = totals.counting_time.max(Duration::from_nanos(1));
        Self {
            reports: totals.reports,
            cpu_time: totals.cpu_time,
            counting_time: totals.counting_time,
            unchecked_time: book.checks.values().map(|check| check.cpu_time).sum(),
            checked_twice: totals.checked_time.div_duration_f64(all),
            double_check: book.terms.double_check.unwrap_or(DEFAULT_SHARE),
            open_checks: book.checks.len(),
            queued_units: book.queue.len(),
            leased_units: counting.map(|holding| holding.units.len()).sum(),
            versions: totals.versions.clone(),
            kernels: totals.kernels.clone(),
            barred: book.barred.values().cloned().collect(),
        }
    }
}

pub(crate) fn results_of(book: &Book) -> Results {
    let Summary { versions, kernels, cpu_time, checked_twice, .. } = Summary::of(book);
    let algorithm = book.terms.algorithm;
    let provenance = Provenance {
        algorithm,
        versions,
        kernels,
        cpu_time,
        checked_twice,
        ..Provenance::default()
    };
    let partial = !book.is_finished();
    Results {
        job: book.terms.job,
        counts: book.counts.clone(),
        provenance,
        partial,
        unverified: None,
    }
}
