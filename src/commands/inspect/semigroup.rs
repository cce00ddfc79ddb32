//! Any semigroup as `inspect`, `list` and `tree` show it: a node, or ℕ, which has none.

use seedcount_common::wide::{Job, Node};
use std::fmt::{self, Display};

#[derive(Clone, Copy)]
pub struct Semigroup(pub Option<Node>);

/// The fields that `inspect` and `list` share in JSON.
#[derive(serde::Serialize)]
pub struct Summary {
    pub genus: u32,
    pub frobenius: i64,
    pub multiplicity: u32,
    pub gaps: Vec<u32>,
    pub generators: Vec<u32>,
}

impl Semigroup {
    /// The semigroups that a job counts, depth first.
    pub fn all_of(job: Job) -> impl Iterator<Item = Self> {
        let nodes = job.units().into_iter().flat_map(move |unit| unit.semigroups(job.max_genus()));
        let nodes = nodes.filter(move |node| job.class().is_none_or(|class| class.contains(node)));
        let trivial = (!job.counts_apart().is_empty()).then_some(None);
        trivial.into_iter().chain(nodes.map(Some)).map(Self)
    }

    pub fn genus(&self) -> u32 {
        self.0.map_or(0, |node| node.genus())
    }

    /// The paper gives ℕ the conductor 1, and so strings of one bit.
    pub fn conductor(&self) -> u32 {
        self.0.map_or(1, |node| node.conductor())
    }

    pub fn gaps(&self) -> Vec<u32> {
        self.0.iter().flat_map(Node::gaps).collect()
    }

    pub fn generators(&self) -> Vec<u32> {
        self.0.map_or_else(|| vec![1], |node| node.generators().collect())
    }

    pub fn seed_table(&self) -> Vec<Vec<bool>> {
        self.0.map_or_else(|| vec![vec![true]], |node| node.seed_table())
    }

    /// The rows of the table of seeds, as in `11011 111`.
    pub fn seed_rows(&self) -> String {
        joined(self.seed_table().into_iter().map(digits), " ")
    }

    pub fn summary(&self) -> Summary {
        let generators = self.generators();
        Summary {
            genus: self.genus(),
            frobenius: self.0.map_or(-1, |node| node.frobenius().into()),
            multiplicity: generators[0],
            gaps: self.gaps(),
            generators,
        }
    }
}

impl Display for Semigroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(node) => node.fmt(f),
            None => f.write_str("{0,1,→}"),
        }
    }
}

pub fn digits(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    use fmt::Write;
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(text, "{}{item}", if index == 0 { "" } else { separator });
    }
    text
}
