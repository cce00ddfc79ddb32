//! The records of phase 2, by total, by ties and by gaps spent.

use super::horner;
use crate::halves::tuned::frame::Frame;

/// Where a problem's records are counted. One more gap spent is the next entry.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    /// How much further on the entry is for each tie, and for each unit of the total.
    pub for_tie: u32,
    pub for_total: u32,
    /// A total that no record has. Its first entry takes the lanes that hold none.
    pub no_total: u32,
}

/// No run lives to count 2⁶⁴ records of a kind.
#[derive(Default)]
pub struct Tied {
    records: Vec<u64>,
    layout: Layout,
    /// No record has more ties.
    most_ties: u32,
}

impl Tied {
    pub fn start(&mut self, frame: &Frame) {
        // A record has some budget left, and a tie has two places.
        let for_total = frame.budget;
        self.layout =
            Layout { for_tie: (for_total * (frame.half + 1)) | 8, for_total, no_total: frame.half };
        let len = (self.layout.for_tie * (frame.half / 2 + 1)) as usize;
        if self.records.len() < len {
            // Most of it is never touched, and so takes no memory.
            self.records = vec![0; len];
        }
    }

    #[inline(always)]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Counts a record in each of some entries. [`note_ties`](Self::note_ties) must follow.
    #[inline(always)]
    pub fn add(&mut self, entries: &[u32]) {
        let (records, (runs, rest)) = (&mut self.records[..], entries.as_chunks::<8>());
        for entries in runs {
            entries.iter().for_each(|&entry| records[entry as usize] += 1);
        }
        rest.iter().for_each(|&entry| records[entry as usize] += 1);
    }

    #[inline(always)]
    pub fn add_unspent(&mut self, total: u32, ties: u32) {
        self.records[(total * self.layout.for_total + ties * self.layout.for_tie) as usize] += 1;
        self.note_ties(ties);
    }

    /// Says that no record so far has more ties than this, or than was said before.
    #[inline(always)]
    pub fn note_ties(&mut self, ties: u32) {
        self.most_ties = self.most_ties.max(ties);
    }

    /// Empties it, and gives the sum of its records up to the budget, by Horner's rule in 1 + x + x² and in 1 + x.
    pub fn take(&mut self, frame: &Frame) -> Vec<u128> {
        let (budget, half) = (frame.budget as usize, frame.half as usize);
        let (mut all, mut sums) = (vec![0u128; budget + 1], vec![0u128; budget + 1]);
        self.records[half * budget] = 0;
        for ties in (0..=std::mem::take(&mut self.most_ties).min(frame.half / 2) as usize).rev() {
            let records = &mut self.records[ties * self.layout.for_tie as usize..][..half * budget];
            let is_used = |row: &[u64]| row.iter().fold(0, |any, count| any | count) != 0;
            let totals = records.chunks(budget).rposition(is_used).map_or(0, |total| total + 1);
            let places = totals.saturating_sub(2 * ties);
            sums.fill(0);
            for free in (0..places).rev() {
                // With more spent, the total would be past those that are used.
                let terms = (places - free).min(budget + 1);
                let entry = |spent| (free + spent + 2 * ties) * budget + spent;
                horner::<2>(&mut sums[..terms], |spent| {
                    if spent < budget { records[entry(spent)].into() } else { 0 }
                });
            }
            records[..totals * budget].fill(0);
            horner::<3>(&mut all, |spent| sums[spent]);
        }
        all
    }
}
