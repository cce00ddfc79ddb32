//! Sorts weighed choices into the settled, the small and the large, and splits the large.
//!
//! Each step is a loop of its own over many rows. One long loop would leave a CPU waiting on its results.

use super::rows::{Row, Rows, record};
use crate::cpu::enter;
use crate::halves::tuned::frame::{Frame, MAX_LIVE, MAX_WORDS, TOTALS};
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Sets, Vector};
use crate::halves::tuned::lower::BATCH;
use crate::halves::tuned::subsets::kind;
use crate::halves::tuned::tally::Tally;
use crate::halves::tuned::weigh::{OffsetRoom, Offsets, Weighed, weigh};
use seedcount_common::wide::Word;

/// So many large choices are split together.
pub const ROUND: usize = 256;
const ROOM: usize = BATCH + MAX_LANES;
/// A round adds to the stack at most its own size, and takes a source from each choice.
const LARGE_ROOM: usize = ROOM + ROUND * (MAX_LIVE as usize + 2);

pub struct Inbox {
    /// Those with no live source, each as its [`record`].
    settled: Box<[u64; ROOM]>,
    /// Those with one, until they are sorted.
    busy: Box<Rows<1, ROOM>>,
    busy_len: usize,
    large: Box<Rows<1, LARGE_ROOM>>,
    pub large_len: usize,
    /// Those with a live source past the first word. Splitting takes such sources first, so the
    /// later stages need only one word.
    wide: Box<Rows<MAX_WORDS, LARGE_ROOM>>,
    pub wide_len: usize,
    /// The halves of a round that have yet to be weighed.
    halves: Box<Rows<MAX_WORDS, { 2 * ROUND + MAX_LANES }>>,
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            settled: Box::new([0; ROOM]),
            busy: Rows::boxed(),
            busy_len: 0,
            large: Rows::boxed(),
            large_len: 0,
            wide: Rows::boxed(),
            wide_len: 0,
            halves: Rows::boxed(),
        }
    }

    /// Opens the inbox for choices. It holds a [`BATCH`] of them between two sortings.
    #[inline(always)]
    pub fn open<C: Lanes>(&mut self, cpu: C) -> Filer<'_, C> {
        let (busy, wide, exact) = (self.busy_len, self.wide_len, cpu.splat(0));
        Filer { cpu, inbox: self, settled: 0, busy, wide, exact }
    }

    /// Stacks the large choices among those that were filed, and hands over the small ones.
    #[inline(always)]
    pub fn sort<C: Lanes>(&mut self, cpu: C, frame: &Frame, mut take: impl FnMut(Row)) {
        const RUN: usize = u64::BITS as usize;
        let (len, mut large_len) = (std::mem::take(&mut self.busy_len), self.large_len);
        let (busy, large, mut small) = (&mut *self.busy, &mut *self.large, [0; BATCH / RUN]);
        for row in (0..len).step_by(C::COUNT) {
            let (choices, present) = (busy.load::<C, 1>(cpu, row), cpu.first(len - row));
            debug_assert!(
                !(present & (choices.sources.is_empty() | choices.targets.is_empty())).any()
            );
            let sorted = kind::sort(cpu, frame, &choices);
            large.push(cpu, &mut large_len, &choices, present & sorted.is_large);
            busy.label(cpu, row, &sorted);
            small[row / RUN] |= u64::from((present & !sorted.is_large).bits()) << (row % RUN);
        }
        self.large_len = large_len;
        for (start, small) in (0..len).step_by(RUN).zip(small) {
            for row in small.positions() {
                take(busy.get(start + row as usize));
            }
        }
    }

    /// Splits up to a [`ROUND`] of choices, and files their halves: large ones if `SPAN` is 1, and
    /// otherwise wide ones. Lemma 7.
    #[inline(never)]
    pub fn split_some<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        room: &mut OffsetRoom,
        tally: &mut Tally,
    ) {
        assert_eq!(self.busy_len, 0);
        let waiting = if const { SPAN == 1 } { &mut self.large_len } else { &mut self.wide_len };
        let len = ROUND.min(*waiting);
        *waiting -= len;
        let first = *waiting;
        enter!(cpu, {
            // The offsets that some lane has, and those that some lane would use and has not.
            let [mut had, mut lacked] = [Sets::<C, SPAN>::empty(cpu); 2];
            for row in (0..len).step_by(C::COUNT) {
                let choices = if const { SPAN == 1 } {
                    cov_mark::hit!(split);
                    self.large.load::<C, SPAN>(cpu, first + row)
                } else {
                    cov_mark::hit!(split_in_several_words);
                    self.wide.load::<C, SPAN>(cpu, first + row)
                };
                let (member, gap, used) = choices.only(cpu.first(len - row)).split(cpu);
                (had, lacked) = (had | gap.pattern, lacked | used ^ gap.pattern);
                self.halves.store(cpu, row, &gap);
                if const { SPAN == 1 } {
                    // A large choice has other sources, and they stay live.
                    self.busy.store(cpu, row, &member.narrowed());
                } else {
                    self.halves.store(cpu, ROUND + row, &member);
                }
            }
            self.busy_len = if const { SPAN == 1 } { len } else { 0 };
            let mut offsets = Offsets::new(cpu, room, had.union() & !lacked.union());
            let mut filer = self.open(cpu);
            for start in [0, ROUND].into_iter().take(SPAN) {
                for row in (0..len).step_by(C::COUNT) {
                    let half = filer.inbox.halves.load::<C, SPAN>(cpu, start + row);
                    offsets.read(half.pattern);
                    filer.file(&weigh(cpu, frame, &offsets, half), cpu.first(len - row));
                }
            }
            filer.close(tally);
        })
    }
}

/// An open inbox, with its lengths in registers.
pub struct Filer<'a, C: Lanes> {
    cpu: C,
    inbox: &'a mut Inbox,
    settled: usize,
    busy: usize,
    wide: usize,
    exact: C::Vector,
}

impl<C: Lanes> Filer<'_, C> {
    /// Takes the selected lanes of weighed choices, with the semigroups that the weighing found.
    #[inline(always)]
    pub fn file<const SPAN: usize>(&mut self, weighed: &Weighed<C, SPAN>, mask: C::Mask) {
        let (cpu, choices) = (self.cpu, &weighed.choices);
        self.exact = self.exact + weighed.exact.only(mask);
        let is_settled = mask & choices.sources.is_empty();
        record(cpu, choices).compress(is_settled).store(&mut self.inbox.settled[self.settled..]);
        self.settled += is_settled.count();
        let mut is_busy = mask & !is_settled;
        if const { SPAN > 1 } {
            let is_wide = mask & choices.sources.is_long();
            if is_wide.any() {
                self.inbox.wide.push(cpu, &mut self.wide, choices, is_wide);
            }
            is_busy = is_busy & !is_wide;
            debug_assert!(!(is_busy & choices.targets.is_long()).any());
        }
        debug_assert!(
            !(mask
                & (cpu.splat(TOTALS as u64 - 1).less_than(choices.total)
                    | choices.total.less_than(choices.spent)))
            .any(),
            "a part of a label would carry into the next"
        );
        self.inbox.busy.push(cpu, &mut self.busy, &choices.narrowed(), is_busy);
    }

    #[inline(always)]
    pub fn close(self, tally: &mut Tally) {
        (self.inbox.busy_len, self.inbox.wide_len) = (self.busy, self.wide);
        tally.add_records(&self.inbox.settled[..self.settled]);
        if self.exact.sum() > 0 {
            cov_mark::hit!(budget_spent_exactly);
        }
        tally.add_exact(self.exact.sum());
    }
}
