//! Choices in memory: a stack with a column for each word, and one row of it.

use crate::halves::tuned::frame::{Places, TOTALS};
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector};
use crate::halves::tuned::weigh::Choices;
use seedcount_common::wide::{Limbs, Word};

/// The bits of a label that hold the gaps spent, and those that hold the total.
const LABEL_PART: u32 = TOTALS.ilog2();

#[repr(C, align(64))]
pub struct Rows<const SPAN: usize, const N: usize> {
    patterns: [[u64; N]; SPAN],
    targets: [[u64; N]; SPAN],
    sources: [[u64; N]; SPAN],
    labels: [u64; N],
}

/// One lane of [`Choices`], with at most 64 targets.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Row<const SPAN: usize> {
    pattern: [u64; SPAN],
    targets: [u64; SPAN],
    sources: [u64; SPAN],
    /// From the lowest bit up: the gaps spent, the total, and the number of a shelf.
    label: u64,
}

impl<const SPAN: usize> Row<SPAN> {
    pub const EMPTY: Self =
        Self { pattern: [0; SPAN], targets: [0; SPAN], sources: [0; SPAN], label: 0 };

    #[inline(always)]
    pub fn spent(&self) -> u32 {
        (self.label % TOTALS as u64) as u32
    }

    #[inline(always)]
    pub fn shelf(&self) -> usize {
        (self.label >> (2 * LABEL_PART)) as usize
    }

    /// Takes out one source, and gives its targets [in one word](Self::in_one_word).
    #[inline(always)]
    pub fn take_a_source<C: Lanes>(&mut self, cpu: C, renumber: bool) -> u64 {
        debug_assert!(self.sources != [0; SPAN], "the choice is on the wrong shelf");
        let reach = match SPAN {
            1 => self.take_a_source_in::<u64>(),
            2 => self.take_a_source_in::<u128>(),
            _ => self.take_a_source_in::<Places>(),
        };
        self.in_one_word(cpu, reach, renumber)
    }

    /// All the targets, [in one word](Self::in_one_word).
    #[inline(always)]
    pub fn all_targets<C: Lanes>(&self, cpu: C, renumber: bool) -> u64 {
        self.in_one_word(cpu, self.targets, renumber)
    }

    /// Gives the places that the source reaches, open or not.
    #[inline(always)]
    fn take_a_source_in<W: Word>(&mut self) -> [u64; SPAN] {
        let [sources, pattern] =
            [W::narrow(Limbs(self.sources).resized()), W::narrow(Limbs(self.pattern).resized())];
        self.sources = sources.without_lowest().widen().resized().0;
        // The remainder spares a test for a count that cannot come.
        (pattern >> ((W::WIDTH - 1).wrapping_sub(sources.lowest()) % W::WIDTH)).widen().resized().0
    }

    /// The targets among some places, with a bit for each. With `renumber` they are numbered from 0.
    /// Without, those of the first word keep their places, and the few others take free ones.
    #[inline(always)]
    fn in_one_word<C: Lanes>(&self, cpu: C, places: [u64; SPAN], renumber: bool) -> u64 {
        debug_assert!(self.targets.iter().map(|word| word.size()).sum::<u32>() <= u64::BITS);
        if renumber {
            let mut bits = 0u64;
            for word in (0..SPAN).rev() {
                // A shift by 64 moves nothing, but then no other word has a target.
                bits = bits.wrapping_shl(self.targets[word].size());
                bits |= cpu.extract(places[word], self.targets[word]);
            }
            return bits;
        }
        let (mut bits, mut free) = (places[0] & self.targets[0], !self.targets[0]);
        for (targets, places) in self.targets.into_iter().zip(places).skip(1) {
            for target in targets.positions() {
                cov_mark::hit!(target_takes_a_free_place);
                bits |= (places >> target & 1) << free.lowest();
                free = free.without_lowest();
            }
        }
        bits
    }
}

impl<const SPAN: usize, const N: usize> Rows<SPAN, N> {
    pub fn boxed() -> Box<Self> {
        let empty = [[0; N]; SPAN];
        Box::new(Self { patterns: empty, targets: empty, sources: empty, labels: [0; N] })
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Row<SPAN> {
        let mut row = Row { label: self.labels[index], ..Row::EMPTY };
        for word in 0..SPAN {
            row.pattern[word] = self.patterns[word][index];
            row.targets[word] = self.targets[word][index];
            row.sources[word] = self.sources[word][index];
        }
        row
    }

    #[inline(always)]
    pub fn load<C: Lanes>(&self, cpu: C, row: usize) -> Choices<C, SPAN> {
        let (label, part) = (cpu.load(&self.labels[row..]), cpu.splat(TOTALS as u64 - 1));
        let pattern = Sets::load(cpu, &self.patterns.as_flattened()[row..], N);
        let targets = Sets::load(cpu, &self.targets.as_flattened()[row..], N);
        let sources = Sets::load(cpu, &self.sources.as_flattened()[row..], N);
        let total = label >> cpu.splat(LABEL_PART.into()) & part;
        Choices { pattern, targets, sources, spent: label & part, total }
    }

    /// Writes the selected lanes at `len` and moves `len` past them. A whole vector is overwritten.
    #[inline(always)]
    pub fn push<C: Lanes>(
        &mut self,
        cpu: C,
        len: &mut usize,
        choices: &Choices<C, SPAN>,
        shelf: C::Vector,
        mask: C::Mask,
    ) {
        let row = *len;
        assert!(row <= N - C::COUNT);
        choices.pattern.store_selected(mask, &mut self.patterns.as_flattened_mut()[row..], N);
        choices.targets.store_selected(mask, &mut self.targets.as_flattened_mut()[row..], N);
        choices.sources.store_selected(mask, &mut self.sources.as_flattened_mut()[row..], N);
        let label = shelf << cpu.splat((2 * LABEL_PART).into()) | record(cpu, choices, mask);
        label.compress(mask).store(&mut self.labels[row..]);
        *len += mask.count();
    }

    /// Fills these rows with those of a longer stack from `first` on.
    #[inline(always)]
    pub fn copy_from<const M: usize>(&mut self, other: &Rows<SPAN, M>, first: usize) {
        for word in 0..SPAN {
            self.patterns[word].copy_from_slice(&other.patterns[word][first..][..N]);
            self.targets[word].copy_from_slice(&other.targets[word][first..][..N]);
            self.sources[word].copy_from_slice(&other.sources[word][first..][..N]);
        }
        self.labels.copy_from_slice(&other.labels[first..][..N]);
    }
}

/// In the selected lanes, the total times [`TOTALS`] plus the gaps spent.
#[inline(always)]
pub fn record<C: Lanes, const SPAN: usize>(
    cpu: C,
    choices: &Choices<C, SPAN>,
    mask: C::Mask,
) -> C::Vector {
    let Choices { total, spent, .. } = *choices;
    debug_assert!(
        !(mask & (total.meets(cpu.splat(!(TOTALS as u64 - 1))) | total.less_than(spent))).any(),
        "a part of a label would carry into the next"
    );
    total << cpu.splat(LABEL_PART.into()) | spent
}
