//! `seedcount count`: the ledger and one worker in a single process.

pub(super) mod run;
pub(super) mod signals;

use crate::args::kernel::{PathArg, ThreadsArg};
use run::{Run, RunArgs};
use seedcount_coordinator::driver::{Driver, Hub};
use seedcount_coordinator::engine::Options;
use seedcount_worker::{Error, Settings, Worker};
use std::future::pending;
use std::path::PathBuf;

/// Count on this machine
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// Keep checkpoints in this run directory, and resume the run that it holds
    #[arg(long, value_name = "RUN")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadsArg,
    #[command(flatten)]
    path: PathArg,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (threads, path) = (args.threads.threads(), args.path.path()?);
    let runtime = run::runtime()?;
    let options = Options { alone: true, ..args.run.options(args.dir.is_some())? };
    let mut run = Run::open("count", &args.run, args.dir.as_deref(), options, &runtime)?;
    if run.is_finished() {
        return run.conclude(Ok(()));
    }
    tracing::info!(algorithm = %run.algorithm(), %path, threads, "counting");
    let settings = Settings { name: super::worker::default_name(), threads, path };
    let driver = Driver::default();
    let worker = runtime.spawn(work(settings, driver.hub()));
    let driven = run.drive(driver, &runtime);
    let worked = runtime.block_on(worker)?;
    run.conclude(driven.and(worked.map_err(Into::into)))
}

/// Works until the run ends. No other worker will come, so if this one fails, the run stops too.
async fn work(settings: Settings, hub: Hub) -> Result<(), Error> {
    let worked = async {
        let mut worker = Worker::new(settings)?;
        let (line, answers) = hub.connect(worker.hello());
        worker.converse(|message| line.send(message), answers, pending()).await
    };
    worked.await.map(drop).inspect_err(|_| hub.stop())
}
