//! Eight short lanes, in two registers. Every `unsafe` here relies on NEON.

use super::Pair;
use crate::cpu::Neon;
use crate::halves::tuned::lanes::{Lanes, Mask, Shorts, count_of_eight, operators, selected_first};
use std::arch::aarch64::*;
use std::ops::Not;

/// A vector, or as a mask all ones in the selected lanes.
#[derive(Clone, Copy)]
pub struct PairOfShorts(pub(super) [uint64x2_t; 2]);

static SHORTS_FIRST: [[u8; 32]; 256] = selected_first();

/// As [`on_both`], for an expression on short lanes.
macro_rules! on_shorts {
    (|$($argument:ident),*| $result:expr) => {
        on_both!(|$($argument),*| {
            $(let $argument = vreinterpretq_u32_u64($argument);)*
            vreinterpretq_u64_u32($result)
        })
    };
}

operators! { PairOfShorts:
    Add add on_shorts!(|a, b| vaddq_u32(a, b));
    Sub sub on_shorts!(|a, b| vsubq_u32(a, b));
    Mul mul on_shorts!(|a, b| vmulq_u32(a, b));
    BitAnd bitand on_both!(|a, b| vandq_u64(a, b));
    BitOr bitor on_both!(|a, b| vorrq_u64(a, b));
    BitXor bitxor on_both!(|a, b| veorq_u64(a, b));
}

impl Not for PairOfShorts {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self((!Pair(self.0)).0)
    }
}

impl Shorts for PairOfShorts {
    type Mask = Self;

    #[inline(always)]
    fn count_ones(self) -> Self {
        Self(on_shorts!(|a| vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u32(a)))))(self.0))
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        Self(on_shorts!(|a| vshlq_u32(a, vdupq_n_s32(by as i32)))(self.0))
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        Self(on_shorts!(|a| vshlq_u32(a, vdupq_n_s32(-(by as i32))))(self.0))
    }

    #[inline(always)]
    fn meets(self, other: Self) -> Self {
        Self(on_shorts!(|a, b| vtstq_u32(a, b))(self.0, other.0))
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self {
        let less = on_shorts!(|a, b| vcltq_s32(vreinterpretq_s32_u32(a), vreinterpretq_s32_u32(b)));
        Self(less(self.0, other.0))
    }

    #[inline(always)]
    fn only(self, mask: Self) -> Self {
        self & mask
    }

    #[inline(always)]
    fn store(self, words: &mut [u32]) {
        words[..8].copy_from_slice(&bytemuck::cast::<_, [u32; 8]>(self.0));
    }

    #[inline(always)]
    fn compress(self, mask: Self) -> Self {
        Self(Pair(self.0).reordered(SHORTS_FIRST[mask.bits() as usize % 256]).0)
    }

    #[inline(always)]
    fn entry_of(self, [low, high]: [Self; 2]) -> Self {
        let [a, b, c, d]: [uint8x16_t; 4] = bytemuck::cast([low.0, high.0]);
        // The numbers of an entry's four bytes.
        let bytes = (self & Neon.splat_short(0xff)) * Neon.splat_short(0x0404_0404)
            + Neon.splat_short(0x0302_0100);
        Self(on_bytes!(|bytes| vqtbl4q_u8(uint8x16x4_t(a, b, c, d), bytes))(bytes.0))
    }
}

impl Mask for PairOfShorts {
    #[inline(always)]
    fn bits(self) -> u32 {
        let [low, high]: [uint16x8_t; 2] = bytemuck::cast(self.0);
        let weights = bytemuck::cast([1u16, 2, 4, 8, 16, 32, 64, 128]);
        // SAFETY: NEON.
        unsafe { vaddvq_u16(vandq_u16(vuzp1q_u16(low, high), weights)).into() }
    }

    #[inline(always)]
    fn count(self) -> usize {
        count_of_eight(self.bits())
    }
}
