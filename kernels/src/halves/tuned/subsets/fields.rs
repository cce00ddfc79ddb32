//! Tries all subsets of many choices at once, on vectors that can count the bits of a field.
//!
//! Each choice has a field of 16, 32 or 64 bits in a vector, with a bit for each of its targets. A
//! subset's cost becomes the position of one bit in that field, and a [`BitCounter`] adds those up.

use super::SHELF;
use super::groups::{self, GROUP_SUBSETS, MAX_SOURCES};
use super::kind::{FIELDS, Kind};
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Line, Vector};
use crate::halves::tuned::split::Row;
use crate::halves::tuned::tally::{BitCounter, Tally};
use std::sync::LazyLock;

/// The second group's subsets start here in the table of covers.
const SECOND: usize = GROUP_SUBSETS;
/// The entry of a cover with every bit set, whose cost is shifted out of any field.
const NOTHING: u8 = u8::MAX;

/// Four subsets of one size, each as two entries in the table of covers.
type Quartet = [[u8; 2]; 4];

/// All subsets, by the number of sources and then by size.
static QUARTETS: LazyLock<Vec<Vec<Vec<Quartet>>>> = LazyLock::new(|| {
    groups::tabulate(|subsets| {
        let entries = |[first, second]: [usize; 2]| [first as u8, (SECOND + second) as u8];
        let mut pairs: Vec<_> = subsets.into_iter().map(entries).collect();
        pairs.resize(pairs.len().next_multiple_of(4), [NOTHING; 2]);
        pairs.as_chunks().0.to_vec()
    })
});

/// A field for each choice on a shelf.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column([u64; SHELF]);

impl Column {
    #[inline(always)]
    fn set<const FIELD: u32>(&mut self, row: usize, value: u64) {
        debug_assert!(value.leading_zeros() >= u64::BITS - FIELD, "the field is too narrow");
        match FIELD {
            16 => bytemuck::cast_slice_mut(&mut self.0)[row] = value as u16,
            32 => bytemuck::cast_slice_mut(&mut self.0)[row] = value as u32,
            _ => self.0[row] = value,
        }
    }

    #[inline(always)]
    fn two_vectors<C: Lanes>(&self, cpu: C, word: usize) -> [C::Vector; 2] {
        let words = &self.0[word..][..2 * C::COUNT];
        [cpu.load(words), cpu.load(&words[C::COUNT..])]
    }
}

pub struct Fields {
    /// One bit each, as far below the top of the field as there is budget left.
    costs: Column,
    drags: [Column; MAX_SOURCES],
    /// The targets that a subset drags, for two vectors of choices.
    covers: Box<[[Line; 2]; 256]>,
}

impl Fields {
    pub fn new() -> Self {
        let mut covers = Box::new([[Line::default(); 2]; 256]);
        covers[usize::from(NOTHING)] = [Line([u64::MAX; _]); 2];
        Self { costs: Column([0; SHELF]), drags: [Column([0; SHELF]); MAX_SOURCES], covers }
    }

    /// Tallies every subset of the live sources of up to a [`SHELF`] of choices. Lemma 8.
    pub fn count<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        kind: Kind,
        rows: &[Row],
        tally: &mut Tally,
    ) {
        // A subset drags at least one target, so only these sizes can fit the budget.
        let sizes = (kind.sources + 1).min(frame.budget as usize);
        let counters = &mut tally.counters_from(kind.class, kind.others)[..sizes];
        match FIELDS[kind.class] {
            16 => {
                cov_mark::hit!(fields_of_16);
                self.unpack::<C, 16>(cpu, frame, kind.sources, rows);
                self.count_in::<C, 16>(cpu, kind.sources, rows.len(), counters)
            }
            32 => {
                cov_mark::hit!(fields_of_32);
                self.unpack::<C, 32>(cpu, frame, kind.sources, rows);
                self.count_in::<C, 32>(cpu, kind.sources, rows.len(), counters)
            }
            _ => {
                cov_mark::hit!(fields_of_64);
                self.unpack::<C, 64>(cpu, frame, kind.sources, rows);
                self.count_in::<C, 64>(cpu, kind.sources, rows.len(), counters)
            }
        }
    }

    /// The subsets of size k go to `counters[k]`.
    #[inline(never)]
    fn count_in<C: Lanes, const FIELD: u32>(
        &mut self,
        cpu: C,
        sources: usize,
        rows: usize,
        counters: &mut [BitCounter],
    ) {
        enter!(cpu, {
            let one = cpu.splat(u64::MAX / (u64::MAX >> (u64::BITS - FIELD)));
            let words = rows.div_ceil((u64::BITS / FIELD) as usize);
            for word in (0..words).step_by(2 * C::COUNT) {
                let [first, second] = groups::groups(sources);
                self.tabulate(cpu, word, first, 0);
                self.tabulate(cpu, word, second, SECOND);
                let mut costs = self.costs.two_vectors(cpu, word);
                for (counter, quartets) in counters.iter_mut().zip(&QUARTETS[sources]) {
                    self.add_costs::<C, FIELD>(cpu, costs, quartets, counter);
                    costs =
                        [costs[0].shift_fields::<FIELD>(one), costs[1].shift_fields::<FIELD>(one)];
                }
            }
        })
    }

    /// Fills the columns of costs and drags.
    #[inline(never)]
    fn unpack<C: Lanes, const FIELD: u32>(
        &mut self,
        cpu: C,
        frame: &Frame,
        sources: usize,
        rows: &[Row],
    ) {
        enter!(cpu, {
            // A field with no cost counts for nothing, whatever its drags.
            if rows.len() < SHELF {
                self.costs.0.fill(0);
            }
            // The top bit stands for the ceiling, so this may be below bit 0.
            let none_spent = (FIELD - 1).wrapping_sub(frame.ceiling());
            let renumber = FIELD < u64::BITS;
            for (index, &(mut row)) in (0..SHELF).zip(rows) {
                self.costs.set::<FIELD>(index, 1 << none_spent.wrapping_add(row.spent()));
                for drags in &mut self.drags[..sources] {
                    drags.set::<FIELD>(index, row.take_a_source(cpu, renumber));
                }
            }
        })
    }

    /// Writes the cover of each subset of some sources, from entry `at` on.
    #[inline(always)]
    fn tabulate<C: Lanes>(
        &mut self,
        cpu: C,
        word: usize,
        sources: std::ops::Range<usize>,
        at: usize,
    ) {
        for (seen, drags) in self.drags[sources].iter().enumerate() {
            let drags = drags.two_vectors(cpu, word);
            groups::double(
                &mut self.covers[at..],
                seen,
                #[inline(always)]
                |without, with| {
                    (cpu.load(&without[0].0) | drags[0]).store(&mut with[0].0);
                    (cpu.load(&without[1].0) | drags[1]).store(&mut with[1].0);
                },
            );
        }
    }

    #[inline(always)]
    fn add_costs<C: Lanes, const FIELD: u32>(
        &self,
        cpu: C,
        costs: [C::Vector; 2],
        quartets: &[Quartet],
        counter: &mut BitCounter,
    ) {
        let mut adder = counter.open(cpu);
        for quartet in quartets {
            let mut bits = [costs[0]; 8];
            for (index, bit) in bits.iter_mut().enumerate() {
                let ([first, second], side) = (quartet[index / 2], index % 2);
                let cover = cpu.load(&self.covers[usize::from(first)][side].0)
                    | cpu.load(&self.covers[usize::from(second)][side].0);
                *bit = costs[side].shift_fields::<FIELD>(cover.count_ones_in_fields::<FIELD>());
            }
            adder.add(bits);
        }
        adder.close();
    }
}
