//! Taking in a report: at most once, and only if it fits its lease.

use super::{Ledger, Record, Work};
use seedcount_common::wide::{Cell, FrobeniusRange, Unit};
use seedcount_proto::{Report, WorkerId};
use std::collections::BTreeMap;
use std::time::Duration;
use tracing::{debug, warn};

/// A worker is barred when this many of its reports have been refused.
const MOST_REFUSALS: u32 = 3;
/// No lease takes a thousand years, and sums of such times cannot overflow.
const MOST_CPU_TIME: Duration = Duration::from_secs(1 << 35);

#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("it names other units than its lease")]
    OtherUnits,
    #[error("its leftover units overlap or lie outside its lease")]
    StrayLeftover,
    #[error(
        "its region has no semigroup with g = {}, F = {} and m = {}",
        .0.genus, .0.frobenius, .0.multiplicity
    )]
    ImpossibleCell(Cell),
    #[error("its counts or its CPU time are too large to be true")]
    TooLarge,
}

impl Ledger {
    pub(super) fn receive(&mut self, worker: WorkerId, report: Report) {
        let id = report.lease;
        self.unacknowledged.push((worker, id));
        if !self.fleet.get(worker).is_some_and(|member| member.leases.contains_key(&id)) {
            return debug!(%worker, ?id, "ignored a report on a lease that has ended");
        }
        if let Err(refusal) = self.accept(worker, report) {
            self.release(id);
            self.fleet.update(worker, |member| member.refusals += 1);
            let Some(member) = self.fleet.get(worker) else { return };
            warn!(name = ?member.name, "refused a report: {refusal}");
            if member.refusals >= MOST_REFUSALS {
                self.convicted.insert(worker, member.name.clone());
            }
        }
    }

    fn accept(&mut self, worker: WorkerId, report: Report) -> Result<(), Refusal> {
        let region = self.validate(&report)?;
        let Report { lease, leftover, counts, cpu_time, version, code, .. } = report;
        if region.is_empty() {
            self.release(lease);
            return Ok(());
        }
        let name = self.fleet.get(worker).map(|member| member.name.clone()).unwrap_or_default();
        // Shares of the work are shares of CPU time, so no report may weigh nothing.
        let cpu_time = cpu_time.max(Duration::from_nanos(1));
        let work = Work { lease, worker, name, version, code, cpu_time, region, counts };
        let checks = self.book.leases[&lease].checks;
        let record = match checks {
            None => Record::Counted { to_check: self.picks_for_check(&work), work, leftover },
            Some(_) => Record::Recounted { work, leftover },
        };
        self.try_record(record).map_err(|_| Refusal::TooLarge)?;
        self.fleet.update(worker, |member| {
            member.leases.remove(&lease);
            member.reports += 1;
            member.last_report = self.now;
            member.cpu_time += cpu_time;
        });
        self.review(checks.or(Some(lease)));
        Ok(())
    }

    /// The region that a sound report covers.
    fn validate(&self, report: &Report) -> Result<Vec<Unit>, Refusal> {
        if report.units != self.book.leases[&report.lease].units {
            return Err(Refusal::OtherUnits);
        }
        if report.cpu_time > MOST_CPU_TIME {
            return Err(Refusal::TooLarge);
        }
        let region = report.region().map_err(|_| Refusal::StrayLeftover)?;
        let reach = Reach::of(&region, self.book.terms.job.max_genus());
        match report.counts.iter().find(|&(cell, _)| !reach.holds(cell)) {
            Some((cell, _)) => Err(Refusal::ImpossibleCell(cell)),
            None => Ok(region),
        }
    }
}

/// A bound on the cells in which a region can have semigroups.
struct Reach {
    max_genus: u32,
    /// For the least and greatest multiplicity and a range of F, the least genus.
    least_genus: BTreeMap<(u32, u32, FrobeniusRange), u32>,
}

impl Reach {
    fn of(region: &[Unit], max_genus: u32) -> Self {
        let mut least_genus = BTreeMap::new();
        for unit in region {
            let (genus, least) = (unit.node().genus(), unit.node().multiplicity());
            let greatest = if unit.prefix_end() > least { least } else { u32::MAX };
            let known = least_genus.entry((least, greatest, unit.range())).or_insert(genus);
            *known = genus.min(*known);
        }
        Self { max_genus, least_genus }
    }

    fn holds(&self, Cell { genus, frobenius, multiplicity }: Cell) -> bool {
        genus <= self.max_genus
            && (genus..2 * genus).contains(&frobenius)
            && multiplicity <= genus + 1
            && self.least_genus.iter().any(|(&(least, greatest, range), &least_genus)| {
                (least..=greatest).contains(&multiplicity)
                    && range.contains(frobenius)
                    && least_genus <= genus
            })
    }
}
