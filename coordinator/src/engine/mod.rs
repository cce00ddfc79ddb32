//! The ledger and its run directory behind one synchronous interface.
//!
//! A driver repeats: [`handle`](Engine::handle) each message that has come, [`tick`](Engine::tick),
//! send what is [outgoing](Engine::take_outgoing), [`commit`](Engine::commit), and send again.
//! Leases so leave at once, and a whole batch of reports is acknowledged after one write.

mod clock;
mod error;
mod options;
mod snapshot;
#[cfg(test)]
mod tests;

pub use error::Error;
pub use options::Options;
pub use snapshot::{Snapshot, WorkerStatus};

use crate::ledger::{Book, Ledger, Record, Terms};
use crate::store::{self, Run, Store};
use crate::verify::{Audit, Results};
use clock::Clock;
use seedcount_common::wide::{Algorithm, Counts, Job, Unit};
use seedcount_proto::{RunId, ToCoordinator, ToWorker, WorkerId};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};
use tracing::info;

/// The longest that a driver should wait between two calls of [`Engine::tick`].
pub const TICK: Duration = Duration::from_millis(50);

/// A run in progress.
pub struct Engine {
    ledger: Ledger,
    keeping: Keeping,
    clock: Clock,
    alone: bool,
    last_checkpoint: Option<SystemTime>,
    /// Why a commit failed. The files may then be behind the book, so nothing more is written.
    halted: Option<String>,
}

/// Where the reports go.
enum Keeping {
    /// There is no directory, so they are audited as they come and then forgotten.
    Nowhere(Audit),
    Store(Store),
    /// The run was finished already. It needs no owner, and may be read-only.
    Finished(Box<Run>),
}

impl Engine {
    /// Starts a run, or resumes the one in `dir`.
    pub fn open(dir: Option<&Path>, options: Options) -> Result<Self, Error> {
        Self::open_seeded(dir, options, rand::random())
    }

    fn open_seeded(dir: Option<&Path>, options: Options, seed: u64) -> Result<Self, Error> {
        let terms = options.terms(dir)?;
        let (keeping, book) = match dir {
            None => (Keeping::Nowhere(Audit::new(terms.job)), Book::new(terms)),
            Some(dir) => Keeping::open(dir, terms)?,
        };
        let mut engine = Self {
            ledger: Ledger::new(book, options.settings(), seed),
            keeping,
            clock: Clock::new(options.silence_limit / 4),
            alone: options.alone,
            last_checkpoint: dir.map(|_| SystemTime::now()),
            halted: None,
        };
        engine.commit()?;
        Ok(engine)
    }

    /// Takes a worker's message. It does no I/O.
    pub fn handle(&mut self, now: Instant, worker: WorkerId, message: ToCoordinator) {
        self.ledger.handle(self.clock.advance(now), worker, message);
    }

    /// A worker's current connection has closed.
    pub fn disconnected(&mut self, now: Instant, worker: WorkerId) {
        self.ledger.disconnected(self.clock.advance(now), worker);
    }

    /// Expires leases, deals out work, and steals for workers that have none.
    pub fn tick(&mut self, now: Instant) {
        self.ledger.tick(self.clock.advance(now));
    }

    /// The messages to send, in order.
    pub fn take_outgoing(&mut self) -> Vec<(WorkerId, ToWorker)> {
        self.ledger.take_outgoing()
    }

    /// Makes all that has happened durable, and acknowledges it. After an error the run is over.
    pub fn commit(&mut self) -> Result<(), Error> {
        if let Some(reason) = &self.halted {
            return Err(Error::Failed(reason.clone()));
        }
        self.settle().inspect_err(|error| self.halted = Some(error.to_string()))
    }

    /// Grants nothing more, and recalls every lease.
    pub fn stop(&mut self) {
        self.ledger.stop();
    }

    /// Whether no connected worker holds a lease.
    pub fn is_drained(&self) -> bool {
        self.ledger.is_drained()
    }

    /// Whether the table is complete and durable.
    pub fn is_finished(&self) -> bool {
        self.ledger.is_done()
    }

    /// What is counted.
    pub fn job(&self) -> Job {
        self.ledger.book().terms.job
    }

    /// How it is counted.
    pub fn algorithm(&self) -> Algorithm {
        self.ledger.book().terms.algorithm
    }

    /// What tells this run from others of the same job.
    pub fn run_id(&self) -> RunId {
        self.ledger.book().terms.run
    }

    /// The table so far.
    pub fn counts(&self) -> &Counts {
        &self.ledger.book().counts
    }

    /// The units that are not yet counted, queued or leased.
    pub fn pending(&self) -> impl Iterator<Item = &Unit> {
        self.ledger.book().pending()
    }

    /// The units that are counted and await their check.
    pub fn under_check(&self) -> impl Iterator<Item = &Unit> {
        self.ledger.book().under_check()
    }

    /// The finished table, if it passes the cheap checks.
    pub fn results(&self) -> Result<Results, Error> {
        if !self.is_finished() {
            return Err(Error::Failed("it is not finished".into()));
        }
        match &self.keeping {
            Keeping::Nowhere(_) => {} // audited as it finished
            Keeping::Store(store) => self.audit(&Run::read(store.dir())?)?,
            Keeping::Finished(run) => self.audit(run)?,
        }
        Ok(store::results_of(self.ledger.book()))
    }

    /// Commits, unless a commit has failed, and gives up the directory.
    pub fn close(mut self) -> Result<(), Error> {
        if self.halted.is_some() { Ok(()) } else { self.commit() }
    }

    fn audit(&self, run: &Run) -> Result<(), Error> {
        Ok(Audit::of(run.job(), run.reports())?.check(self.algorithm(), self.counts())?)
    }

    fn settle(&mut self) -> Result<(), Error> {
        self.save()?;
        while self.ledger.has_convicted() {
            self.bar()?;
        }
        self.ledger.acknowledge();
        if let Some(reason) = self.ledger.failure() {
            return Err(Error::Failed(reason.into()));
        }
        if self.ledger.book().is_finished() && !self.is_finished() {
            self.finish()?;
        }
        Ok(())
    }

    fn save(&mut self) -> Result<(), Error> {
        let records = self.ledger.take_records();
        match &mut self.keeping {
            Keeping::Store(store) if !records.is_empty() => {
                store.append(&records, self.ledger.book())?;
                self.last_checkpoint = Some(SystemTime::now());
            }
            Keeping::Nowhere(audit) => {
                for record in &records {
                    if let Record::Counted { work, .. } = record {
                        audit.add(&work.region, &work.counts);
                    }
                }
            }
            Keeping::Store(_) | Keeping::Finished(_) => {}
        }
        Ok(())
    }

    fn bar(&mut self) -> Result<(), Error> {
        const UNSOUND: &str =
            "this machine computed wrong counts, so nothing that it alone counted can be trusted";
        let Keeping::Store(store) = &mut self.keeping else {
            return Err(Error::Failed(format!("{UNSOUND}. Run `seedcount selftest`")));
        };
        let workers = self.ledger.members().count();
        if let Err(damage) = self.ledger.bar(store.history()) {
            self.ledger.replace_book(store.repair(damage)?);
            self.ledger.bar(store.history())?;
        }
        self.save()?;
        // The wrong one may instead be a process that worked on the run before this one.
        if self.alone && self.ledger.members().count() < workers {
            return Err(Error::Failed(format!("{UNSOUND}. Resume the run on another machine")));
        }
        Ok(())
    }

    /// A run is finished only with a sound history, or nobody could verify it.
    fn finish(&mut self) -> Result<(), Error> {
        let Book { terms, counts, .. } = self.ledger.book();
        match &mut self.keeping {
            Keeping::Nowhere(audit) => {
                std::mem::replace(audit, Audit::new(terms.job)).check(terms.algorithm, counts)?;
            }
            Keeping::Store(store) => match store.check_history() {
                Ok(()) => store.snapshot(self.ledger.book())?,
                Err(damage) => self.ledger.replace_book(store.repair(damage)?),
            },
            Keeping::Finished(_) => {}
        }
        if self.ledger.book().is_finished() {
            self.ledger.conclude();
        }
        Ok(())
    }
}

impl Keeping {
    fn open(dir: &Path, terms: Terms) -> Result<(Self, Book), store::Error> {
        if let Ok(run) = Run::read(dir)
            && run.is_finished()
            && run.is_sound()
        {
            let book = run.book().clone();
            return Ok((Self::Finished(Box::new(run)), book));
        }
        let (store, book) = Store::open(dir, terms)?;
        if book.totals.reports > 0 {
            info!(reports = book.totals.reports, "resuming the run in {dir:?}");
        }
        Ok((Self::Store(store), book))
    }
}
