//! Eight lanes. Every `unsafe` here relies on the token: without one there is no vector.

#![allow(unsafe_code)]

mod shorts;

use super::{Lanes, Mask, Vector, instructions, operators};
use crate::cpu::Avx512;
use shorts::ZmmShorts;
use std::arch::x86_64::*;
use std::ops::Not;

#[derive(Clone, Copy)]
pub struct Zmm(__m512i);

impl Lanes for Avx512 {
    type Vector = Zmm;
    type Mask = __mmask8;
    type Shorts = ZmmShorts;
    type ShortMask = __mmask16;
    const COUNT: usize = 8;

    #[inline(always)]
    fn splat(self, value: u64) -> Zmm {
        // SAFETY: the token.
        Zmm(unsafe { _mm512_set1_epi64(value as i64) })
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> Zmm {
        // SAFETY: the token, and the slice is checked to be long enough.
        Zmm(unsafe { _mm512_loadu_si512(words[..8].as_ptr().cast()) })
    }

    #[inline(always)]
    fn first(self, count: usize) -> __mmask8 {
        self.load(&[0, 1, 2, 3, 4, 5, 6, 7]).less_than(self.splat(count as u64))
    }

    #[inline(always)]
    fn load_shorts(self, words: &[u32]) -> ZmmShorts {
        // SAFETY: the token, and the slice is checked to be long enough.
        ZmmShorts(unsafe { _mm512_loadu_si512(words[..16].as_ptr().cast()) })
    }

    #[inline(always)]
    fn shorts(self, vector: Zmm) -> ZmmShorts {
        ZmmShorts(vector.0)
    }
}

instructions!("avx512f", zmm_reg, __m512i: vpsllvq vpsrlvq);

operators! { Zmm:
    Add add _mm512_add_epi64;
    Sub sub _mm512_sub_epi64;
    BitAnd bitand _mm512_and_si512;
    BitOr bitor _mm512_or_si512;
    BitXor bitxor _mm512_xor_si512;
    Shl shl vpsllvq;
    Shr shr vpsrlvq;
}

impl Not for Zmm {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        // SAFETY: the token.
        self ^ Self(unsafe { _mm512_set1_epi64(-1) })
    }
}

impl Vector for Zmm {
    type Mask = __mmask8;

    #[inline(always)]
    fn count_ones(self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_popcnt_epi64(self.0) })
    }

    #[inline(always)]
    fn meets(self, other: Self) -> __mmask8 {
        // SAFETY: the token.
        unsafe { _mm512_test_epi64_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn equals(self, other: Self) -> __mmask8 {
        // SAFETY: the token.
        unsafe { _mm512_cmpeq_epi64_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn count_ones_in_bytes(self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_popcnt_epi8(self.0) })
    }

    #[inline(always)]
    fn sub_bytes(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_sub_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn zero_bytes(self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_movm_epi8(_mm512_testn_epi8_mask(self.0, self.0)) })
    }

    /// With 120 added, 0 to 7 index the end of the table, and all other bytes select nothing.
    #[inline(always)]
    fn bit_in_window(self) -> Self {
        // SAFETY: the token.
        Self(unsafe {
            let table = _mm512_broadcast_i32x4(_mm_set_epi64x(0x0102_0408_1020_4080, 0));
            _mm512_shuffle_epi8(table, _mm512_adds_epu8(self.0, _mm512_set1_epi8(120)))
        })
    }

    #[inline(always)]
    fn carry_save(&mut self, first: Self, second: Self) -> Self {
        const ODD: i32 = 0b1001_0110;
        /// The majority of two inputs and a third, from those two and the parity of all three.
        const CARRY: i32 = 0b1101_0100;
        // SAFETY: the token.
        unsafe {
            self.0 = _mm512_ternarylogic_epi64::<ODD>(self.0, first.0, second.0);
            Self(_mm512_ternarylogic_epi64::<CARRY>(first.0, second.0, self.0))
        }
    }

    #[inline(always)]
    fn lowest_bit(self) -> (Self, Self) {
        // SAFETY: the token.
        unsafe {
            let bit = self & Self(_mm512_sub_epi64(_mm512_setzero_si512(), self.0));
            (bit, Self(_mm512_lzcnt_epi64(bit.0)))
        }
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> __mmask8 {
        // SAFETY: the token.
        unsafe { _mm512_cmplt_epi64_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn replace(self, mask: __mmask8, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_mask_mov_epi64(self.0, mask, other.0) })
    }

    #[inline(always)]
    fn only(self, mask: __mmask8) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_maskz_mov_epi64(mask, self.0) })
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_sll_epi64(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_srl_epi64(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        // SAFETY: the token, and the slice is checked to be long enough.
        unsafe { _mm512_storeu_si512(words[..8].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn compress(self, mask: __mmask8) -> Self {
        // SAFETY: the token. The merging form spares Zen 4 a false dependency on the target.
        Self(unsafe { _mm512_mask_compress_epi64(self.0, mask, self.0) })
    }
}

impl Mask for __mmask8 {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }
}
