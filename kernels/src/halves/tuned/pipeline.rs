//! Takes monoids through the rest of phase 1, and each lower half to the method that suits it.

use super::factor;
use super::few::{FEW, Few};
use super::frame::{Choice, Frame, Monoid};
use super::lanes::Lanes;
use super::lower::{self, BATCH, Columns};
use super::many::Many;
use super::tally::{Slots, Tally};
use super::triage::{Busy, Triage};
use crate::cpu::enter;
use crate::halves::sweep::Stop;
use seedcount_common::Word;

/// Buffers that a thread keeps from one problem to the next. They are empty in between.
pub struct Scratch {
    buffers: Buffers,
    slots: Slots,
}

struct Buffers {
    columns: Columns,
    triage: Triage,
    few: Few,
    many: Many,
}

impl Scratch {
    pub fn new() -> Self {
        let buffers = Buffers {
            columns: Columns::new(),
            triage: Triage::new(),
            few: Few::new(),
            many: Many::new(),
        };
        Self { buffers, slots: Slots::new() }
    }
}

pub struct Pipeline<'a, 'b, C> {
    cpu: C,
    frame: Frame,
    multiples: Vec<Option<Monoid>>,
    buffers: &'a mut Buffers,
    pub tally: Tally<'a>,
    pub stop: &'a mut Stop<'b>,
    /// The places of lower halves that were given up, and of which nothing was counted.
    pub abandoned: Vec<u128>,
}

impl<'a, 'b, C: Lanes> Pipeline<'a, 'b, C> {
    pub fn new(
        cpu: C,
        frame: Frame,
        shape: usize,
        scratch: &'a mut Scratch,
        stop: &'a mut Stop<'b>,
    ) -> Self {
        let (multiples, tally) =
            (lower::multiples(&frame), Tally::new(frame, shape, &mut scratch.slots));
        Self {
            cpu,
            frame,
            multiples,
            buffers: &mut scratch.buffers,
            tally,
            stop,
            abandoned: Vec::new(),
        }
    }

    /// Counts every lower half that adds to one of the monoids generators from its number on.
    pub fn count_extensions(&mut self, shape: usize, monoids: &mut Vec<(u32, Monoid)>) {
        self.tally.set_shape(shape);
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
        self.drain();
    }

    /// Finishes all that is queued, which must be done before the shape changes.
    pub fn drain(&mut self) {
        self.buffers.few.drain(self.cpu, &mut self.tally);
        self.buffers.many.drain(self.cpu, &mut self.tally);
    }

    /// Counts the upper halves of one choice, unless it is heavy and is told to stop.
    #[inline(never)]
    pub fn count_choice(&mut self, mut choice: Choice) {
        let frame = &self.frame;
        let live = enter!(self.cpu, frame.live_sources(&mut choice));
        if live.size() < frame.heavy {
            self.buffers.many.push_wide(self.cpu, frame, choice, live, &mut self.tally);
        } else if let Some(counts) = factor::count(self.cpu, frame, &choice, self.stop) {
            self.tally.add_counts(frame.budget - choice.left, &counts);
        } else {
            cov_mark::hit!(abandoned);
            self.abandoned.push(choice.lower);
        }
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
                    self.buffers.columns.push(&monoid);
                }
                while self.buffers.columns.len - first > BATCH {
                    cov_mark::hit!(batch_cut);
                    let middle = first + (self.buffers.columns.len - first) / 16 * 8;
                    self.extend::<SPAN, HALF>(middle, generator, &mut Vec::new());
                }
                if let Some(Some(multiples)) = self.multiples.get(generator as usize) {
                    self.buffers
                        .columns
                        .adjoin::<C, SPAN, HALF>(cpu, &frame, first, generator, multiples);
                }
            }
        });
        self.count_lower_halves::<SPAN, HALF>(first);
        self.buffers.columns.len = first;
    }

    #[inline(never)]
    fn count_lower_halves<const SPAN: usize, const HALF: usize>(&mut self, first: usize) {
        let (cpu, frame) = (self.cpu, self.frame);
        let Buffers { columns, triage, .. } = &mut *self.buffers;
        if frame.budget == 0 {
            cov_mark::hit!(no_budget);
            return self.tally.add_counts(0, &[(columns.len - first) as u128]);
        }
        enter!(cpu, triage.sort::<C, SPAN, HALF>(cpu, &frame, columns, first));
        self.count_sorted();
        while let Some(row) = self.buffers.triage.heavy.pop() {
            self.count_choice(frame.choice(&self.buffers.columns.get::<SPAN, HALF>(row)));
        }
    }

    #[inline(never)]
    fn count_sorted(&mut self) {
        let (cpu, tally) = (self.cpu, &mut self.tally);
        let Buffers { triage, few, many, .. } = &mut *self.buffers;
        enter!(cpu, {
            tally.add_spent(triage.spent);
            tally.add_states(triage.settled.take());
            let Busy { states, patterns, sources } = &mut triage.busy;
            for ((&state, &pattern), &sources) in
                states.take().iter().zip(patterns.take()).zip(sources.take())
            {
                if sources.size() as usize <= FEW {
                    cov_mark::hit!(few_sources);
                    few.push(cpu, [state, pattern, sources], tally);
                } else {
                    cov_mark::hit!(many_sources);
                    many.push(cpu, [state, pattern, sources], tally);
                }
            }
        })
    }
}
