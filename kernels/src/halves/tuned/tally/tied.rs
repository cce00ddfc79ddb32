//! The records of phase 2, by ties, by total and by gaps spent.

use super::horner;
use crate::halves::tuned::frame::Frame;

/// A *row* holds the records with one total and one number of ties. Its number has the total in this many
/// bits, and the ties above them.
pub const TOTAL_BITS: u32 = 8;
/// A row that no record has. Its first entry takes the lanes that hold none.
pub const NO_ROW: u32 = (1 << TOTAL_BITS) - 1;

#[derive(Default)]
pub struct Tied {
    /// No run lives to count 2⁶⁴ records of a kind.
    records: Vec<u64>,
    /// A row has an entry for each number of gaps below the budget, since a record has some left.
    budget: usize,
    /// The union of the numbers of the rows in use.
    rows: u32,
}

impl Tied {
    pub fn start(&mut self, frame: &Frame) {
        self.budget = frame.budget as usize;
        let len = (most_ties(frame) + 1) * (self.budget << TOTAL_BITS);
        if self.records.len() < len {
            // Most of it is never touched, and so takes no memory. What is touched is slow the first time.
            self.records = vec![0; len.next_power_of_two().max(1 << 18)];
        }
    }

    /// Counts a record in each of some entries. [`note_rows`](Self::note_rows) must follow.
    #[inline(always)]
    pub fn add(&mut self, entries: &[u32]) {
        let (records, (runs, rest)) = (&mut self.records[..], entries.as_chunks::<8>());
        for entries in runs {
            entries.iter().for_each(|&entry| records[entry as usize] += 1);
        }
        rest.iter().for_each(|&entry| records[entry as usize] += 1);
    }

    /// Counts a record with nothing spent in each of some rows.
    #[inline(always)]
    pub fn add_unspent(&mut self, rows: &[u64]) {
        let (records, budget) = (&mut self.records[..], self.budget);
        rows.iter().for_each(|&row| records[row as usize * budget] += 1);
        self.note_rows(rows.iter().fold(0, |union, row| union | row) as u32);
    }

    /// Takes the union of the numbers of some rows that were used.
    #[inline(always)]
    pub fn note_rows(&mut self, rows: u32) {
        self.rows |= rows;
    }

    /// Empties it, and gives the sum of its records up to the budget.
    pub fn take(&mut self, frame: &Frame) -> Vec<u128> {
        let (budget, half) = (self.budget, frame.half as usize);
        let (mut all, mut sums) = (vec![0; budget + 1], vec![0; budget + 1]);
        let most = most_ties(frame).min(std::mem::take(&mut self.rows) as usize >> TOTAL_BITS);
        self.records[NO_ROW as usize * budget] = 0;
        for ties in (0..=most).rev() {
            let records = &mut self.records[(ties << TOTAL_BITS) * budget..][..half * budget];
            let is_used = |row: &[u64]| row.iter().fold(0, |any, count| any | count) != 0;
            let totals = records.chunks(budget).rposition(is_used).map_or(0, |total| total + 1);
            let untied = totals.saturating_sub(2 * ties);
            sums.fill(0);
            for free in (0..untied).rev() {
                let count =
                    |spent: usize| u128::from(records[(free + spent + 2 * ties) * budget + spent]);
                // With more spent, the total would be past those in use.
                let sums = &mut sums[..(untied - free).min(budget + 1)];
                horner::<2>(sums, |spent| if spent < budget { count(spent) } else { 0 });
            }
            records[..totals * budget].fill(0);
            horner::<3>(&mut all, |spent| sums[spent]);
        }
        all
    }
}

/// A tie has two places.
fn most_ties(frame: &Frame) -> usize {
    frame.half as usize / 2
}
