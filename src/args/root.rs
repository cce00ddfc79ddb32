//! ROOT: a semigroup given by its gaps or its generators.

use crate::exit::bad_input;
use seedcount_common::{Bits, Node, Word};

#[derive(clap::Args, Clone, Debug)]
pub struct RootArgs {
    /// The root is the semigroup with these gaps, such as 1,2,3,4,6,7
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    gaps: Option<Vec<u8>>,
}

impl RootArgs {
    pub fn is_given(&self) -> bool {
        self.gaps.is_some()
    }

    /// The root's node, or `None` for ℕ, which is also the default.
    pub fn node(&self) -> anyhow::Result<Option<Node>> {
        let Some(gaps) = &self.gaps else { return Ok(None) };
        let string = gaps.iter().fold(Bits::ZERO, |set, &gap| set | Bits::bit(gap.into())) >> 1u32;
        Node::from_gap_string(string).map(Some).map_err(bad_input)
    }
}
