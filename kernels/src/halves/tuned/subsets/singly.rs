//! Tries the subsets of a choice's live sources in scalar code, where a vector would not pay.

use super::kind::Kind;
use super::plan::{ENTRIES, MAX_SOURCES, NOTHING, Plan};
use crate::halves::tuned::frame::TOTALS;
use crate::halves::tuned::lanes::Lanes;
use crate::halves::tuned::split::Row;
use crate::halves::tuned::tally::Tally;

/// The targets that each subset of either group drags.
pub struct Singly(Box<[[u64; ENTRIES]; 2]>);

impl Singly {
    pub fn new() -> Self {
        Self(Box::new([[0; _]; 2]))
    }

    /// Lemma 8.
    #[inline(always)]
    pub fn count<C: Lanes>(&mut self, cpu: C, kind: Kind, mut row: Row, tally: &mut Tally) {
        let (plan, largest) =
            (Plan::get(kind.sources, kind.sources / 2), kind.largest(row.allowance()));
        let mut drags = [0; MAX_SOURCES + 1];
        drags[..kind.sources].fill_with(|| row.take_a_source(cpu, false));
        for (covers, group) in self.0.iter_mut().zip(&plan.groups) {
            for [entry, without, source] in group.steps(largest) {
                covers[entry] = covers[without] | drags[source];
            }
        }
        for (size, quartets) in plan.quartets[..=largest].iter().enumerate() {
            let start = ((kind.others + size) * TOTALS + size) as u64 + u64::from(row.spent());
            for &[low, high] in
                quartets.as_flattened().iter().take_while(|[low, _]| usize::from(*low) != NOTHING)
            {
                let cover =
                    self.0[0][usize::from(low) % ENTRIES] | self.0[1][usize::from(high) % ENTRIES];
                tally.add_records(&[start + u64::from(cover.count_ones())]);
            }
        }
    }
}
