//! Adds up records, and turns the sums into counts.
//!
//! To multiply a record out would cost more than to make it. So that is done once for each problem, on
//! the sums.

mod counter;
mod paired;
mod tied;

pub use paired::Paired;
pub use tied::{NO_ROW, TOTAL_BITS};

use super::frame::Frame;
use super::lanes::Lanes;
use crate::halves::binomial;
use counter::BitCounter;
use seedcount_common::model::{Cell, Counts, Overflow};
use tied::Tied;

/// No band has this total.
pub const TOTALS: usize = 128;
/// So many amounts of budget share a byte, at one bit each.
pub const WINDOW: usize = u8::BITS as usize;
pub const WINDOWS: usize = 8;

/// It is empty between problems.
pub struct Tally {
    pub tied: Tied,
    pub paired: Paired,
    /// The records of narrow bands, by total and by window. The top bit of the first window stands for the
    /// whole budget, and each bit after it for one gap fewer.
    windows: Vec<[BitCounter; WINDOWS]>,
    /// All else, by the power of 1 + x and then by that of x. Its sums saturate. It has no entries until it
    /// needs one.
    polynomials: Vec<u128>,
    /// Semigroups that spend the whole budget.
    exact: u128,
}

impl Tally {
    pub fn new() -> Self {
        Self {
            tied: Tied::default(),
            paired: Paired::default(),
            windows: vec![Default::default(); TOTALS],
            polynomials: Vec::new(),
            exact: 0,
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
        self.polynomials.resize(self.polynomials.len().max((free as usize + 1) * terms), 0);
        for (sum, &count) in self.polynomials[first..].iter_mut().zip(polynomial) {
            *sum = sum.saturating_add(count);
        }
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
        self.read_windows(cpu, frame);
        let mut paired = std::mem::take(&mut self.paired);
        paired.take(frame, |spent, free, power| self.add_polynomial(frame, spent, free, power));
        self.paired = paired;
        let terms = frame.budget as usize + 1;
        let mut sums = vec![0; terms];
        for row in self.polynomials.chunks(terms).rev() {
            horner::<2>(&mut sums, |spent| row[spent]);
        }
        self.polynomials.clear();
        sums[terms - 1] = sums[terms - 1].saturating_add(std::mem::take(&mut self.exact));
        let Frame { frobenius, multiplicity, .. } = *frame;
        for ((genus, sum), tied) in (frame.first_upper()..).zip(sums).zip(self.tied.take(frame)) {
            counts.add(
                Cell { genus, frobenius, multiplicity },
                binomial::exact(sum.saturating_add(tied))?,
            )?;
        }
        Ok(())
    }

    /// Moves what the counters of bits hold to the polynomials.
    fn read_windows<C: Lanes>(&mut self, cpu: C, frame: &Frame) {
        for total in 0..frame.half.min(TOTALS as u32) {
            for window in 0..WINDOWS.min(frame.budget as usize / WINDOW + 1) {
                let Some(counts) = self.windows[total as usize][window].take(cpu) else { continue };
                for (left, count) in
                    ((window * WINDOW) as u32..).zip(counts).filter(|(_, count)| *count > 0)
                {
                    let spent = frame.budget - left;
                    self.add_polynomial(frame, spent, total - spent, &[count.into()]);
                }
            }
        }
    }
}

/// A step of Horner's rule: multiplies by the first `TERMS` terms of 1 + x + x², and adds a polynomial. No
/// term is negative, so no step saturates unless the result does.
fn horner<const TERMS: usize>(sums: &mut [u128], added: impl Fn(usize) -> u128) {
    for power in (0..sums.len()).rev() {
        let lower = &sums[power.saturating_sub(TERMS - 1)..=power];
        sums[power] = lower.iter().fold(added(power), |sum, &term| sum.saturating_add(term));
    }
}
