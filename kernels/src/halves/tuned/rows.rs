//! A stack of [`Choices`] in memory, with a column for each word.

use super::choices::Choices;
use super::lanes::{Lanes, Mask, Vector};

/// Above every total and every number of gaps spent.
pub const TOTALS: usize = 128;
/// So many small choices are counted together. They fill two vectors.
pub const SHELF: usize = 64;
const LABEL_PART: u32 = TOTALS.ilog2();

#[repr(C, align(64))]
pub struct Rows<const N: usize> {
    patterns: [u64; N],
    targets: [u64; N],
    sources: [u64; N],
    labels: [u64; N],
}

/// One lane of [`Choices`].
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Row {
    pattern: u64,
    pub targets: u64,
    sources: u64,
    /// From the lowest bit up: the gaps spent, the total, and the number of a shelf.
    label: u64,
}

impl Row {
    #[inline(always)]
    pub fn spent(&self) -> u32 {
        (self.label % TOTALS as u64) as u32
    }

    /// Takes out one source, and gives the places that it reaches, open or not.
    #[inline(always)]
    pub fn take_a_source(&mut self) -> u64 {
        let above = self.sources.leading_zeros();
        self.sources ^= (1u64 << 63).wrapping_shr(above);
        self.pattern.wrapping_shr(above)
    }

    #[inline(always)]
    pub fn shelf(&self) -> usize {
        (self.label >> (2 * LABEL_PART)) as usize
    }
}

impl<const N: usize> Rows<N> {
    pub fn boxed() -> Box<Self> {
        Box::new(Self { patterns: [0; N], targets: [0; N], sources: [0; N], labels: [0; N] })
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> Row {
        let (pattern, targets) = (self.patterns[row], self.targets[row]);
        Row { pattern, targets, sources: self.sources[row], label: self.labels[row] }
    }

    #[inline(always)]
    pub fn load<C: Lanes>(&self, cpu: C, row: usize) -> Choices<C> {
        let (label, part) = (cpu.load(&self.labels[row..]), cpu.splat(TOTALS as u64 - 1));
        Choices {
            pattern: cpu.load(&self.patterns[row..]),
            targets: cpu.load(&self.targets[row..]),
            sources: cpu.load(&self.sources[row..]),
            spent: label & part,
            total: label >> cpu.splat(LABEL_PART.into()) & part,
        }
    }

    /// Writes the selected lanes at `len` and moves `len` past them. A whole vector is overwritten.
    #[inline(always)]
    pub fn push<C: Lanes>(
        &mut self,
        cpu: C,
        len: &mut usize,
        choices: &Choices<C>,
        shelf: C::Vector,
        mask: C::Mask,
    ) {
        let row = *len;
        assert!(row <= N - C::COUNT);
        let label = shelf << cpu.splat((2 * LABEL_PART).into()) | total_and_spent(cpu, choices);
        choices.pattern.compress(mask).store(&mut self.patterns[row..]);
        choices.targets.compress(mask).store(&mut self.targets[row..]);
        choices.sources.compress(mask).store(&mut self.sources[row..]);
        label.compress(mask).store(&mut self.labels[row..]);
        *len += mask.count();
    }

    /// Fills these rows with those of a longer stack from `first` on.
    #[inline(always)]
    pub fn copy_from<const M: usize>(&mut self, other: &Rows<M>, first: usize) {
        self.patterns.copy_from_slice(&other.patterns[first..][..N]);
        self.targets.copy_from_slice(&other.targets[first..][..N]);
        self.sources.copy_from_slice(&other.sources[first..][..N]);
        self.labels.copy_from_slice(&other.labels[first..][..N]);
    }
}

/// The total times [`TOTALS`], plus the gaps spent.
#[inline(always)]
pub fn total_and_spent<C: Lanes>(cpu: C, choices: &Choices<C>) -> C::Vector {
    choices.total << cpu.splat(LABEL_PART.into()) | choices.spent
}
