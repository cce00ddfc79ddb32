//! Counts up to 2³² lower halves over one monoid without making them, by Lemma 8.
//!
//! With a small budget, at most one gap near F can be paid for. The other gaps only strike numbers of the band,
//! so it falls into pairs or paths, and each of those is a factor of its own.

mod gaps;
mod graph;
mod sources;

use super::frame::{Frame, Monoid, NARROW, Places};
use super::lanes::Lanes;
use super::tally::Tally;
use gaps::Gaps;
use seedcount_common::model::Word;
use sources::Sources;

/// The places of a wide band are the bits of half a word.
const WIDE: u32 = u32::BITS;
/// With a higher budget, two gaps near F can nearly always be paid for.
const MAX_BUDGET: u32 = 8;

/// Whether a monoid's candidates are worth trying as a wide band, and whether those of its descendants are.
pub struct Prospect {
    pub here: bool,
    pub further_down: bool,
}

#[inline(always)]
pub fn prospect(frame: &Frame, monoid: &Monoid, candidates: Places) -> Prospect {
    let size = candidates.size();
    let here = frame.budget <= MAX_BUDGET && candidates.length() > NARROW && size >= 6;
    // Found by timing. Each member makes the gaps near F dearer, and so two of them less likely to fit.
    let is_likely = 8 * monoid.lower.size() + 2 * size >= 26 + 15 * frame.budget;
    Prospect { here, further_down: here && is_likely && frame.multiplicity > 20 && size >= 9 }
}

pub struct WideBands {
    sources: Sources,
    gaps: Gaps,
}

impl WideBands {
    pub fn new() -> Self {
        Self { sources: Sources::new(), gaps: Gaps::new() }
    }

    /// Counts the semigroups over a monoid that has the places below `width` left to try, or says that it
    /// did not.
    #[inline(always)]
    pub fn count<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        monoid: &Monoid,
        width: u32,
        tally: &mut Tally,
    ) -> bool {
        debug_assert!(width > NARROW && frame.budget <= MAX_BUDGET);
        let Some(band) = self.sources.find(frame, monoid, width) else { return false };
        let Some(sets) = self.gaps.list(cpu, frame, &band) else { return false };
        cov_mark::hit!(wide_band);
        for graph in sets {
            graph.add_to(frame, band.pairs.size(), tally);
        }
        true
    }
}
