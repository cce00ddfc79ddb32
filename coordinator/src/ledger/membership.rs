//! Workers joining, coming back, leaving and falling silent.

use super::fleet::{Loan, Member, Presence};
use super::judging::BARRED;
use super::{Holding, Ledger, Phase};
use seedcount_proto::{Hello, Lease, LeaseId, ToWorker, Welcome, WorkerId};
use std::time::Duration;
use tracing::{info, warn};

impl Ledger {
    pub fn disconnected(&mut self, now: Duration, worker: WorkerId) {
        self.now = now;
        self.fleet.hear(worker, now);
        self.lapsed.remove(&worker);
        let Some(member) = self.fleet.get(worker) else { return };
        if !self.settings.alone && self.phase == Phase::Running {
            info!(name = ?member.name, leases = member.leases.len(), "a worker left");
        }
        if member.presence == Presence::Leaving {
            self.cancel_all_of(worker);
        }
        self.fleet.update(worker, |member| member.presence = Presence::Away);
    }

    /// Keeps the leases of an earlier coordinator for their holders, who may still be counting.
    pub(super) fn await_holders(&mut self) {
        for (&id, holding) in &self.book.leases {
            let mut member = self.fleet.remove(holding.worker).unwrap_or_default();
            member.leases.insert(id, Loan { granted: self.now, recalled: None });
            self.fleet.insert(holding.worker, member);
        }
        if self.settings.alone {
            self.cancel_where(|_| true);
            self.outgoing.clear();
        }
    }

    pub(super) fn hear(&mut self, worker: WorkerId) {
        if let Some(member) = self.lapsed.remove(&worker) {
            info!(name = ?member.name, "a silent worker is back");
            self.fleet.insert(worker, member);
        }
        self.fleet.hear(worker, self.now);
    }

    pub(super) fn greet(&mut self, worker: WorkerId, hello: Hello) {
        let run = self.book.terms.run;
        let welcome = Welcome { run, heartbeat: self.settings.silence_limit / 5 };
        self.outgoing.push((worker, ToWorker::Welcome(welcome)));
        if let Some(farewell) = self.farewell(worker) {
            return self.outgoing.push((worker, farewell));
        }
        let Hello { name, version, threads, path, leases: mut holding, .. } = hello;
        if !self.settings.alone {
            info!(?name, threads, %path, ?version, "a worker joined");
        }
        let (presence, now) = (Presence::Working, self.now);
        let known =
            self.fleet.remove(worker).unwrap_or(Member { joined: now, ..Member::default() });
        let member = Member { name, version, threads, path, presence, last_heard: now, ..known };
        self.fleet.insert(worker, member);
        if hello.run != Some(run) {
            holding.clear();
        }
        self.reconcile(worker, holding);
        if self.phase == Phase::Stopping {
            self.stop();
        }
    }

    pub(super) fn let_leave(&mut self, worker: WorkerId) {
        self.fleet.update(worker, |member| member.presence = Presence::Leaving);
    }

    /// Takes the leases from workers that are silent, and those that a recall did not bring in.
    pub(super) fn expire(&mut self) {
        let limit = self.settings.silence_limit;
        if self.settings.alone || self.now < self.last_expiry + limit / 20 {
            return;
        }
        self.last_expiry = self.now;
        let Some(long_ago) = self.now.checked_sub(limit) else { return };
        let silent = self.fleet.iter().filter(|(_, member)| member.last_heard <= long_ago);
        for worker in silent.map(|(worker, _)| worker).collect::<Vec<_>>() {
            self.give_up_on(worker);
        }
        let loans = self.fleet.iter().flat_map(|(_, member)| &member.leases);
        let overdue = loans.filter(|(_, loan)| loan.recalled.is_some_and(|at| at <= long_ago));
        for id in overdue.map(|(&id, _)| id).collect::<Vec<_>>() {
            self.cancel(id);
        }
    }

    pub(super) fn give_up_on(&mut self, worker: WorkerId) {
        if let Some(member) = self.fleet.get(worker) {
            let (name, leases) = (&member.name, member.leases.len());
            warn!(?name, id = %worker, leases, "a worker is silent; its leases go to others");
        }
        self.cancel_all_of(worker);
        self.lapsed.extend(self.fleet.remove(worker).map(|member| (worker, member)));
    }

    fn cancel_all_of(&mut self, worker: WorkerId) {
        for id in self.leases_of(worker) {
            self.cancel(id);
        }
    }

    fn leases_of(&self, worker: WorkerId) -> Vec<LeaseId> {
        self.fleet.get(worker).iter().flat_map(|member| member.leases.keys().copied()).collect()
    }

    fn farewell(&self, worker: WorkerId) -> Option<ToWorker> {
        match &self.phase {
            _ if self.book.barred.contains_key(&worker) => Some(ToWorker::Dismiss(BARRED.into())),
            Phase::Done => Some(ToWorker::Done),
            Phase::Failed(reason) => Some(ToWorker::Dismiss(format!("the run failed: {reason}"))),
            Phase::Running | Phase::Stopping => None,
        }
    }

    /// Brings the book and a worker to agree on what it holds: messages either way may be lost.
    fn reconcile(&mut self, worker: WorkerId, holding: Vec<Lease>) {
        let booked = self.leases_of(worker);
        for &id in booked.iter().filter(|&&id| holding.iter().all(|lease| lease.id != id)) {
            self.release(id);
        }
        self.fleet.update(worker, |member| {
            member.leases.values_mut().for_each(|loan| loan.recalled = None);
        });
        for lease in holding.into_iter().filter(|lease| !booked.contains(&lease.id)) {
            // A lease that ran out is good again if nobody else has been given its units.
            let fits =
                lease.unlike.is_empty() && lease.max_genus == self.book.terms.job.max_genus();
            let holding = Holding { worker, checks: None, units: lease.units };
            if !fits || self.lend(lease.id, holding).is_err() {
                self.outgoing.push((worker, ToWorker::Cancel(lease.id)));
            }
        }
    }
}
