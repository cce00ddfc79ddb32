//! Who counts what: a state machine with no I/O, clock or threads of its own.
//!
//! Messages and the time go in. Out come messages, and records for the log. The caller makes the
//! records durable and then says so, and only then are reports acknowledged.

mod book;
mod check;
mod dealing;
mod fleet;
mod history;
mod judging;
mod membership;
mod policy;
mod queue;
mod record;
mod reports;
#[cfg(test)]
pub(crate) mod simulation;
mod stealing;

pub(crate) use book::{Book, Misfit, Terms, Totals};
pub(crate) use check::{Check, Opinion};
pub(crate) use fleet::{Member, Presence};
pub(crate) use history::{Entry, Standing, entries};
pub(crate) use policy::{DEFAULT_SHARE, Settings};
pub(crate) use queue::Queue;
pub(crate) use record::{Holding, Record, Revoked, Work};

use fleet::{Fleet, Loan};
use judging::Dispute;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use record::ReportId;
use seedcount_proto::{LeaseId, ToCoordinator, ToWorker, WorkerId};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

pub(crate) struct Ledger {
    book: Book,
    settings: Settings,
    random: ChaCha8Rng,
    now: Duration,
    phase: Phase,

    fleet: Fleet,
    /// Workers that fell silent with their connection open.
    lapsed: BTreeMap<WorkerId, Member>,
    last_expiry: Duration,
    /// The steals that are under way, oldest first.
    steals: VecDeque<(Duration, LeaseId)>,

    /// The checks that have units in their queue.
    waiting: BTreeSet<ReportId>,
    disputes: BTreeMap<ReportId, Dispute>,
    /// Workers found wrong, to be barred once the log has been searched for their reports.
    convicted: BTreeMap<WorkerId, String>,

    records: Vec<Record>,
    outgoing: Vec<(WorkerId, ToWorker)>,
    unacknowledged: Vec<(WorkerId, LeaseId)>,
}

#[derive(Clone, Debug, PartialEq)]
enum Phase {
    Running,
    Stopping,
    Done,
    Failed(String),
}

impl Ledger {
    /// Carries on from a book, at time zero.
    pub fn new(book: Book, settings: Settings, seed: u64) -> Self {
        let mut ledger = Self {
            book,
            settings,
            random: ChaCha8Rng::seed_from_u64(seed),
            now: Duration::ZERO,
            phase: Phase::Running,
            fleet: Fleet::default(),
            lapsed: BTreeMap::new(),
            last_expiry: Duration::ZERO,
            steals: VecDeque::new(),
            waiting: BTreeSet::new(),
            disputes: BTreeMap::new(),
            convicted: BTreeMap::new(),
            records: Vec::new(),
            outgoing: Vec::new(),
            unacknowledged: Vec::new(),
        };
        ledger.await_holders();
        ledger.review_checks();
        ledger
    }

    /// Carries on from a book that was rebuilt after damage, and so has no leases.
    pub fn replace_book(&mut self, book: Book) {
        self.cancel_where(|_| true);
        self.records.clear();
        self.book = book;
        self.review_checks();
    }

    pub fn handle(&mut self, now: Duration, worker: WorkerId, message: ToCoordinator) {
        self.now = now;
        self.hear(worker);
        match message {
            ToCoordinator::Hello(hello) => self.greet(worker, hello),
            ToCoordinator::Report(report) => self.receive(worker, report),
            ToCoordinator::Leaving => self.let_leave(worker),
            ToCoordinator::Heartbeat => {}
        }
    }

    /// Expires leases, deals out work and steals for those left without.
    pub fn tick(&mut self, now: Duration) {
        self.now = now;
        if self.phase == Phase::Running {
            self.expire();
            self.watch_disputes();
        }
        if self.phase == Phase::Running {
            self.deal();
            self.steal();
        }
    }

    /// Grants nothing more, and recalls every lease.
    pub fn stop(&mut self) {
        if self.phase == Phase::Running {
            self.phase = Phase::Stopping;
        }
        for (_, lease, worker) in self.fleet.recallable().collect::<Vec<_>>() {
            self.recall(worker, lease);
        }
    }

    /// Tells the workers that the job is done.
    pub fn conclude(&mut self) {
        self.phase = Phase::Done;
        self.broadcast(&ToWorker::Done);
    }

    pub fn take_records(&mut self) -> Vec<Record> {
        std::mem::take(&mut self.records)
    }

    /// All the records taken so far are durable.
    pub fn acknowledge(&mut self) {
        let acks = self.unacknowledged.drain(..).map(|(worker, id)| (worker, ToWorker::Ack(id)));
        self.outgoing.extend(acks);
    }

    pub fn take_outgoing(&mut self) -> Vec<(WorkerId, ToWorker)> {
        std::mem::take(&mut self.outgoing)
    }

    pub fn book(&self) -> &Book {
        &self.book
    }

    pub fn members(&self) -> impl Iterator<Item = (WorkerId, &Member)> {
        self.fleet.iter().chain(self.lapsed.iter().map(|(&worker, member)| (worker, member)))
    }

    pub fn is_done(&self) -> bool {
        self.phase == Phase::Done
    }

    /// Whether no connected worker holds a lease.
    pub fn is_drained(&self) -> bool {
        let mut members = self.fleet.iter();
        members.all(|(_, member)| member.presence == Presence::Away || member.leases.is_empty())
    }

    /// Why the run cannot go on, if it cannot.
    pub fn failure(&self) -> Option<&str> {
        match &self.phase {
            Phase::Failed(reason) => Some(reason),
            _ => None,
        }
    }

    fn fail(&mut self, reason: String) {
        self.broadcast(&ToWorker::Dismiss(format!("the run failed: {reason}")));
        self.phase = Phase::Failed(reason);
    }

    fn broadcast(&mut self, message: &ToWorker) {
        let all: Vec<_> = self.members().map(|(worker, _)| (worker, message.clone())).collect();
        self.outgoing.extend(all);
    }

    fn try_record(&mut self, record: Record) -> Result<(), Misfit> {
        self.book.apply(&record)?;
        self.records.push(record);
        Ok(())
    }

    fn record(&mut self, record: Record) {
        self.try_record(record).expect("the ledger made the record from this very book");
    }

    /// Enters a lease in the book, if its units are in the queue that it names.
    fn lend(&mut self, id: LeaseId, holding: Holding) -> Result<(), Misfit> {
        let (worker, checks) = (holding.worker, holding.checks);
        self.try_record(Record::Granted { id, holding })?;
        let loan = Loan { granted: self.now, recalled: None };
        self.fleet.update(worker, |member| _ = member.leases.insert(id, loan));
        self.review(checks);
        Ok(())
    }

    /// Ends a lease and puts its units back.
    fn release(&mut self, id: LeaseId) {
        let Holding { worker, checks, .. } = self.book.leases[&id];
        self.record(Record::Released { id });
        self.fleet.update(worker, |member| _ = member.leases.remove(&id));
        self.review(checks);
    }

    /// Releases a lease that its holder may still be working on.
    fn cancel(&mut self, id: LeaseId) {
        self.outgoing.push((self.book.leases[&id].worker, ToWorker::Cancel(id)));
        self.release(id);
    }

    fn cancel_where(&mut self, unwanted: impl Fn(&Holding) -> bool) {
        let leases = self.book.leases.iter().filter(|(_, holding)| unwanted(holding));
        for id in leases.map(|(&id, _)| id).collect::<Vec<_>>() {
            self.cancel(id);
        }
    }

    fn recall(&mut self, worker: WorkerId, id: LeaseId) {
        let now = self.now;
        self.fleet.update(worker, |member| {
            member.leases.entry(id).and_modify(|loan| loan.recalled = Some(now));
        });
        self.outgoing.push((worker, ToWorker::Recall(id)));
    }
}
