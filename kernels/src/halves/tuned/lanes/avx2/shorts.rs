//! Eight short lanes. Every `unsafe` here relies on the token: without one there is no vector.

use super::Ymm;
use crate::halves::tuned::lanes::{Mask, Shorts, Vector, instructions, operators, selected_first};
use std::arch::x86_64::*;
use std::ops::Not;

instructions!("avx2", ymm_reg, __m256i: vpcmpeqd vpcmpgtd);

static SHORTS_FIRST: [[u8; 8]; 256] = selected_first();

/// A vector, or as a mask all ones in the selected lanes.
#[derive(Clone, Copy)]
pub struct YmmShorts(pub(super) __m256i);

operators! { YmmShorts:
    Add add _mm256_add_epi32;
    Sub sub _mm256_sub_epi32;
    Mul mul _mm256_mullo_epi32;
    BitAnd bitand _mm256_and_si256;
    BitOr bitor _mm256_or_si256;
    BitXor bitxor _mm256_xor_si256;
}

impl Not for YmmShorts {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self((!Ymm(self.0)).0)
    }
}

impl Shorts for YmmShorts {
    type Mask = Self;

    #[inline(always)]
    fn count_ones(self) -> Self {
        // SAFETY: the token.
        Self(unsafe {
            let pairs =
                _mm256_maddubs_epi16(Ymm(self.0).count_ones_in_bytes().0, _mm256_set1_epi8(1));
            _mm256_madd_epi16(pairs, _mm256_set1_epi16(1))
        })
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_sll_epi32(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        // SAFETY: the token.
        Self(unsafe { _mm256_srl_epi32(self.0, _mm_cvtsi32_si128(by as i32)) })
    }

    #[inline(always)]
    fn meets(self, other: Self) -> Self {
        // SAFETY: the token.
        !Self(unsafe { vpcmpeqd((self & other).0, _mm256_setzero_si256()) })
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe { vpcmpgtd(other.0, self.0) })
    }

    #[inline(always)]
    fn only(self, mask: Self) -> Self {
        self & mask
    }

    #[inline(always)]
    fn store(self, words: &mut [u32]) {
        // SAFETY: the token, and the slice is checked to be long enough.
        unsafe { _mm256_storeu_si256(words[..8].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn compress(self, mask: Self) -> Self {
        Self(Ymm(self.0).reordered(&SHORTS_FIRST[mask.bits() as usize % 256]).0)
    }

    #[inline(always)]
    fn entry_of(self, table: [Self; 2]) -> Self {
        // SAFETY: the token.
        Self(unsafe {
            let low = _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(table[0].0, self.0));
            let high = _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(table[1].0, self.0));
            let is_high = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(self.0));
            _mm256_castps_si256(_mm256_blendv_ps(low, high, is_high))
        })
    }
}

impl Mask for YmmShorts {
    #[inline(always)]
    fn bits(self) -> u32 {
        // SAFETY: the token.
        unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) as u32 }
    }
}
