//! Phase 1 on vectors: many monoids try the same generator at once.

use super::frame::{Frame, Monoid};
use super::lanes::{Lanes, Line, MAX_LANES, Mask, Vector};
use super::sets::Sets;
use seedcount_common::wide::{Bits, Word};

/// More monoids than this are not advanced together, so that they stay in the first cache.
pub const BATCH: usize = 512;
/// Each of at most 128 generators may double a batch, and leave half of that waiting.
const CAPACITY: usize = BATCH * (128 + 2) + 2 * MAX_LANES;

/// A [`Monoid`] in each lane. The span takes `SPAN` words, and h takes `HALF`.
#[derive(Clone, Copy)]
pub struct Monoids<C: Lanes, const SPAN: usize, const HALF: usize> {
    offsets: Sets<C, SPAN>,
    pub lower: Sets<C, SPAN>,
    pub upper: Sets<C, HALF>,
}

/// A stack of monoids, a column for each word.
pub struct Columns {
    storage: Vec<u64>,
    /// Where in the storage a cache line starts.
    start: usize,
    pub len: usize,
}

impl Columns {
    pub fn new() -> Self {
        let storage = vec![0u64; 6 * CAPACITY + MAX_LANES];
        let start = storage.as_ptr().align_offset(align_of::<Line>()).min(MAX_LANES);
        Self { storage, start, len: 0 }
    }

    pub fn push(&mut self, monoid: &Monoid) {
        for (field, set) in [monoid.offsets, monoid.lower, monoid.upper].into_iter().enumerate() {
            self.storage[self.start + 2 * field * CAPACITY + self.len] = set as u64;
            self.storage[self.start + (2 * field + 1) * CAPACITY + self.len] = (set >> 64) as u64;
        }
        self.len += 1;
    }

    pub fn get<const SPAN: usize, const HALF: usize>(&self, row: usize) -> Monoid {
        let set = |field: usize, words: usize| {
            let word =
                |word| u128::from(self.storage[self.start + (2 * field + word) * CAPACITY + row]);
            (0..words).map(|index| word(index) << (64 * index)).sum()
        };
        Monoid { offsets: set(0, SPAN), lower: set(1, SPAN), upper: set(2, HALF) }
    }

    #[inline(always)]
    pub fn load<C: Lanes, const SPAN: usize, const HALF: usize>(
        &self,
        cpu: C,
        row: usize,
    ) -> Monoids<C, SPAN, HALF> {
        load(cpu, &self.storage[self.start..], row)
    }

    /// For each monoid from row `first` on that can take `generator`, pushes the result.
    #[inline(always)]
    pub fn adjoin<C: Lanes, const SPAN: usize, const HALF: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        first: usize,
        generator: u32,
        multiples: &Monoid,
    ) {
        let Frame { frobenius, multiplicity, half, span, .. } = *frame;
        let to_upper = i64::from(multiplicity) - i64::from(frame.first_upper());
        let place = Sets::<C, SPAN>::splat(cpu, u128::bit(half - 1 - generator));
        let added = Monoids::<C, SPAN, HALF> {
            offsets: Sets::splat(cpu, multiples.offsets),
            lower: Sets::splat(cpu, multiples.lower),
            upper: Sets::splat(cpu, multiples.upper),
        };
        let (words, end, mut len) = (&mut self.storage[self.start..], self.len, self.len);
        for row in (first..end).step_by(C::COUNT) {
            let Monoids { mut offsets, mut lower, mut upper } =
                load::<C, SPAN, HALF>(cpu, words, row);
            let taken = (lower | upper.resized()) & place;
            // Shifts by x, 2x, 4x, … add every multiple of x to the positive members.
            let mut shift = generator;
            while shift + multiplicity <= frobenius {
                upper = upper | upper.up(shift) | offsets.shifted(to_upper + i64::from(shift));
                if shift < span {
                    cov_mark::hit!(sums_in_the_lower_half);
                    offsets = offsets | offsets.up(shift);
                    lower = lower | lower.down(shift);
                }
                shift *= 2;
            }
            let refused = taken.resized() | upper & Sets::splat(cpu, u128::bit(half - 1));
            let valid = cpu.first(end - row) & refused.is_empty();
            store(words, 0, len, offsets | added.offsets, valid);
            store(words, 1, len, lower | added.lower, valid);
            store(words, 2, len, upper | added.upper, valid);
            len += valid.count();
        }
        self.len = len;
    }
}

/// For each number below h, its multiples, or `None` if F is one of them.
pub fn multiples(frame: &Frame) -> Vec<Option<Monoid>> {
    let of = |number: u32| {
        let multiples = (number..frame.frobenius).step_by(number as usize);
        frame.monoid(multiples.fold(Bits::ZERO, |set, multiple| set | Bits::bit(multiple)))
    };
    let can_join =
        |number: u32| number > frame.multiplicity && !frame.frobenius.is_multiple_of(number);
    (0..frame.half).map(|number| can_join(number).then(|| of(number))).collect()
}

#[inline(always)]
fn load<C: Lanes, const SPAN: usize, const HALF: usize>(
    cpu: C,
    words: &[u64],
    row: usize,
) -> Monoids<C, SPAN, HALF> {
    #[inline(always)]
    fn field<C: Lanes, const N: usize>(cpu: C, words: &[u64], field: usize) -> Sets<C, N> {
        Sets::from_fn(
            cpu,
            #[inline(always)]
            |word| cpu.load(&words[(2 * field + word) * CAPACITY..]),
        )
    }
    let words = &words[row..][..5 * CAPACITY + C::COUNT];
    Monoids {
        offsets: field(cpu, words, 0),
        lower: field(cpu, words, 1),
        upper: field(cpu, words, 2),
    }
}

#[inline(always)]
fn store<C: Lanes, const N: usize>(
    words: &mut [u64],
    field: usize,
    row: usize,
    sets: Sets<C, N>,
    mask: C::Mask,
) {
    let words = &mut words[row..][..5 * CAPACITY + C::COUNT];
    for word in 0..N {
        sets.words[word].compress(mask).store(&mut words[(2 * field + word) * CAPACITY..]);
    }
}
