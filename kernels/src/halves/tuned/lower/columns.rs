//! The bottom of phase 1, on vectors.
//!
//! A search in depth would give each lane its own generator, and so its own shifts and its own
//! branches. Here the search goes in breadth: a batch of monoids all try the same generator, and those
//! that can take it are copied to the end of the batch with it adjoined. After the last generator
//! every row is a lower half.

use crate::cpu::enter;
use crate::halves::problem::MAX_HALF;
use crate::halves::tuned::frame::{Frame, MAX_WORDS, Monoid, Places};
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Sets, Vector, Zeros, for_each_word};
use seedcount_common::model::{Bits, Limbs, Word};

/// More monoids than this are not advanced together, so that they stay in the nearer caches.
pub const BATCH: usize = 1024;
/// Each generator may double a batch, and leave half of that waiting.
const CAPACITY: usize = BATCH * (MAX_HALF + 2) + 2 * MAX_LANES;
/// One for each word of a monoid's three sets.
const COLUMNS: usize = 3 * MAX_WORDS;
/// Where the columns of each set start.
const OFFSETS: usize = 0;
const LOWER: usize = MAX_WORDS * CAPACITY;
const UPPER: usize = 2 * MAX_WORDS * CAPACITY;
/// From a row of the first column to the end of its vector in the last. One bounds check covers it.
const ACROSS: usize = (COLUMNS - 1) * CAPACITY + MAX_LANES;

/// A stack of monoids, a column for each word.
pub struct Columns {
    words: Zeros<u64, { COLUMNS * CAPACITY }>,
    pub len: usize,
}

impl Columns {
    pub fn new() -> Self {
        Self { words: Zeros::new(), len: 0 }
    }

    pub fn push(&mut self, monoid: &Monoid) {
        debug_assert!(self.len < CAPACITY);
        let sets = [(OFFSETS, monoid.offsets), (LOWER, monoid.lower), (UPPER, monoid.upper)];
        for (set, words) in sets {
            for (word, bits) in words.0.into_iter().enumerate() {
                self.words[set + word * CAPACITY + self.len] = bits;
            }
        }
        self.len += 1;
    }

    pub fn get(&self, frame: &Frame, row: usize) -> Monoid {
        // Words past those in use hold what an earlier problem left there.
        let read = |set: usize, bits: u32| {
            let stored = |word| self.words[set + word * CAPACITY + row];
            Limbs(std::array::from_fn(stored)) & Places::below(bits)
        };
        let Frame { span, half, .. } = *frame;
        Monoid { offsets: read(OFFSETS, span), lower: read(LOWER, span), upper: read(UPPER, half) }
    }

    /// The lower places of a vector of monoids.
    #[inline(always)]
    pub fn lower<C: Lanes, const SPAN: usize>(&self, cpu: C, row: usize) -> Sets<C, SPAN> {
        Sets::load(cpu, &self.across(row)[LOWER..], CAPACITY)
    }

    #[inline(always)]
    pub fn offsets<C: Lanes, const SPAN: usize>(
        &self,
        cpu: C,
        frame: &Frame,
        row: usize,
    ) -> Sets<C, SPAN> {
        Sets::load(cpu, &self.across(row)[OFFSETS..], CAPACITY)
            & Sets::splat(cpu, Places::below(frame.span))
    }

    /// The first words of their upper places.
    #[inline(always)]
    pub fn upper<C: Lanes, const SPAN: usize>(&self, cpu: C, row: usize) -> Sets<C, SPAN> {
        Sets::load(cpu, &self.across(row)[UPPER..], CAPACITY)
    }

    /// Writes the selected monoids of a vector from an earlier row on, and gives their number. No row past
    /// that vector is touched.
    #[inline(always)]
    pub fn move_selected<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        row: usize,
        mask: C::Mask,
        to: usize,
    ) -> usize {
        debug_assert!(to <= row);
        let words = &mut self.words[..];
        for (set, len) in [(OFFSETS, SPAN), (LOWER, SPAN), (UPPER, frame.half_words())] {
            for column in (0..len).map(|word| set + word * CAPACITY) {
                cpu.load(&words[column + row..]).compress(mask).store(&mut words[column + to..]);
            }
        }
        mask.count()
    }

    /// Their open places: the first words, those from place `from` on counted from there, and how many.
    #[inline(always)]
    pub fn open<C: Lanes, const SPAN: usize, const LATER: usize>(
        &self,
        cpu: C,
        frame: &Frame,
        row: usize,
        from: u32,
    ) -> (Sets<C, SPAN>, Sets<C, LATER>, C::Vector) {
        let (upper, places) = (&self.across(row)[UPPER..], frame.places());
        let members = self.lower(cpu, row) | self.upper(cpu, row);
        let first = Sets::splat(cpu, places) & !members;
        let (mut later, mut size) = (first.down(from), first.size());
        for_each_word!(MAX_WORDS, |WORD| if const { WORD >= SPAN } && WORD < frame.half_words() {
            let mut open = !Sets::<C, 1>::load(cpu, &upper[WORD * CAPACITY..], CAPACITY);
            open.words[0] = open.words[0] & cpu.splat(places.0[WORD]);
            later = later | open.shifted(64 * WORD as i64 - i64::from(from));
            size = size + open.size();
        });
        (first, later, size)
    }

    #[inline(always)]
    fn across(&self, row: usize) -> &[u64] {
        &self.words[row..][..ACROSS]
    }

    /// For each monoid from row `first` on that can take `generator`, pushes the result. Lemma 4.
    #[inline(always)]
    pub fn adjoin<C: Lanes, const SPAN: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        first: usize,
        generator: u32,
        multiples: &Monoid,
    ) {
        macro_rules! with_half {
            ($words:literal) => {
                enter!(
                    cpu,
                    self.adjoin_in::<C, SPAN, $words>(cpu, frame, first, generator, multiples)
                )
            };
        }
        match frame.half_words() {
            1 if const { SPAN == 1 } => with_half!(1),
            2 if const { SPAN <= 2 } => with_half!(2),
            _ => with_half!(3),
        }
    }

    /// The span takes `SPAN` words, and h takes `HALF`.
    #[inline(always)]
    fn adjoin_in<C: Lanes, const SPAN: usize, const HALF: usize>(
        &mut self,
        cpu: C,
        frame: &Frame,
        first: usize,
        generator: u32,
        multiples: &Monoid,
    ) {
        let Frame { frobenius, multiplicity, half, span, .. } = *frame;
        debug_assert!(multiplicity < generator && generator < half);
        debug_assert!(!frobenius.is_multiple_of(generator), "the sets have no bit for F/2");
        debug_assert!(2 * self.len - first + MAX_LANES <= CAPACITY, "a column would run over");
        // Offset a is the number m + a, which as an upper number has this place plus a.
        let to_upper = i64::from(multiplicity) - i64::from(frame.first_upper());
        let place = Sets::<C, SPAN>::splat(cpu, Places::bit(half - 1 - generator));
        let place_of_frobenius = Sets::<C, HALF>::splat(cpu, Places::bit(half - 1));
        let new_offsets = Sets::<C, SPAN>::splat(cpu, multiples.offsets);
        let new_lower = Sets::<C, SPAN>::splat(cpu, multiples.lower);
        let new_upper = Sets::<C, HALF>::splat(cpu, multiples.upper);
        let (words, end, mut len) = (&mut self.words[..], self.len, self.len);
        for row in (first..end).step_by(C::COUNT) {
            let across = &words[row..][..ACROSS];
            let mut offsets = Sets::<C, SPAN>::load(cpu, &across[OFFSETS..], CAPACITY);
            let mut lower = Sets::<C, SPAN>::load(cpu, &across[LOWER..], CAPACITY);
            let mut upper = Sets::<C, HALF>::load(cpu, &across[UPPER..], CAPACITY);
            // The generator is no new one if it is a member, and makes F if F less it is.
            let taken = (lower | upper.resized()) & place;
            if !taken.is_empty().any() {
                continue;
            }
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
            let refused = taken.resized() | upper & place_of_frobenius;
            let valid = cpu.first(end - row) & refused.is_empty();
            let across = &mut words[len..][..ACROSS];
            (offsets | new_offsets).store_selected(valid, &mut across[OFFSETS..], CAPACITY);
            (lower | new_lower).store_selected(valid, &mut across[LOWER..], CAPACITY);
            (upper | new_upper).store_selected(valid, &mut across[UPPER..], CAPACITY);
            len += valid.count();
        }
        self.len = len;
    }
}

/// For each number below h that may be a generator, its multiples.
pub fn multiples(frame: &Frame) -> Vec<Option<Monoid>> {
    let of = |number: u32| {
        let mut multiples = Bits::ZERO;
        for multiple in (number..frame.frobenius).step_by(number as usize) {
            multiples.0[multiple as usize / 64] |= 1 << (multiple % 64);
        }
        frame.monoid(multiples)
    };
    let can_join =
        |number: u32| number > frame.multiplicity && !frame.frobenius.is_multiple_of(number);
    (0..frame.half).map(|number| can_join(number).then(|| of(number))).collect()
}
