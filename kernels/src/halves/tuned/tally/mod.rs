//! Adds up records, and turns the sums into counts.
//!
//! A record with s spent and a total of t stands for xˢ (1 + x)ᵗ⁻ˢ, by Lemma 3. Multiplying that out
//! would cost more than making it, so it is done once for each problem, on the sums.

mod counter;

pub use counter::BitCounter;

use super::frame::{Frame, TOTALS};
use super::lanes::Lanes;
use super::subsets::kind::FIELDS;
use crate::halves::binomial;
use seedcount_common::wide::{Cell, Counts, Overflow};

/// So many amounts of budget share a byte, at one bit each.
pub const WINDOW: usize = u8::BITS as usize;
pub const WINDOWS: usize = u64::BITS as usize / WINDOW;

/// It is empty between problems.
pub struct Tally {
    /// By total and then by gaps spent. No run lives to count 2⁶⁴ of them.
    records: Box<[u64; TOTALS * TOTALS]>,
    /// More of the same, by the width of their field and by total. The top bit of a field stands
    /// for the frame's ceiling, and each bit below it for one gap fewer.
    counters: [Vec<BitCounter>; FIELDS.len()],
    /// More again, by total and by window. Each window's top bit is [`WINDOW`] gaps below the last.
    windows: Vec<[BitCounter; WINDOWS]>,
    /// What factoring found, by the power of 1 + x and then by that of x. Its sums saturate. It has
    /// no entries until it needs one.
    factored: Vec<u128>,
    /// Semigroups that spend the whole budget.
    exact: u128,
}

impl Tally {
    pub fn new() -> Self {
        Self {
            records: vec![0; TOTALS * TOTALS].try_into().expect("the length"),
            counters: FIELDS.map(|_| vec![BitCounter::default(); TOTALS]),
            windows: vec![Default::default(); TOTALS],
            factored: Vec::new(),
            exact: 0,
        }
    }

    /// Adds records, each as its total times [`TOTALS`] plus its gaps. Those that overspend are
    /// passed over in the end.
    #[inline(always)]
    pub fn add_records(&mut self, records: &[u64]) {
        for &record in records {
            let (total, spent) = (record / TOTALS as u64, record % TOTALS as u64);
            debug_assert!(total < TOTALS as u64 && spent <= total);
            self.records[record as usize % (TOTALS * TOTALS)] += 1;
        }
    }

    /// Adds semigroups that spend the whole budget.
    #[inline(always)]
    pub fn add_exact(&mut self, semigroups: u64) {
        self.exact += u128::from(semigroups);
    }

    /// Adds x^`spent` (1 + x)^`free` times a polynomial.
    pub fn add_polynomial(&mut self, frame: &Frame, spent: u32, free: u32, polynomial: &[u128]) {
        let terms = frame.budget as usize + 1;
        let first = free as usize * terms + spent as usize;
        debug_assert!(spent as usize + polynomial.len() <= terms);
        debug_assert!((spent + free) as usize + polynomial.len() <= frame.half as usize);
        self.factored.resize(frame.half as usize * terms, 0);
        for (sum, &count) in self.factored[first..].iter_mut().zip(polynomial) {
            *sum = sum.saturating_add(count);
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
        self.read_counters(cpu, frame);
        let (terms, half) = (frame.budget as usize + 1, frame.half as usize);
        let rows = self.records.as_chunks_mut::<TOTALS>().0;
        for (total, row) in rows.iter_mut().enumerate().take(half).skip(terms) {
            row[terms..=total].fill(0);
        }
        // Horner's rule in 1 + x. No term is negative, so no step overflows unless the result does.
        let mut sums = vec![0u128; terms];
        for free in (0..half).rev() {
            let mut previous = 0;
            for (spent, sum) in sums.iter_mut().enumerate().take(half - free) {
                let row = rows.get_mut(spent + free);
                let records = row.map_or(0, |row| std::mem::take(&mut row[spent]));
                let factored = self.factored.get(free * terms + spent).copied().unwrap_or(0);
                let next = sum.saturating_add(previous).saturating_add(factored);
                previous = std::mem::replace(sum, next.saturating_add(records.into()));
            }
        }
        self.factored.clear();
        sums[terms - 1] = sums[terms - 1].saturating_add(std::mem::take(&mut self.exact));
        debug_assert!(self.records.iter().all(|&sum| sum == 0), "a record was left behind");
        let Frame { frobenius, multiplicity, .. } = *frame;
        (frame.first_upper()..).zip(sums).try_for_each(|(genus, count)| {
            counts.add(Cell { genus, frobenius, multiplicity }, binomial::exact(count)?)
        })
    }

    /// Moves what the counters of bits hold to the table of records.
    fn read_counters<C: Lanes>(&mut self, cpu: C, frame: &Frame) {
        let (totals, ceiling) = (frame.half as usize, frame.ceiling() as usize);
        let rows = self.records.as_chunks_mut::<TOTALS>().0;
        for (counters, field) in self.counters.iter_mut().zip(FIELDS) {
            for (row, counter) in rows.iter_mut().zip(counters).take(totals) {
                counter.take(cpu, field, &mut row[..=ceiling]);
            }
        }
        for (row, windows) in rows.iter_mut().zip(&mut self.windows).take(totals) {
            let sums = row[..=ceiling].rchunks_mut(WINDOW);
            sums.zip(windows).for_each(|(sums, counter)| counter.take(cpu, u8::BITS, sums));
        }
    }
}
