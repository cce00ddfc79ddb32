//! Tries all subsets of many choices at once, on vectors that can count the bits of a field.
//!
//! Each choice has a field of 16, 32 or 64 bits in a vector, with a bit for each of its targets. A
//! subset's cost becomes the position of one bit in that field, and a [`BitCounter`] adds those up.

use super::SHELF;
use super::kind::{FIELDS, Kind};
use super::plan::{ENTRIES, Group, MAX_SOURCES, NOTHING, Plan};
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Line, Vector};
use crate::halves::tuned::split::Row;
use crate::halves::tuned::tally::{BitCounter, Tally};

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
    drags: [Column; MAX_SOURCES + 1],
    /// The targets that each subset of either group drags, for two vectors of choices.
    covers: Box<[[[Line; 2]; ENTRIES]; 2]>,
}

impl Fields {
    pub fn new() -> Self {
        let mut covers = Box::new([[[Line::default(); 2]; _]; 2]);
        // With every bit set, its cost is shifted out of any field.
        covers[0][NOTHING] = [Line([u64::MAX; _]); 2];
        Self { costs: Column([0; SHELF]), drags: [Column([0; SHELF]); _], covers }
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
        let largest = kind.largest(rows.iter().map(Row::allowance).fold(0, u32::max));
        let counters = &mut tally.counters_from(kind.shape, kind.others)[..=largest];
        match FIELDS[kind.shape] {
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
            let (plan, largest) = (Plan::get(sources, sources / 2), counters.len() - 1);
            for word in (0..words).step_by(2 * C::COUNT) {
                self.tabulate(cpu, word, &plan.groups, largest);
                let ([low_covers, high_covers], mut costs) =
                    (&*self.covers, self.costs.two_vectors(cpu, word));
                for (counter, quartets) in counters.iter_mut().zip(&plan.quartets[..=largest]) {
                    counter.add(
                        cpu,
                        quartets,
                        #[inline(always)]
                        |[low, high]| {
                            let low = &low_covers[usize::from(low) % ENTRIES];
                            let high = &high_covers[usize::from(high) % ENTRIES];
                            let mut bits = costs;
                            for side in 0..2 {
                                let cover = cpu.load(&low[side].0) | cpu.load(&high[side].0);
                                let targets = cover.count_ones_in_fields::<FIELD>();
                                bits[side] = costs[side].shift_fields::<FIELD>(targets);
                            }
                            bits
                        },
                    );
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
            // The usual cases are unrolled for each number of sources.
            macro_rules! fill {
                ($count:expr) => {
                    for (index, &(mut row)) in (0..SHELF).zip(rows) {
                        self.costs.set::<FIELD>(index, 1 << none_spent.wrapping_add(row.spent()));
                        for drags in &mut self.drags[..$count] {
                            drags.set::<FIELD>(index, row.take_a_source(cpu, renumber));
                        }
                    }
                };
                ($($count:literal)*) => {
                    match sources {
                        $($count => fill!($count),)*
                        _ => fill!(sources),
                    }
                };
            }
            fill!(1 2 3 4 5 6 7 8 9 10 11 12);
        })
    }

    /// Writes the covers of two vectors of choices.
    #[inline(always)]
    fn tabulate<C: Lanes>(&mut self, cpu: C, word: usize, groups: &[Group; 2], largest: usize) {
        for (covers, group) in self.covers.iter_mut().zip(groups) {
            for [entry, without, source] in group.steps(largest) {
                for (side, drags) in
                    self.drags[source].two_vectors(cpu, word).into_iter().enumerate()
                {
                    (cpu.load(&covers[without][side].0) | drags).store(&mut covers[entry][side].0);
                }
            }
        }
    }
}
