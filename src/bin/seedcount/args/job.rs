//! GENUS and JOB: what to count.

use super::root::RootArgs;
use crate::exit::bad_input;
use clap::builder::{PossibleValue, TypedValueParser};
use seedcount::internal::bounds::{Bounds, conductor_range, frobenius_range};
use seedcount::internal::bounds::{multiplicity_range, whole_number};
use seedcount::{Class, Condition, FrobeniusRange, Job, MultiplicityRange};
use std::ffi::OsStr;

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
    /// Only these conductors: the same as --frobenius with each number one less
    #[arg(long, value_name = "A..B|C", value_parser = conductor_range)]
    conductor: Option<FrobeniusRange>,
    /// Only these multiplicities, both ends included
    #[arg(long, value_name = "A..B|M", value_parser = multiplicity_range)]
    multiplicity: Option<MultiplicityRange>,
    /// Only the semigroups of this class
    #[arg(long, value_name = "CLASS", value_parser = ClassParser)]
    only: Option<Class>,
    #[command(flatten)]
    pub condition: WhereArg,
}

#[derive(clap::Args, Clone, Debug)]
pub struct WhereArg {
    /// Only the semigroups that meet this condition on their invariants, such as '3 <= e <= 5 and
    /// F > 2m'. May be repeated
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    conditions: Vec<String>,
}

impl WhereArg {
    /// The job kept to the conditions. They are read here and not by clap, so that an error shows only the place.
    pub fn of(&self, job: Job) -> anyhow::Result<Job> {
        self.conditions.iter().try_fold(job, |job, text| {
            let condition =
                text.parse::<Condition>().map_err(|it| bad_input(format!("--where: {it}")));
            Ok(job.such_that(condition?))
        })
    }
}

impl JobArgs {
    /// Whether any part of a job was typed.
    pub fn is_given(&self) -> bool {
        self.has_bounds() || !self.condition.conditions.is_empty()
    }

    /// Whether any part but a condition was typed.
    pub fn has_bounds(&self) -> bool {
        self.genus.is_some()
            || self.root.is_given()
            || self.frobenius.or(self.conductor).is_some()
            || self.multiplicity.is_some()
            || self.only.is_some()
    }

    /// The job, with no word yet of its rows.
    pub fn job(&self) -> anyhow::Result<Job> {
        let Self { genus, frobenius, conductor, multiplicity, only, .. } = *self;
        let root = self.root.node_beside(genus)?;
        self.condition.of(Bounds { genus, root, frobenius, conductor, multiplicity, only }.job()?)
    }
}

/// Clap's own would suggest the nearest class for a name such as `leaves`, which is a condition.
#[derive(Clone)]
struct ClassParser;

impl TypedValueParser for ClassParser {
    type Value = Class;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Class, clap::Error> {
        str::parse::<Class>.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Class::ALL.iter().map(|class| class.name().into())))
    }
}
