//! Roots wait here until there are enough for a group.

use crate::halves::tuned::frame::MAX_WORDS;
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Sets, Vector, Zeros};
use crate::halves::tuned::lower::BATCH;

/// A batch, and what was too few for a group before it.
const ROOM: usize = BATCH + 5 * MAX_LANES;
const SET: usize = MAX_WORDS * ROOM;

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

pub struct Queue {
    /// A column for each word of the four sets, and one for the labels.
    words: Zeros<u64, { 4 * SET + ROOM }>,
    len: usize,
}

impl Queue {
    pub fn new() -> Self {
        Self { words: Zeros::new(), len: 0 }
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
        let (row, words) = (self.len, &mut *self.words);
        assert!(row <= ROOM - C::COUNT);
        self.len += mask.count();
        roots.lower.store_selected(mask, &mut words[row..], ROOM);
        roots.sources.store_selected(mask, &mut words[SET + row..], ROOM);
        roots.targets.store_selected(mask, &mut words[2 * SET + row..], ROOM);
        roots.other.store_selected(mask, &mut words[3 * SET + row..], ROOM);
        roots.label.compress(mask).store(&mut words[4 * SET + row..]);
    }

    /// Takes out a vector of roots. Lanes that there is none for get no source and a blank label.
    #[inline(always)]
    pub fn pop<C: Lanes, const WORDS: usize>(&mut self, cpu: C, blank: u32) -> Roots<C, WORDS> {
        let (row, words) = (self.len.saturating_sub(C::COUNT), &*self.words);
        assert!(row <= ROOM - C::COUNT);
        let present = cpu.first(std::mem::replace(&mut self.len, row) - row);
        Roots {
            lower: Sets::load(cpu, &words[row..], ROOM),
            sources: Sets::load(cpu, &words[SET + row..], ROOM).only(present),
            targets: Sets::load(cpu, &words[2 * SET + row..], ROOM).only(present),
            other: Sets::load(cpu, &words[3 * SET + row..], ROOM),
            label: cpu.splat(blank.into()).replace(present, cpu.load(&words[4 * SET + row..])),
        }
    }
}
