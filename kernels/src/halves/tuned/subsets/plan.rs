//! The subsets of a small choice's live sources, in the order in which they are tried.
//!
//! The sources are cut in a low and a high group, and a subset is the union of one from each. So a
//! short table for each group gives every *cover*: the targets that a subset drags.

use std::ops::Range;
use std::sync::OnceLock;

/// No entry of [`Lanes::MOST_SOURCES`](crate::halves::tuned::lanes::Lanes::MOST_SOURCES) is higher.
pub const MAX_SOURCES: usize = 15;
/// A plan ends before the size that would take one of its tables past this.
pub const ENTRIES: usize = 1 << 9;
/// It also ends with the size that takes it past this many subsets.
const ENOUGH_SUBSETS: usize = 1 << 10;
/// The entry of a table that only fills a quartet, and must count for nothing.
pub const NOTHING: usize = 0;
/// The entry of the empty subset. The others follow it, by size.
pub const EMPTY: usize = 1;

/// Makes a table's next entry from an earlier one and one more source.
#[derive(Clone, Copy)]
pub struct Step {
    pub without: u16,
    pub source: u16,
}

pub struct Group {
    steps: Vec<Step>,
    /// The entries of each size.
    sizes: Vec<Range<usize>>,
}

/// Four subsets of one size, each as its entries in the low and the high table.
pub type Quartet = [[u16; 2]; 4];

pub struct Plan {
    pub groups: [Group; 2],
    /// By size.
    pub quartets: Vec<Vec<Quartet>>,
}

impl Plan {
    /// The plan for some sources, of which the lowest few are the low group.
    #[inline(always)]
    pub fn get(sources: usize, low: usize) -> &'static Self {
        const COUNTS: usize = MAX_SOURCES + 1;
        static PLANS: [[OnceLock<Plan>; COUNTS]; COUNTS] =
            [const { [const { OnceLock::new() }; _] }; _];
        PLANS[sources][low].get_or_init(|| Self::new(sources, low))
    }

    fn new(sources: usize, low: usize) -> Self {
        let mut groups = [(); 2].map(|()| Group::new());
        let (mut quartets, mut count) = (Vec::new(), 0);
        for size in 0..=sources {
            let [low_sizes, high_sizes] = groups.each_ref().map(|group| group.sizes.iter());
            if count > ENOUGH_SUBSETS || groups.iter().any(|it| it.sizes[size].end > ENTRIES) {
                break;
            }
            let mut subsets = Vec::new();
            for (lows, highs) in low_sizes.rev().zip(high_sizes) {
                for high in highs.clone() {
                    subsets.extend(lows.clone().map(|low| [low as u16, high as u16]));
                }
            }
            count += subsets.len();
            subsets.resize(subsets.len().next_multiple_of(4), [NOTHING as u16; 2]);
            quartets.push(subsets.as_chunks().0.to_vec());
            groups[0].add_a_size(0..low as u16);
            groups[1].add_a_size(low as u16..sources as u16);
        }
        Self { groups, quartets }
    }
}

impl Group {
    fn new() -> Self {
        Self { steps: Vec::new(), sizes: std::iter::once(EMPTY..EMPTY + 1).collect() }
    }

    /// Each subset is made once, from the one without its highest source.
    fn add_a_size(&mut self, sources: Range<u16>) {
        let smaller = self.sizes[self.sizes.len() - 1].clone();
        for entry in smaller.clone() {
            let highest = entry.checked_sub(EMPTY + 1).map(|step| self.steps[step].source);
            let higher = highest.map_or(sources.start, |source| source + 1)..sources.end;
            self.steps.extend(higher.map(|source| Step { without: entry as u16, source }));
        }
        self.sizes.push(smaller.end..EMPTY + 1 + self.steps.len());
    }

    /// For each subset from size 1 to `largest`: its entry, the one it is made from, and its source.
    #[inline(always)]
    pub fn steps(&self, largest: usize) -> impl Iterator<Item = [usize; 3]> {
        let steps = &self.steps[..self.sizes[largest].end - (EMPTY + 1)];
        // The remainders spare tests of bounds that the plan keeps to.
        (EMPTY + 1..).zip(steps).map(|(entry, step)| {
            let (without, source) = (usize::from(step.without), usize::from(step.source));
            [entry % ENTRIES, without % ENTRIES, source % (MAX_SOURCES + 1)]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::Portable;
    use crate::halves::tuned::lanes::Lanes;

    fn assert_lists_each_subset_once(sources: usize, low: usize, size: usize) {
        let plan = Plan::get(sources, low);
        let mut tables = [[0u32; ENTRIES]; 2];
        for (table, group) in tables.iter_mut().zip(&plan.groups) {
            for [entry, without, source] in group.steps(size) {
                table[entry] = table[without] | 1 << source;
            }
        }
        let entries = plan.quartets[size].as_flattened().iter().map(|it| it.map(usize::from));
        let entries = entries.filter(|&entries| entries != [NOTHING; 2]);
        let mut listed: Vec<_> =
            entries.map(|[low, high]| tables[0][low] | tables[1][high]).collect();
        listed.sort_unstable();
        let all = (0..1u32 << sources).filter(|subset| subset.count_ones() as usize == size);
        assert_eq!(listed, all.collect::<Vec<_>>(), "{sources} sources, {low} of them low");
    }

    #[test]
    fn a_plan_reaches_as_far_as_a_small_choice_may_ask() {
        for (size, most) in Portable::MOST_SOURCES.map(usize::from).into_iter().enumerate() {
            for sources in size.max(1)..=most {
                let lows = [0, 2, 4, sources / 2].into_iter();
                for low in lows.filter(|&low| low <= sources && (low > 0 || sources < most)) {
                    assert_lists_each_subset_once(sources, low, size);
                }
            }
        }
        #[cfg(target_arch = "x86_64")]
        for (size, most) in crate::cpu::Avx512::MOST_SOURCES.into_iter().enumerate() {
            for sources in size.max(1)..=most.into() {
                assert_lists_each_subset_once(sources, sources / 2, size);
            }
        }
    }
}
