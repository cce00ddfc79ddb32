//! Takes monoids through the rest of phase 1, and each lower half to the method that suits it.

use super::choices::{Choices, REACH};
use super::frame::{Choice, Frame, Monoid};
use super::lanes::Lanes;
use super::lower::{self, BATCH, Columns};
use super::shelves::Shelves;
use super::tally::Tally;
use super::weigh::weigh;
use super::{factor, triage};
use crate::cpu::enter;
use crate::halves::sweep::Stop;
use seedcount_common::wide::{Counts, Overflow, Word};

/// Buffers that a thread keeps from one problem to the next. They are empty in between.
pub struct Scratch {
    columns: Columns,
    heavy_rows: Vec<usize>,
    shelves: Shelves,
    tally: Tally,
}

impl Scratch {
    pub fn new() -> Self {
        let (columns, shelves, tally) = (Columns::new(), Shelves::new(), Tally::new());
        Self { columns, heavy_rows: Vec::new(), shelves, tally }
    }
}

pub struct Pipeline<'a, 'b, C> {
    cpu: C,
    frame: Frame,
    multiples: Vec<Option<Monoid>>,
    scratch: &'a mut Scratch,
    pub stop: &'a mut Stop<'b>,
    /// The places of lower halves that were given up, and of which nothing was counted.
    pub abandoned: Vec<u128>,
}

impl<'a, 'b, C: Lanes> Pipeline<'a, 'b, C> {
    pub fn new(cpu: C, frame: Frame, scratch: &'a mut Scratch, stop: &'a mut Stop<'b>) -> Self {
        let multiples = lower::multiples(&frame);
        Self { cpu, frame, multiples, scratch, stop, abandoned: Vec::new() }
    }

    /// Counts every lower half that adds to one of the monoids generators from its number on.
    pub fn count_extensions(&mut self, monoids: &mut Vec<(u32, Monoid)>) {
        monoids.sort_unstable_by_key(|(from, _)| std::cmp::Reverse(*from));
        match (self.frame.span, self.frame.half) {
            (_, ..=64) => {
                cov_mark::hit!(one_word);
                self.extend::<1, 1>(0, 0, monoids)
            }
            (..=64, _) => {
                cov_mark::hit!(span_in_one_word);
                self.extend::<1, 2>(0, 0, monoids)
            }
            _ => {
                cov_mark::hit!(two_words);
                self.extend::<2, 2>(0, 0, monoids)
            }
        }
    }

    /// Counts the upper halves of one choice, unless it is heavy and is told to stop.
    #[inline(never)]
    pub fn count_choice(&mut self, mut choice: Choice) {
        let frame = &self.frame;
        let live = enter!(self.cpu, frame.live_sources(&mut choice));
        let spent = frame.budget - choice.left;
        let total = spent + choice.open.size();
        if total >= frame.total_limit() {
            cov_mark::hit!(total_past_the_widest_field);
        }
        if live.size() < frame.heavy && total < frame.total_limit() {
            self.decide_far(choice, live, total);
        } else if let Some(counts) = factor::count(self.cpu, frame, &choice, self.stop) {
            self.scratch.tally.add_counts(spent, &counts);
        } else {
            cov_mark::hit!(abandoned);
            self.abandoned.push(choice.lower);
        }
    }

    /// Counts what is still on the shelves, and adds the problem's counts to `counts`.
    pub fn finish(self, counts: &mut Counts) -> Result<(), Overflow> {
        let Scratch { shelves, tally, .. } = self.scratch;
        shelves.drain(self.cpu, &self.frame, tally);
        tally.move_to(self.cpu, &self.frame, counts)
    }

    /// Branches on the sources that a lane cannot hold, and files what is left of each branch.
    fn decide_far(&mut self, choice: Choice, mut live: u128, mut total: u32) {
        let (cpu, frame) = (self.cpu, self.frame);
        while live.length() > REACH {
            let source = live.length() - 1;
            live ^= u128::bit(source);
            let targets = frame.targets(&choice, source);
            if targets != 0 {
                if let Some(left) = choice.left.checked_sub(1 + targets.size()) {
                    cov_mark::hit!(source_out_of_reach);
                    let open = choice.open ^ targets;
                    self.decide_far(Choice { open, left, ..choice }, live, total);
                }
                total -= 1;
            }
        }
        let Scratch { shelves, tally, .. } = &mut *self.scratch;
        enter!(cpu, {
            let choices = Choices {
                pattern: cpu.splat((choice.lower << (128 - frame.span) >> REACH) as u64),
                targets: cpu.splat(choice.open as u64),
                sources: cpu.splat(live as u64),
                spent: cpu.splat((frame.budget - choice.left).into()),
                total: cpu.splat(total.into()),
            };
            let [weighed, _] = weigh(cpu, frame.budget, [choices; 2]);
            let mut filer = shelves.inbox.open(cpu, &frame);
            filer.file(&weighed.choices, weighed.exact, cpu.first(1));
            filer.close(tally);
        });
        shelves.make_room(cpu, &frame, tally);
    }

    /// Finishes and pops the monoids from row `first` on, which `waiting` join as their turn comes.
    #[inline(never)]
    fn extend<const SPAN: usize, const HALF: usize>(
        &mut self,
        first: usize,
        from: u32,
        waiting: &mut Vec<(u32, Monoid)>,
    ) {
        let (cpu, frame) = (self.cpu, self.frame);
        enter!(cpu, {
            for generator in waiting.last().map_or(from, |(from, _)| *from)..=frame.half {
                while let Some((_, monoid)) = waiting.pop_if(|(from, _)| *from == generator) {
                    self.scratch.columns.push(&monoid);
                }
                while self.scratch.columns.len - first > BATCH {
                    cov_mark::hit!(batch_cut);
                    let middle = first + (self.scratch.columns.len - first) / 16 * 8;
                    self.extend::<SPAN, HALF>(middle, generator, &mut Vec::new());
                }
                if let Some(Some(multiples)) = self.multiples.get(generator as usize) {
                    self.scratch
                        .columns
                        .adjoin::<C, SPAN, HALF>(cpu, &frame, first, generator, multiples);
                }
            }
        });
        self.count_lower_halves::<SPAN, HALF>(first);
        self.scratch.columns.len = first;
    }

    #[inline(never)]
    fn count_lower_halves<const SPAN: usize, const HALF: usize>(&mut self, first: usize) {
        let (cpu, frame) = (self.cpu, self.frame);
        let Scratch { columns, heavy_rows, shelves, tally } = &mut *self.scratch;
        if frame.budget == 0 {
            cov_mark::hit!(no_budget);
            return tally.add_exact((columns.len - first) as u64);
        }
        enter!(cpu, {
            let mut filer = shelves.inbox.open(cpu, &frame);
            triage::sort::<C, SPAN, HALF>(cpu, &frame, columns, first, &mut filer, heavy_rows);
            filer.close(tally);
        });
        shelves.make_room(cpu, &frame, tally);
        while let Some(row) = self.scratch.heavy_rows.pop() {
            self.count_choice(frame.choice(&self.scratch.columns.get::<SPAN, HALF>(row)));
        }
    }
}
