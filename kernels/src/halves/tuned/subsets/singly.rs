//! Tries every subset of a choice's live sources in scalar code, where a vector would not pay.

use super::groups::{self, MAX_SOURCES};
use super::kind::Kind;
use crate::halves::tuned::frame::TOTALS;
use crate::halves::tuned::lanes::Lanes;
use crate::halves::tuned::split::Row;
use crate::halves::tuned::tally::Tally;

const SUBSETS: usize = 1 << MAX_SOURCES;

/// Three tables with an entry for each subset.
pub struct Singly {
    /// The targets that it drags.
    covers: Vec<u64>,
    /// What its own sources add to a record: one each to its total and to its gaps.
    steps: Vec<u64>,
    records: Vec<u64>,
}

impl Singly {
    pub fn new() -> Self {
        let step = |subset: usize| u64::from(subset.count_ones()) * (TOTALS as u64 + 1);
        let steps = (0..SUBSETS).map(step).collect();
        Self { covers: vec![0; SUBSETS], steps, records: vec![0; SUBSETS] }
    }

    /// Lemma 8.
    #[inline(always)]
    pub fn count<C: Lanes>(&mut self, cpu: C, kind: Kind, mut row: Row, tally: &mut Tally) {
        for seen in 0..kind.sources {
            let drags = row.take_a_source(cpu, false);
            groups::double(&mut self.covers, seen, |without, with| *with = without | drags);
        }
        // In a loop of their own, the compiler counts bits with whatever vectors it may assume.
        let start = (kind.others * TOTALS) as u64 + u64::from(row.spent());
        let records = &mut self.records[..1 << kind.sources];
        for (record, (cover, step)) in records.iter_mut().zip(self.covers.iter().zip(&self.steps)) {
            *record = start + step + u64::from(cover.count_ones());
        }
        tally.add_records(records);
    }
}
