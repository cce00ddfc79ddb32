//! Turns four vectors of roots into two of choices, and a table for each step.
//!
//! A choice does not carry its monoid or its sources. It carries the number of its root, and a look-up in
//! two vectors gives what that root's source forces in this step.

use super::MAX_STEPS;
use super::breadth::{Choices, Rows, Rule};
use super::queue::{Queue, Roots};
use super::renumber::Renumbering;
use super::step::Step;
use crate::halves::tuned::lanes::{Lanes, Mask, Vector};

/// How a rule reads its roots. Marks are below 2³².
pub trait RootRule<C: Lanes, const WORDS: usize>: Rule<C> {
    /// The marks of the first choice.
    fn first_marks(
        &self,
        roots: &Roots<C, WORDS>,
        renumbering: &Renumbering<C, WORDS>,
    ) -> C::Vector;
    /// The marks that the source with some index makes as a gap. It has `reached` these of the first 64 places.
    fn marks_of(&self, roots: &Roots<C, WORDS>, index: C::Vector, reached: C::Vector) -> C::Vector;
}

pub struct List {
    steps: Box<[Step; MAX_STEPS as usize]>,
    rows: Rows,
}

impl List {
    pub fn new() -> Self {
        Self { steps: Box::new([Step::default(); _]), rows: Rows::new() }
    }

    /// Lists the choices over the roots in a queue, a group at a time, until fewer than a group are left, or
    /// with `all` none.
    #[inline(always)]
    pub fn count<C: Lanes, const WORDS: usize, R: RootRule<C, WORDS>>(
        &mut self,
        cpu: C,
        span: u32,
        rule: &mut R,
        queue: &mut Queue,
        all: bool,
        mut take: impl FnMut([&mut [u32]; 3]),
    ) {
        while queue.has_a_group::<C>() || all && !queue.is_empty() {
            let mut lens = [0; 2];
            for (side, len) in lens.iter_mut().enumerate() {
                *len = self.fill_side(cpu, span, rule, queue, side);
            }
            let len = lens[0].max(lens[1]).max(1);
            for (side, first) in lens.into_iter().enumerate() {
                for step in &mut self.steps[first..len] {
                    (step.targets[side], step.marks[side]) = Default::default();
                }
            }
            self.rows.finish(cpu, rule, 0, &self.steps[..len], &mut take);
        }
    }

    /// Moves half a group from the queue to the list, and fills its side of the tables. Gives its steps.
    #[inline(always)]
    fn fill_side<C: Lanes, const WORDS: usize, R: RootRule<C, WORDS>>(
        &mut self,
        cpu: C,
        span: u32,
        rule: &R,
        queue: &mut Queue,
        side: usize,
    ) -> usize {
        let mut even = queue.pop::<C, WORDS>(cpu, rule.blank_label());
        let mut odd = queue.pop::<C, WORDS>(cpu, rule.blank_label());
        let of_even = Renumbering::new(cpu, even.targets, span);
        let of_odd = Renumbering::new(cpu, odd.targets, span);
        let marks = interleaved(rule.first_marks(&even, &of_even), rule.first_marks(&odd, &of_odd));
        let labels = interleaved(even.label & cpu.splat(u32::MAX.into()), odd.label);
        let label = cpu.shorts(labels) | cpu.load_shorts(&NUMBERS[2 * C::COUNT * side..]);
        self.rows.push(&Choices::<C> {
            open: cpu.splat_short(u32::MAX),
            marks: cpu.shorts(marks),
            label,
        });
        // The lowest sources are the last steps. So a root with few is one choice for most steps.
        let mut len = 0;
        while (even.sources | odd.sources).is_not_empty().any() {
            let (even, odd) = (next(rule, &mut even, &of_even), next(rule, &mut odd, &of_odd));
            interleaved(even[0], odd[0]).store(&mut self.steps[len].targets[side].0);
            if R::MAKES_MARKS {
                interleaved(even[1], odd[1]).store(&mut self.steps[len].marks[side].0);
            }
            len += 1;
        }
        len
    }
}

/// The roots of the largest group.
const NUMBERS: [u32; 32] = {
    let (mut numbers, mut number) = ([0; 32], 0);
    while number < 32 {
        numbers[number] = number as u32;
        number += 1;
    }
    numbers
};

/// The low halves of two vectors' lanes, by turns. The high halves of `even` are 0.
#[inline(always)]
fn interleaved<V: Vector>(even: V, odd: V) -> V {
    even | odd.shl_by(u32::BITS)
}

/// Takes the lowest source out of each root, and gives its targets and its marks.
#[inline(always)]
fn next<C: Lanes, const WORDS: usize>(
    rule: &impl RootRule<C, WORDS>,
    roots: &mut Roots<C, WORDS>,
    renumbering: &Renumbering<C, WORDS>,
) -> [C::Vector; 2] {
    let index = roots.sources.take_lowest();
    let reached = roots.lower.down_each(index);
    [renumbering.of(reached), rule.marks_of(roots, index, reached.words[0])]
}
