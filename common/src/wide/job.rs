//! What a user asks to have counted.

use super::{Bits, Cell, Class, Counts, FrobeniusRange, MAX_FROBENIUS, MultiplicityRange};
use super::{Node, Tiling, Unit, Word};
use std::fmt;

/// The semigroups under a root and up to a genus, perhaps kept to some Frobenius numbers, to some
/// multiplicities and to a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    root: Option<Node>,
    max_genus: u32,
    frobenius: Option<FrobeniusRange>,
    multiplicity: Option<MultiplicityRange>,
    class: Option<Class>,
}

/// Why a [`Job`] is past the limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JobError {
    /// The genus would need Frobenius numbers that strings do not hold.
    #[error(
        "genus {0} is past the limit of {limit}: it needs Frobenius numbers above {MAX_FROBENIUS}",
        limit = Job::MAX_GENUS
    )]
    NeedsLongerStrings(u32),
    /// No semigroup within the limit has this genus.
    #[error("genus {0} is past the limit of {MAX_FROBENIUS} for a range of Frobenius numbers")]
    GenusTooLarge(u32),
}

impl Job {
    /// The highest genus whose Frobenius numbers, at most 2g − 1, are all within the limit.
    ///
    /// A small multiplicity does not raise it: even m = 2 has F = 2g − 1.
    pub const MAX_GENUS: u32 = MAX_FROBENIUS.div_ceil(2);

    /// A job. No `root` means the whole tree, and no `frobenius` means every Frobenius number.
    pub fn new(
        root: Option<Node>,
        max_genus: u32,
        frobenius: Option<FrobeniusRange>,
    ) -> Result<Self, JobError> {
        match frobenius {
            None if max_genus > Self::MAX_GENUS => Err(JobError::NeedsLongerStrings(max_genus)),
            Some(_) if max_genus > MAX_FROBENIUS => Err(JobError::GenusTooLarge(max_genus)),
            _ => Ok(Self { root, max_genus, frobenius, multiplicity: None, class: None }),
        }
    }

    /// The job kept to some multiplicities, or with `None` to none in particular.
    pub fn with_multiplicity(self, multiplicity: Option<MultiplicityRange>) -> Self {
        Self { multiplicity, ..self }
    }

    /// The job kept to a class, or with `None` to none in particular.
    pub fn with_class(self, class: Option<Class>) -> Self {
        Self { class, ..self }
    }

    /// The semigroup that is counted with its descendants, or `None` for ℕ.
    pub fn root(&self) -> Option<&Node> {
        self.root.as_ref()
    }

    /// The highest genus that is counted.
    pub fn max_genus(&self) -> u32 {
        self.max_genus
    }

    /// The Frobenius numbers that were asked for, or `None` for all.
    pub fn frobenius(&self) -> Option<FrobeniusRange> {
        self.frobenius
    }

    /// The multiplicities that were asked for, or `None` for all.
    pub fn multiplicity(&self) -> Option<MultiplicityRange> {
        self.multiplicity
    }

    /// The class that was asked for, or `None` for all semigroups. The job's units do not show it:
    /// the kernel that counts them must be told.
    pub fn class(&self) -> Option<Class> {
        self.class
    }

    /// Whether the job's totals are the numbers n_g.
    pub fn is_whole_tree(&self) -> bool {
        self.starts_at_the_top() && self.multiplicity.is_none() && self.class.is_none()
    }

    /// Disjoint units that hold just the job, but for ℕ. There are none if nothing is in reach.
    pub fn units(&self) -> Vec<Unit> {
        let Some(whole) = self.enclosing_unit() else { return Vec::new() };
        whole.without(self.higher_multiplicities().as_slice()).expect("it is a part of the whole")
    }

    /// The least unit that holds all the job's [`units`](Self::units). It may hold higher
    /// multiplicities too, so it is not for counting.
    pub fn enclosing_unit(&self) -> Option<Unit> {
        let multiplicities = self.multiplicity.unwrap_or(MultiplicityRange::ALL);
        let mut node = self.root.unwrap_or(Node::FIRST);
        if is_ordinary(&node) {
            node = ordinary(node.multiplicity().max(multiplicities.first()));
        }
        let asked = self.frobenius.unwrap_or(FrobeniusRange::ALL);
        let range = asked.clip(node.frobenius(), (2 * self.max_genus).saturating_sub(1))?;
        multiplicities.contains(node.multiplicity()).then(|| Unit::new(node, 0, range))
    }

    /// A tiling that just the job's units finish, or `None` if it has none.
    pub fn tiling(&self) -> Option<Tiling> {
        let mut tiling = Tiling::new(self.enclosing_unit()?);
        if let Some(higher) = self.higher_multiplicities() {
            tiling.add(&higher).expect("it is a part of the whole");
        }
        Some(tiling)
    }

    /// What the job counts outside its units: ℕ, which has no node.
    pub fn counts_apart(&self) -> Counts {
        let has_trivial = self.starts_at_the_top()
            && self.multiplicity.is_none_or(|range| range.contains(1))
            && self.class.is_none_or(Class::contains_trivial);
        let mut counts = Counts::new();
        counts.add(Cell::TRIVIAL, has_trivial.into()).expect("the table was empty");
        counts
    }

    fn starts_at_the_top(&self) -> bool {
        self.root.is_none() && self.frobenius.is_none()
    }

    /// The part of the enclosing unit that is past the multiplicities of the job.
    fn higher_multiplicities(&self) -> Option<Unit> {
        let (whole, last) = (self.enclosing_unit()?, self.multiplicity?.last());
        // The multiplicity last + 1 needs a Frobenius number of `last` or more.
        let is_in_reach = is_ordinary(whole.node()) && last <= whole.range().last();
        is_in_reach.then(|| Unit::new(ordinary(last + 1), 0, whole.range()))
    }
}

/// The whole job in one line, as in `genus=0..30 gaps=1,2,4 frobenius=20..25 multiplicity=3..3
/// only=symmetric`. Digests hash this text, so it can never change.
impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "genus=0..{}", self.max_genus)?;
        for (index, gap) in self.root.iter().flat_map(Node::gaps).enumerate() {
            write!(f, "{}{gap}", if index == 0 { " gaps=" } else { "," })?;
        }
        if let Some(range) = self.frobenius {
            write!(f, " frobenius={}..{}", range.first(), range.last())?;
        }
        if let Some(range) = self.multiplicity {
            write!(f, " multiplicity={}..{}", range.first(), range.last())?;
        }
        self.class.map_or(Ok(()), |class| write!(f, " only={class}"))
    }
}

/// {0, m, →}, which is above every semigroup of multiplicity m or more.
fn ordinary(multiplicity: u32) -> Node {
    Node::from_gap_string(Bits::below(multiplicity - 1)).expect("m is from 2 to the limit")
}

fn is_ordinary(node: &Node) -> bool {
    node.conductor() == node.multiplicity()
}
