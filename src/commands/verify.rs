//! `seedcount verify`.

use super::results::{checked, read};
use crate::args::amounts::time;
use crate::args::kernel::ThreadsArg;
use crate::args::output::sequence_parser;
use crate::exit::bad_input;
use anyhow::{Context, ensure};
use seedcount_coordinator::store::Run;
use seedcount_coordinator::verify::{
    Check, Effort, Sequence, Values, Verdict, describe_job, verify,
};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

const SHORTEST_DEFAULT: Duration = Duration::from_secs(2);
const LONGEST_DEFAULT: Duration = Duration::from_secs(20);

/// Check a finished run from its files alone
#[derive(clap::Args)]
pub struct Args {
    /// The run directory
    run: PathBuf,
    /// Also compare with another run, or with a b-file, CSV or JSON of counts. May be repeated
    #[arg(long, value_name = "FILE|RUN")]
    against: Vec<PathBuf>,
    /// What a file of two columns holds, if it does not say [default: genus]
    #[arg(long, value_name = "NAME", value_parser = sequence_parser(), requires = "against")]
    sequence: Option<Sequence>,
    /// The time to spend on counting samples again, such as 90s, 10m or 2h
    /// [default: the run's CPU time, from 2s to 20s]
    #[arg(long, value_parser = time, allow_negative_numbers = true)]
    time: Option<Duration>,
    /// The seed that picks the samples [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    threads: ThreadsArg,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let run = read(&args.run)?;
    let others: Vec<Values> =
        args.against.iter().map(|path| args.values(path, &run)).collect::<Result<_, _>>()?;
    let results = run.results();
    let digest = results.digest().with_context(|| {
        format!("the run in {:?} is not finished, so it cannot be verified", args.run)
    })?;
    let effort = Effort {
        time: args
            .time
            .unwrap_or(results.provenance.cpu_time.clamp(SHORTEST_DEFAULT, LONGEST_DEFAULT)),
        threads: args.threads.threads(),
        seed: args.seed.unwrap_or_else(|| rand::random::<u32>().into()),
    };

    let mut report = Report::default();
    let job = describe_job(&results.job);
    report.write(format_args!("job: {job}\ndigest: {digest}\nseed: {}\n", effort.seed));
    verify(&results, run.reports(), effort, |check| report.add(check));
    others.iter().for_each(|other| report.add(other.check(&results.job, &results.counts)));
    report.conclude()
}

impl Args {
    fn values(&self, path: &Path, ours: &Run) -> anyhow::Result<Values> {
        if !path.is_dir() {
            return Values::read(path, self.sequence).map_err(bad_input);
        }
        let other = read(path)?;
        if other.id() == ours.id() {
            return Err(bad_input(format!(
                "{path:?} is this run or a copy of it: agreeing proves nothing"
            )));
        }
        let theirs = checked(&other).with_context(|| format!("in {path:?}"))?;
        Ok(Values::of_run(path, &theirs, ours.counts()))
    }
}

/// Prints checks as they end. It carries on past a closed pipe, so that exit 0 always means passed.
#[derive(Default)]
struct Report {
    checks: Vec<Check>,
    write_error: Option<io::Error>,
}

impl Report {
    fn add(&mut self, check: Check) {
        self.write(&check);
        self.checks.push(check);
    }

    fn write(&mut self, line: impl Display) {
        if self.write_error.is_none() {
            self.write_error = writeln!(io::stdout(), "{line}").err();
        }
    }

    fn conclude(mut self) -> anyhow::Result<()> {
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
