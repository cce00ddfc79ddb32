//! Acting on checks: confirming reports, settling disputes and barring workers.

use super::check::{Check, Verdict};
use super::record::ReportId;
use super::{Entry, Ledger, Presence, Record, Revoked};
use seedcount_proto::{ToWorker, WorkerId};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;
use tracing::{error, warn};

pub(super) const BARRED: &str = "this worker is barred from the run: it computed wrong counts";

/// The third computations that may decide nothing before the run fails.
const MOST_REFEREES: usize = 4;

/// The course of a dispute. It is not stored, so a resumed run tries afresh.
#[derive(Debug, Default)]
pub(super) struct Dispute {
    /// The referees who decided nothing, each with the workers that it held to be wrong.
    recused: BTreeMap<WorkerId, BTreeSet<WorkerId>>,
    /// When there last was a worker who could settle it.
    last_hope: Duration,
}

impl Ledger {
    pub fn has_convicted(&self) -> bool {
        !self.convicted.is_empty()
    }

    /// Bars the workers that were found wrong, and queues again all that only they vouched for.
    /// `history` must reach to the last record that was made.
    pub fn bar<E>(&mut self, history: impl Iterator<Item = Result<Entry, E>>) -> Result<(), E> {
        let was_barred = |worker: &WorkerId| self.book.barred.contains_key(worker);
        let is_barred =
            |worker: &WorkerId| was_barred(worker) || self.convicted.contains_key(worker);
        let mut revoked = Revoked::default();
        let mut adds_up = true;
        for entry in history {
            let entry = entry?;
            if entry.stands(was_barred) && !entry.stands(is_barred) {
                adds_up &= revoked.add(&entry).is_ok();
            }
        }
        let workers = std::mem::take(&mut self.convicted);
        let checks = self.book.checks.iter();
        let moot = checks.filter(|(_, check)| workers.contains_key(&check.first.worker));
        let moot: BTreeSet<_> = moot.map(|(&report, _)| Some(report)).collect();
        self.cancel_where(|it| workers.contains_key(&it.worker) || moot.contains(&it.checks));
        for (&worker, name) in &workers {
            let reports = revoked.reports;
            error!(
                ?name,
                reports, "BARRED a worker for wrong counts; its reports are computed again"
            );
            self.fleet.remove(worker);
            self.lapsed.remove(&worker);
            self.outgoing.push((worker, ToWorker::Dismiss(BARRED.into())));
        }
        if !adds_up || self.try_record(Record::Barred { workers, revoked }).is_err() {
            self.fail("the reports in the log do not add up to the table".into());
        }
        self.review_checks();
        Ok(())
    }

    pub(super) fn review_checks(&mut self) {
        self.waiting.clear();
        self.disputes.retain(|report, _| self.book.checks.contains_key(report));
        for report in self.book.checks.keys().copied().collect::<Vec<_>>() {
            self.review(Some(report));
        }
    }

    /// Moves a check on after any change to it.
    pub(super) fn review(&mut self, report: Option<ReportId>) {
        let Some((report, check)) = report.and_then(|it| Some((it, self.book.checks.get(&it)?)))
        else {
            return;
        };
        if check.queue.is_empty() {
            self.waiting.remove(&report);
        } else {
            self.waiting.insert(report);
        }
        if check.is_disputed() {
            let fresh = Dispute { last_hope: self.now, ..Dispute::default() };
            self.disputes.entry(report).or_insert(fresh);
        }
        match check.verdict() {
            None => {}
            Some(Verdict::Agreed) => {
                let by: Vec<_> = check.second.iter().map(|share| share.worker).collect();
                if by.contains(&check.first.worker) {
                    self.fleet.update(check.first.worker, |member| member.tried = false);
                }
                self.record(Record::Confirmed { report, by });
            }
            Some(Verdict::Disagreed) => {
                error!("DISAGREEMENT, to be settled by a third computation: {}", describe(check));
                self.call_referee(report);
            }
            Some(Verdict::Undecided) => self.recuse(report, BTreeSet::new()),
            Some(Verdict::Alleged(workers)) => {
                let seconded = self.disputes[&report].recused.values().any(|it| *it == workers);
                if seconded { self.convict(report, &workers) } else { self.recuse(report, workers) }
            }
            Some(Verdict::Wrong(workers)) => self.convict(report, &workers),
        }
    }

    /// A party to a dispute is its referee only if there is nobody else.
    pub(super) fn may_referee(&self, worker: WorkerId, report: ReportId) -> bool {
        let check = &self.book.checks[&report];
        match check.referee {
            Some(referee) => referee == worker,
            None => {
                !self.disputes[&report].recused.contains_key(&worker)
                    && (!check.involves(worker)
                        || self.candidates(report).all(|other| check.involves(other)))
            }
        }
    }

    /// Replaces referees that have gone, and fails the run if a dispute has none left to try.
    pub(super) fn watch_disputes(&mut self) {
        let patience =
            if self.settings.alone { Duration::ZERO } else { self.settings.silence_limit };
        for report in self.disputes.keys().copied().collect::<Vec<_>>() {
            let check = &self.book.checks[&report];
            let gone = check.referee.is_some_and(|referee| self.fleet.get(referee).is_none());
            if gone && check.verdict().is_none() {
                self.call_referee(report);
            }
            let hopeful = self.fleet.len() == 0 || self.candidates(report).next().is_some();
            let dispute = self.disputes.entry(report).or_default();
            if hopeful {
                dispute.last_hope = self.now;
            }
            let hopeless = !hopeful && dispute.last_hope + patience <= self.now;
            if hopeless || dispute.recused.len() >= MOST_REFEREES {
                let dispute = describe(&self.book.checks[&report]);
                return self.fail(format!(
                    "a disagreement could not be settled: {dispute}. Resume with other workers"
                ));
            }
        }
    }

    fn candidates(&self, report: ReportId) -> impl Iterator<Item = WorkerId> {
        let recused = &self.disputes[&report].recused;
        let staying = self.fleet.iter().filter(|(_, it)| it.presence != Presence::Leaving);
        staying.map(|(worker, _)| worker).filter(|worker| !recused.contains_key(worker))
    }

    fn recuse(&mut self, report: ReportId, alleged: BTreeSet<WorkerId>) {
        let check = &self.book.checks[&report];
        warn!("a third computation settled nothing: {}", describe(check));
        let dispute = self.disputes.entry(report).or_default();
        dispute.recused.extend(check.referee.map(|referee| (referee, alleged)));
        self.call_referee(report);
    }

    fn call_referee(&mut self, report: ReportId) {
        self.record(Record::Disputed { report });
        self.review(Some(report));
    }

    /// The check stays open until they are barred, so that a crash in between loses no verdict.
    fn convict(&mut self, report: ReportId, wrong: &BTreeSet<WorkerId>) {
        let check = &self.book.checks[&report];
        let at_large = |worker| wrong.contains(worker) && !self.book.barred.contains_key(worker);
        let guilty: Vec<_> = check.opinions().filter(|it| at_large(&it.worker)).collect();
        if guilty.is_empty() {
            let by = check.referee.into_iter().collect();
            self.disputes.remove(&report);
            self.record(Record::Confirmed { report, by });
        } else {
            self.convicted.extend(guilty.iter().map(|it| (it.worker, it.name.clone())));
        }
    }
}

fn describe(check: &Check) -> String {
    let mut parties = check.opinions().map(|it| format!("{:?} on {}", it.name, it.code));
    let first = parties.next().unwrap_or_default();
    let second = parties.collect::<Vec<_>>().join(" with ");
    let (ours, theirs) = (&check.first.counts, check.second_sum().unwrap_or_default());
    let mut cells = ours.iter().chain(theirs.iter()).map(|(cell, _)| cell);
    match cells.find(|&cell| ours.get(cell) != theirs.get(cell)) {
        Some(cell) => format!(
            "at g = {}, F = {}, m = {}, {first} counted {} and {second} counted {}",
            cell.genus,
            cell.frobenius,
            cell.multiplicity,
            ours.get(cell),
            theirs.get(cell)
        ),
        None => format!("{first} and {second} differ"),
    }
}
