//! Sixteen short lanes. Every `unsafe` here relies on the token: without one there is no vector.

use super::Zmm;
use crate::halves::tuned::lanes::{Mask, Shorts, operators};
use std::arch::x86_64::*;
use std::ops::Not;

#[derive(Clone, Copy)]
pub struct ZmmShorts(pub(super) __m512i);

operators! { ZmmShorts:
    Add add _mm512_add_epi32;
    Sub sub _mm512_sub_epi32;
    Mul mul _mm512_mullo_epi32;
    BitAnd bitand _mm512_and_si512;
    BitOr bitor _mm512_or_si512;
    BitXor bitxor _mm512_xor_si512;
}

impl Not for ZmmShorts {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self((!Zmm(self.0)).0)
    }
}

impl Shorts for ZmmShorts {
    type Mask = __mmask16;

    #[inline(always)]
    fn count_ones(self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_popcnt_epi32(self.0) })
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_sll_epi32(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_srl_epi32(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn meets(self, other: Self) -> __mmask16 {
        // SAFETY: the token.
        unsafe { _mm512_test_epi32_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> __mmask16 {
        // SAFETY: the token.
        unsafe { _mm512_cmplt_epi32_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn only(self, mask: __mmask16) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_maskz_mov_epi32(mask, self.0) })
    }

    #[inline(always)]
    fn store(self, words: &mut [u32]) {
        // SAFETY: the token, and the slice is checked to be long enough.
        unsafe { _mm512_storeu_si512(words[..16].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn compress(self, mask: __mmask16) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_mask_compress_epi32(self.0, mask, self.0) })
    }

    #[inline(always)]
    fn entry_of(self, [low, high]: [Self; 2]) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_permutex2var_epi32(low.0, self.0, high.0) })
    }
}

impl Mask for __mmask16 {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }
}
