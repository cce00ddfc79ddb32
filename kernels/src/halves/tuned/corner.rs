//! The corner table: the last sources and their targets, solved once for all lower halves.
//!
//! The first few sources reach only the first few targets, through the smallest members alone. Give
//! each open place the chance q = x/(1 + x) of being a gap. An entry is the chance, as a polynomial
//! in q, that no gap among those sources has a member among its targets.

use super::state::CORNER;
use seedcount_common::Word;
use std::collections::HashMap;
use std::sync::OnceLock;

pub const TERMS: usize = 16;
const SHAPES: usize = 1 << (CORNER - 1);
const ENTRIES: usize = 1 << (2 * CORNER);

/// The coefficients of 1, q, q², … The degree is at most 2 · [`CORNER`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(align(64))]
pub struct Chance(pub [i32; TERMS]);

/// Few of the entries differ, and keeping each once lets them stay in the first cache.
pub struct Table {
    /// For each entry, where in `chances` it is, in units of [`OFFSET_UNIT`] bytes.
    offsets: Box<[u16; ENTRIES]>,
    chances: Vec<Chance>,
}

impl Table {
    /// The entry for the lowest bits of a state: the open sources, then the open targets.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn chance(&self, state: u64) -> &Chance {
        let offset = self.offsets[state as usize % ENTRIES];
        // SAFETY: `build` makes each offset from the index of a chance.
        unsafe { &*self.chances.as_ptr().byte_add(usize::from(offset) * OFFSET_UNIT) }
    }
}

/// The largest factor that an x86 address can apply for nothing.
const OFFSET_UNIT: usize = 8;

/// The part of a lower half's [offsets](super::frame::Monoid::offsets) that a table depends on.
pub fn shape(offsets: u128) -> usize {
    (offsets & u128::below(CORNER)) as usize >> 1
}

pub fn table(shape: usize) -> &'static Table {
    static TABLES: [OnceLock<Table>; SHAPES] = [const { OnceLock::new() }; SHAPES];
    TABLES[shape].get_or_init(|| build(shape))
}

fn build(shape: usize) -> Table {
    const RECENT: usize = 4093;
    let pattern = (2 * shape as u64 + 1).reverse_bits();
    let mut classes: Box<[u16; ENTRIES]> = vec![0; ENTRIES].try_into().expect("the length");
    let mut chances = vec![Chance(std::array::from_fn(|degree| (degree == 0).into()))];
    let mut class_of = HashMap::from([(chances[0], 0)]);
    // Most steps repeat a recent one, which saves working out and hashing its result.
    let mut recent = vec![(0, 0); RECENT];
    for index in (0..ENTRIES as u64).filter(|index| index & u64::below(CORNER) != 0) {
        let rest = index.without_lowest();
        let targets = super::state::drags(pattern, index.lowest()) & index;
        let [kept, taken] = [rest, rest ^ targets].map(|index| classes[index as usize] as usize);
        let gaps = 1 + targets.size() as usize;
        let step = kept << 20 | taken << 4 | gaps;
        let (known_step, class) = &mut recent[step % RECENT];
        if *known_step != step {
            *known_step = step;
            *class = *class_of
                .entry(either(chances[kept], chances[taken], gaps))
                .or_insert_with_key(|chance| {
                    chances.push(*chance);
                    (chances.len() - 1) as u16
                });
        }
        classes[index as usize] = *class;
    }
    for class in classes.iter_mut() {
        *class =
            class.checked_mul((size_of::<Chance>() / OFFSET_UNIT) as u16).expect("few chances");
    }
    Table { offsets: classes, chances }
}

/// (1 − q) · kept + q^gaps · taken: a source is a member, or it and its targets are gaps.
fn either(Chance(kept): Chance, Chance(taken): Chance, gaps: usize) -> Chance {
    let mut terms = kept;
    terms[1..].iter_mut().zip(kept).for_each(|(term, kept)| *term -= kept);
    terms[gaps..].iter_mut().zip(taken).for_each(|(term, taken)| *term += taken);
    Chance(terms)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::halves::tuned::tally::MAX_COEFFICIENT;

    #[test]
    fn no_coefficient_passes_the_bound_that_the_tally_relies_on() {
        for Chance(terms) in (0..SHAPES).flat_map(|shape| &table(shape).chances) {
            assert!(terms.iter().all(|term| term.unsigned_abs() as usize <= MAX_COEFFICIENT));
            assert_eq!(
                terms.iter().sum::<i32>(),
                1,
                "all may be gaps, so the chance is 1 at q = 1"
            );
        }
    }
}
