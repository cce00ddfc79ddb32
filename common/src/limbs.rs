//! Unsigned integers of a few 64-bit limbs.
//!
//! The kernels need each operation inlined into code that may use the CPU's bit instructions, which
//! the crates for wide integers do not promise.

use std::array::from_fn;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};
use std::ops::{Shl, ShlAssign, Shr, ShrAssign};

/// `N` limbs, the lowest first. `N` is at least 2. A shift by the whole width or more gives 0.
#[derive(Clone, Copy, Eq)]
pub struct Limbs<const N: usize>(pub [u64; N]);

impl<const N: usize> Limbs<N> {
    /// The number of bits.
    pub const BITS: u32 = u64::BITS * N as u32;
    /// 0.
    pub const ZERO: Self = Self::new(0);
    /// 1.
    pub const ONE: Self = Self::new(1);

    /// A number of up to 128 bits.
    #[inline(always)]
    pub const fn new(value: u128) -> Self {
        let mut limbs = [0; N];
        (limbs[0], limbs[1]) = (value as u64, (value >> 64) as u64);
        Self(limbs)
    }

    /// The lowest 64 bits.
    #[inline(always)]
    pub fn as_u64(self) -> u64 {
        self.0[0]
    }

    /// The lowest 128 bits.
    #[inline(always)]
    pub fn as_u128(self) -> u128 {
        u128::from(self.0[1]) << 64 | u128::from(self.0[0])
    }

    /// The same number in `M` limbs, less any bits that do not fit.
    #[inline(always)]
    pub fn resized<const M: usize>(self) -> Limbs<M> {
        Limbs(from_fn(|index| self.limb(index)))
    }

    /// The number with these bytes, the lowest first, unless there are too many.
    pub fn from_le_slice(bytes: &[u8]) -> Option<Self> {
        let mut limbs = [0; N];
        for (index, &byte) in bytes.iter().enumerate() {
            *limbs.get_mut(index / 8)? |= u64::from(byte) << (index % 8 * 8);
        }
        Some(Self(limbs))
    }

    /// The number with these hexadecimal digits, unless there are none, too many or other signs.
    pub fn from_hex(digits: &str) -> Option<Self> {
        let mut limbs = [0; N];
        for (index, digit) in digits.chars().rev().enumerate() {
            *limbs.get_mut(index / 16)? |= u64::from(digit.to_digit(16)?) << (index % 16 * 4);
        }
        (!digits.is_empty()).then_some(Self(limbs))
    }

    /// The bytes up to the last that is not zero, the lowest first.
    pub fn to_le_vec(self) -> Vec<u8> {
        let length = (Self::BITS - self.leading_zeros()).div_ceil(8) as usize;
        self.0.iter().flat_map(|limb| limb.to_le_bytes()).take(length).collect()
    }

    /// The bits in the opposite order.
    #[inline(always)]
    pub fn reverse_bits(self) -> Self {
        Self(from_fn(|index| self.0[N - 1 - index].reverse_bits()))
    }

    #[inline(always)]
    pub(crate) fn count_ones(self) -> u32 {
        let mut count = 0;
        for limb in self.0 {
            count += limb.count_ones();
        }
        count
    }

    #[inline(always)]
    pub(crate) fn trailing_zeros(self) -> u32 {
        for index in 0..N {
            if self.0[index] != 0 {
                return u64::BITS * index as u32 + self.0[index].trailing_zeros();
            }
        }
        Self::BITS
    }

    #[inline(always)]
    pub(crate) fn leading_zeros(self) -> u32 {
        for index in 0..N {
            if self.0[N - 1 - index] != 0 {
                return u64::BITS * index as u32 + self.0[N - 1 - index].leading_zeros();
            }
        }
        Self::BITS
    }

    #[inline(always)]
    pub(crate) fn wrapping_sub(mut self, other: Self) -> Self {
        let mut borrow = false;
        for index in 0..N {
            let (limb, first) = self.0[index].overflowing_sub(other.0[index]);
            let (limb, second) = limb.overflowing_sub(borrow.into());
            (self.0[index], borrow) = (limb, first | second);
        }
        self
    }

    #[inline(always)]
    fn limb(&self, index: usize) -> u64 {
        if index < N { self.0[index] } else { 0 }
    }
}

impl<const N: usize> Default for Limbs<N> {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_primitives {
    ($($primitive:ty),*) => {$(
        impl<const N: usize> From<$primitive> for Limbs<N> {
            #[inline(always)]
            fn from(value: $primitive) -> Self {
                Self::new(value.into())
            }
        }
    )*};
}
from_primitives!(u8, u64, u128);

// A derived comparison calls `memcmp`, which costs more than the operations around it.
impl<const N: usize> PartialEq for Limbs<N> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        let mut difference = 0;
        for index in 0..N {
            difference |= self.0[index] ^ other.0[index];
        }
        difference == 0
    }
}

impl<const N: usize> Hash for Limbs<N> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<const N: usize> Ord for Limbs<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl<const N: usize> PartialOrd for Limbs<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize> fmt::LowerHex for Limbs<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits: String = self.0.iter().rev().map(|limb| format!("{limb:016x}")).collect();
        let leading_zeros = (self.leading_zeros() as usize / 4).min(digits.len() - 1);
        f.pad_integral(true, "0x", &digits[leading_zeros..])
    }
}

impl<const N: usize> fmt::Debug for Limbs<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:#x}")
    }
}

impl<const N: usize> Not for Limbs<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([u64::MAX; N])
    }
}

macro_rules! limb_by_limb {
    ($($trait:ident $method:ident $assign_trait:ident $assign:ident;)*) => {$(
        impl<const N: usize> $assign_trait for Limbs<N> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                for index in 0..N {
                    self.0[index].$assign(other.0[index]);
                }
            }
        }

        impl<const N: usize> $trait for Limbs<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.$assign(other);
                self
            }
        }
    )*};
}
limb_by_limb! {
    BitAnd bitand BitAndAssign bitand_assign;
    BitOr bitor BitOrAssign bitor_assign;
    BitXor bitxor BitXorAssign bitxor_assign;
}

// Whole limbs move in steps of known size, so that they can stay in registers.
impl<const N: usize> Shl<u32> for Limbs<N> {
    type Output = Self;

    #[inline(always)]
    fn shl(mut self, mut by: u32) -> Self {
        for _ in 0..N {
            if by < u64::BITS {
                let mut moved = self;
                moved.0[0] <<= by;
                for index in 1..N {
                    let pair = u128::from(self.0[index]) << 64 | u128::from(self.0[index - 1]);
                    moved.0[index] = (pair << by >> 64) as u64;
                }
                return moved;
            }
            for index in (0..N).rev() {
                self.0[index] = self.limb(index.wrapping_sub(1));
            }
            by -= u64::BITS;
        }
        Self::ZERO
    }
}

impl<const N: usize> Shr<u32> for Limbs<N> {
    type Output = Self;

    #[inline(always)]
    fn shr(mut self, mut by: u32) -> Self {
        for _ in 0..N {
            if by < u64::BITS {
                for index in 0..N {
                    let pair = u128::from(self.limb(index + 1)) << 64 | u128::from(self.0[index]);
                    self.0[index] = (pair >> by) as u64;
                }
                return self;
            }
            for index in 0..N {
                self.0[index] = self.limb(index + 1);
            }
            by -= u64::BITS;
        }
        Self::ZERO
    }
}

impl<const N: usize> ShlAssign<u32> for Limbs<N> {
    #[inline(always)]
    fn shl_assign(&mut self, by: u32) {
        *self = *self << by;
    }
}

impl<const N: usize> ShrAssign<u32> for Limbs<N> {
    #[inline(always)]
    fn shr_assign(&mut self, by: u32) {
        *self = *self >> by;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ethnum::U256;
    use rand::{Rng, SeedableRng};

    #[test]
    fn four_limbs_agree_with_another_crates_256_bits() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let ours = |number: U256| Limbs::<4>::from_le_slice(&number.to_le_bytes()).unwrap();
        for _ in 0..2000 {
            let mut random = || {
                let dense = U256::from_words(rng.random(), rng.random());
                dense << rng.random_range(0..256u32) >> rng.random_range(0..256u32)
            };
            let (a, b, by) = (random(), random(), rng.random_range(0..300));
            assert_eq!(ours(a) << by, ours(a.checked_shl(by).unwrap_or_default()));
            assert_eq!(ours(a) >> by, ours(a.checked_shr(by).unwrap_or_default()));
            assert_eq!(!ours(a) & ours(b) | ours(a) ^ ours(b), ours(!a & b | a ^ b));
            assert_eq!(ours(a).wrapping_sub(ours(b)), ours(a.wrapping_sub(b)));
            assert_eq!(ours(a).reverse_bits(), ours(a.reverse_bits()));
            assert_eq!(ours(a).cmp(&ours(b)), a.cmp(&b));
            assert_eq!(ours(a) == ours(a) ^ Limbs::ONE << by, by >= 256);
            assert_eq!(ours(a).count_ones(), a.count_ones());
            assert_eq!(ours(a).leading_zeros(), a.leading_zeros());
            assert_eq!(ours(a).trailing_zeros(), a.trailing_zeros());
            assert_eq!(format!("{:x}", ours(a)), format!("{a:x}"));
            assert_eq!(Limbs::from_le_slice(&ours(a).to_le_vec()), Some(ours(a)));
        }
        assert_eq!(Limbs::<4>::from_le_slice(&[0; 33]), None);
    }
}
