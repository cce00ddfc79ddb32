//! Four lanes, in two registers. With two lanes, the scalar steps around each vector would cost as
//! much as the vector. Every `unsafe` here relies on NEON, without which this file is not compiled.

#![allow(unsafe_code)]

use super::{Lanes, Mask, Vector, count_of_four, operators, selected_first};
use crate::cpu::Neon;
use shorts::PairOfShorts;
use std::arch::aarch64::*;
use std::ops::Not;

/// A vector, or as a mask all ones in the selected lanes.
#[derive(Clone, Copy)]
pub struct Pair([uint64x2_t; 2]);

static SELECTED_FIRST: [[u8; 32]; 16] = selected_first();

/// A function on pairs of registers, from an expression for one register of each argument.
macro_rules! on_both {
    (|$($argument:ident),*| $result:expr) => {
        |$($argument: [uint64x2_t; 2]),*| {
            let (low, high) = (($($argument[0],)*), ($($argument[1],)*));
            #[allow(unused_unsafe)]
            // SAFETY: NEON.
            let of = |($($argument,)*)| unsafe { $result };
            [of(low), of(high)]
        }
    };
}

/// The same for an expression on bytes.
macro_rules! on_bytes {
    (|$($argument:ident),*| $result:expr) => {
        on_both!(|$($argument),*| {
            $(let $argument = vreinterpretq_u8_u64($argument);)*
            vreinterpretq_u64_u8($result)
        })
    };
}

mod shorts;

/// The instruction reads only the lowest byte of a count, and shifts the other way for a negative
/// one. This makes 64 of all but 0 to 63.
#[inline(always)]
fn clamped(count: uint64x2_t) -> int64x2_t {
    // SAFETY: NEON.
    unsafe {
        let limit = vreinterpretq_u8_u64(vdupq_n_u64(64));
        vreinterpretq_s64_u8(vminq_u8(vreinterpretq_u8_u64(count), limit))
    }
}

impl Lanes for Neon {
    type Vector = Pair;
    type Mask = Pair;
    type Shorts = PairOfShorts;
    type ShortMask = PairOfShorts;
    const COUNT: usize = 4;

    #[inline(always)]
    fn splat(self, value: u64) -> Pair {
        // SAFETY: NEON.
        Pair([unsafe { vdupq_n_u64(value) }; 2])
    }

    #[inline(always)]
    fn splat_shift(self, by: i64) -> Pair {
        self.splat((by as u64).min(64))
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> Pair {
        let words = &words[..4];
        Pair(bytemuck::cast([words[0], words[1], words[2], words[3]]))
    }

    #[inline(always)]
    fn first(self, count: usize) -> Pair {
        self.load(&[0, 1, 2, 3]).less_than(self.splat(count as u64))
    }

    #[inline(always)]
    fn load_shorts(self, words: &[u32]) -> PairOfShorts {
        PairOfShorts(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..8])))
    }

    #[inline(always)]
    fn shorts(self, vector: Pair) -> PairOfShorts {
        PairOfShorts(vector.0)
    }
}

operators! { Pair:
    Add add on_both!(|a, b| vaddq_u64(a, b));
    Sub sub on_both!(|a, b| vsubq_u64(a, b));
    BitAnd bitand on_both!(|a, b| vandq_u64(a, b));
    BitOr bitor on_both!(|a, b| vorrq_u64(a, b));
    BitXor bitxor on_both!(|a, b| veorq_u64(a, b));
    Shl shl on_both!(|a, by| vshlq_u64(a, clamped(by)));
    Shr shr on_both!(|a, by| vshlq_u64(a, vnegq_s64(clamped(by))));
}

impl Pair {
    /// The bytes with these numbers.
    #[inline(always)]
    fn reordered(self, order: [u8; 32]) -> Self {
        let [low, high]: [uint8x16_t; 2] = bytemuck::cast(self.0);
        Self(on_bytes!(|order| vqtbl2q_u8(uint8x16x2_t(low, high), order))(bytemuck::cast(order)))
    }

    /// Each byte as an index into a table, or 0 if it is past the end.
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Self {
        Self(on_bytes!(|index| vqtbl1q_u8(bytemuck::cast(*table), index))(self.0))
    }
}

impl Not for Pair {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Neon.splat(u64::MAX)
    }
}

impl Vector for Pair {
    type Mask = Self;

    #[inline(always)]
    fn count_ones(self) -> Self {
        let count = on_both!(|a| {
            vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(a)))))
        });
        Self(count(self.0))
    }

    #[inline(always)]
    fn meets(self, other: Self) -> Self {
        Self(on_both!(|a, b| vtstq_u64(a, b))(self.0, other.0))
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self {
        let less = on_both!(|a, b| vcltq_s64(vreinterpretq_s64_u64(a), vreinterpretq_s64_u64(b)));
        Self(less(self.0, other.0))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        Self(on_both!(|a, b| vceqq_u64(a, b))(self.0, other.0))
    }

    #[inline(always)]
    fn replace(self, mask: Self, other: Self) -> Self {
        Self(on_both!(|mask, a, b| vbslq_u64(mask, a, b))(mask.0, other.0, self.0))
    }

    #[inline(always)]
    fn only(self, mask: Self) -> Self {
        self & mask
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        Self(on_both!(|a| vshlq_u64(a, vdupq_n_s64(by.into())))(self.0))
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        Self(on_both!(|a| vshlq_u64(a, vdupq_n_s64(-i64::from(by))))(self.0))
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[..4].copy_from_slice(&bytemuck::cast::<_, [u64; 4]>(self.0));
    }

    #[inline(always)]
    fn compress(self, mask: Self) -> Self {
        debug_assert!(mask.bits() < 16);
        self.reordered(SELECTED_FIRST[mask.bits() as usize % 16])
    }

    /// Leading zeros can be counted only in halves of lanes. The low half's count if the high is empty.
    #[inline(always)]
    fn lowest_bit(self) -> (Self, Self) {
        let above = on_both!(|a| {
            let zeros = vclzq_u32(vreinterpretq_u32_u64(a));
            let high_is_empty = vreinterpretq_u32_u64(vceqzq_u64(vshrq_n_u64::<32>(a)));
            let counted = vorrq_u32(high_is_empty, vreinterpretq_u32_u64(vdupq_n_u64(!0 << 32)));
            vpaddlq_u32(vandq_u32(zeros, counted))
        });
        let bit = self & (Neon.splat(0) - self);
        (bit, Self(above(bit.0)))
    }

    #[inline(always)]
    fn count_ones_in_bytes(self) -> Self {
        Self(on_bytes!(|a| vcntq_u8(a))(self.0))
    }

    #[inline(always)]
    fn zero_bytes(self) -> Self {
        Self(on_bytes!(|a| vceqzq_u8(a))(self.0))
    }

    #[inline(always)]
    fn bit_in_window(self) -> Self {
        self.look_up(&[128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0])
    }

    #[inline(always)]
    fn sub_bytes(self, other: Self) -> Self {
        Self(on_bytes!(|a, b| vsubq_u8(a, b))(self.0, other.0))
    }

    /// Where the two differ the carry is this vector's bit, and where they agree it is theirs.
    #[inline(always)]
    fn carry_save(&mut self, first: Self, second: Self) -> Self {
        let odd = first ^ second;
        let carries = first.replace(odd, *self);
        *self = *self ^ odd;
        carries
    }
}

impl Mask for Pair {
    #[inline(always)]
    fn bits(self) -> u32 {
        let [low, high]: [uint32x4_t; 2] = bytemuck::cast(self.0);
        // SAFETY: NEON.
        unsafe { vaddvq_u32(vandq_u32(vuzp1q_u32(low, high), bytemuck::cast([1u32, 2, 4, 8]))) }
    }

    #[inline(always)]
    fn count(self) -> usize {
        count_of_four(self.bits())
    }
}
