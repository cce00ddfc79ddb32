//! Four lanes. Every `unsafe` here relies on the token: without one there is no vector.

#![allow(unsafe_code)]

mod shorts;

use super::{Lanes, Mask, Vector, instructions, operators, selected_first};
use crate::cpu::Avx2;
use shorts::YmmShorts;
use std::arch::x86_64::*;
use std::ops::Not;

/// A vector, or as a mask all ones in the selected lanes.
#[derive(Clone, Copy)]
pub struct Ymm(__m256i);

/// How many bits are set in each number below 16.
const NIBBLE_SIZES: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

/// For each mask, the 32-bit halves of its selected lanes, in order.
static SELECTED_FIRST: [[u8; 8]; 16] = selected_first();

/// 1 and 2³², as the floats of a lane's two halves.
const HALF_WEIGHTS: i64 =
    (EXPONENT_BIAS | (EXPONENT_BIAS + 32) << 32) << (f32::MANTISSA_DIGITS - 1);
const EXPONENT_BIAS: i64 = f32::MAX_EXP as i64 - 1;

impl Lanes for Avx2 {
    type Vector = Ymm;
    type Mask = Ymm;
    type Shorts = YmmShorts;
    type ShortMask = YmmShorts;
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat(self, value: u64) -> Ymm {
        // SAFETY: the token.
        Ymm(unsafe { _mm256_set1_epi64x(value as i64) })
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> Ymm {
        // SAFETY: the token, and the slice is checked to be long enough.
        Ymm(unsafe { _mm256_loadu_si256(words[..4].as_ptr().cast()) })
    }

    #[inline(always)]
    fn first(self, count: usize) -> Ymm {
        self.load(&[0, 1, 2, 3]).less_than(self.splat(count as u64))
    }

    #[inline(always)]
    fn load_shorts(self, words: &[u32]) -> YmmShorts {
        // SAFETY: the token, and the slice is checked to be long enough.
        YmmShorts(unsafe { _mm256_loadu_si256(words[..8].as_ptr().cast()) })
    }

    #[inline(always)]
    fn shorts(self, vector: Ymm) -> YmmShorts {
        YmmShorts(vector.0)
    }
}

instructions!("avx2", ymm_reg, __m256i: vpsllvq vpsrlvq vpcmpeqq vpcmpgtq);

operators! { Ymm:
    Add add _mm256_add_epi64;
    Sub sub _mm256_sub_epi64;
    BitAnd bitand _mm256_and_si256;
    BitOr bitor _mm256_or_si256;
    BitXor bitxor _mm256_xor_si256;
    Shl shl vpsllvq;
    Shr shr vpsrlvq;
}

impl Ymm {
    /// The halves of lanes with these numbers.
    #[inline(always)]
    fn reordered(self, order: &[u8; 8]) -> Self {
        // SAFETY: the token, and the order is 8 bytes long.
        Self(unsafe {
            _mm256_permutevar8x32_epi32(
                self.0,
                _mm256_cvtepu8_epi32(_mm_loadl_epi64(order.as_ptr().cast())),
            )
        })
    }

    /// The same 16 bytes in both halves.
    #[inline(always)]
    fn table(self, table: &[u8; 16]) -> __m256i {
        // SAFETY: the token, and the table is 16 bytes long.
        unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())) }
    }

    /// The lowest four bits of each byte as an index into a table, or 0 if its top bit is set.
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_shuffle_epi8(self.table(table), self.0) })
    }
}

impl Not for Ymm {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        // SAFETY: the token.
        self ^ Self(unsafe { _mm256_set1_epi64x(-1) })
    }
}

impl Vector for Ymm {
    type Mask = Self;

    #[inline(always)]
    fn count_ones(self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_sad_epu8(self.count_ones_in_bytes().0, _mm256_setzero_si256()) })
    }

    /// Looks up each half byte.
    #[inline(always)]
    fn count_ones_in_bytes(self) -> Self {
        // SAFETY: the token.
        unsafe {
            let half_byte = Self(_mm256_set1_epi8(0x0f));
            let low = (self & half_byte).look_up(&NIBBLE_SIZES);
            let high = (Self(_mm256_srli_epi16::<4>(self.0)) & half_byte).look_up(&NIBBLE_SIZES);
            Self(_mm256_add_epi8(low.0, high.0))
        }
    }

    #[inline(always)]
    fn zero_bytes(self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_cmpeq_epi8(self.0, _mm256_setzero_si256()) })
    }

    #[inline(always)]
    fn sub_bytes(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_sub_epi8(self.0, other.0) })
    }

    /// With 120 added, 0 to 7 index the end of the table, and all other bytes select nothing.
    #[inline(always)]
    fn bit_in_window(self) -> Self {
        // SAFETY: the token.
        let index = Self(unsafe { _mm256_adds_epu8(self.0, _mm256_set1_epi8(120)) });
        index.look_up(&[0, 0, 0, 0, 0, 0, 0, 0, 128, 64, 32, 16, 8, 4, 2, 1])
    }

    #[inline(always)]
    fn only(self, mask: Self) -> Self {
        self & mask
    }

    #[inline(always)]
    fn meets(self, other: Self) -> Self {
        // SAFETY: the token.
        !Self(unsafe { vpcmpeqq((self & other).0, _mm256_setzero_si256()) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { vpcmpeqq(self.0, other.0) })
    }

    /// Converts the two halves of the lowest bit to floats, and reads its position from them.
    #[inline(always)]
    fn lowest_bit(self) -> (Self, Self) {
        // SAFETY: the token.
        unsafe {
            let zero = _mm256_setzero_si256();
            let bit = self & Self(_mm256_sub_epi64(zero, self.0));
            let weights = _mm256_castsi256_ps(_mm256_set1_epi64x(HALF_WEIGHTS));
            let floats = _mm256_castps_si256(_mm256_mul_ps(_mm256_cvtepi32_ps(bit.0), weights));
            // Doubling drops the sign, and leaves the exponent alone in a byte.
            let exponent = _mm256_sad_epu8(_mm256_add_epi32(floats, floats), zero);
            (bit, Self(_mm256_sub_epi64(_mm256_set1_epi64x(EXPONENT_BIAS + 63), exponent)))
        }
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { vpcmpgtq(other.0, self.0) })
    }

    #[inline(always)]
    fn replace(self, mask: Self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_blendv_epi8(self.0, other.0, mask.0) })
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_sll_epi64(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_srl_epi64(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        // SAFETY: the token, and the slice is checked to be long enough.
        unsafe { _mm256_storeu_si256(words[..4].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn compress(self, mask: Self) -> Self {
        self.reordered(&SELECTED_FIRST[mask.bits() as usize % 16])
    }
}

impl Mask for Ymm {
    #[inline(always)]
    fn bits(self) -> u32 {
        // SAFETY: the token.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u32 }
    }
}
