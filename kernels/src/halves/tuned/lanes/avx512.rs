//! Eight lanes. Every `unsafe` here relies on the token: without one there is no vector.

#![allow(unsafe_code)]

use super::{Lanes, Mask, Method, Vector, instructions, operators};
use crate::cpu::Avx512;
use std::arch::x86_64::*;
use std::ops::Not;

#[derive(Clone, Copy)]
pub struct Zmm(__m512i);

impl Lanes for Avx512 {
    type Vector = Zmm;
    type Mask = __mmask8;
    const COUNT: usize = 8;
    const METHOD: Method = Method::Fields;
    const MOST_SOURCES: [u8; 16] = [15, 15, 15, 13, 11, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 10];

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
    fn can_extract(self) -> bool {
        true
    }

    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        // SAFETY: the token.
        unsafe { _pext_u64(word, mask) }
    }
}

instructions!("avx512f,avx512bw", zmm_reg, __m512i: vpsllvw vpsllvd vpsllvq vpsrlvq);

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
    fn count_ones_in_fields<const BITS: u32>(self) -> Self {
        // SAFETY: the token.
        Self(unsafe {
            match BITS {
                16 => _mm512_popcnt_epi16(self.0),
                32 => _mm512_popcnt_epi32(self.0),
                _ => _mm512_popcnt_epi64(self.0),
            }
        })
    }

    #[inline(always)]
    fn shift_fields<const BITS: u32>(self, by: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe {
            match BITS {
                16 => vpsllvw(self.0, by.0),
                32 => vpsllvd(self.0, by.0),
                _ => vpsllvq(self.0, by.0),
            }
        })
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm512_min_epu8(self.0, other.0) })
    }

    #[inline(always)]
    fn entry_of(self, table: &[u8; 16]) -> Self {
        const LOWEST_BYTES: u64 = u64::MAX / 0xff;
        // SAFETY: the token, and the table is 16 bytes long.
        Self(unsafe {
            let table = _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast()));
            _mm512_maskz_shuffle_epi8(
                LOWEST_BYTES,
                table,
                self.least(Self(_mm512_set1_epi64(15))).0,
            )
        })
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
    fn any_bit(self) -> (Self, Self) {
        self.highest_bit()
    }

    #[inline(always)]
    fn highest_bit(self) -> (Self, Self) {
        // SAFETY: the token.
        let (top, above) = unsafe { (_mm512_set1_epi64(i64::MIN), _mm512_lzcnt_epi64(self.0)) };
        (Self(top) >> Self(above), Self(above))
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
