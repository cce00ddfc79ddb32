//! `seedcount list`.

use super::inspect::semigroup::{Semigroup, joined};
use crate::args::job::JobArgs;
use std::io::{self, BufWriter, Write};

/// Print the semigroups of a job, one a line
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// Only the semigroups of genus GENUS, not the lower ones too
    #[arg(long, requires = "genus")]
    exact: bool,
    /// How to print each semigroup
    #[arg(long, value_enum, default_value_t = Format::Gaps)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Its gaps
    Gaps,
    /// Its minimal generators
    Generators,
    /// A file for GAP's Read, which sets `semigroups` to the lists of minimal generators
    Gap,
    /// An array with an object for each
    Json,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let job = args.job.job_of_any_size()?;
    let semigroups = Semigroup::all_of(job)
        .filter(|semigroup| !args.exact || semigroup.genus() == job.max_genus());
    let out = &mut BufWriter::new(io::stdout().lock());
    let generators = |semigroup: Semigroup| joined(semigroup.generators(), ",");
    match args.format {
        Format::Gaps => write_lines(out, semigroups.map(|each| joined(each.gaps(), ","))),
        Format::Generators => write_lines(out, semigroups.map(generators)),
        Format::Gap => {
            let lists = semigroups.map(|each| format!("[{}]", generators(each)));
            write_array(out, "semigroups := [", lists, "];;")
        }
        Format::Json => {
            let json = |each: Semigroup| serde_json::to_string(&each.summary());
            write_array(out, "[", semigroups.map(|each| json(each).expect("only numbers")), "]")
        }
    }?;
    Ok(out.flush()?)
}

fn write_lines(out: &mut impl Write, mut lines: impl Iterator<Item = String>) -> io::Result<()> {
    lines.try_for_each(|line| writeln!(out, "{line}"))
}

fn write_array(
    out: &mut impl Write,
    open: &str,
    items: impl Iterator<Item = String>,
    close: &str,
) -> io::Result<()> {
    write!(out, "{open}")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n{item}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n{close}")
}
