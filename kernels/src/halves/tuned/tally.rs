//! Adds up finished choices, and turns the sums into counts.
//!
//! A choice with s spent, a total of t and no relation left stands for xˢ (1 + x)ᵗ⁻ˢ.

use super::counter::BitCounter;
use super::frame::Frame;
use super::kind::FIELDS;
use super::lanes::Lanes;
use super::rows::TOTALS;
use seedcount_common::wide::{Cell, Counts, Overflow};

/// So many amounts of budget share a byte, at one bit each.
pub const WINDOW: usize = u8::BITS as usize;
const WINDOWS: usize = u64::BITS as usize / WINDOW;

/// It is empty between problems.
pub struct Tally {
    /// By total and then by gaps spent. No run lives to count 2⁶⁴ of them.
    choices: Box<[u64; TOTALS * TOTALS]>,
    /// More of the same, by the width of their field and by total. The top bit of a field stands
    /// for the frame's ceiling, and each bit below it for one gap fewer.
    counters: [Vec<BitCounter>; FIELDS.len()],
    /// More again, by total and by window. Each window's top bit is [`WINDOW`] gaps below the last.
    windows: Vec<[BitCounter; WINDOWS]>,
    /// Semigroups, by the gaps that they spend.
    finished: [u128; TOTALS],
    /// Those that spend the whole budget.
    exact: u128,
    has_overflowed: bool,
}

impl Tally {
    pub fn new() -> Self {
        Self {
            choices: vec![0; TOTALS * TOTALS].try_into().expect("the length"),
            counters: FIELDS.map(|_| vec![BitCounter::default(); TOTALS]),
            windows: vec![Default::default(); TOTALS],
            finished: [0; TOTALS],
            exact: 0,
            has_overflowed: false,
        }
    }

    /// Adds choices with no live source, each as its [total and gaps](super::rows::total_and_spent).
    /// Those that overspend are passed over in the end.
    #[inline(always)]
    pub fn add_settled(&mut self, choices: &[u64]) {
        for &choice in choices {
            self.choices[choice as usize % (TOTALS * TOTALS)] += 1;
        }
    }

    /// Adds semigroups that spend the whole budget.
    #[inline(always)]
    pub fn add_exact(&mut self, semigroups: u64) {
        self.exact += u128::from(semigroups);
    }

    /// Adds the upper halves of one lower half, counted by the gaps they make past `spent`.
    pub fn add_counts(&mut self, spent: u32, counts: &[u128]) {
        for (sum, &count) in self.finished[spent as usize..].iter_mut().zip(counts) {
            let overflows;
            (*sum, overflows) = sum.overflowing_add(count);
            self.has_overflowed |= overflows;
        }
    }

    /// The counters for this total and those above it.
    pub fn counters_from(&mut self, width: usize, total: usize) -> &mut [BitCounter] {
        &mut self.counters[width][total..]
    }

    pub fn windows(&mut self, total: usize) -> &mut [BitCounter] {
        &mut self.windows[total]
    }

    /// Empties the tally into `counts`, unless that overflows.
    pub fn move_to<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        counts: &mut Counts,
    ) -> Result<(), Overflow> {
        let (terms, totals) = (frame.budget as usize + 1, frame.half as usize);
        let rows = self.choices.as_chunks_mut::<TOTALS>().0;
        for (counters, field) in self.counters.iter_mut().zip(FIELDS) {
            for (row, counter) in rows.iter_mut().zip(counters).take(totals) {
                counter.take(cpu, field, &mut row[..=frame.ceiling() as usize]);
            }
        }
        for (row, windows) in rows.iter_mut().zip(&mut self.windows).take(totals) {
            let sums = row[..=frame.ceiling() as usize].rchunks_mut(WINDOW);
            sums.zip(windows).for_each(|(sums, counter)| counter.take(cpu, u8::BITS, sums));
        }
        for (total, row) in rows.iter_mut().enumerate().take(totals).skip(terms) {
            row[terms..=total].fill(0);
        }
        // Horner's rule in 1 + x.
        let mut sums = vec![0u128; terms];
        for free in (0..totals).rev() {
            let mut previous = 0;
            for (spent, sum) in sums.iter_mut().enumerate().take(totals - free) {
                let choices = std::mem::take(&mut rows[spent + free][spent]);
                let next =
                    sum.checked_add(previous).and_then(|sum| sum.checked_add(choices.into()));
                previous = std::mem::replace(sum, next.ok_or(Overflow)?);
            }
        }
        let exact = std::mem::take(&mut self.exact);
        self.add_counts(0, &sums);
        self.add_counts(frame.budget, &[exact]);
        if self.has_overflowed {
            return Err(Overflow);
        }
        let Frame { frobenius, multiplicity, .. } = *frame;
        for (genus, count) in (frame.first_upper()..).zip(&mut self.finished[..terms]) {
            counts.add(Cell { genus, frobenius, multiplicity }, std::mem::take(count))?;
        }
        Ok(())
    }
}
