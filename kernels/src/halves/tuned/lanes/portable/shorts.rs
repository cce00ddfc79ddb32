//! Eight short lanes for any CPU.

use super::{Words, on_both};
use crate::halves::tuned::lanes::{
    Mask, Shorts, Vector, count_of_eight, operators, selected_first,
};
use ::wide::{i32x4, u32x4, u64x2};
use bytemuck::cast;
use std::ops::Not;

/// A vector, or as a mask all ones in the selected lanes.
#[derive(Clone, Copy)]
pub struct Eight(pub(super) [u64x2; 2]);

static SHORTS_FIRST: [[u8; 8]; 256] = selected_first();

operators! { Eight:
    Add add |a, b| on_both(a, b, u32x4::add);
    Sub sub |a, b| on_both(a, b, u32x4::sub);
    Mul mul |a, b| on_both(a, b, u32x4::mul);
    BitAnd bitand |a, b| on_both(a, b, u64x2::bitand);
    BitOr bitor |a, b| on_both(a, b, u64x2::bitor);
    BitXor bitxor |a, b| on_both(a, b, u64x2::bitxor);
}

impl Not for Eight {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self((!Words(self.0)).0)
    }
}

impl Shorts for Eight {
    type Mask = Self;

    #[inline(always)]
    fn count_ones(self) -> Self {
        let bytes = Self(Words(self.0).count_ones_in_bytes().0);
        let pairs = bytes + bytes.shl_by(8);
        (pairs + pairs.shl_by(16)).shr_by(24)
    }

    #[inline(always)]
    fn shl_by(self, by: u32) -> Self {
        Self(on_both(self.0, self.0, |words: u32x4, _| words << by))
    }

    #[inline(always)]
    fn shr_by(self, by: u32) -> Self {
        Self(on_both(self.0, self.0, |words: u32x4, _| words >> by))
    }

    #[inline(always)]
    fn meets(self, other: Self) -> Self {
        !Self(on_both((self & other).0, [u64x2::ZERO; 2], i32x4::simd_eq))
    }

    #[inline(always)]
    fn less_than(self, other: Self) -> Self {
        Self(on_both(self.0, other.0, i32x4::simd_lt))
    }

    #[inline(always)]
    fn only(self, mask: Self) -> Self {
        self & mask
    }

    #[inline(always)]
    fn store(self, words: &mut [u32]) {
        words[..8].copy_from_slice(&cast::<_, [u32; 8]>(self.0));
    }

    #[inline(always)]
    fn compress(self, mask: Self) -> Self {
        let (words, order) =
            (cast::<_, [u32; 8]>(self.0), SHORTS_FIRST[mask.bits() as usize % 256]);
        Self(cast(order.map(|lane| words[usize::from(lane) % 8])))
    }

    #[inline(always)]
    fn entry_of(self, [low, high]: [Self; 2]) -> Self {
        let table: [u32; 16] = cast([low.0, high.0]);
        Self(cast(cast::<_, [u32; 8]>(self.0).map(|index| table[index as usize % 16])))
    }
}

impl Mask for Eight {
    #[inline(always)]
    fn bits(self) -> u32 {
        let [low, high]: [i32x4; 2] = cast(self.0);
        low.to_bitmask() | high.to_bitmask() << 4
    }

    #[inline(always)]
    fn count(self) -> usize {
        count_of_eight(self.bits())
    }
}
