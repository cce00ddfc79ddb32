//! Choices in memory: a stack with a column for each word, and one row of it.

use crate::halves::tuned::frame::TOTALS;
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector};
use crate::halves::tuned::subsets::kind::{SHELVES, Sorted};
use crate::halves::tuned::weigh::Choices;
use seedcount_common::wide::Word;

/// The bits of a label that hold the gaps spent, and those that hold the total.
const LABEL_PART: u32 = TOTALS.ilog2();
const SHELF_AT: u32 = 2 * LABEL_PART;
const ALLOWANCE_AT: u32 = SHELF_AT + SHELVES.ilog2();

/// Room for `N` choices, whose span takes up to `WORDS` words.
#[repr(C, align(64))]
pub struct Rows<const WORDS: usize, const N: usize> {
    patterns: [[u64; N]; WORDS],
    targets: [[u64; N]; WORDS],
    sources: [[u64; N]; WORDS],
    labels: [u64; N],
}

/// One lane of [`Choices`] in one word.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Row {
    pattern: u64,
    targets: u64,
    sources: u64,
    /// From the lowest bit up: the gaps spent, the total, the number of a shelf and the allowance.
    label: u64,
}

impl Row {
    #[inline(always)]
    pub fn spent(&self) -> u32 {
        (self.label % TOTALS as u64) as u32
    }

    #[inline(always)]
    pub fn shelf(&self) -> usize {
        (self.label >> SHELF_AT) as usize % SHELVES
    }

    #[inline(always)]
    pub fn allowance(&self) -> u32 {
        (self.label >> ALLOWANCE_AT) as u32
    }

    /// Takes out one source, and gives its targets. With `renumber` they are numbered from 0.
    #[inline(always)]
    pub fn take_a_source<C: Lanes>(&mut self, cpu: C, renumber: bool) -> u64 {
        debug_assert!(self.sources != 0, "the choice is on the wrong shelf");
        // The remainder spares a test for a count that cannot come.
        let reach = self.pattern >> (63u32.wrapping_sub(self.sources.lowest()) % u64::BITS);
        self.sources = self.sources.without_lowest();
        if renumber { cpu.extract(reach, self.targets) } else { reach & self.targets }
    }

    /// All the targets, numbered in the same way.
    #[inline(always)]
    pub fn all_targets<C: Lanes>(&self, cpu: C, renumber: bool) -> u64 {
        if renumber { cpu.extract(self.targets, self.targets) } else { self.targets }
    }
}

impl<const N: usize> Rows<1, N> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> Row {
        let ([patterns], [targets], [sources]) = (&self.patterns, &self.targets, &self.sources);
        let (pattern, label) = (patterns[index], self.labels[index]);
        Row { pattern, targets: targets[index], sources: sources[index], label }
    }
}

impl<const WORDS: usize, const N: usize> Rows<WORDS, N> {
    pub fn boxed() -> Box<Self> {
        let empty = [[0; N]; WORDS];
        Box::new(Self { patterns: empty, targets: empty, sources: empty, labels: [0; N] })
    }

    #[inline(always)]
    pub fn load<C: Lanes, const SPAN: usize>(&self, cpu: C, row: usize) -> Choices<C, SPAN> {
        let (label, part) = (cpu.load(&self.labels[row..]), cpu.splat(TOTALS as u64 - 1));
        let pattern = Sets::load(cpu, &self.patterns.as_flattened()[row..], N);
        let targets = Sets::load(cpu, &self.targets.as_flattened()[row..], N);
        let sources = Sets::load(cpu, &self.sources.as_flattened()[row..], N);
        let total = label >> cpu.splat(LABEL_PART.into()) & part;
        Choices { pattern, targets, sources, spent: label & part, total }
    }

    /// Writes the selected lanes at `len` and moves `len` past them. A whole vector is overwritten.
    #[inline(always)]
    pub fn push<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        len: &mut usize,
        choices: &Choices<C, SPAN>,
        mask: C::Mask,
    ) {
        let row = *len;
        assert!(row <= N - C::COUNT);
        choices.pattern.store_selected(mask, &mut self.patterns.as_flattened_mut()[row..], N);
        choices.targets.store_selected(mask, &mut self.targets.as_flattened_mut()[row..], N);
        choices.sources.store_selected(mask, &mut self.sources.as_flattened_mut()[row..], N);
        record(cpu, choices).compress(mask).store(&mut self.labels[row..]);
        *len += mask.count();
    }

    /// Writes all lanes.
    #[inline(always)]
    pub fn store<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        row: usize,
        choices: &Choices<C, SPAN>,
    ) {
        assert!(row <= N - C::COUNT);
        choices.pattern.store(&mut self.patterns.as_flattened_mut()[row..], N);
        choices.targets.store(&mut self.targets.as_flattened_mut()[row..], N);
        choices.sources.store(&mut self.sources.as_flattened_mut()[row..], N);
        record(cpu, choices).store(&mut self.labels[row..]);
    }

    /// Adds the shelf and the allowance to a vector of labels.
    #[inline(always)]
    pub fn label<C: Lanes>(&mut self, cpu: C, row: usize, sorted: &Sorted<C>) {
        let added = sorted.shelf << cpu.splat(SHELF_AT.into())
            | sorted.allowance << cpu.splat(ALLOWANCE_AT.into());
        (cpu.load(&self.labels[row..]) | added).store(&mut self.labels[row..]);
    }
}

/// The total times [`TOTALS`] plus the gaps spent.
#[inline(always)]
pub fn record<C: Lanes, const SPAN: usize>(cpu: C, choices: &Choices<C, SPAN>) -> C::Vector {
    choices.total << cpu.splat(LABEL_PART.into()) | choices.spent
}
