//! One lane: the same algorithm, free of branches, on any CPU.

use super::{Lanes, Mask, Method, Vector, operators};
use crate::cpu::Portable;
use std::hint::select_unpredictable;
use std::ops::Not;

#[derive(Clone, Copy)]
pub struct Scalar(u64);

impl Lanes for Portable {
    type Vector = Scalar;
    type Mask = bool;
    const COUNT: usize = 1;
    const METHOD: Method = Method::Singly;
    const MOST_SOURCES: u32 = 6;
    const BAND_PARITY: u32 = 1;

    #[inline(always)]
    fn splat(self, value: u64) -> Scalar {
        Scalar(value)
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> Scalar {
        Scalar(words[0])
    }

    #[inline(always)]
    fn first(self, count: usize) -> bool {
        count > 0
    }
}

operators! { Scalar:
    Add add u64::wrapping_add;
    Sub sub u64::wrapping_sub;
    BitAnd bitand u64::bitand;
    BitOr bitor u64::bitor;
    BitXor bitxor u64::bitxor;
    Shl shl |word: u64, by| if by < 64 { word << by } else { 0 };
    Shr shr |word: u64, by| if by < 64 { word >> by } else { 0 };
}

impl Not for Scalar {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Vector for Scalar {
    type Mask = bool;

    #[inline(always)]
    fn count_ones(self) -> Self {
        Self(self.0.count_ones().into())
    }

    #[inline(always)]
    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline(always)]
    fn equals(self, other: Self) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    fn any_bit(self) -> (Self, Self) {
        let above = 63u64.wrapping_sub(self.0.trailing_zeros().into());
        (Self(self.0 & self.0.wrapping_neg()), Self(above))
    }

    #[inline(always)]
    fn highest_bit(self) -> (Self, Self) {
        let above = Self(self.0.leading_zeros().into());
        (Self(1 << 63) >> above, above)
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> bool {
        (self.0 as i64) < other.0 as i64
    }

    #[inline(always)]
    fn replace(self, mask: bool, other: Self) -> Self {
        select_unpredictable(mask, other, self)
    }

    #[inline(always)]
    fn only(self, mask: bool) -> Self {
        select_unpredictable(mask, self, Self(0))
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[0] = self.0;
    }

    #[inline(always)]
    fn compress(self, _: bool) -> Self {
        self
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }

    #[inline(always)]
    fn count(self) -> usize {
        self.into()
    }
}
