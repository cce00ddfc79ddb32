//! Sorts weighed choices into the settled, the small and the large, and splits the large.

use super::rows::{Rows, record};
use crate::cpu::enter;
use crate::halves::tuned::frame::{Frame, MAX_HEAVY};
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

pub struct Inbox<const SPAN: usize> {
    /// Those with no live source, each as its [`record`].
    settled: Box<[u64; ROOM]>,
    /// Those whose subsets can be counted, each labelled with its shelf.
    pub small: Box<Rows<SPAN, ROOM>>,
    pub small_len: usize,
    large: Box<Rows<SPAN, LARGE_ROOM>>,
    pub large_len: usize,
    round: Box<Rows<SPAN, ROUND>>,
}

impl<const SPAN: usize> Inbox<SPAN> {
    pub fn new() -> Self {
        Self {
            settled: Box::new([0; ROOM]),
            small: Rows::boxed(),
            small_len: 0,
            large: Rows::boxed(),
            large_len: 0,
            round: Rows::boxed(),
        }
    }

    /// Opens the inbox for up to [`BATCH`] choices. The small ones from before must be gone.
    #[inline(always)]
    pub fn open<C: Lanes>(&mut self, cpu: C, frame: &Frame) -> Filer<'_, C, SPAN> {
        assert_eq!(self.small_len, 0);
        let (large, exact) = (self.large_len, cpu.splat(0));
        Filer { cpu, frame: *frame, inbox: self, settled: 0, small: 0, large, exact }
    }

    /// Splits up to a [`ROUND`] of large choices, and files their halves. Lemma 7.
    #[inline(never)]
    pub fn split_some<C: Lanes>(&mut self, cpu: C, frame: &Frame, tally: &mut Tally) {
        enter!(cpu, {
            cov_mark::hit!(split);
            let len = self.large_len.min(ROUND);
            self.large_len -= len;
            self.round.copy_from(&self.large, self.large_len);
            let mut filer = self.open(cpu, frame);
            for row in (0..len).step_by(2 * C::COUNT) {
                let present = [cpu.first(len - row), cpu.first(len.saturating_sub(row + C::COUNT))];
                let first = filer.inbox.round.load(cpu, row).only(present[0]).split(cpu);
                let second =
                    filer.inbox.round.load(cpu, row + C::COUNT).only(present[1]).split(cpu);
                let gaps = weigh(cpu, frame.budget, [first.1, second.1]);
                filer.file_halves(first.0, &gaps[0], present[0]);
                filer.file_halves(second.0, &gaps[1], present[1]);
            }
            filer.close(tally);
        })
    }
}

/// An open inbox, with its lengths in registers.
pub struct Filer<'a, C: Lanes, const SPAN: usize> {
    cpu: C,
    frame: Frame,
    inbox: &'a mut Inbox<SPAN>,
    settled: usize,
    small: usize,
    large: usize,
    exact: C::Vector,
}

impl<C: Lanes, const SPAN: usize> Filer<'_, C, SPAN> {
    /// Takes the selected lanes of weighed choices, with the semigroups that the weighing found.
    #[inline(always)]
    pub fn file(&mut self, choices: &Choices<C, SPAN>, exact: C::Vector, mask: C::Mask) {
        let has_live = choices.sources.is_not_empty();
        self.exact = self.exact + exact.only(mask & has_live);
        self.file_settled(choices, exact, mask & !has_live);
        self.file_busy(choices, mask & has_live);
    }

    /// The same, for choices with no live source.
    #[inline(always)]
    pub fn file_settled(&mut self, choices: &Choices<C, SPAN>, exact: C::Vector, mask: C::Mask) {
        debug_assert!(!(mask & choices.sources.is_not_empty()).any());
        self.exact = self.exact + exact.only(mask);
        let records = record(self.cpu, choices, mask).compress(mask);
        records.store(&mut self.inbox.settled[self.settled..]);
        self.settled += mask.count();
    }

    #[inline(always)]
    fn file_busy(&mut self, choices: &Choices<C, SPAN>, mask: C::Mask) {
        debug_assert!(!(mask & (choices.sources.is_empty() | choices.targets.is_empty())).any());
        let cpu = self.cpu;
        let (shelf, is_large) = kind::shelf(cpu, &self.frame, choices);
        self.inbox.small.push(cpu, &mut self.small, choices, shelf, mask & !is_large);
        if (mask & is_large).any() {
            self.inbox.large.push(cpu, &mut self.large, choices, cpu.splat(0), mask & is_large);
        }
    }

    /// The sources of the member's half stay live, so it only sheds the targets that none reaches.
    #[inline(always)]
    fn file_halves(&mut self, member: Choices<C, SPAN>, gap: &Weighed<C, SPAN>, mask: C::Mask) {
        let member = Choices { targets: member.targets & gap.reached, ..member };
        self.file_busy(&member, mask);
        self.file(&gap.choices, gap.exact, mask);
    }

    #[inline(always)]
    pub fn close(self, tally: &mut Tally) {
        (self.inbox.small_len, self.inbox.large_len) = (self.small, self.large);
        tally.add_records(&self.inbox.settled[..self.settled]);
        if self.exact.sum() > 0 {
            cov_mark::hit!(budget_spent_exactly);
        }
        tally.add_exact(self.exact.sum());
    }
}
