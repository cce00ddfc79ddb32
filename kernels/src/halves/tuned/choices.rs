//! A partly chosen upper half in each lane.

use super::lanes::{Lanes, Vector};
use seedcount_common::wide::Word;

/// A lane holds the places below this, and so can decide the sources below it.
pub const REACH: u32 = 64;

#[derive(Clone, Copy)]
pub struct Choices<C: Lanes> {
    /// The places of the lower half, moved so that the multiplicity is at the top bit.
    pub pattern: C::Vector,
    /// Open places, among them all that a source drags.
    pub targets: C::Vector,
    /// The sources that are yet to be decided.
    pub sources: C::Vector,
    /// How many places were made gaps.
    pub spent: C::Vector,
    /// How many places are gaps or still open.
    pub total: C::Vector,
}

impl<C: Lanes> Choices<C> {
    /// Takes the sources from the lanes that are not selected, which then cost no time.
    #[inline(always)]
    pub fn only(self, mask: C::Mask) -> Self {
        Self { sources: self.sources.only(mask), ..self }
    }

    /// Decides the highest source of a weighed choice, which no other source drags. Gives the
    /// choices in which it is a member and a gap.
    ///
    /// A source that the gap drags has its targets dragged too, so weighing drops it.
    #[inline(always)]
    pub fn split(self, cpu: C) -> (Self, Self) {
        let (source, above) = self.sources.highest_bit();
        let (drags, one) = (self.pattern >> above & self.targets, cpu.splat(1));
        let rest = Self { sources: self.sources ^ source, ..self };
        let spent = self.spent + one + drags.count_ones();
        (
            Self { total: self.total - one, ..rest },
            Self { targets: self.targets ^ drags, spent, ..rest },
        )
    }
}

/// Each source that some lane has, as its bit and the number of positions above that.
#[inline(always)]
pub fn shared_sources<C: Lanes>(
    [first, second]: &[Choices<C>; 2],
) -> impl Iterator<Item = &'static [u64; 2]> + use<C> {
    // A vector is filled more cheaply from memory than from a register.
    static SOURCES: [[u64; 2]; REACH as usize] = {
        let (mut sources, mut source) = ([[0; 2]; _], 0);
        while source < REACH {
            sources[source as usize] = [1 << source, (REACH - 1 - source) as u64];
            source += 1;
        }
        sources
    };
    let shared = (first.sources | second.sources).union();
    shared.positions().map(|source| &SOURCES[(source % REACH) as usize])
}
