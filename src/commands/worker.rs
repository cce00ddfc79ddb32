//! `seedcount worker`.

use super::count::run::runtime;
use super::count::signals::Signals;
use crate::args::amounts::time;
use crate::args::kernel::{PathArg, ThreadsArg};
use crate::exit::bad_input;
use seedcount_common::wide::Algorithm;
use seedcount_coordinator::store;
use seedcount_proto::{Join, MAX_NAME_BYTES};
use seedcount_worker::{Ending, Error, Link, Settings, Worker};
use std::path::PathBuf;
use std::time::Duration;
use tracing::info;

/// Count for a coordinator, until its job is done
#[derive(clap::Args)]
pub struct Args {
    /// The run directory, or a copy of its join.toml. The worker waits for it to appear
    #[arg(long, value_name = "RUN|FILE")]
    join: PathBuf,
    #[command(flatten)]
    threads: ThreadsArg,
    #[command(flatten)]
    path: PathArg,
    /// The worker's name in logs, status and reports [default: HOST:PID]
    #[arg(long, value_parser = name)]
    name: Option<String>,
    /// Exit after this long with no coordinator, such as 90s or 2h, or `never`
    #[arg(long, value_name = "TIME", default_value = "30min", value_parser = patience)]
    give_up_after: Duration,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (threads, path) = (args.threads.threads(), args.path.path()?);
    let runtime = runtime()?;
    let signals = Signals::listen(&runtime, "Stopped at once. Others will redo its work.".into())?;
    let name = args.name.unwrap_or_else(default_name);
    info!(%name, %path, threads, "starting a worker");
    let mut worker = Worker::new(Settings { name, threads, path })?;
    worker.test(Algorithm::default())?;
    let link = Link { join: args.join, give_up_after: args.give_up_after };
    let ending = runtime.block_on(serve(&link, &mut worker, signals.clone()));
    // A name lookup that hangs must not keep the process alive.
    runtime.shutdown_background();
    match ending {
        Ok(Ending::Stopped { unsaved: 0 }) => {
            signals.exit("Stopped, with all work handed in. To resume, repeat the command.")
        }
        Ok(Ending::Stopped { .. }) => signals.exit(
            "Stopped before the coordinator confirmed the work in hand, which may be done again. \
             To resume, repeat the command.",
        ),
        Ok(_) => {
            info!("the job is done");
            Ok(())
        }
        Err(error) if error.is_bad_input() => Err(bad_input(error)),
        Err(error) => Err(error.into()),
    }
}

pub(super) fn default_name() -> String {
    format!("{}:{}", gethostname::gethostname().to_string_lossy(), std::process::id())
}

/// A run that `count` did from start to end has no join file to say that it is finished, so the
/// run itself is asked. That is too much reading for a fleet to repeat at each attempt.
async fn serve(link: &Link, worker: &mut Worker, signals: Signals) -> Result<Ending, Error> {
    let is_finished = || store::Run::read(&link.join).is_ok_and(|run| run.is_finished());
    if link.join.is_dir() && !link.join.join(Join::FILE_NAME).exists() && is_finished() {
        return Ok(Ending::Done);
    }
    match link.serve(worker, signals.wait()).await {
        Err(Error::GaveUp { .. }) if is_finished() => Ok(Ending::Done),
        ending => ending,
    }
}

fn name(text: &str) -> Result<String, String> {
    let fits = (1..=MAX_NAME_BYTES).contains(&text.len());
    fits.then(|| text.into()).ok_or_else(|| format!("give a name of 1 to {MAX_NAME_BYTES} bytes"))
}

fn patience(text: &str) -> Result<Duration, String> {
    if text == "never" { Ok(Duration::MAX) } else { time(text) }
}
