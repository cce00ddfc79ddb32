//! GENUS and JOB: what to count.

use super::root::RootArgs;
use crate::exit::bad_input;
use seedcount_common::wide::{FrobeniusRange, Job};

#[derive(clap::Args, Clone, Debug)]
pub struct JobArgs {
    /// The highest genus to count
    #[arg(value_parser = whole_number, allow_negative_numbers = true)]
    pub genus: Option<u32>,
    #[command(flatten)]
    pub root: RootArgs,
    /// Only these Frobenius numbers, both ends included. GENUS then defaults to the last of them
    #[arg(long, value_name = "A..B|F", value_parser = frobenius_range)]
    pub frobenius: Option<FrobeniusRange>,
}

impl JobArgs {
    pub fn job(&self) -> anyhow::Result<Job> {
        let genus = self.genus.or(self.frobenius.map(FrobeniusRange::last));
        let genus = genus.ok_or_else(|| bad_input("give a GENUS, or a range with --frobenius"))?;
        Job::new(self.root.node()?, genus, self.frobenius).map_err(bad_input)
    }
}

pub fn whole_number(text: &str) -> Result<u32, String> {
    text.trim().parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => "the number is far past the limit of 255".into(),
        _ => format!("{text:?} is not a whole number from 0 up"),
    })
}

fn frobenius_range(text: &str) -> Result<FrobeniusRange, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let last = last.strip_prefix('=').unwrap_or(last);
    FrobeniusRange::new(whole_number(first)?, whole_number(last)?)
        .map_err(|error| error.to_string())
}
