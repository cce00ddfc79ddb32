//! Counts a branch on vectors. It makes the monoids of the numbers below the *cut* as `halves` does, and
//! the numbers from there on make a graph over each (Lemma 9).

use super::graphs::{Graphs, Stack};
use super::{Branch, Stop};
use crate::VectorPath;
use crate::cpu::{enter, with_cpu};
use crate::halves::tuned::lanes::{Lanes, Sets, Vector};
use crate::halves::tuned::{BATCH, Columns, Frame, Monoid, multiples};
use seedcount_common::model::{Bits, Word};
use std::cell::Cell;

/// A step takes about a third of a microsecond.
const STEPS_BETWEEN_POLLS: u32 = 1 << 4;

/// Graphs that need more decisions than this on average are sparse, and are counted sooner by factoring.
const DECISIONS_FOR_EACH: isize = 40;

thread_local! {
    static BUFFERS: Cell<Option<Box<(Columns, Stack)>>> = const { Cell::new(None) };
}

/// The least number of a graph. It is past F/3, and leaves at most 63 vertices and 64 sums.
pub(super) fn cut(frobenius: u32, multiplicity: u32) -> u32 {
    (frobenius / 3 + 1).max(frobenius.div_ceil(2).saturating_sub((63 + multiplicity.min(63)) / 2))
}

/// The number of lower halves, or `None` if the count was stopped or given up. Some open number must be
/// below the cut.
pub(super) fn count(
    path: VectorPath,
    multiplicity: u32,
    branch: &Branch,
    stop: &mut Stop,
) -> Option<u128> {
    let (frobenius, half) = (branch.frobenius, branch.frobenius.div_ceil(2));
    let frame = Frame { frobenius, multiplicity, half, span: half - multiplicity, budget: 0 };
    let cut = cut(frobenius, multiplicity);
    debug_assert!(branch.prefix_end < cut && cut <= half);
    let mut buffers =
        BUFFERS.take().unwrap_or_else(|| Box::new((Columns::new(), Stack::default())));
    let (columns, stack) = &mut *buffers;
    columns.len = 0;
    columns.push(&frame.monoid(branch.members));
    stack.start((frobenius + 1).saturating_sub(2 * cut + multiplicity) / 2, multiplicity);
    let generators = branch.open & Bits::below(cut);
    let multiples = multiples(&frame);
    let mut search = Search { frame, cut, multiples, columns, stack, stop, decisions_left: 0 };
    with_cpu!(path, |cpu| {
        match frame.span.div_ceil(u64::BITS) {
            1 => search.extend::<_, 1>(cpu, 0, generators),
            2 => search.extend::<_, 2>(cpu, 0, generators),
            _ => search.extend::<_, 3>(cpu, 0, generators),
        }
        search.count_graphs(cpu, true)
    });
    let total = (!search.must_end()).then(|| search.stack.total());
    BUFFERS.set(Some(buffers));
    total
}

struct Search<'a, 'b> {
    frame: Frame,
    cut: u32,
    multiples: Vec<Option<Monoid>>,
    columns: &'a mut Columns,
    stack: &'a mut Stack,
    stop: &'a mut Stop<'b>,
    decisions_left: isize,
}

impl Search<'_, '_> {
    /// Has the monoids from row `first` on try some generators, turns them all into graphs, and pops them.
    fn extend<C: Lanes, const SPAN: usize>(&mut self, cpu: C, first: usize, generators: Bits) {
        for generator in generators.positions() {
            while self.columns.len - first > BATCH {
                cov_mark::hit!(irreducible_batch_cut);
                // A cut at a whole cache line keeps the loads aligned.
                let middle = first + (self.columns.len - first) / 16 * 8;
                self.extend::<C, SPAN>(cpu, middle, generators & !Bits::below(generator));
            }
            if self.must_end() {
                return self.columns.len = first;
            }
            let multiples = self.multiples[generator as usize].as_ref().expect("it is open");
            self.columns.adjoin::<C, SPAN>(cpu, &self.frame, first, generator, multiples);
        }
        if self.must_end() {
            return self.columns.len = first;
        }
        self.decisions_left += DECISIONS_FOR_EACH * (self.columns.len - first) as isize;
        if self.has_steps() {
            cov_mark::hit!(graphs_with_steps);
            enter!(cpu, self.push_graphs::<C, SPAN, true>(cpu, first));
        } else {
            cov_mark::hit!(graphs_without_steps);
            enter!(cpu, self.push_graphs::<C, SPAN, false>(cpu, first));
        }
        self.columns.len = first;
        self.count_graphs(cpu, false);
    }

    /// Vertex u is the number `cut` + u, and so the places run the other way.
    #[inline(always)]
    fn push_graphs<C: Lanes, const SPAN: usize, const STEPS: bool>(
        &mut self,
        cpu: C,
        first: usize,
    ) {
        let (frame, cut, columns) = (self.frame, self.cut, &*self.columns);
        let Frame { frobenius, multiplicity, half, .. } = frame;
        // The member that makes F with twice the cut has this place.
        let place_of_sum_0 = i64::from(2 * cut + half - 1) - i64::from(frobenius);
        let unused = cpu.splat((u64::BITS - (half - cut)).into());
        self.stack.extend::<C, STEPS>(
            cpu,
            columns.len - first,
            #[inline(always)]
            |pusher| {
                for row in (first..columns.len).step_by(C::COUNT) {
                    let present = cpu.first(columns.len - row);
                    let lower: Sets<C, SPAN> = columns.lower(cpu, row);
                    let settled = lower.words[0] | columns.upper::<C, 1>(cpu, row).words[0];
                    let sums = lower.shifted::<1>(-place_of_sum_0).words[0];
                    let vertices = reversed(cpu, !settled) >> unused & !halved(cpu, sums);
                    let weight = cpu.splat(1).only(present);
                    let offsets = columns.offsets::<C, 1>(cpu, &frame, row);
                    let steps = offsets.up::<1>(multiplicity).words[0];
                    pusher.push(Graphs { vertices: vertices.only(present), weight, sums, steps });
                }
            },
        );
    }

    fn count_graphs<C: Lanes>(&mut self, cpu: C, is_last: bool) {
        let step = if self.has_steps() { Stack::step::<C, true> } else { Stack::step::<C, false> };
        while !self.must_end() {
            match step(self.stack, cpu, is_last) {
                0 => break,
                decisions => self.decisions_left -= decisions as isize,
            }
        }
    }

    /// Once true it stays true.
    fn must_end(&mut self) -> bool {
        self.decisions_left < 0 || self.stop.step(STEPS_BETWEEN_POLLS)
    }

    /// Whether two vertices can differ by a member.
    fn has_steps(&self) -> bool {
        self.frame.multiplicity < self.frame.half - self.cut
    }
}

/// Runs of 2^`round` set bits, with as many clear ones above each.
const fn runs(round: u32) -> u64 {
    u64::MAX / ((1 << (1 << round)) + 1)
}

#[inline(always)]
fn reversed<C: Lanes>(cpu: C, mut word: C::Vector) -> C::Vector {
    for round in 0..6 {
        let (low, by) = (cpu.splat(runs(round)), 1 << round);
        word = (word & low).shl_by(by) | word.shr_by(by) & low;
    }
    word
}

/// Bit u is set where bit 2u was.
#[inline(always)]
fn halved<C: Lanes>(cpu: C, word: C::Vector) -> C::Vector {
    let mut word = word & cpu.splat(runs(0));
    for round in 0..5 {
        word = (word | word.shr_by(1 << round)) & cpu.splat(runs(round + 1));
    }
    word
}
