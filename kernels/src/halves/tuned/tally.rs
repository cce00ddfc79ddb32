//! Adds up finished states, and turns the sums into counts.
//!
//! A state with s spent and a total of t stands for xˢ (1 + x)ᵗ⁻ˢ times its corner's chance. As
//! q = x/(1 + x), the chance's term in qⁱ is the same kind of product with s + i spent.

use super::corner::{self, TERMS, Table};
use super::frame::Frame;
use super::state::{LEFT_AT, TOTAL_AT};
use ethnum::I256;
use seedcount_common::{Cell, Counts, Overflow};

/// No entry of a corner table is larger.
pub const MAX_COEFFICIENT: usize = 1 << 10;
/// This many states cannot overflow a slot.
const STATES_BETWEEN_FOLDS: usize = i32::MAX as usize / MAX_COEFFICIENT;
const TOTALS: usize = 1 << (LEFT_AT - TOTAL_AT);
const KEYS: usize = 1 << (63 - TOTAL_AT);

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Slot([i32; TERMS]);

/// Sums of chances, by the top bits of a state: the budget left and the total. Zero between uses.
pub struct Slots(Box<[Slot; KEYS]>);

impl Slots {
    pub fn new() -> Self {
        Self(vec![Slot::default(); KEYS].try_into().ok().expect("the length"))
    }
}

pub struct Tally<'a> {
    frame: Frame,
    table: &'static Table,
    slots: &'a mut [Slot; KEYS],
    states_in_slots: usize,
    /// The factor of xˢ (1 + x)ᶠ, by f and s. Each state moves one by at most 2¹⁰.
    products: Vec<Vec<i128>>,
    /// Terms that need no more work, by the budget that they spend.
    finished: Vec<I256>,
    /// The states that spent the whole budget.
    spent: u128,
}

impl<'a> Tally<'a> {
    pub fn new(frame: Frame, shape: usize, slots: &'a mut Slots) -> Self {
        let terms = frame.budget as usize + 1;
        Self {
            frame,
            table: corner::table(shape),
            slots: &mut slots.0,
            states_in_slots: 0,
            products: vec![vec![0; terms]; frame.half as usize],
            finished: vec![I256::ZERO; terms],
            spent: 0,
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
            cov_mark::hit!(early_fold);
            self.fold_slots();
        }
        self.states_in_slots += states.len();
        if (self.frame.budget as usize) < TERMS / 2 {
            cov_mark::hit!(short_chances);
            self.add_terms::<{ TERMS / 2 }>(states);
        } else {
            self.add_terms::<TERMS>(states);
        }
    }

    #[inline(always)]
    fn add_terms<const USED: usize>(&mut self, states: &[u64]) {
        #[inline(always)]
        fn add<const USED: usize>(slots: &mut [Slot; KEYS], table: &Table, state: u64) {
            let chance = table.chance(state).0;
            let slot = &mut slots[(state >> TOTAL_AT) as usize % KEYS].0;
            for term in 0..USED {
                slot[term] = slot[term].wrapping_add(chance[term]);
            }
        }
        let (slots, table) = (&mut *self.slots, self.table);
        // Neighbours often share a slot and would wait for each other, so take four far apart.
        let (quarters, rest) = states.split_at(states.len() / 4 * 4);
        let (front, back) = quarters.split_at(quarters.len() / 2);
        let ((a, b), (c, d)) = (front.split_at(front.len() / 2), back.split_at(back.len() / 2));
        for ((a, b), (c, d)) in a.iter().zip(b).zip(c.iter().zip(d)) {
            for state in [a, b, c, d] {
                add::<USED>(slots, table, *state);
            }
        }
        for &state in rest {
            add::<USED>(slots, table, state);
        }
    }

    /// Adds states that have spent the whole budget: each is one semigroup.
    #[inline(always)]
    pub fn add_spent(&mut self, states: u64) {
        self.spent += u128::from(states);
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
        for (left, row) in self.slots.chunks_exact_mut(TOTALS).enumerate().take(budget + 1) {
            let spent = budget - left;
            for (total, slot) in row.iter_mut().enumerate().take(self.products.len()).skip(spent) {
                if slot.0[0] != 0 {
                    for (spent, term) in (spent..=budget.min(total)).zip(std::mem::take(slot).0) {
                        if term < 0 {
                            cov_mark::hit!(corner_with_a_relation);
                        }
                        self.products[total - spent][spent] += i128::from(term);
                    }
                }
            }
        }
        self.states_in_slots = 0;
    }

    pub fn add_to(mut self, counts: &mut Counts) -> Result<(), Overflow> {
        self.fold_slots();
        self.add_counts(self.frame.budget, &[self.spent]);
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
