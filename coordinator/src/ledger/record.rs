//! The changes that can be made to the book. The log is a list of them.

use seedcount_common::wide::{Counts, Unit};
use seedcount_proto::{Code, LeaseId, WorkerId};
use std::collections::BTreeMap;
use std::time::Duration;

/// A counted report goes by the id of its lease, and so does the check on it.
pub(crate) type ReportId = LeaseId;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Record {
    /// A queued unit gave way to its first child and the rest.
    Split {
        unit: Unit,
    },
    Granted {
        id: LeaseId,
        holding: Holding,
    },
    /// A lease ended with nothing counted.
    Released {
        id: LeaseId,
    },
    /// A first computation, which enters the table.
    Counted {
        work: Work,
        leftover: Vec<Unit>,
        to_check: bool,
    },
    /// Part of a second or third computation.
    Recounted {
        work: Work,
        leftover: Vec<Unit>,
    },
    /// Others came to the same counts as a report, which closes its check.
    Confirmed {
        report: ReportId,
        by: Vec<WorkerId>,
    },
    /// A third computation starts, or starts over.
    Disputed {
        report: ReportId,
    },
    Barred {
        workers: BTreeMap<WorkerId, String>,
        revoked: Revoked,
    },
}

/// A lease, as the book keeps it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Holding {
    pub worker: WorkerId,
    /// The report that this lease computes again, if any.
    pub checks: Option<ReportId>,
    pub units: Vec<Unit>,
}

/// The counts of one region, and who computed them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Work {
    pub lease: LeaseId,
    pub worker: WorkerId,
    pub name: String,
    pub version: String,
    pub code: Code,
    pub cpu_time: Duration,
    pub region: Vec<Unit>,
    pub counts: Counts,
}

/// The sum of the reports that a barring takes out of the table.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Revoked {
    pub reports: u64,
    pub counting_time: Duration,
    pub checked_time: Duration,
    pub region: Vec<Unit>,
    /// The part of the region that was still under check.
    pub suspect: Vec<Unit>,
    pub counts: Counts,
}
