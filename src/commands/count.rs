//! `seedcount count`.

use crate::args::job::JobArgs;
use crate::args::kernel::{AlgorithmArg, PathArg};
use crate::args::output::OutputArgs;
use seedcount_coordinator::verify::Results;
use seedcount_kernels::Kernel;

/// Count on this machine
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    job: JobArgs,
    #[command(flatten)]
    algorithm: AlgorithmArg,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    path: PathArg,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let job = args.job.job()?;
    let kernel =
        Kernel::with_path(args.algorithm.algorithm.unwrap_or_default(), args.path.path()?)?;
    let mut counts = job.counts_apart();
    if let Some(unit) = job.unit() {
        counts.merge(&kernel.count(&unit, job.max_genus())?)?;
    }
    args.output.print(&Results { job, counts, provenance: Default::default(), partial: false })
}
