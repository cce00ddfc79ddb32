//! The subsets of a small choice's live sources, in the order in which vectors take them.
//!
//! The sources are cut in two groups. A subset is the union of one from each, so two short tables
//! give the cover of each: the targets that it drags.

use std::ops::Range;

/// No [`Lanes::MOST_SOURCES`](crate::halves::tuned::lanes::Lanes::MOST_SOURCES) is higher.
pub const MAX_SOURCES: usize = 10;
/// No group has more subsets.
pub const GROUP_SUBSETS: usize = 1 << MAX_SOURCES.div_ceil(2);

#[inline(always)]
pub fn groups(sources: usize) -> [Range<usize>; 2] {
    [0..sources / 2, sources / 2..sources]
}

/// Doubles a table of the covers of all subsets of `seen` sources, so that it has those of one more.
/// `with_source` writes a cover with that source's targets added.
#[inline(always)]
pub fn double<T>(covers: &mut [T], seen: usize, mut with_source: impl FnMut(&T, &mut T)) {
    debug_assert!(2 << seen <= covers.len(), "the table would be cut short");
    let (without, with) = covers.split_at_mut(1 << seen);
    for (without, with) in without.iter().zip(with) {
        with_source(without, with);
    }
}

/// A table by the number of sources and then by size. `entry` gets the subsets of that size, each
/// as its parts in the two groups.
pub fn tabulate<T>(entry: impl Fn(Vec<[usize; 2]>) -> T) -> Vec<Vec<T>> {
    let of_size = |sources: usize, size: usize| {
        let first = 1 << groups(sources)[0].len();
        let subsets = (0..1usize << sources).filter(|subset| subset.count_ones() as usize == size);
        entry(subsets.map(|subset| [subset % first, subset / first]).collect())
    };
    let by_size = |sources| (0..=sources).map(|size| of_size(sources, size)).collect();
    (0..=MAX_SOURCES).map(by_size).collect()
}
