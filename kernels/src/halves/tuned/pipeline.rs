//! Takes one problem through the stages.

use super::band::Bands;
use super::factor;
use super::frame::{Choice, Frame, Monoid, Places};
use super::lanes::Lanes;
use super::list::List;
use super::lower::{self, BATCH, Columns, Pool, Stages};
use super::tally::Tally;
use super::upper::{Heavy, Queues, peel, triage};
use super::weigh::OffsetRoom;
use super::wide_band::WideBands;
use crate::cells::Outcome;
use crate::cpu::enter;
use crate::halves::problem::Problem;
use crate::halves::sweep::Stop;
use seedcount_common::model::{Overflow, Word};

/// The lower halves of so few monoids take less time than to empty the shelves of their bands.
const TOO_FEW_FOR_BANDS: usize = 2;

/// The memory of the stages that work in lanes.
pub struct Buffers {
    bands: Bands,
    wide_bands: WideBands,
    columns: Columns,
    offsets: Box<OffsetRoom>,
    queues: Queues,
    list: List,
    tally: Tally,
}

impl Buffers {
    pub fn new() -> Self {
        Self {
            bands: Bands::new(),
            wide_bands: WideBands::new(),
            columns: Columns::new(),
            offsets: Box::new([Default::default(); _]),
            queues: Queues::new(),
            list: List::new(),
            tally: Tally::new(),
        }
    }
}

/// The span takes `SPAN` words.
pub struct Pipeline<'a, C, const SPAN: usize> {
    cpu: C,
    frame: Frame,
    multiples: Vec<Option<Monoid>>,
    buffers: &'a mut Buffers,
    /// The places of lower halves that were given up, and of which nothing was counted.
    abandoned: Vec<Places>,
}

impl<'a, C: Lanes, const SPAN: usize> Pipeline<'a, C, SPAN> {
    pub fn new(cpu: C, frame: Frame, buffers: &'a mut Buffers) -> Self {
        debug_assert!(frame.span as usize <= 64 * SPAN);
        buffers.tally.tied.start(&frame);
        let multiples = lower::multiples(&frame);
        Self { cpu, frame, multiples, buffers, abandoned: Vec::new() }
    }

    /// Adds the problem's counts to the outcome, and if it is told to stop also what is left.
    pub fn solve(
        mut self,
        problem: &Problem,
        stop: &mut Stop,
        outcome: &mut Outcome,
    ) -> Result<(), Overflow> {
        let (cpu, frame) = (self.cpu, self.frame);
        if problem.prefix_end <= problem.half {
            let pending = lower::search(cpu, &frame, problem, stop, &mut self);
            let members = |lower| (frame.mirror(lower) | Places::ONE).widen();
            let abandoned = self.abandoned.iter().map(|&lower| (members(lower), frame.half));
            let left = pending.into_iter().chain(abandoned);
            outcome.remaining.extend(left.map(|(members, end)| problem.unit_of(members, end)));
        } else {
            let Choice { lower, open, left } = frame.choice(&frame.monoid(problem.monoid));
            let gaps = open & Places::below(problem.prefix_end - frame.first_upper());
            if let Some(left) = left.checked_sub(gaps.size()) {
                cov_mark::hit!(prefix_past_the_half);
                self.factor(Choice { lower, open: open ^ gaps, left }, stop);
            }
            if !self.abandoned.is_empty() {
                outcome.remaining.push(problem.unit_of(problem.monoid, problem.prefix_end));
            }
        }
        let Buffers { bands, queues, list, tally, .. } = self.buffers;
        queues.count::<C, SPAN>(cpu, &frame, list, tally, true);
        bands.count::<C, SPAN>(cpu, &frame, list, tally, true);
        tally.move_to(cpu, &frame, &mut outcome.counts)
    }

    /// Finishes phase 1 for the monoids from row `first` on, which have tried the generators below
    /// `from`, and pops them. Those `waiting` join as their turn comes, the last first.
    #[inline(never)]
    fn extend(
        &mut self,
        first: usize,
        from: u32,
        waiting: &mut Vec<(u32, Monoid)>,
        stop: &mut Stop,
    ) {
        let (cpu, frame) = (self.cpu, self.frame);
        for generator in waiting.last().map_or(from, |(from, _)| *from)..=frame.half {
            while let Some((_, monoid)) = waiting.pop_if(|(from, _)| *from == generator) {
                self.buffers.columns.push(&monoid);
            }
            while self.buffers.columns.len - first > BATCH {
                cov_mark::hit!(batch_cut);
                // A cut at a whole cache line keeps the loads aligned.
                let middle = first + (self.buffers.columns.len - first) / 16 * 8;
                self.extend(middle, generator, &mut Vec::new(), stop);
            }
            let is_at_band =
                generator == frame.half - frame.narrow_band() && generator < frame.half;
            if is_at_band && self.buffers.columns.len - first > TOO_FEW_FOR_BANDS {
                self.count_bands(first);
            }
            if let Some(Some(multiples)) = self.multiples.get(generator as usize) {
                let columns = &mut self.buffers.columns;
                columns.adjoin::<C, SPAN>(cpu, &frame, first, generator, multiples);
            }
        }
        debug_assert!(waiting.is_empty(), "a monoid missed its turn");
        self.count_lower_halves(first, stop);
        self.buffers.columns.len = first;
    }

    /// Counts as bands those monoids from row `first` on where that pays, and takes them out.
    #[inline(never)]
    fn count_bands(&mut self, first: usize) {
        let (cpu, frame) = (self.cpu, self.frame);
        let Buffers { bands, columns, offsets, list, tally, .. } = &mut *self.buffers;
        bands.take::<C, SPAN>(cpu, &frame, columns, first, offsets);
        bands.count::<C, SPAN>(cpu, &frame, list, tally, false);
    }

    #[inline(never)]
    fn count_lower_halves(&mut self, first: usize, stop: &mut Stop) {
        let (cpu, frame) = (self.cpu, self.frame);
        let Buffers { columns, offsets, queues, list, tally, .. } = &mut *self.buffers;
        enter!(cpu, triage::<C, SPAN>(cpu, &frame, columns, first, offsets, queues, tally));
        queues.count::<C, SPAN>(cpu, &frame, list, tally, false);
        while let Some((row, way)) = self.buffers.queues.heavy.pop() {
            let choice = frame.choice(&self.buffers.columns.get(&frame, row));
            let Buffers { queues, list, tally, .. } = &mut *self.buffers;
            match way {
                Heavy::Peel => peel::<C, SPAN>(cpu, &frame, choice, queues, list, tally),
                Heavy::Factor => self.factor(choice, stop),
            }
        }
    }

    /// Counts the upper halves of one choice in scalar code, unless it is told to stop.
    fn factor(&mut self, choice: Choice, stop: &mut Stop) {
        if factor::count(self.cpu, &self.frame, &choice, stop, &mut self.buffers.tally).is_none() {
            cov_mark::hit!(abandoned);
            self.abandoned.push(choice.lower);
        }
    }
}

impl<C: Lanes, const SPAN: usize> Stages for Pipeline<'_, C, SPAN> {
    #[inline(always)]
    fn count_wide_band(&mut self, monoid: &Monoid, width: u32) -> bool {
        let Buffers { wide_bands, tally, .. } = &mut *self.buffers;
        wide_bands.count(self.cpu, &self.frame, monoid, width, tally)
    }

    fn finish(&mut self, pool: &mut Pool, stop: &mut Stop) {
        self.extend(0, 0, pool, stop);
    }
}
