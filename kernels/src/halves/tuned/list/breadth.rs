//! The list grows in breadth. In each step every choice decides one source: the case in which that is no
//! gap stays in its row, and the one in which it is goes to the end. So no lane has a branch of its own.

use super::MAX_STEPS;
use super::step::Step;
use crate::cpu::enter;
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Shorts, Zeros};

/// More choices than this do not take a step together, so that they stay in the nearest cache.
const CHUNK: usize = 1280;
const VECTOR: usize = 2 * MAX_LANES;
/// Each step may double a chunk, and leave half of that waiting. The last term keeps the three words of a
/// row apart in the cache.
const CAPACITY: usize = ((CHUNK + VECTOR) * (MAX_STEPS as usize + 3)).next_multiple_of(1024) + 336;
/// Where each column starts.
const LABELS: usize = 0;
const MARKS: usize = CAPACITY;
const OPEN: usize = 2 * CAPACITY;
/// From a row of the first column to the end of its vector in the last. One bounds check covers it.
const ACROSS: usize = OPEN + VECTOR;
const ROWS: usize = CAPACITY.next_power_of_two();

/// A partly chosen set of gaps in each short lane.
#[derive(Clone, Copy)]
pub struct Choices<C: Lanes> {
    /// The targets of its root that are no gaps so far, renumbered.
    pub open: C::Shorts,
    /// What else the rule must remember.
    pub marks: C::Shorts,
    pub label: C::Shorts,
}

pub trait Rule<C: Lanes>: Copy {
    /// Whether gaps make marks. If not, the last step concludes its choices and keeps only their labels.
    const MAKES_MARKS: bool;

    /// The label of a root or a choice that counts for nothing.
    fn blank_label(&self) -> u32;
    /// Choices that never branch, and count for nothing. They fill up a vector.
    fn blank(&self) -> Choices<C>;
    /// Makes some choices those in which a step's source is no gap, which leaves their open targets as they
    /// are. Gives the ones in which it is a gap and `drags` some of those, and the lanes that have them.
    fn decide(
        &mut self,
        step: &Step,
        drags: C::Shorts,
        choices: &mut Choices<C>,
    ) -> (Choices<C>, C::ShortMask);
    /// The label with which choices are handed over, once all their sources are decided.
    #[inline(always)]
    fn conclude(&mut self, choices: &Choices<C>) -> C::Shorts {
        choices.label
    }
}

/// A stack of choices, a column for each word. Blanks fill up its last vector.
pub struct Rows {
    words: Zeros<u32, { ROWS + ACROSS }>,
    len: usize,
}

impl Rows {
    pub fn new() -> Self {
        Self { words: Zeros::new(), len: 0 }
    }

    #[inline(always)]
    pub fn push<C: Lanes>(&mut self, choices: &Choices<C>) {
        store(choices, across_at(&mut self.words, self.len));
        self.len += 2 * C::COUNT;
    }

    /// Takes the choices from row `first` on through the steps, the last first, and pops them. Hands over
    /// their labels, their marks and as much room again. If the rule makes marks, blanks fill up the last vector.
    #[inline(never)]
    pub fn finish<C: Lanes, R: Rule<C>>(
        &mut self,
        cpu: C,
        shared: &mut R,
        first: usize,
        steps: &[Step],
        take: &mut impl FnMut([&mut [u32]; 3]),
    ) {
        enter!(cpu, {
            // A copy can stay in registers.
            let mut rule = *shared;
            for (number, step) in steps.iter().enumerate().rev() {
                while self.len - first > CHUNK {
                    cov_mark::hit!(list_cut);
                    let middle = first + (self.len - first) / (2 * VECTOR) * VECTOR;
                    *shared = rule;
                    self.finish(cpu, shared, middle, &steps[..=number], take);
                    rule = *shared;
                }
                if number > 0 || R::MAKES_MARKS {
                    self.step::<C, R, false>(cpu, &mut rule, first, *step);
                } else {
                    self.step::<C, R, true>(cpu, &mut rule, first, *step);
                }
            }
            *shared = rule;
            let end = self.len.next_multiple_of(if R::MAKES_MARKS { 2 * C::COUNT } else { 1 });
            let columns = [LABELS, MARKS, OPEN].map(|column| column + first..column + end);
            take(self.words.get_disjoint_mut(columns).expect("the columns lie apart"));
            self.len = first;
        })
    }

    /// The last step concludes its choices, and stores only what is handed over.
    #[inline(always)]
    fn step<C: Lanes, R: Rule<C>, const LAST: bool>(
        &mut self,
        cpu: C,
        rule: &mut R,
        first: usize,
        step: Step,
    ) {
        debug_assert!(2 * self.len - first + VECTOR <= CAPACITY, "a column would run over");
        let words = &mut *self.words;
        let (end, mut len) = (self.len, self.len);
        let (lanes, none) = (2 * C::COUNT, cpu.splat_short(0));
        // Targets are looked up one turn early and gaps are stored one turn late, so that the CPU need not wait.
        let mut earlier = (rule.blank(), none.meets(none));
        // The last vector goes first, since storing it back would spoil what was added.
        let mut row = (end - 1) / lanes * lanes;
        let mut next_drags = drags(cpu, &step, across_at(words, row));
        for _ in 0..(end - first).div_ceil(lanes) {
            let next_row = row.wrapping_sub(lanes);
            let drags =
                std::mem::replace(&mut next_drags, drags(cpu, &step, across_at(words, next_row)));
            let across = across_at(words, std::mem::replace(&mut row, next_row));
            let [open, marks, label] = [&across[OPEN..], &across[MARKS..], &across[LABELS..]];
            let mut choices = Choices::<C> {
                open: cpu.load_shorts(open),
                marks: cpu.load_shorts(marks),
                label: cpu.load_shorts(label),
            };
            let (mut gaps, has_gap) = rule.decide(&step, drags, &mut choices);
            if LAST {
                (choices.label, gaps.label) = (rule.conclude(&choices), rule.conclude(&gaps));
            }
            choices.label.store(&mut across[LABELS..]);
            if !LAST && !R::MAKES_MARKS {
                choices.marks.store(&mut across[MARKS..]);
            }
            append::<C, LAST>(words, &mut len, std::mem::replace(&mut earlier, (gaps, has_gap)));
        }
        append::<C, LAST>(words, &mut len, earlier);
        if !LAST {
            store(&rule.blank(), across_at(words, len));
        }
        self.len = len;
    }
}

/// The remainder spares a test of bounds.
#[inline(always)]
fn across_at(words: &mut [u32; ROWS + ACROSS], row: usize) -> &mut [u32] {
    &mut words[row % ROWS..][..ACROSS]
}

/// The open targets of the step's source in a vector of choices.
#[inline(always)]
fn drags<C: Lanes>(cpu: C, step: &Step, across: &[u32]) -> C::Shorts {
    step.targets(cpu, cpu.load_shorts(&across[LABELS..])) & cpu.load_shorts(&across[OPEN..])
}

#[inline(always)]
fn store<C: Lanes>(choices: &Choices<C>, across: &mut [u32]) {
    choices.label.store(&mut across[LABELS..]);
    choices.marks.store(&mut across[MARKS..]);
    choices.open.store(&mut across[OPEN..]);
}

#[inline(always)]
fn append<C: Lanes, const LAST: bool>(
    words: &mut [u32; ROWS + ACROSS],
    len: &mut usize,
    (gaps, has_gap): (Choices<C>, C::ShortMask),
) {
    let across = across_at(words, *len);
    gaps.label.compress(has_gap).store(&mut across[LABELS..]);
    if !LAST {
        gaps.marks.compress(has_gap).store(&mut across[MARKS..]);
        gaps.open.compress(has_gap).store(&mut across[OPEN..]);
    }
    *len += has_gap.count();
}
