//! All that must outlive the coordinator. It changes only by records, live and on replay alike.
//!
//! The invariant: the regions of the reports that stand, the leases that check nothing, and the
//! queue tile the job, and the table is the sum of those reports.

use super::check::Check;
use super::queue::Queue;
use super::record::{Holding, Record, ReportId, Revoked, Work};
use seedcount_common::wide::{Algorithm, Counts, Job, Overflow, Unit};
use seedcount_proto::{LeaseId, RunId, WorkerId};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// What a run was asked to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Terms {
    pub run: RunId,
    pub job: Job,
    pub algorithm: Algorithm,
    /// The share of the work to compute twice, from 0 to 1, or `None` for the default.
    pub double_check: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Book {
    pub terms: Terms,
    pub counts: Counts,
    pub queue: Queue,
    pub leases: BTreeMap<LeaseId, Holding>,
    pub checks: BTreeMap<ReportId, Check>,
    /// Regions that a barred worker may have got wrong. Whoever counts them next is checked.
    pub suspect: Vec<Unit>,
    pub barred: BTreeMap<WorkerId, String>,
    pub totals: Totals,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Totals {
    /// The reports that stand.
    pub reports: u64,
    /// Their CPU time.
    pub counting_time: Duration,
    /// The part of `counting_time` that a second computation has confirmed.
    pub checked_time: Duration,
    /// The CPU time of everything, checks and revoked reports too.
    pub cpu_time: Duration,
    pub versions: BTreeSet<String>,
    pub kernels: BTreeSet<String>,
}

/// A record that cannot follow those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Misfit;

impl From<Overflow> for Misfit {
    fn from(_: Overflow) -> Self {
        Self
    }
}

impl Book {
    pub fn new(terms: Terms) -> Self {
        Self {
            terms,
            counts: terms.job.counts_apart(),
            queue: Queue::cut(terms.job.units(), terms.algorithm),
            leases: BTreeMap::new(),
            checks: BTreeMap::new(),
            suspect: Vec::new(),
            barred: BTreeMap::new(),
            totals: Totals::default(),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.queue.is_empty() && self.leases.is_empty() && self.checks.is_empty()
    }

    /// The units that are not yet counted.
    pub fn pending(&self) -> impl Iterator<Item = &Unit> {
        let counting = self.leases.values().filter(|holding| holding.checks.is_none());
        self.queue.iter().chain(counting.flat_map(|holding| &holding.units))
    }

    /// The units that are counted and await their check.
    pub fn under_check(&self) -> impl Iterator<Item = &Unit> {
        self.checks.values().flat_map(|check| &check.first.region)
    }

    /// Makes a change, or none if the record does not fit.
    pub fn apply(&mut self, record: &Record) -> Result<(), Misfit> {
        match record {
            Record::Split { unit } => self.split(unit),
            Record::Granted { id, holding } => self.grant(*id, holding),
            Record::Released { id } => self.release(*id),
            Record::Counted { work, leftover, to_check } => self.count(work, leftover, *to_check),
            Record::Recounted { work, leftover } => self.recount(work, leftover),
            Record::Confirmed { report, .. } => self.confirm(*report),
            Record::Disputed { report } => self.check(*report).map(Check::start_third),
            Record::Barred { workers, revoked } => self.bar(workers, revoked),
        }
    }

    /// Enters a first computation in the table, whatever became of its lease.
    pub fn enter(&mut self, work: &Work, to_check: bool) -> Result<(), Misfit> {
        self.counts.merge(&work.counts)?;
        self.totals.reports += 1;
        self.totals.counting_time += work.cpu_time;
        self.totals.credit(work);
        if to_check {
            self.checks.insert(work.lease, Check::of(work));
        }
        Ok(())
    }

    fn split(&mut self, unit: &Unit) -> Result<(), Misfit> {
        let (child, rest) = unit.split_at_child().ok_or(Misfit)?;
        require(self.queue.take(&[*unit]))?;
        self.queue.extend([child, rest]);
        Ok(())
    }

    fn grant(&mut self, id: LeaseId, holding: &Holding) -> Result<(), Misfit> {
        require(!self.leases.contains_key(&id) && !self.checks.contains_key(&id))?;
        require(match holding.checks {
            None => self.queue.take(&holding.units),
            Some(report) => self.check(report)?.lease(holding),
        })?;
        self.leases.insert(id, holding.clone());
        Ok(())
    }

    fn release(&mut self, id: LeaseId) -> Result<(), Misfit> {
        let holding = self.leases.remove(&id).ok_or(Misfit)?;
        match holding.checks {
            None => self.queue.extend(holding.units),
            Some(report) => self.check(report)?.take_back(&holding.units),
        }
        Ok(())
    }

    fn count(&mut self, work: &Work, leftover: &[Unit], to_check: bool) -> Result<(), Misfit> {
        require(self.leases.get(&work.lease).is_some_and(|holding| holding.checks.is_none()))?;
        self.enter(work, to_check)?;
        self.leases.remove(&work.lease);
        self.queue.extend(leftover.iter().copied());
        Ok(())
    }

    fn recount(&mut self, work: &Work, leftover: &[Unit]) -> Result<(), Misfit> {
        let report = self.leases.get(&work.lease).and_then(|holding| holding.checks);
        self.check(report.ok_or(Misfit)?)?.add(work, leftover)?;
        self.leases.remove(&work.lease);
        self.totals.credit(work);
        Ok(())
    }

    fn confirm(&mut self, report: ReportId) -> Result<(), Misfit> {
        self.totals.checked_time += self.checks.remove(&report).ok_or(Misfit)?.cpu_time;
        Ok(())
    }

    fn bar(
        &mut self,
        workers: &BTreeMap<WorkerId, String>,
        revoked: &Revoked,
    ) -> Result<(), Misfit> {
        self.counts = self.counts.without(&revoked.counts).ok_or(Misfit)?;
        self.checks.retain(|_, check| !workers.contains_key(&check.first.worker));
        self.barred.extend(workers.clone());
        self.queue.extend(revoked.region.iter().copied());
        self.suspect.extend(&revoked.suspect);
        let totals = &mut self.totals;
        totals.reports = totals.reports.saturating_sub(revoked.reports);
        totals.counting_time = totals.counting_time.saturating_sub(revoked.counting_time);
        totals.checked_time = totals.checked_time.saturating_sub(revoked.checked_time);
        Ok(())
    }

    fn check(&mut self, report: ReportId) -> Result<&mut Check, Misfit> {
        self.checks.get_mut(&report).ok_or(Misfit)
    }
}

impl Totals {
    fn credit(&mut self, work: &Work) {
        self.cpu_time += work.cpu_time;
        self.versions.insert(work.version.clone());
        self.kernels.insert(work.code.to_string());
    }
}

fn require(condition: bool) -> Result<(), Misfit> {
    condition.then_some(()).ok_or(Misfit)
}
