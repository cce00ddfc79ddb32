//! Counts all the lower halves over one monoid without making them, by Lemma 10.
//!
//! The usual order decides the lower half first and the gaps near F after it. Round F/2 it can pay to
//! turn that about. The numbers of a *band* there are left open while the gaps above it are chosen.
//! What a set of those gaps leaves of the band is a small graph, whose independent sets are the ways to
//! fill it.

mod fillings;
mod gaps;
mod graphs;
mod pairs;
mod sources;

use super::frame::{Frame, Monoid, Places};
use super::lanes::Lanes;
use super::tally::Tally;
use gaps::Gaps;
use graphs::Graphs;
use pairs::Pairs;
use seedcount_common::wide::Word;
use sources::{Band, Sources};

/// The places of a narrow band are the bits of a byte.
pub const NARROW: u32 = u8::BITS;
/// Those of a wide one are the bits of half a word.
const WIDE: u32 = u32::BITS;

/// Whether a monoid's candidates are worth trying as a wide band, and whether those of its descendants are.
pub struct Prospect {
    pub here: bool,
    pub further_down: bool,
}

#[inline(always)]
pub fn wide_prospect(frame: &Frame, candidates: Places) -> Prospect {
    // Found by timing. Short monoids have too few members to make the numbers near F dear.
    let here =
        frame.budget <= pairs::MAX_BUDGET && candidates.length() > NARROW && candidates.size() >= 4;
    let is_long = frame.half >= 64 + 8 * frame.budget && frame.multiplicity > 14;
    Prospect { here, further_down: here && is_long && candidates.size() >= 7 }
}

pub struct Bands {
    sources: Sources,
    gaps: Gaps,
    graphs: Graphs,
    pairs: Pairs,
}

impl Bands {
    pub fn new() -> Self {
        Self {
            sources: Sources::new(),
            gaps: Gaps::new(),
            graphs: Graphs::new(),
            pairs: Pairs::new(),
        }
    }

    /// Counts the semigroups over a monoid that has only the frame's narrow band left to try, if that
    /// should be quicker than making their lower halves. Says whether it did.
    #[inline(always)]
    pub fn count_narrow<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        monoid: &Monoid,
        tally: &mut Tally,
    ) -> bool {
        let width = frame.narrow_band();
        if !may_pay(frame, monoid, width) {
            return false;
        }
        let band = self.sources.find(frame, monoid, width).filter(|band| should_pay(frame, band));
        let Some(band) = band else { return false };
        let Some(sets) = self.gaps.list(cpu, frame, &band) else { return false };
        self.graphs.add(cpu, frame, band.pairs, sets, tally);
        true
    }

    /// The same for a monoid that has the places below `width` left to try, which are more.
    #[inline(always)]
    pub fn count_wide<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        monoid: &Monoid,
        width: u32,
    ) -> bool {
        debug_assert!(width > NARROW && frame.budget <= pairs::MAX_BUDGET);
        let Some(band) = self.sources.find(frame, monoid, width) else { return false };
        let Some(sets) = self.gaps.list(cpu, frame, &band) else { return false };
        self.pairs.add(frame, band.pairs, sets);
        true
    }

    /// Counts all that is waiting.
    pub fn drain<C: Lanes>(&mut self, cpu: C, frame: &Frame, tally: &mut Tally) {
        self.graphs.drain(cpu, tally);
        self.pairs.move_to(frame, tally);
    }
}

// Each pair doubles the lower halves that a band saves. Against that stand its sets of gaps, which grow
// with the sources and the budget, and shrink as each source drags more. The weights of these two tests
// were fitted to the cost of both ways, on monoids of the samples in `benches/`.

/// A first test, which spares most hopeless bands the search for their sources.
#[inline(always)]
fn may_pay(frame: &Frame, monoid: &Monoid, width: u32) -> bool {
    let open = frame.choice(monoid).open;
    let (sources, targets) = (open >> frame.multiplicity, open & Places::below(frame.span));
    let gain = 12 * (open.as_u64() & u64::below(width)).size() + 4 * monoid.lower.size();
    gain > 42 + sources.size() + targets.size() + 4 * frame.budget
}

#[inline(always)]
fn should_pay(frame: &Frame, band: &Band) -> bool {
    let relations: u32 =
        band.sources.iter().map(|source| (source.upper & !band.pairs).size()).sum();
    14 * band.pairs.size() + relations + 30 > 6 * (band.sources.len() as u32 + frame.budget)
}
