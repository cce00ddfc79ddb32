//! The real ledger over a disk that can lose what was not synced, watched by the invariants.

use crate::ledger::{Book, Ledger, Record, Settings, Terms, entries};
use seedcount_common::wide::{Counts, Tiling};
use seedcount_proto::{ToWorker, WorkerId};
use std::convert::Infallible;
use std::time::Duration;

/// A mistake that a ledger or its driver could make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    DropsALeftover,
    CountsAReportTwice,
    RequeuesALeaseAndKeepsIt,
    AcknowledgesBeforeSyncing,
    BarsWithoutRevoking,
    LogsNoRelease,
}

/// The invariant that broke.
pub(super) type Broken = String;

const SETTINGS: Settings =
    Settings { alone: false, time_box: None, silence_limit: Duration::from_secs(45) };

pub(super) struct Coordinator {
    pub ledger: Ledger,
    pub log: Vec<Record>,
    pub started: Duration,
    fault: Option<Fault>,
    synced: usize,
    /// A book, and how much of the log it has in it.
    snapshot: (Book, usize),
    /// The regions and the sum of the reports that stand, worked out from the log alone.
    standing: (Tiling, Counts),
}

impl Coordinator {
    pub fn new(terms: Terms, seed: u64, fault: Option<Fault>) -> Self {
        let book = Book::new(terms);
        let (ledger, standing) = (Ledger::new(book.clone(), SETTINGS, seed), standing(&book, &[]));
        let (log, started) = (Vec::new(), Duration::ZERO);
        Self { ledger, log, started, fault, synced: 0, snapshot: (book, 0), standing }
    }

    /// Does something to the ledger, and checks the invariants if that changed the book.
    pub fn event(&mut self, event: impl FnOnce(&mut Ledger)) -> Result<(), Broken> {
        event(&mut self.ledger);
        let records = self.ledger.take_records();
        // A change with no record would show when the log is next replayed.
        if records.is_empty() {
            return Ok(());
        }
        for record in records {
            self.plant(&record);
            self.observe(record)?;
        }
        self.check()
    }

    pub fn commit(&mut self) -> Result<(), Broken> {
        while self.ledger.has_convicted() {
            let known = if self.fault == Some(Fault::BarsWithoutRevoking) { 0 } else { usize::MAX };
            let history = self.log.clone().into_iter().take(known).map(Ok::<_, Infallible>);
            self.event(|ledger| ledger.bar(entries(history)).unwrap())?;
        }
        self.synced = self.log.len();
        self.ledger.acknowledge();
        if self.ledger.book.is_finished() {
            self.ledger.conclude();
        }
        Ok(())
    }

    pub fn take_snapshot(&mut self) -> Result<(), Broken> {
        self.commit()?;
        let book = self.replayed()?;
        if book != self.ledger.book {
            return Err("the log does not replay to the book".into());
        }
        self.snapshot = (book, self.log.len());
        Ok(())
    }

    /// Restarts from the disk, on which `lucky` records that were not synced have survived.
    pub fn crash(&mut self, now: Duration, lucky: usize, seed: u64) -> Result<(), Broken> {
        self.log.truncate(self.synced + lucky);
        self.synced = self.log.len();
        self.ledger = Ledger::new(self.replayed()?, SETTINGS, seed);
        self.standing = standing(&self.ledger.book, &self.log);
        self.started = now;
        self.event(|_| {}).and_then(|()| self.check())
    }

    pub fn take_outgoing(&mut self) -> Result<Vec<(WorkerId, ToWorker)>, Broken> {
        if self.fault == Some(Fault::AcknowledgesBeforeSyncing) {
            self.ledger.acknowledge();
        }
        let outgoing = self.ledger.take_outgoing();
        for record in &self.log[self.synced..] {
            if let Record::Counted { work, .. } | Record::Recounted { work, .. } = record
                && outgoing.contains(&(work.worker, ToWorker::Ack(work.lease)))
            {
                return Err("a report was acknowledged before it was durable".into());
            }
        }
        Ok(outgoing)
    }

    fn replayed(&self) -> Result<Book, Broken> {
        let mut book = self.snapshot.0.clone();
        for record in &self.log[self.snapshot.1..] {
            book.apply(record).map_err(|_| "the log does not replay to the book")?;
        }
        Ok(book)
    }

    fn observe(&mut self, record: Record) -> Result<(), Broken> {
        match &record {
            Record::Counted { work, .. } => {
                let (tiling, sum) = &mut self.standing;
                work.region.iter().try_for_each(|unit| tiling.add(unit)).map_err(broken)?;
                sum.merge(&work.counts).map_err(broken)?;
            }
            Record::Barred { .. } => self.standing = standing(&self.ledger.book, &self.log),
            Record::Released { .. } if self.fault == Some(Fault::LogsNoRelease) => return Ok(()),
            _ => {}
        }
        self.log.push(record);
        Ok(())
    }

    fn check(&self) -> Result<(), Broken> {
        let (book, mut tiling) = (&self.ledger.book, self.standing.0.clone());
        book.pending().try_for_each(|unit| tiling.add(unit)).map_err(broken)?;
        tiling.finish().map_err(broken)?;
        if book.counts != self.standing.1 {
            return Err("the table is not the sum of the reports that stand".into());
        }
        Ok(())
    }

    fn plant(&mut self, record: &Record) {
        let book = &mut self.ledger.book;
        match (self.fault, record) {
            (Some(Fault::DropsALeftover), Record::Counted { leftover, .. }) => {
                book.queue.take(&leftover[..leftover.len().min(1)]);
            }
            (Some(Fault::CountsAReportTwice), Record::Counted { work, .. }) => {
                book.counts.merge(&work.counts).unwrap();
            }
            (Some(Fault::RequeuesALeaseAndKeepsIt), Record::Released { .. }) => {
                let kept = book.leases.values().find(|holding| holding.checks.is_none());
                book.queue.extend(kept.iter().flat_map(|holding| holding.units.clone()));
            }
            _ => {}
        }
    }
}

fn standing(book: &Book, log: &[Record]) -> (Tiling, Counts) {
    let job = book.terms.job;
    let (mut tiling, mut sum) = (job.tiling().unwrap(), job.counts_apart());
    for entry in entries(log.iter().cloned().map(Ok::<_, Infallible>)).map(Result::unwrap) {
        if entry.stands(|worker| book.barred.contains_key(worker)) {
            entry.work.region.iter().for_each(|unit| tiling.add(unit).unwrap());
            sum.merge(&entry.work.counts).unwrap();
        }
    }
    (tiling, sum)
}

fn broken(invariant: impl ToString) -> Broken {
    invariant.to_string()
}
