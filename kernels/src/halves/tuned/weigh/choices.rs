//! A partly chosen upper half in each lane.

use crate::halves::tuned::lanes::{Lanes, Sets};

/// The span takes `SPAN` words.
#[derive(Clone, Copy)]
pub struct Choices<C: Lanes, const SPAN: usize> {
    /// The places of the lower half, moved so that the multiplicity is at the top bit. Moved down
    /// until that bit lies on a source, it is the places that the source reaches.
    pub pattern: Sets<C, SPAN>,
    /// Open places, among them all that a source drags.
    pub targets: Sets<C, SPAN>,
    /// The sources that are yet to be decided.
    pub sources: Sets<C, SPAN>,
    /// How many places were made gaps.
    pub spent: C::Vector,
    /// How many places are gaps or still open.
    pub total: C::Vector,
}

impl<C: Lanes, const SPAN: usize> Choices<C, SPAN> {
    /// Takes the sources from the lanes that are not selected, which then cost no time.
    #[inline(always)]
    pub fn only(self, mask: C::Mask) -> Self {
        Self { sources: self.sources.only(mask), ..self }
    }

    /// The same choices in one word. Sources of the first word reach only the first word of places,
    /// with only the last of the pattern. Lanes with other sources are spoilt.
    #[inline(always)]
    pub fn narrowed(&self) -> Choices<C, 1> {
        let mut pattern = self.pattern.resized();
        pattern.words[0] = self.pattern.words[SPAN - 1];
        let (targets, sources) = (self.targets.resized(), self.sources.resized());
        Choices { pattern, targets, sources, spent: self.spent, total: self.total }
    }

    /// Decides the highest source of a weighed choice, which no other source drags. Gives the
    /// choices in which it is a member and a gap, and the bits of a pattern that those can use. Lemma 7.
    ///
    /// A source that the gap drags has its targets dragged too, so weighing drops it.
    #[inline(always)]
    pub fn split(self, cpu: C) -> (Self, Self, Sets<C, SPAN>) {
        let (source, above) = self.sources.highest_bit();
        let (drags, one) = (self.pattern.down_each(above) & self.targets, cpu.splat(1));
        let sources = self.sources ^ source;
        let (all, (_, above_rest)) = (!Sets::empty(cpu), sources.highest_bit());
        let used = all.up_each(above_rest);
        let (pattern, targets) = (self.pattern & used, self.targets & all.down_each(above_rest));
        let rest = Self { pattern, targets, sources, ..self };
        let spent = self.spent + one + drags.size();
        (
            Self { total: self.total - one, ..rest },
            Self { targets: targets & !drags, spent, ..rest },
            used,
        )
    }
}
