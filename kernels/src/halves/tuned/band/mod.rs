//! Counts the last eight steps of phase 1 without taking them, by Lemma 8.
//!
//! The usual order decides the lower half first and the gaps near F after it. Round F/2 it can pay to
//! turn that about. The numbers of a *band* there are left open while the gaps above it are chosen.
//! What a set of those gaps leaves of the band is a small graph, whose independent sets are the ways to
//! fill it.

mod fillings;
mod graph;
mod select;
mod shelves;
mod sort;
mod strikes;

use super::frame::{Frame, MAX_BUDGET, NARROW, PAST_THE_SPAN};
use super::lanes::Lanes;
use super::list::{List, Queue};
use super::lower::Columns;
use super::tally::{Tally, WINDOW, WINDOWS};
use super::weigh::OffsetRoom;
use crate::cpu::enter;
use shelves::Shelves;
use strikes::Strikes;

const _: () = assert!(MAX_BUDGET < (WINDOW * WINDOWS) as u32);

pub struct Bands {
    queue: Queue,
    shelves: Shelves,
}

/// Evaluates `$body` with `$words` as the words that the indices of a band's sources take.
macro_rules! with_words {
    ($frame:expr, $span:ident, |$words:ident| $body:expr) => {
        match ($frame.span + PAST_THE_SPAN).div_ceil(u64::BITS) {
            1 if const { $span == 1 } => {
                const $words: usize = 1;
                $body
            }
            2 if const { $span <= 2 } => {
                const $words: usize = 2;
                $body
            }
            _ if const { $span >= 2 } => {
                const $words: usize = 3;
                $body
            }
            _ => unreachable!("a band adds less than a word"),
        }
    };
}

impl Bands {
    pub fn new() -> Self {
        Self { queue: Queue::new(), shelves: Shelves::new() }
    }

    /// Takes out those monoids from row `first` on whose band should be quicker to count than its lower
    /// halves. They have only the frame's narrow band left to try.
    #[inline(always)]
    pub fn take<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        columns: &mut Columns,
        first: usize,
        room: &mut OffsetRoom,
    ) {
        with_words!(frame, SPAN, |WORDS| enter!(
            cpu,
            select::take::<C, SPAN, WORDS>(cpu, frame, columns, first, room, &mut self.queue)
        ))
    }

    /// Counts whole groups of the bands that were taken, or with `all` every one.
    #[inline(always)]
    pub fn count<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        list: &mut List,
        tally: &mut Tally,
        all: bool,
    ) {
        if !self.queue.is_empty() {
            with_words!(frame, SPAN, |WORDS| {
                self.count_in::<C, WORDS>(cpu, frame, list, tally, all)
            });
        }
        if all {
            self.shelves.drain(cpu, frame, tally);
        }
    }

    #[inline(never)]
    fn count_in<C: Lanes, const WORDS: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        list: &mut List,
        tally: &mut Tally,
        all: bool,
    ) {
        cov_mark::hit!(narrow_band);
        enter!(cpu, {
            let mut strikes = Strikes::new(cpu, frame);
            list.count::<C, WORDS, _>(
                cpu,
                frame.span,
                &mut strikes,
                &mut self.queue,
                all,
                |choices| sort::sort(cpu, frame, choices, &mut self.shelves, tally),
            );
        })
    }
}
