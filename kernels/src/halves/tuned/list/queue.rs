//! Roots wait here until there are enough for a group.

use crate::halves::tuned::frame::MAX_WORDS;
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Sets, Vector};
use crate::halves::tuned::lower::BATCH;

/// A batch, and what was too few for a group before it.
const ROOM: usize = BATCH + 5 * MAX_LANES;

/// A monoid in each lane, with the sources that are to be decided over it.
#[derive(Clone, Copy)]
pub struct Roots<C: Lanes, const WORDS: usize> {
    /// The places of its members below h.
    pub lower: Sets<C, WORDS>,
    /// By their indices: an index is the number of positions above its bit.
    pub sources: Sets<C, WORDS>,
    /// The open places that those reach.
    pub targets: Sets<C, WORDS>,
    /// What else the rule needs.
    pub other: Sets<C, WORDS>,
    /// The label of its first choice, in the low half. The high half is the rule's.
    pub label: C::Vector,
}

#[repr(align(64))]
pub struct Queue {
    sets: [[[u64; ROOM]; MAX_WORDS]; 4],
    labels: [u64; ROOM],
    len: usize,
}

impl Queue {
    pub fn boxed() -> Box<Self> {
        Box::new(Self { sets: [[[0; ROOM]; MAX_WORDS]; 4], labels: [0; ROOM], len: 0 })
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn has_a_group<C: Lanes>(&self) -> bool {
        self.len >= 4 * C::COUNT
    }

    /// Adds the selected lanes.
    #[inline(always)]
    pub fn push<C: Lanes, const WORDS: usize>(&mut self, roots: &Roots<C, WORDS>, mask: C::Mask) {
        let (row, [lower, sources, targets, other]) = (self.len, &mut self.sets);
        assert!(row <= ROOM - C::COUNT);
        self.len += mask.count();
        roots.lower.store_selected(mask, &mut lower.as_flattened_mut()[row..], ROOM);
        roots.sources.store_selected(mask, &mut sources.as_flattened_mut()[row..], ROOM);
        roots.targets.store_selected(mask, &mut targets.as_flattened_mut()[row..], ROOM);
        roots.other.store_selected(mask, &mut other.as_flattened_mut()[row..], ROOM);
        roots.label.compress(mask).store(&mut self.labels[row..]);
    }

    /// Takes out a vector of roots. Lanes that there is none for get no source and a blank label.
    #[inline(always)]
    pub fn pop<C: Lanes, const WORDS: usize>(&mut self, cpu: C, blank: u32) -> Roots<C, WORDS> {
        let (row, [lower, sources, targets, other]) =
            (self.len.saturating_sub(C::COUNT), &self.sets);
        assert!(row <= ROOM - C::COUNT);
        let present = cpu.first(std::mem::replace(&mut self.len, row) - row);
        Roots {
            lower: Sets::load(cpu, &lower.as_flattened()[row..], ROOM),
            sources: Sets::load(cpu, &sources.as_flattened()[row..], ROOM).only(present),
            targets: Sets::load(cpu, &targets.as_flattened()[row..], ROOM).only(present),
            other: Sets::load(cpu, &other.as_flattened()[row..], ROOM),
            label: cpu.splat(blank.into()).replace(present, cpu.load(&self.labels[row..])),
        }
    }
}
