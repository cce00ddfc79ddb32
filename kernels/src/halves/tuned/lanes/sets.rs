//! A set of places in each lane, held in a vector for each of its words.

use super::{Lanes, Vector};
use crate::halves::tuned::frame::{MAX_WORDS, Places};
use std::ops::{BitAnd, BitOr, BitXor, Not};

#[derive(Clone, Copy)]
pub struct Sets<C: Lanes, const WORDS: usize> {
    cpu: C,
    pub words: [C::Vector; WORDS],
}

/// Evaluates `$body` with the constant `$word` from 0 up to below `$words`.
///
/// A loop would give the same code, but it would be unrolled anew wherever it is inlined, and that
/// doubles the time that this crate takes to compile.
macro_rules! for_each_word {
    ($words:ident, |$word:ident| $body:expr) => {
        for_each_word!($words, $word, $body, 0 1 2)
    };
    ($words:ident, $word:ident, $body:expr, $($index:literal)*) => {$(
        #[allow(clippy::absurd_extreme_comparisons, reason = "the body serves each word")]
        if const { $words > $index } {
            const $word: usize = $index;
            $body
        }
    )*};
}
pub(in crate::halves::tuned) use for_each_word;
const _: () = assert!(MAX_WORDS == 3, "for_each_word lists the words");

/// Makes a set of `$words` words from an expression for each.
macro_rules! word_by_word {
    ($cpu:expr, $words:ident, |$word:ident| $value:expr) => {{
        let mut set = Sets::<C, $words>::empty($cpu);
        for_each_word!($words, |$word| set.words[$word] = $value);
        set
    }};
}

impl<C: Lanes, const WORDS: usize> Sets<C, WORDS> {
    #[inline(always)]
    pub fn empty(cpu: C) -> Self {
        Self { cpu, words: [cpu.splat(0); WORDS] }
    }

    #[inline(always)]
    pub fn splat(cpu: C, set: Places) -> Self {
        word_by_word!(cpu, WORDS, |WORD| cpu.splat(set.0[WORD]))
    }

    /// Takes each word `stride` further on than the one before.
    #[inline(always)]
    pub fn load(cpu: C, words: &[u64], stride: usize) -> Self {
        word_by_word!(cpu, WORDS, |WORD| cpu.load(&words[stride * WORD..]))
    }

    /// Writes the selected lanes where [`load`](Self::load) reads, and anything after them.
    #[inline(always)]
    pub fn store_selected(self, mask: C::Mask, words: &mut [u64], stride: usize) {
        for_each_word!(WORDS, |WORD| {
            self.words[WORD].compress(mask).store(&mut words[stride * WORD..])
        });
    }

    /// The same set in another width, which may cut it short.
    #[inline(always)]
    pub fn resized<const OUT: usize>(self) -> Sets<C, OUT> {
        let mut set = Sets::empty(self.cpu);
        for_each_word!(WORDS, |WORD| if const { WORD < OUT } {
            set.words[WORD] = self.words[WORD];
        });
        set
    }

    /// The set in the selected lanes, and the empty set in the rest.
    #[inline(always)]
    pub fn only(self, mask: C::Mask) -> Self {
        word_by_word!(self.cpu, WORDS, |WORD| self.words[WORD].only(mask))
    }

    /// Every bit moved up, into a set of any width.
    #[inline(always)]
    pub fn up<const OUT: usize>(self, by: u32) -> Sets<C, OUT> {
        self.moved::<OUT, true, false>(by.into())
    }

    /// Every bit moved down, into a set of any width.
    #[inline(always)]
    pub fn down<const OUT: usize>(self, by: u32) -> Sets<C, OUT> {
        self.moved::<OUT, false, true>(-i64::from(by))
    }

    /// Every bit moved up, or down if `by` is negative.
    #[inline(always)]
    pub fn shifted<const OUT: usize>(self, by: i64) -> Sets<C, OUT> {
        self.moved::<OUT, true, true>(by)
    }

    /// A shift by a negative count gives 0, so no branch picks the direction.
    #[inline(always)]
    fn moved<const OUT: usize, const RISE: bool, const FALL: bool>(self, by: i64) -> Sets<C, OUT> {
        let cpu = self.cpu;
        word_by_word!(cpu, OUT, |TO| {
            let mut word = cpu.splat(0);
            for_each_word!(WORDS, |FROM| {
                let distance = by.wrapping_add(const { 64 * (FROM as i64 - TO as i64) });
                if const { RISE && FROM <= TO || FALL && FROM > TO } {
                    word = word | self.words[FROM] << cpu.splat_shift(distance);
                }
                if const { RISE && FROM < TO || FALL && FROM >= TO } {
                    word = word | self.words[FROM] >> cpu.splat_shift(distance.wrapping_neg());
                }
            });
            word
        })
    }

    /// Every bit moved down, in each lane by its own count below 256.
    #[inline(always)]
    pub fn down_each(self, by: C::Vector) -> Self {
        word_by_word!(self.cpu, WORDS, |TO| {
            let mut word = self.words[TO] >> by;
            for_each_word!(WORDS, |FROM| if const { FROM > TO } {
                let apart = self.cpu.splat(const { 64 * FROM.abs_diff(TO) as u64 });
                word = word | self.words[FROM] << (apart - by) | self.words[FROM] >> (by - apart);
            });
            word
        })
    }

    /// The same, upwards.
    #[inline(always)]
    pub fn up_each(self, by: C::Vector) -> Self {
        word_by_word!(self.cpu, WORDS, |TO| {
            let mut word = self.words[TO] << by;
            for_each_word!(WORDS, |FROM| if const { FROM < TO } {
                let apart = self.cpu.splat(const { 64 * FROM.abs_diff(TO) as u64 });
                word = word | self.words[FROM] >> (apart - by) | self.words[FROM] << (by - apart);
            });
            word
        })
    }

    /// Adds two sets to this one, each bit by itself, and gives the carries.
    #[inline(always)]
    pub fn carry_save(&mut self, first: Self, second: Self) -> Self {
        word_by_word!(self.cpu, WORDS, |WORD| self.words[WORD]
            .carry_save(first.words[WORD], second.words[WORD]))
    }

    /// The bits that are set in some lane.
    #[inline(always)]
    pub fn union(self) -> Places {
        let mut union = Places::ZERO;
        for_each_word!(WORDS, |WORD| union.0[WORD] = self.words[WORD].union());
        union
    }

    /// Takes the lowest bit out of each lane, and gives the number of positions above it. For an empty
    /// set that is a count below 256 that shifts everything out.
    #[inline(always)]
    pub fn take_lowest(&mut self) -> C::Vector {
        let (cpu, words, mut above) = (self.cpu, self.words, self.cpu.splat(u8::MAX.into()));
        for_each_word!(WORDS, |WORD| {
            let (bit, in_word) = words[WORD].lowest_bit();
            if const { WORDS == 1 } {
                (self.words[WORD], above) = (words[WORD] ^ bit, in_word);
            } else {
                let is_here = bit.meets(bit) & above.equals(cpu.splat(u8::MAX.into()));
                let higher = cpu.splat(const { 64 * WORDS.saturating_sub(WORD + 1) as u64 });
                self.words[WORD] = words[WORD] ^ bit.only(is_here);
                above = above.replace(is_here, in_word + higher);
            }
        });
        above
    }

    #[inline(always)]
    pub fn is_empty(self) -> C::Mask {
        self.folded().equals(self.cpu.splat(0))
    }

    #[inline(always)]
    pub fn is_not_empty(self) -> C::Mask {
        self.folded().meets(self.folded())
    }

    #[inline(always)]
    pub fn size(self) -> C::Vector {
        let mut size = self.cpu.splat(0);
        for_each_word!(WORDS, |WORD| size = size + self.words[WORD].count_ones());
        size
    }

    /// The union of the words.
    #[inline(always)]
    fn folded(self) -> C::Vector {
        let mut union = self.cpu.splat(0);
        for_each_word!(WORDS, |WORD| union = union | self.words[WORD]);
        union
    }
}

macro_rules! set_operators {
    ($($trait:ident $method:ident;)*) => {$(
        impl<C: Lanes, const WORDS: usize> $trait for Sets<C, WORDS> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                word_by_word!(self.cpu, WORDS, |WORD| self.words[WORD].$method(other.words[WORD]))
            }
        }
    )*};
}
set_operators! { BitAnd bitand; BitOr bitor; BitXor bitxor; }

impl<C: Lanes, const WORDS: usize> Not for Sets<C, WORDS> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        word_by_word!(self.cpu, WORDS, |WORD| !self.words[WORD])
    }
}
