//! The worker's half of the conversation, over any transport.

#[cfg(test)]
mod tests;

use crate::Error;
use crate::known_answers::{self, Trial};
use crate::pool::Pool;
use seedcount_common::model::{Algorithm, Question};
use seedcount_kernels::model::{Kernel, VectorPath};
use seedcount_proto::{Abilities, Code, Hello, Lease, LeaseId, Machine, Report, RunId};
use seedcount_proto::{ToCoordinator, ToWorker, VERSION, WorkerId};
use std::collections::BTreeMap;
use std::pin::pin;
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::time::{MissedTickBehavior, interval, timeout};
use tokio_stream::{Stream, StreamExt};
use tracing::debug;

/// A coordinator that takes longer than this to answer a greeting is taken for frozen.
const WELCOME_LIMIT: Duration = Duration::from_secs(60);

/// How long a leaving worker waits to hear that its reports are safe.
const FAREWELL_LIMIT: Duration = Duration::from_millis(1500);

/// What a worker is made of.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The name in the coordinator's log, status and reports.
    pub name: String,
    /// The computer that it runs on.
    pub machine: Machine,
    /// The number of counting threads.
    pub threads: usize,
    /// A path that this CPU can run.
    pub path: VectorPath,
}

/// How a conversation ended, short of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The job is done.
    Done,
    /// The worker was told to stop.
    Stopped {
        /// The leases whose reports the coordinator has not acknowledged.
        unsaved: usize,
    },
    /// The connection broke. The threads count on.
    Lost,
    /// The greeting got no answer.
    Unanswered,
}

/// A pool of threads and the leases that it holds. It outlives its connections.
pub struct Worker {
    id: WorkerId,
    settings: Settings,
    pool: Pool,
    reports: Reports,
    run: Option<RunId>,
    held: BTreeMap<LeaseId, Held>,
    /// The kernel whose known-answer test the caller waits for.
    on_trial: Option<Kernel>,
}

type Reports = mpsc::UnboundedReceiver<Result<Report, Error>>;

/// A lease, from its grant until its report is acknowledged.
struct Held {
    lease: Lease,
    report: Option<Report>,
}

impl Worker {
    /// Starts the threads.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        let (pool, reports) = start_pool(settings.threads)?;
        let (id, held) = (WorkerId(rand::random()), BTreeMap::new());
        Ok(Self { id, settings, pool, reports, run: None, held, on_trial: None })
    }

    /// Runs the known-answer test now. Otherwise each kernel takes it before its first lease.
    pub fn test(&mut self, algorithm: Algorithm) -> Result<(), Error> {
        self.kernel_for(algorithm, &Question::plain(0, None), &[]).map(drop)
    }

    /// Runs a kernel's known-answer test beside its first leases, and not before them. So nothing that the
    /// worker reports may be kept or shown until the trial has passed.
    pub fn test_meanwhile(
        &mut self,
        kernel: Kernel,
        on_failure: impl FnOnce() + Send + 'static,
    ) -> Result<Trial, Error> {
        let kernel = kernel.on(self.settings.path)?;
        self.on_trial = Some(kernel.clone());
        Trial::start(move || known_answers::test(&kernel), on_failure)
    }

    /// The greeting that must open each conversation.
    pub fn hello(&self) -> Hello {
        Hello {
            worker: self.id,
            name: self.settings.name.clone(),
            version: VERSION.into(),
            threads: self.settings.threads as u32,
            path: self.settings.path.to_string(),
            run: self.run,
            leases: self.held.values().map(|held| held.lease.clone()).collect(),
            machine: Some(self.settings.machine.clone()),
            abilities: Abilities::current(),
        }
    }

    /// Works for a coordinator that has been greeted, until `incoming` ends. Once `stop` is ready,
    /// it hands in all that it holds.
    pub async fn converse(
        &mut self,
        send: impl Fn(ToCoordinator),
        incoming: impl Stream<Item = ToWorker>,
        stop: impl Future<Output = ()>,
    ) -> Result<Ending, Error> {
        let (mut incoming, mut stop) = (pin!(incoming), pin!(stop));
        let welcome = tokio::select! {
            first = timeout(WELCOME_LIMIT, incoming.next()) => match first.ok().flatten() {
                Some(ToWorker::Welcome(welcome)) => welcome,
                Some(ToWorker::Done) => return Ok(Ending::Done),
                Some(ToWorker::Dismiss(reason)) => return Err(Error::Dismissed(reason)),
                Some(_) | None => return Ok(Ending::Unanswered),
            },
            () = &mut stop => return Ok(self.stopped()),
        };
        self.resume(welcome.run, &send)?;
        let mut heartbeats = interval(welcome.heartbeat);
        heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let ending = tokio::select! {
                message = incoming.next() => match message {
                    Some(message) => self.obey(message)?,
                    None => Some(Ending::Lost),
                },
                Some(report) = self.reports.recv() => {
                    self.hand_in(report?, &send);
                    None
                }
                _ = heartbeats.tick() => {
                    send(ToCoordinator::Heartbeat);
                    None
                }
                () = &mut stop => {
                    let farewell = timeout(FAREWELL_LIMIT, self.leave(&send, &mut incoming)).await;
                    Some(farewell.unwrap_or(Ok(None))?.unwrap_or_else(|| self.stopped()))
                }
            };
            if let Some(ending) = ending {
                self.pool.ignore_time_boxes(true);
                return Ok(ending);
            }
        }
    }

    pub(crate) fn stopped(&self) -> Ending {
        Ending::Stopped { unsaved: self.held.len() }
    }

    /// Sends again the reports that an earlier connection may have lost.
    fn resume(&mut self, run: RunId, send: &impl Fn(ToCoordinator)) -> Result<(), Error> {
        if self.run.replace(run).is_some_and(|earlier| earlier != run) {
            // Lease ids repeat between runs, so no report of the old pool may reach this one.
            (self.pool, self.reports) = start_pool(self.settings.threads)?;
            self.held.clear();
        }
        let unacknowledged = self.held.values().filter_map(|held| held.report.clone());
        unacknowledged.for_each(|report| send(ToCoordinator::Report(report)));
        self.pool.ignore_time_boxes(false);
        Ok(())
    }

    fn obey(&mut self, message: ToWorker) -> Result<Option<Ending>, Error> {
        match message {
            ToWorker::Lease(lease) if !self.held.contains_key(&lease.id) => {
                let kernel = self.kernel_for(lease.algorithm, &lease.question, &lease.unlike)?;
                debug!(lease = %lease.id, units = lease.units.len(), %kernel, "leased");
                self.held.insert(lease.id, Held { lease: lease.clone(), report: None });
                self.pool.start(lease, kernel);
            }
            ToWorker::Recall(lease) => self.pool.recall(lease),
            ToWorker::Cancel(lease) | ToWorker::Ack(lease) => {
                self.held.remove(&lease);
                self.pool.cancel(lease);
            }
            ToWorker::Done => return Ok(Some(Ending::Done)),
            ToWorker::Dismiss(reason) => return Err(Error::Dismissed(reason)),
            ToWorker::Welcome(_) | ToWorker::Lease(_) => {}
        }
        Ok(None)
    }

    fn hand_in(&mut self, report: Report, send: &impl Fn(ToCoordinator)) {
        if let Some(held) = self.held.get_mut(&report.lease) {
            debug!(lease = %report.lease, leftover = report.leftover.len(), "reported");
            held.report = Some(report.clone());
            send(ToCoordinator::Report(report));
        }
    }

    /// Reports every lease, and waits until the reports are safe or the conversation ends.
    async fn leave(
        &mut self,
        send: &impl Fn(ToCoordinator),
        mut incoming: impl Stream<Item = ToWorker> + Unpin,
    ) -> Result<Option<Ending>, Error> {
        send(ToCoordinator::Leaving);
        while !self.held.is_empty() {
            self.pool.recall_all();
            tokio::select! {
                message = incoming.next() => {
                    let Some(message) = message else { break };
                    if let Some(ending) = self.obey(message)? {
                        return Ok(Some(ending));
                    }
                }
                Some(report) = self.reports.recv() => self.hand_in(report?, send),
            }
        }
        Ok(None)
    }

    fn kernel_for(
        &self,
        algorithm: Algorithm,
        question: &Question,
        unlike: &[Code],
    ) -> Result<Kernel, Error> {
        let earlier = Vec::from_iter(unlike.iter().map(Code::named));
        let own = Kernel::new(algorithm, question).on(self.settings.path)?;
        let kernel = own.unlike(&earlier);
        if self.on_trial.as_ref() != Some(&kernel) {
            known_answers::test(&kernel)?;
        }
        Ok(kernel)
    }
}

fn start_pool(threads: usize) -> Result<(Pool, Reports), Error> {
    let (sender, reports) = mpsc::unbounded_channel();
    Ok((Pool::new(threads, move |report| drop(sender.send(report)))?, reports))
}
