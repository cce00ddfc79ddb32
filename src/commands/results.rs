//! `seedcount results`.

use crate::args::output::OutputArgs;
use crate::exit::bad_input;
use seedcount_coordinator::store::Run;
use seedcount_coordinator::verify::{Audit, Results};
use std::path::{Path, PathBuf};

/// Print the counts of a finished run
#[derive(clap::Args)]
pub struct Args {
    /// The run directory
    run: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
    /// If the run is unfinished, print the sums of the work so far, marked as partial
    #[arg(long)]
    partial: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let run = read(&args.run)?;
    args.output.validate(&run.job())?;
    let results = match (run.is_finished(), args.partial) {
        (true, _) => checked(&run)?,
        (false, true) => run.results(),
        (false, false) => anyhow::bail!(
            "the run in {:?} is not finished. Resume it, or see its partial sums with --partial",
            args.run
        ),
    };
    args.output.print(&results)
}

/// A finished run's table, once it has passed the cheap checks.
pub(super) fn checked(run: &Run) -> anyhow::Result<Results> {
    anyhow::ensure!(run.is_finished(), "the run is not finished");
    Audit::of(run.job(), run.reports())?.check(run.algorithm(), run.counts())?;
    Ok(run.results())
}

/// Reads a run directory, and logs the damage that its other files made up for.
pub(super) fn read(dir: &Path) -> anyhow::Result<Run> {
    let run = Run::read(dir)
        .map_err(|error| if error.is_bad_input() { bad_input(error) } else { error.into() })?;
    for warning in run.warnings() {
        tracing::warn!("{warning}");
    }
    Ok(run)
}
