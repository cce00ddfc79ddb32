//! Four lanes. Every `unsafe` here relies on the token: without one there is no vector.

#![allow(unsafe_code)]

use super::{Lanes, Mask, Vector, operators, shifts};
use crate::cpu::Avx2;
use std::arch::x86_64::*;
use std::ops::Not;
use std::sync::LazyLock;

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

/// Before Zen 3, the CPUs of AMD and Hygon take up to hundreds of cycles over PEXT.
static HAS_QUICK_PEXT: LazyLock<bool> = LazyLock::new(|| {
    const ZEN_3: u32 = 0x19;
    // SAFETY: every x86-64 CPU has CPUID. Only older compilers ask for this block.
    #[allow(unused_unsafe)]
    let (vendor, version) = unsafe { (__cpuid(0).ebx.to_le_bytes(), __cpuid(1).eax) };
    let family = (version >> 8 & 0xf) + (version >> 20 & 0xff);
    !matches!(&vendor, b"Auth" | b"Hygo") || family >= ZEN_3
});

impl Lanes for Avx2 {
    type Vector = Ymm;
    type Mask = Ymm;
    const COUNT: usize = 4;
    const MOST_SOURCES: u32 = 9;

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
    fn has_fields(self) -> bool {
        *HAS_QUICK_PEXT
    }

    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        // SAFETY: the token.
        unsafe { _pext_u64(word, mask) }
    }
}

shifts!("avx2", ymm_reg, __m256i: vpsllvd vpsllvq vpsrlvq);

operators! { Ymm:
    Add add _mm256_add_epi64;
    Sub sub _mm256_sub_epi64;
    BitAnd bitand _mm256_and_si256;
    BitOr bitor _mm256_or_si256;
    BitXor bitxor _mm256_xor_si256;
    Shl shl vpsllvq;
    Shr shr vpsrlvq;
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
        self.count_ones_in_fields::<64>()
    }

    /// Looks up each half byte, then adds the bytes of a field.
    #[inline(always)]
    fn count_ones_in_fields<const BITS: u32>(self) -> Self {
        // SAFETY: the token.
        unsafe {
            let table = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let table = _mm256_broadcastsi128_si256(table);
            let half_byte = Self(_mm256_set1_epi8(0x0f));
            let low = _mm256_shuffle_epi8(table, (self & half_byte).0);
            let high = Self(_mm256_srli_epi16::<4>(self.0)) & half_byte;
            let bytes = _mm256_add_epi8(low, _mm256_shuffle_epi8(table, high.0));
            let pairs = _mm256_maddubs_epi16(bytes, _mm256_set1_epi8(1));
            Self(match BITS {
                16 => pairs,
                32 => _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)),
                _ => _mm256_sad_epu8(bytes, _mm256_setzero_si256()),
            })
        }
    }

    #[inline(always)]
    fn shift_fields<const BITS: u32>(self, by: Self) -> Self {
        // SAFETY: the token.
        Self(unsafe {
            match BITS {
                // There is no such shift, so multiply. Each byte of the factor is looked up.
                16 => {
                    let table = _mm_setr_epi8(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
                    let both = _mm256_mullo_epi16(by.0, _mm256_set1_epi16(0x0101));
                    // A byte of 0x80 or more looks up 0: the low one at 16, the high one below 8.
                    let index = _mm256_add_epi8(both, _mm256_set1_epi16(0xf870_u16 as i16));
                    let factor = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), index);
                    _mm256_mullo_epi16(self.0, factor)
                }
                32 => vpsllvd(self.0, by.0),
                _ => vpsllvq(self.0, by.0),
            }
        })
    }

    #[inline(always)]
    fn highest_bit(self) -> (Self, Self) {
        let mut up_to = self;
        for shift in [1, 2, 4, 8, 16, 32] {
            // SAFETY: the token.
            up_to = up_to | up_to >> Self(unsafe { _mm256_set1_epi64x(shift) });
        }
        // SAFETY: the token.
        (up_to ^ Self(unsafe { _mm256_srli_epi64::<1>(up_to.0) }), (!up_to).count_ones())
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
