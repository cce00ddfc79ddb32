//! What `count` and `coordinator` share: opening a run, driving it, and ending it.

use super::signals::Signals;
use crate::args::amounts::{percentage, positive_time};
use crate::args::job::JobArgs;
use crate::args::kernel::AlgorithmArg;
use crate::args::output::OutputArgs;
use crate::exit::bad_input;
use crate::progress::{Display, WatchArgs};
use anyhow::Context;
use seedcount_common::wide::Algorithm;
use seedcount_coordinator::driver::Driver;
use seedcount_coordinator::engine::{self, Engine, Options};
use seedcount_coordinator::security;
use std::path::Path;
use std::time::Duration;
use tokio::runtime::Runtime;

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    algorithm: AlgorithmArg,
    /// The share of the work to compute twice, from 0 to 100 [default: what the run last used, or
    /// about 1]
    #[arg(long, value_name = "PERCENT", value_parser = percentage, allow_negative_numbers = true)]
    double_check: Option<f64>,
    /// The longest time between a worker's reports, and so the most that a crash costs it, such as
    /// 30s [default: grows with the run's age and the fleet]
    #[arg(long, value_name = "TIME", value_parser = positive_time)]
    time_box: Option<Duration>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    watch: WatchArgs,
}

impl RunArgs {
    /// Checks all that can be checked before a directory is touched.
    pub fn options(&self, may_resume: bool) -> anyhow::Result<Options> {
        let job = (self.job.is_given() || !may_resume).then(|| self.job.job()).transpose()?;
        job.iter().try_for_each(|job| self.output.validate(job))?;
        Ok(Options {
            job,
            algorithm: self.algorithm.algorithm,
            double_check: self.double_check,
            time_box: self.time_box,
            ..Options::default()
        })
    }
}

/// A run that this process owns.
pub struct Run<'a> {
    engine: Engine,
    dir: Option<&'a Path>,
    output: &'a OutputArgs,
    display: Display,
    signals: Signals,
    how_to_resume: String,
}

impl<'a> Run<'a> {
    pub fn open(
        command: &str,
        args: &'a RunArgs,
        dir: Option<&'a Path>,
        options: Options,
        runtime: &Runtime,
    ) -> anyhow::Result<Self> {
        let how_to_resume = how_to_resume(command, dir);
        let signals = Signals::listen(runtime, format!("Stopped at once. {how_to_resume}"))?;
        let display = args.watch.display()?;
        let engine = Engine::open(dir, options).map_err(with_exit_status)?;
        if let Err(refusal) = args.output.validate(&engine.job()) {
            engine.close()?;
            return Err(refusal);
        }
        Ok(Self { engine, dir, output: &args.output, display, signals, how_to_resume })
    }

    pub fn is_finished(&self) -> bool {
        self.engine.is_finished()
    }

    pub fn algorithm(&self) -> Algorithm {
        self.engine.algorithm()
    }

    pub fn signals(&self) -> Signals {
        self.signals.clone()
    }

    /// Returns when the job is finished, or a signal has stopped it.
    pub fn drive(&mut self, driver: Driver, runtime: &Runtime) -> anyhow::Result<()> {
        let (signals, hub) = (self.signals(), driver.hub());
        runtime.spawn(async move {
            signals.wait().await;
            hub.stop();
        });
        let mut monitor = self.display.watch(&self.engine, self.dir);
        let driven = driver.run(&mut self.engine, |engine| monitor.observe(engine));
        monitor.finish(&self.engine);
        Ok(driven?)
    }

    /// Gives up the directory. Then it fails with `outcome`, prints the results, or, if a signal
    /// stopped the run, exits.
    pub fn conclude(self, outcome: anyhow::Result<()>) -> anyhow::Result<()> {
        let is_finished = self.is_finished();
        if let Some(dir) = self.dir.filter(|_| is_finished)
            && let Err(error) = security::mark_finished(dir)
        {
            tracing::warn!("late workers will wait in vain: {:#}", anyhow::Error::new(error));
        }
        let results = is_finished.then(|| self.engine.results());
        let closed = self.engine.close();
        outcome?;
        closed?;
        match results {
            Some(results) => self.output.print(&results?),
            None if self.dir.is_some() => {
                self.signals.exit(&format!("Stopped and saved. {}", self.how_to_resume))
            }
            None => self.signals.exit(&format!("Stopped. {}", self.how_to_resume)),
        }
    }
}

/// For signals and sockets. The counting has threads of its own.
pub fn runtime() -> anyhow::Result<Runtime> {
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(2).enable_all().build().context("cannot start threads")
}

fn with_exit_status(error: engine::Error) -> anyhow::Error {
    if error.is_bad_input() { bad_input(error) } else { error.into() }
}

fn how_to_resume(command: &str, dir: Option<&Path>) -> String {
    let Some(dir) = dir else {
        return "Nothing is kept: a run needs --dir to be able to resume.".into();
    };
    let needs_no_quotes = |text: &&str| {
        !text.starts_with('-') && text.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c))
    };
    match dir.to_str().filter(needs_no_quotes) {
        Some(dir) => {
            format!("To resume, repeat the command, or run: seedcount {command} --dir {dir}")
        }
        None => "To resume, repeat the command.".into(),
    }
}
