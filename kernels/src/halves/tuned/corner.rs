//! The corner table: the last sources and their targets, solved once for all lower halves.
//!
//! The first few sources reach only the first few targets, through the smallest members alone. Give
//! each open place the chance q = x/(1 + x) of being a gap. An entry is the chance, as a polynomial
//! in q, that no gap among those sources has a member among its targets.

use super::state::CORNER;
use seedcount_common::Word;
use std::sync::OnceLock;

pub const TERMS: usize = 16;
pub const ENTRIES: usize = 1 << (2 * CORNER);

/// The coefficients of 1, q, q², … The degree is at most 2 · [`CORNER`].
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Chance(pub [i16; TERMS]);

/// Indexed by the lowest bits of a state: the open sources, then the open targets.
pub type Table = [Chance; ENTRIES];

/// The part of a lower half's [offsets](super::frame::Monoid::offsets) that a table depends on.
pub fn shape(offsets: u128) -> usize {
    (offsets & u128::below(CORNER)) as usize >> 1
}

pub fn table(shape: usize) -> &'static Table {
    const SHAPES: usize = 1 << (CORNER - 1);
    static TABLES: [OnceLock<Box<Table>>; SHAPES] = [const { OnceLock::new() }; SHAPES];
    TABLES[shape].get_or_init(|| build(shape))
}

fn build(shape: usize) -> Box<Table> {
    let pattern = (2 * shape as u64 + 1).reverse_bits();
    let mut table: Vec<Chance> = Vec::with_capacity(ENTRIES);
    for index in 0..ENTRIES as u64 {
        let sources = index & u64::below(CORNER);
        let mut chance = [0; TERMS];
        if sources == 0 {
            chance[0] = 1;
        } else {
            let source = sources.lowest();
            let rest = index.without_lowest();
            let targets = super::state::drags(pattern, source) & index;
            // (1 − q) · [the source is a member] + q^(1 + targets) · [it and its targets are gaps]
            let (kept, taken) = (&table[rest as usize].0, &table[(rest ^ targets) as usize].0);
            chance = *kept;
            chance[1..].iter_mut().zip(kept).for_each(|(term, kept)| *term -= kept);
            let raised = &mut chance[1 + targets.size() as usize..];
            raised.iter_mut().zip(taken).for_each(|(term, taken)| *term += taken);
        }
        table.push(Chance(chance));
    }
    table.into_boxed_slice().try_into().ok().expect("one entry an index")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::halves::tuned::tally::MAX_COEFFICIENT;

    #[test]
    fn no_coefficient_passes_the_bound_that_the_tally_relies_on() {
        for shape in 0..1 << (CORNER - 1) {
            for Chance(terms) in table(shape) {
                assert!(
                    terms.iter().all(|term| usize::from(term.unsigned_abs()) <= MAX_COEFFICIENT)
                );
                assert_eq!(terms.iter().sum::<i16>(), 1, "all gaps is always allowed");
            }
        }
    }
}
