//! ROOT: a semigroup given by its gaps or its generators.

mod numbers;

use crate::exit::bad_input;
use seedcount_common::wide::{Node, NodeError, SemigroupError};
use std::collections::BTreeSet;

#[derive(clap::Args, Clone, Debug)]
#[group(multiple = false)]
pub struct RootArgs {
    /// The root is the semigroup with these gaps, such as 1..4,6,7
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    gaps: Option<String>,
    /// The root is the semigroup that these numbers generate, such as 5,8,9,11,12
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    generators: Option<String>,
}

impl RootArgs {
    pub fn is_given(&self) -> bool {
        self.gaps.is_some() || self.generators.is_some()
    }

    /// The root's node, or `None` for ℕ, which is also the default.
    pub fn node(&self) -> anyhow::Result<Option<Node>> {
        match (&self.gaps, &self.generators) {
            (Some(list), _) => read("--gaps", list, Node::from_gaps),
            (_, Some(list)) => read("--generators", list, Node::from_generators),
            (None, None) => Ok(None),
        }
    }
}

fn read(
    flag: &str,
    list: &str,
    build: impl Fn(BTreeSet<u32>) -> Result<Node, SemigroupError>,
) -> anyhow::Result<Option<Node>> {
    let numbers = numbers::parse(list).map_err(|cause| bad_input(format!("{flag}: {cause}")))?;
    match build(numbers) {
        Ok(node) => Ok(Some(node)),
        Err(SemigroupError::Node(NodeError::NoGaps)) => Ok(None),
        Err(cause @ SemigroupError::Node(NodeError::TooLarge)) => {
            Err(bad_input(format!("{flag}: {cause}")))
        }
        Err(cause) => Err(bad_input(format!("{flag} gives no numerical semigroup: {cause}"))),
    }
}
