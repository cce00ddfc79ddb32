//! The life of a run in the process that owns it: open it, drive it until it is finished or asked
//! to stop, and give it up.
//!
//! [`OwnedRun::work_alone`] does that with one worker in this process, and [`OwnedRun::serve`] with
//! any number over the network.

mod network;

pub use network::{Advertised, Goodbye, Network};

use crate::driver::{Driver, Hub};
use crate::engine::{self, Engine, Options};
use crate::watch::monitor::Monitor;
use crate::watch::status::Status;
use crate::{security, service};
use seedcount_common::wide::{Algorithm, Job};
use seedcount_verify::Results;
use std::path::{Path, PathBuf};
use tokio::runtime::Handle;
use tracing::warn;

/// A run that this process has opened.
pub struct OwnedRun {
    engine: Engine,
    dir: Option<PathBuf>,
    /// Runs the sockets. The engine stays on the caller's thread.
    runtime: Handle,
}

/// How a run ended, short of an [`Error`].
pub enum Ending {
    /// The table is complete, and has passed the cheap checks.
    Finished(Box<Results>),
    /// It was asked to stop. If it has a directory, the work in hand is saved.
    Stopped,
}

/// Why a run cannot start or go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The ledger or the run directory has failed.
    #[error(transparent)]
    Engine(#[from] engine::Error),
    /// There are no credentials, or there is no join file.
    #[error(transparent)]
    Security(#[from] security::Error),
    /// Workers cannot be served.
    #[error(transparent)]
    Service(#[from] service::Error),
    /// The only worker has failed.
    #[error(transparent)]
    Worker(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Whether the user asked for something wrong, as opposed to something having failed.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Engine(error) => error.is_bad_input(),
            Self::Security(error) => error.is_bad_input(),
            Self::Service(_) | Self::Worker(_) => false,
        }
    }
}

impl OwnedRun {
    /// Starts a run, or resumes the one in `dir`.
    pub fn open(dir: Option<&Path>, options: Options, runtime: &Handle) -> Result<Self, Error> {
        // A finished run may be about to be repaired or checked again. Finding that out takes long
        // if it is large, and meanwhile the workers that were started with it must not go home.
        let says_finished =
            |dir: &&Path| security::read_join(dir).is_some_and(|join| join.finished);
        let reopened = dir.filter(|_| !options.alone).filter(says_finished);
        // A finished run may be read-only, and then there is nothing to wait for.
        let say_finished = |finished| reopened.map(|dir| security::set_finished(dir, finished));
        say_finished(false);
        let engine = Engine::open(dir, options).inspect_err(|_| _ = say_finished(true))?;
        let run = Self { engine, dir: dir.map(PathBuf::from), runtime: runtime.clone() };
        run.tell_late_workers();
        Ok(run)
    }

    /// What is counted.
    pub fn job(&self) -> Job {
        self.engine.job()
    }

    /// How it is counted.
    pub fn algorithm(&self) -> Algorithm {
        self.engine.algorithm()
    }

    /// Whether nothing is left to count or to check.
    pub fn is_finished(&self) -> bool {
        self.engine.is_finished()
    }

    /// Gives up a run that is not to be driven after all.
    pub fn abandon(self) -> Result<(), Error> {
        Ok(self.engine.close()?)
    }

    /// Drives the run with the one worker that `work` connects, until it is finished or `stop` is
    /// ready. Each new status goes to `show`.
    pub fn work_alone<E, Work>(
        mut self,
        work: impl FnOnce(Hub) -> Work,
        stop: impl Future<Output = ()> + Send + 'static,
        show: impl FnMut(Status) + Send + 'static,
    ) -> Result<Ending, Error>
    where
        E: std::error::Error + Send + Sync + 'static,
        Work: Future<Output = Result<(), E>> + Send + 'static,
    {
        if self.is_finished() {
            return self.close(Ok(()));
        }
        let driver = Driver::default();
        let (hub, worker) = (driver.hub(), self.runtime.spawn(work(driver.hub())));
        // No other worker will come, so the run ends with this one, even if it panics.
        let worker = self.runtime.spawn(async move {
            let worked = worker.await;
            hub.stop();
            worked.map_err(Box::from).and_then(|worked| worked.map_err(Box::from))
        });
        let driven = self.drive(driver, stop, show);
        let worked = self.runtime.block_on(worker).expect("waiting for a task does not panic");
        self.close(driven.and(worked.map_err(Error::Worker)))
    }

    fn drive(
        &mut self,
        driver: Driver,
        stop: impl Future<Output = ()> + Send + 'static,
        show: impl FnMut(Status) + Send + 'static,
    ) -> Result<(), Error> {
        let hub = driver.hub();
        self.runtime.spawn(async move {
            stop.await;
            hub.stop();
        });
        let mut monitor = Monitor::start(&self.engine, self.dir.as_deref(), show);
        let driven = driver.run(&mut self.engine, |engine| monitor.observe(engine));
        monitor.finish(&self.engine);
        Ok(driven?)
    }

    /// Gives up the directory, whatever the `outcome` of driving was.
    fn close(self, outcome: Result<(), Error>) -> Result<Ending, Error> {
        // After a failure the path may lead to another run.
        if outcome.is_ok() {
            self.tell_late_workers();
        }
        let results = self.is_finished().then(|| self.engine.results());
        let closed = self.engine.close();
        outcome?;
        closed?;
        Ok(results.transpose()?.map_or(Ending::Stopped, |results| Ending::Finished(results.into())))
    }

    fn tell_late_workers(&self) {
        let Some(dir) = &self.dir else { return };
        if let Err(error) = security::set_finished(dir, self.is_finished()) {
            let cause = std::error::Error::source(&error).map(ToString::to_string);
            warn!(cause, "late workers will not learn whether the run is finished: {error}");
        }
    }
}
