//! Keeps a worker connected to its coordinator, wherever and whenever that turns up.

mod call;
mod dial;
mod join_file;

use crate::{Ending, Error, Worker};
use call::Call;
use join_file::JoinFile;
use seedcount_proto::Hello;
use std::path::PathBuf;
use std::pin::pin;
use std::time::Duration;
use tokio::time::{Instant, sleep, timeout};
use tracing::{debug, info, warn};

const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// An attempt gets this long even if the time to give up comes sooner.
const SHORTEST_ATTEMPT: Duration = Duration::from_secs(3);
const LONGEST_ATTEMPT: Duration = Duration::from_secs(40);

/// Where the coordinator is to be found, and how long to look for it.
#[derive(Clone, Debug)]
pub struct Link {
    /// A run directory or a join file. It need not exist yet.
    pub join: PathBuf,
    /// How long to go on without a coordinator.
    pub give_up_after: Duration,
}

/// Why there is no conversation.
enum Failure {
    /// Another attempt may do better.
    Passing(String),
    Fatal(Error),
}

/// A stretch of time with no coordinator.
struct Outage {
    began: Instant,
    is_logged: bool,
}

impl Link {
    /// Works until the job is [done](Ending::Done), or `stop` is ready and the worker has
    /// [stopped](Ending::Stopped).
    pub async fn serve(
        &self,
        worker: &mut Worker,
        stop: impl Future<Output = ()>,
    ) -> Result<Ending, Error> {
        let mut stop = pin!(stop);
        let mut file = JoinFile::new(self.join.clone());
        let mut outage = Outage { began: Instant::now(), is_logged: false };
        let mut last_failure = None;
        loop {
            let connected = self.connect(&mut file, worker.hello(), &mut outage, last_failure);
            let mut call = tokio::select! {
                call = connected => match call? {
                    Some(call) => call,
                    None => return Ok(Ending::Done),
                },
                () = &mut stop => return Ok(worker.stopped()),
            };
            info!(address = %call.address(), "connected to the coordinator");
            let ending = call.converse(worker, &mut stop).await?;
            if !matches!(ending, Ending::Lost | Ending::Unanswered) {
                return Ok(ending);
            }
            let cause = call.failure().into_cause()?;
            if ending == Ending::Lost {
                warn!(%cause, "lost the coordinator; counting on, and trying to reconnect");
                outage = Outage { began: Instant::now(), is_logged: true };
            }
            last_failure = Some(cause);
        }
    }

    /// Tries until it has a call, or `None` once the join file says that the job is done.
    async fn connect(
        &self,
        file: &mut JoinFile,
        hello: Hello,
        outage: &mut Outage,
        mut last_failure: Option<String>,
    ) -> Result<Option<Call>, Error> {
        loop {
            if let Some(cause) = last_failure {
                self.back_off(outage, cause).await?;
            }
            let limit = self.patience_left(outage).clamp(SHORTEST_ATTEMPT, LONGEST_ATTEMPT);
            last_failure = Some(match timeout(limit, attempt(file, hello.clone())).await {
                Ok(Ok(call)) => return Ok(call),
                Ok(Err(failure)) => failure.into_cause()?,
                Err(_) => "the coordinator does not answer".into(),
            });
        }
    }

    /// Waits longer the longer the outage has lasted, and at random, so that a fleet that lost its
    /// coordinator at one instant does not come back at one instant.
    async fn back_off(&self, outage: &mut Outage, cause: String) -> Result<(), Error> {
        let left = self.patience_left(outage);
        if left.is_zero() {
            return Err(Error::GaveUp { waited: self.give_up_after.into(), cause });
        }
        if std::mem::replace(&mut outage.is_logged, true) {
            debug!(%cause, "still no coordinator");
        } else {
            info!(%cause, "waiting for the coordinator");
        }
        let pause = (outage.began.elapsed() / 4).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        sleep(pause.mul_f64(rand::random_range(0.5..1.5)).min(left)).await;
        Ok(())
    }

    fn patience_left(&self, outage: &Outage) -> Duration {
        self.give_up_after.saturating_sub(outage.began.elapsed())
    }
}

async fn attempt(file: &mut JoinFile, hello: Hello) -> Result<Option<Call>, Failure> {
    let (join, roots) = file.read().await?;
    if join.finished {
        return Ok(None);
    }
    let call = async {
        let (address, stream) = dial::first_to_answer(&join.addresses, roots).await?;
        Call::open(address, stream, &join.token, hello).await
    };
    match call.await {
        // A coordinator with new credentials may have started since the file was read.
        Err(Failure::Fatal(_)) if file.read().await?.0 != join => {
            Err(Failure::Passing("the join file has changed".into()))
        }
        outcome => outcome.map(Some),
    }
}

impl Failure {
    fn into_cause(self) -> Result<String, Error> {
        match self {
            Self::Passing(cause) => Ok(cause),
            Self::Fatal(error) => Err(error),
        }
    }
}
