//! A set of up to 128 bits in each lane, held in one or two vectors.

use super::lanes::{Lanes, Vector};
use std::ops::{BitAnd, BitOr, Not};

#[derive(Clone, Copy)]
pub struct Sets<C: Lanes, const WORDS: usize> {
    cpu: C,
    pub words: [C::Vector; WORDS],
}

impl<C: Lanes, const WORDS: usize> Sets<C, WORDS> {
    // `array::from_fn` is not always inlined, and would then lose the path's instructions.
    #[inline(always)]
    pub fn from_fn(cpu: C, mut word: impl FnMut(usize) -> C::Vector) -> Self {
        let mut words = [cpu.splat(0); WORDS];
        for (index, slot) in words.iter_mut().enumerate() {
            *slot = word(index);
        }
        Self { cpu, words }
    }

    #[inline(always)]
    pub fn splat(cpu: C, set: u128) -> Self {
        Self::from_fn(
            cpu,
            #[inline(always)]
            |index| cpu.splat((set >> (64 * index)) as u64),
        )
    }

    /// The same set in another width, which may cut it short.
    #[inline(always)]
    pub fn resized<const OUT: usize>(self) -> Sets<C, OUT> {
        Sets::from_fn(
            self.cpu,
            #[inline(always)]
            |index| self.words.get(index).copied().unwrap_or(self.cpu.splat(0)),
        )
    }

    /// Every bit moved up, into a set of any width.
    #[inline(always)]
    pub fn up<const OUT: usize>(self, by: u32) -> Sets<C, OUT> {
        self.moved(by.into(), true, false)
    }

    /// Every bit moved down, into a set of any width.
    #[inline(always)]
    pub fn down<const OUT: usize>(self, by: u32) -> Sets<C, OUT> {
        self.moved(-i64::from(by), false, true)
    }

    /// Every bit moved up, or down if `by` is negative.
    #[inline(always)]
    pub fn shifted<const OUT: usize>(self, by: i64) -> Sets<C, OUT> {
        self.moved(by, true, true)
    }

    /// A negative count reads as a huge one and gives 0, so no branch picks the direction.
    #[inline(always)]
    fn moved<const OUT: usize>(self, by: i64, may_rise: bool, may_fall: bool) -> Sets<C, OUT> {
        let cpu = self.cpu;
        Sets::from_fn(
            cpu,
            #[inline(always)]
            |to| {
                let mut word = cpu.splat(0);
                for from in 0..WORDS {
                    let distance = by + 64 * (from as i64 - to as i64);
                    if may_rise && from <= to || may_fall && from > to {
                        word = word | self.words[from] << cpu.splat(distance as u64);
                    }
                    if may_rise && from < to || may_fall && from >= to {
                        word = word | self.words[from] >> cpu.splat(-distance as u64);
                    }
                }
                word
            },
        )
    }

    /// The lanes whose set holds a bit.
    #[inline(always)]
    pub fn has(self, bit: u32) -> C::Mask {
        let word = if bit < 64 { self.words[0] } else { self.words[WORDS - 1] };
        word.meets(self.cpu.splat(1 << (bit % 64)))
    }

    #[inline(always)]
    pub fn is_empty(self) -> C::Mask {
        !self.words[0].meets(self.words[0]) & !self.words[WORDS - 1].meets(self.words[WORDS - 1])
    }

    #[inline(always)]
    pub fn size(self) -> C::Vector {
        let low = self.words[0].count_ones();
        if WORDS == 1 { low } else { low + self.words[WORDS - 1].count_ones() }
    }
}

impl<C: Lanes, const WORDS: usize> BitOr for Sets<C, WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self::from_fn(
            self.cpu,
            #[inline(always)]
            |index| self.words[index] | other.words[index],
        )
    }
}

impl<C: Lanes, const WORDS: usize> BitAnd for Sets<C, WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self::from_fn(
            self.cpu,
            #[inline(always)]
            |index| self.words[index] & other.words[index],
        )
    }
}

impl<C: Lanes, const WORDS: usize> Not for Sets<C, WORDS> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self::from_fn(
            self.cpu,
            #[inline(always)]
            |index| !self.words[index],
        )
    }
}
