//! Adds up finished states, and turns the sums into counts.
//!
//! A state with s spent and a total of t stands for xˢ (1 + x)ᵗ⁻ˢ times its corner's chance. As
//! q = x/(1 + x), the chance's term in qⁱ is the same kind of product with s + i spent.

use super::corner::{self, ENTRIES, TERMS, Table};
use super::frame::Frame;
use super::state::{LEFT_AT, TOTAL_AT};
use ethnum::I256;
use seedcount_common::{Cell, Counts, Overflow};

/// No entry of a corner table is larger.
pub const MAX_COEFFICIENT: usize = 1 << 10;
/// This many states cannot overflow a slot.
const STATES_BETWEEN_FOLDS: usize = i32::MAX as usize / MAX_COEFFICIENT;
const TOTALS: usize = 1 << (LEFT_AT - TOTAL_AT);
/// Rows of a power of two in length would fight over the same cache sets.
const ROW: usize = TOTALS + 9;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot([i32; TERMS]);

pub struct Tally {
    frame: Frame,
    table: &'static Table,
    /// Sums of chances, by budget left and total.
    slots: Vec<Slot>,
    states_in_slots: usize,
    /// The factor of xˢ (1 + x)ᶠ, by f and s. Each state moves one by at most 2¹⁰.
    products: Vec<Vec<i128>>,
    /// Terms that need no more work, by the budget that they spend.
    finished: Vec<I256>,
}

impl Tally {
    pub fn new(frame: Frame, shape: usize) -> Self {
        let terms = frame.budget as usize + 1;
        Self {
            frame,
            table: corner::table(shape),
            slots: vec![Slot::default(); terms * ROW],
            states_in_slots: 0,
            products: vec![vec![0; terms]; frame.half as usize],
            finished: vec![I256::ZERO; terms],
        }
    }

    /// From now on, states come from lower halves of this shape.
    pub fn set_shape(&mut self, shape: usize) {
        self.table = corner::table(shape);
    }

    /// Adds states that have only their corner left to decide.
    #[inline(always)]
    pub fn add_states(&mut self, states: &[u64]) {
        assert!(states.len() <= STATES_BETWEEN_FOLDS);
        if self.states_in_slots + states.len() > STATES_BETWEEN_FOLDS {
            self.fold_slots();
        }
        self.states_in_slots += states.len();
        if (self.frame.budget as usize) < TERMS / 2 {
            self.add_terms::<{ TERMS / 2 }>(states);
        } else {
            self.add_terms::<TERMS>(states);
        }
    }

    #[inline(always)]
    fn add_terms<const USED: usize>(&mut self, states: &[u64]) {
        let (slots, table) = (&mut self.slots[..], self.table);
        for &state in states {
            let (key, left) = ((state >> TOTAL_AT) as usize, (state >> LEFT_AT) as usize);
            let chance = table[state as usize % ENTRIES].0;
            let slot = &mut slots[key + left * (ROW - TOTALS)].0;
            for term in 0..USED {
                slot[term] = slot[term].wrapping_add(chance[term].into());
            }
        }
    }

    /// Adds the upper halves of one lower half, counted by the gaps they make past `spent`.
    pub fn add_counts(&mut self, spent: u32, counts: &[u128]) {
        for (sum, &count) in self.finished[spent as usize..].iter_mut().zip(counts) {
            *sum += I256::from(count);
        }
    }

    #[cold]
    fn fold_slots(&mut self) {
        let budget = self.frame.budget as usize;
        for (left, row) in self.slots.chunks_exact_mut(ROW).enumerate() {
            let spent = budget - left;
            for (total, slot) in row.iter_mut().enumerate().take(self.products.len()).skip(spent) {
                if slot.0[0] != 0 {
                    for (spent, term) in (spent..=budget.min(total)).zip(std::mem::take(slot).0) {
                        self.products[total - spent][spent] += i128::from(term);
                    }
                }
            }
        }
        self.states_in_slots = 0;
    }

    pub fn add_to(mut self, counts: &mut Counts) -> Result<(), Overflow> {
        self.fold_slots();
        // Horner's rule in 1 + x. Terms stay below 2¹²⁷ · 2¹²⁴, so nothing overflows.
        let mut sums = vec![I256::ZERO; self.finished.len()];
        let highest_first = self.products.iter().rev();
        for factors in highest_first.skip_while(|factors| factors.iter().all(|&factor| factor == 0))
        {
            let mut previous = I256::ZERO;
            for (sum, &factor) in sums.iter_mut().zip(factors) {
                previous = std::mem::replace(sum, *sum + previous + factor);
            }
        }
        let Frame { frobenius, multiplicity, .. } = self.frame;
        for (genus, (sum, finished)) in
            (self.frame.first_upper()..).zip(sums.iter().zip(self.finished))
        {
            let count = u128::try_from(sum + finished).map_err(|_| Overflow)?;
            counts.add(Cell { genus, frobenius, multiplicity }, count)?;
        }
        Ok(())
    }
}
