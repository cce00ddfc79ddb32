//! `seedcount verify`.

mod others;
mod repair;
mod reports;

use crate::args::amounts::time;
use crate::args::kernel::ThreadsArg;
use anyhow::{Context, ensure};
use others::Others;
use seedcount::{Check, Run, Verdict, Verify};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Check a finished run from its files alone
#[derive(clap::Args)]
pub struct Args {
    /// The run directory
    run: PathBuf,
    #[command(flatten)]
    others: Others,
    /// The time to spend on counting samples again, such as 90s, 10m or 2h
    /// [default: the run's CPU time, from 2s to 20s]
    #[arg(long, value_parser = time, allow_negative_numbers = true)]
    time: Option<Duration>,
    /// The seed that picks the samples [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// In place of samples, count this report again in full, however long it takes. May be repeated
    #[arg(long, value_name = "ID")]
    report: Vec<String>,
    /// Check nothing, and print the run's reports as CSV
    #[arg(long, conflicts_with_all = ["against", "report", "time", "seed"])]
    list_reports: bool,
    #[command(flatten)]
    threads: ThreadsArg,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let run = Run::open(&args.run)?;
    if args.list_reports {
        return reports::print(&run);
    }
    // These come first, so that a report or a file which cannot be used is refused at once.
    let verify = Verify::new(&run).reports(&args.report)?;
    let comparisons = args.others.compare(run.stored())?;
    let digest = run.stored().results().digest().with_context(|| {
        format!("the run in {:?} is not finished, so it cannot be verified", args.run)
    })?;
    let seed = args.seed.unwrap_or_else(|| rand::random::<u32>().into());
    let mut printer = Printer::default();
    printer.write(format_args!("job: {}\ndigest: {digest}\nseed: {seed}\n", run.job()));
    let verify = verify.threads(args.threads.threads()).seed(seed);
    let verify = args.time.into_iter().fold(verify, Verify::time);
    verify.on_check(|check| printer.add(check.clone())).run()?;
    comparisons.into_iter().for_each(|check| printer.add(check));
    printer.conclude(&args.run)
}

/// Prints checks as they end. It carries on past a closed pipe, so that exit 0 always means passed.
#[derive(Default)]
struct Printer {
    checks: Vec<Check>,
    write_error: Option<io::Error>,
}

impl Printer {
    fn add(&mut self, check: Check) {
        self.write(&check);
        self.checks.push(check);
    }

    fn write(&mut self, line: impl Display) {
        if self.write_error.is_none() {
            self.write_error = writeln!(io::stdout(), "{line}").err();
        }
    }

    fn conclude(mut self, run: &Path) -> anyhow::Result<()> {
        let wrong = Vec::from_iter(self.checks.iter().flat_map(|check| &check.wrong_reports));
        repair::advice(run, &wrong).into_iter().for_each(|line| self.write(line));
        let named = |verdict| -> Vec<&str> {
            self.checks.iter().filter(|it| it.verdict == verdict).map(|it| it.name).collect()
        };
        let [passed, failed, skipped] =
            [Verdict::Passed, Verdict::Failed, Verdict::Skipped].map(named);
        ensure!(failed.is_empty(), "the run failed verification: {}", failed.join(", "));
        ensure!(!passed.is_empty(), "no check had anything to compare, so nothing is verified");
        self.write(format_args!("\nverified: {} passed, {} skipped", passed.len(), skipped.len()));
        self.write_error.map_or(Ok(()), |error| Err(error.into()))
    }
}
