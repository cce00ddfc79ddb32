//! Four lanes. Every `unsafe` here relies on the token: without one there is no vector.

#![allow(unsafe_code)]

use super::{Lanes, Mask, Vector, operators};
use crate::cpu::Avx2;
use std::arch::x86_64::*;
use std::ops::Not;

/// A vector, or as a mask all ones in the selected lanes.
#[derive(Clone, Copy)]
pub struct Ymm(__m256i);

/// For each mask, the 32-bit halves of its selected lanes, in order.
static SELECTED_FIRST: [[u32; 8]; 16] = {
    let mut orders = [[0; 8]; 16];
    let mut mask = 0;
    while mask < 16 {
        let (mut lane, mut next) = (0, 0);
        while lane < 4 {
            if mask >> lane & 1 == 1 {
                (orders[mask][next], orders[mask][next + 1]) = (2 * lane, 2 * lane + 1);
                next += 2;
            }
            lane += 1;
        }
        mask += 1;
    }
    orders
};

impl Lanes for Avx2 {
    type Vector = Ymm;
    type Mask = Ymm;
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
}

operators! { Ymm:
    Add add _mm256_add_epi64;
    Sub sub _mm256_sub_epi64;
    BitAnd bitand _mm256_and_si256;
    BitOr bitor _mm256_or_si256;
    BitXor bitxor _mm256_xor_si256;
    Shl shl _mm256_sllv_epi64;
    Shr shr _mm256_srlv_epi64;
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

    /// Looks up each half byte, then adds the bytes of a lane.
    #[inline(always)]
    fn count_ones(self) -> Self {
        // SAFETY: the token.
        unsafe {
            let table = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let table = _mm256_broadcastsi128_si256(table);
            let half_byte = Self(_mm256_set1_epi8(0x0f));
            let low = _mm256_shuffle_epi8(table, (self & half_byte).0);
            let high = Self(_mm256_srli_epi16::<4>(self.0)) & half_byte;
            let bytes = _mm256_add_epi8(low, _mm256_shuffle_epi8(table, high.0));
            Self(_mm256_sad_epu8(bytes, _mm256_setzero_si256()))
        }
    }

    #[inline(always)]
    fn meets(self, other: Self) -> Self {
        // SAFETY: the token.
        !Self(unsafe { _mm256_cmpeq_epi64((self & other).0, _mm256_setzero_si256()) })
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_cmpeq_epi64(self.0, other.0) })
    }

    #[inline(always)]
    fn any_bit(self) -> (Self, Self) {
        // SAFETY: the token.
        let [one, last] = unsafe { [Self(_mm256_set1_epi64x(1)), Self(_mm256_set1_epi64x(63))] };
        let below = self - one;
        (self & !below, last - (below & !self).count_ones())
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_cmpgt_epi64(other.0, self.0) })
    }

    #[inline(always)]
    fn replace(self, mask: Self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_blendv_epi8(self.0, other.0, mask.0) })
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        // SAFETY: the token, and the slice is checked to be long enough.
        unsafe { _mm256_storeu_si256(words[..4].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn compress(self, mask: Self) -> Self {
        let order = SELECTED_FIRST[mask.bits() as usize % 16].as_ptr();
        // SAFETY: the token, and a row of the table is 32 bytes long.
        Self(unsafe { _mm256_permutevar8x32_epi32(self.0, _mm256_loadu_si256(order.cast())) })
    }
}

impl Mask for Ymm {
    #[inline(always)]
    fn bits(self) -> u32 {
        // SAFETY: the token.
        unsafe { _mm256_movemask_pd(_mm256_castsi256_pd(self.0)) as u32 }
    }
}
