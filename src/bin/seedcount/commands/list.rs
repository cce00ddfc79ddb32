//! `seedcount list`.

use crate::args::job::JobArgs;
use crate::args::kernel::ThreadsArg;
use crate::args::listing::ListingArgs;
use crate::exit::bad_input;
use seedcount::internal::wilf::Verdict;
use seedcount::{List, Run};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The next semigroup may be hours away, so none waits in a buffer for longer than this.
const LONGEST_HELD: Duration = Duration::from_millis(50);

/// Print the semigroups of a job, or those that a run counted, one a line
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// Print what this finished run counted, by visiting only the reports that can hold it
    #[arg(long, value_name = "RUN")]
    dir: Option<PathBuf>,
    /// Only the semigroups of genus GENUS, not the lower ones too
    #[arg(long)]
    exact: bool,
    /// Stop after this many
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    listing: ListingArgs,
    #[command(flatten)]
    threads: ThreadsArg,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.exact && args.job.genus.is_none() && args.dir.is_none() {
        return Err(bad_input("--exact keeps to the genus GENUS, and none is given"));
    }
    let list = match &args.dir {
        Some(dir) => of_run(dir, &args.job)?,
        None => List::new(args.job.job()?),
    };
    let job = list.job().clone();
    let mut semigroups = list.exact(args.exact).threads(args.threads.threads()).run()?;
    let mut printer = args.listing.printer(job.class(), BufWriter::new(io::stdout().lock()))?;
    let mut is_whole = false;
    for _ in 0..args.limit.unwrap_or(u64::MAX) {
        if !semigroups.is_ready_within(LONGEST_HELD) {
            printer.out.flush()?;
        }
        let Some(semigroup) = semigroups.next() else {
            is_whole = !args.exact;
            break;
        };
        printer.print(&semigroup?)?;
        if job.class().is_some_and(|class| class.keeps_finds()) {
            printer.out.flush()?;
        }
    }
    if let Some(finds) = printer.finish()?.filter(|_| is_whole) {
        tracing::info!("job: {job}");
        Verdict::of_search(job, finds).lines().iter().for_each(|line| tracing::info!("{line}"));
    }
    Ok(())
}

fn of_run(dir: &Path, args: &JobArgs) -> anyhow::Result<List> {
    let run = Run::open(dir)?;
    let job = if args.has_bounds() { args.job()? } else { args.condition.of(run.job().clone())? };
    Ok(List::of_run(run).asking(&job)?)
}
