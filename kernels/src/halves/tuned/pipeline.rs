//! Takes one problem through the stages.

use super::band::Bands;
use super::factor;
use super::frame::{Choice, Frame, Monoid, Places};
use super::lanes::Lanes;
use super::lower::{self, BATCH, Columns, Pool, Stages};
use super::subsets::Shelves;
use super::tally::Tally;
use super::weigh::triage;
use crate::cpu::enter;
use crate::halves::problem::Problem;
use crate::halves::sweep::Stop;
use crate::wide::Outcome;
use seedcount_common::wide::{Overflow, Word};

/// The memory of the stages that work in lanes.
pub struct Buffers {
    bands: Bands,
    columns: Columns,
    heavy_rows: Vec<usize>,
    shelves: Shelves,
    tally: Tally,
}

impl Buffers {
    pub fn new() -> Self {
        let (columns, shelves) = (Columns::new(), Shelves::new());
        Self { bands: Bands::new(), columns, heavy_rows: Vec::new(), shelves, tally: Tally::new() }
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
        let Buffers { bands, shelves, tally, .. } = self.buffers;
        shelves.drain::<C, SPAN>(cpu, &frame, tally);
        bands.drain(cpu, &frame, tally);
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
            if generator == frame.half - frame.narrow_band() && generator < frame.half {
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
        let Buffers { bands, columns, tally, .. } = &mut *self.buffers;
        enter!(cpu, {
            for row in first..std::mem::replace(&mut columns.len, first) {
                let monoid = columns.get(&frame, row);
                if !bands.count_narrow(cpu, &frame, &monoid, tally) {
                    columns.push(&monoid);
                }
            }
        })
    }

    #[inline(never)]
    fn count_lower_halves(&mut self, first: usize, stop: &mut Stop) {
        let (cpu, frame) = (self.cpu, self.frame);
        let Buffers { columns, heavy_rows, shelves, tally, .. } = &mut *self.buffers;
        enter!(cpu, {
            let (offsets, mut filer) = (&mut shelves.offsets, shelves.inbox.open(cpu));
            triage::<C, SPAN>(cpu, &frame, columns, first, offsets, &mut filer, heavy_rows);
            filer.close(tally);
        });
        shelves.make_room::<C, SPAN>(cpu, &frame, tally);
        while let Some(row) = self.buffers.heavy_rows.pop() {
            let choice = frame.choice(&self.buffers.columns.get(&frame, row));
            if cfg!(test)
                && choice.open.size() - frame.affordable_sources(&choice) >= frame.total_limit()
            {
                cov_mark::hit!(total_past_the_limit);
            }
            self.factor(choice, stop);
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
        self.buffers.bands.count_wide(self.cpu, &self.frame, monoid, width)
    }

    fn finish(&mut self, pool: &mut Pool, stop: &mut Stop) {
        self.extend(0, 0, pool, stop);
    }
}
