//! Sorts weighed choices into the settled, the small and the large, and splits the large.

use super::rows::{Rows, record};
use crate::cpu::enter;
use crate::halves::tuned::frame::{Frame, MAX_HEAVY, MAX_WORDS};
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Vector};
use crate::halves::tuned::lower::BATCH;
use crate::halves::tuned::subsets::kind;
use crate::halves::tuned::tally::Tally;
use crate::halves::tuned::weigh::{Choices, Weighed, weigh};

/// So many large choices are split together.
pub const ROUND: usize = 64;
const ROOM: usize = BATCH + MAX_LANES;
/// A round adds to the stack at most its own size, and takes a source from each choice.
const LARGE_ROOM: usize = ROOM + ROUND * (MAX_HEAVY as usize + 2);

pub struct Inbox {
    /// Those with no live source, each as its [`record`].
    settled: Box<[u64; ROOM]>,
    /// Those whose subsets can be counted, each labelled with its shelf.
    pub small: Box<Rows<1, ROOM>>,
    pub small_len: usize,
    large: Box<Rows<1, LARGE_ROOM>>,
    pub large_len: usize,
    /// Those with a live source past the first word. Splitting takes such sources first, so the
    /// later stages need only one word.
    wide: Box<Rows<MAX_WORDS, LARGE_ROOM>>,
    pub wide_len: usize,
    round: Box<Rows<MAX_WORDS, ROUND>>,
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            settled: Box::new([0; ROOM]),
            small: Rows::boxed(),
            small_len: 0,
            large: Rows::boxed(),
            large_len: 0,
            wide: Rows::boxed(),
            wide_len: 0,
            round: Rows::boxed(),
        }
    }

    /// Opens the inbox for up to [`BATCH`] choices. The small ones from before must be gone.
    #[inline(always)]
    pub fn open<C: Lanes>(&mut self, cpu: C, frame: &Frame) -> Filer<'_, C> {
        assert_eq!(self.small_len, 0);
        let (large, wide, exact) = (self.large_len, self.wide_len, cpu.splat(0));
        Filer { cpu, frame: *frame, inbox: self, settled: 0, small: 0, large, wide, exact }
    }

    /// Splits up to a [`ROUND`] of choices, and files their halves: large ones if `SPAN` is 1, and
    /// otherwise wide ones. Lemma 7.
    #[inline(never)]
    pub fn split_some<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        tally: &mut Tally,
    ) {
        enter!(cpu, {
            let waiting =
                if const { SPAN == 1 } { &mut self.large_len } else { &mut self.wide_len };
            let len = ROUND.min(*waiting);
            *waiting -= len;
            if const { SPAN == 1 } {
                cov_mark::hit!(split);
                self.round.copy_from(&self.large, self.large_len, SPAN);
            } else {
                cov_mark::hit!(split_in_several_words);
                self.round.copy_from(&self.wide, self.wide_len, SPAN);
            }
            let mut filer = self.open(cpu, frame);
            for row in (0..len).step_by(2 * C::COUNT) {
                let present = [cpu.first(len - row), cpu.first(len.saturating_sub(row + C::COUNT))];
                let first = filer.inbox.round.load::<C, SPAN>(cpu, row).only(present[0]).split(cpu);
                let second = filer
                    .inbox
                    .round
                    .load::<C, SPAN>(cpu, row + C::COUNT)
                    .only(present[1])
                    .split(cpu);
                let gaps = weigh(cpu, frame.budget, [first.1, second.1]);
                filer.file_halves(first.0, &gaps[0], present[0]);
                filer.file_halves(second.0, &gaps[1], present[1]);
            }
            filer.close(tally);
        })
    }
}

/// An open inbox, with its lengths in registers.
pub struct Filer<'a, C: Lanes> {
    cpu: C,
    frame: Frame,
    inbox: &'a mut Inbox,
    settled: usize,
    small: usize,
    large: usize,
    wide: usize,
    exact: C::Vector,
}

impl<C: Lanes> Filer<'_, C> {
    /// Takes the selected lanes of weighed choices, with the semigroups that the weighing found.
    #[inline(always)]
    pub fn file<const SPAN: usize>(&mut self, weighed: &Weighed<C, SPAN>, mask: C::Mask) {
        let has_live = weighed.choices.sources.is_not_empty();
        self.exact = self.exact + weighed.exact.only(mask & has_live);
        self.file_settled(weighed, mask & !has_live);
        self.file_busy(&weighed.choices, mask & has_live);
    }

    /// The same, for choices with no live source.
    #[inline(always)]
    pub fn file_settled<const SPAN: usize>(&mut self, weighed: &Weighed<C, SPAN>, mask: C::Mask) {
        debug_assert!(!(mask & weighed.choices.sources.is_not_empty()).any());
        self.exact = self.exact + weighed.exact.only(mask);
        let records = record(self.cpu, &weighed.choices, mask).compress(mask);
        records.store(&mut self.inbox.settled[self.settled..]);
        self.settled += mask.count();
    }

    #[inline(always)]
    fn file_busy<const SPAN: usize>(&mut self, choices: &Choices<C, SPAN>, mut mask: C::Mask) {
        debug_assert!(!(mask & (choices.sources.is_empty() | choices.targets.is_empty())).any());
        let cpu = self.cpu;
        if const { SPAN > 1 } {
            let wide = mask & choices.sources.is_long();
            if wide.any() {
                self.inbox.wide.push(cpu, &mut self.wide, choices, cpu.splat(0), wide);
            }
            mask = mask & !wide;
            debug_assert!(!(mask & choices.targets.is_long()).any());
        }
        let choices = &choices.narrowed();
        let (shelf, is_large) = kind::shelf(cpu, &self.frame, choices);
        self.inbox.small.push(cpu, &mut self.small, choices, shelf, mask & !is_large);
        if (mask & is_large).any() {
            self.inbox.large.push(cpu, &mut self.large, choices, cpu.splat(0), mask & is_large);
        }
    }

    /// The sources of the member's half stay live, so it only sheds the targets that none reaches.
    #[inline(always)]
    fn file_halves<const SPAN: usize>(
        &mut self,
        member: Choices<C, SPAN>,
        gap: &Weighed<C, SPAN>,
        mask: C::Mask,
    ) {
        let member = Choices { targets: member.targets & gap.reached, ..member };
        if const { SPAN == 1 } {
            self.file_busy(&member, mask);
        } else {
            // Only a wide choice is split at its last source.
            self.file(&Weighed { choices: member, exact: self.cpu.splat(0), ..*gap }, mask);
        }
        self.file(gap, mask);
    }

    #[inline(always)]
    pub fn close(self, tally: &mut Tally) {
        (self.inbox.small_len, self.inbox.large_len) = (self.small, self.large);
        self.inbox.wide_len = self.wide;
        tally.add_records(&self.inbox.settled[..self.settled]);
        if self.exact.sum() > 0 {
            cov_mark::hit!(budget_spent_exactly);
        }
        tally.add_exact(self.exact.sum());
    }
}
