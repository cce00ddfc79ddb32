//! Vectors of 64-bit lanes and of short ones, behind traits that each path implements.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(neon)]
mod neon;
mod portable;
mod sets;
mod zeros;

pub use sets::Sets;
pub(super) use sets::for_each_word;
pub use zeros::Zeros;

use crate::cpu::Cpu;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Shl, Shr, Sub};

/// The most lanes that any path has. Buffers keep this much slack past their end.
pub const MAX_LANES: usize = 8;

/// Room for a vector of any path.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Line(pub [u64; MAX_LANES]);

/// For each mask of some lanes, those that it selects, in order. The lanes have `N` parts in all.
const fn selected_first<const N: usize, const MASKS: usize>() -> [[u8; N]; MASKS] {
    let (mut orders, mut mask) = ([[0; N]; MASKS], 0);
    while mask < MASKS {
        let (mut part, mut next) = (0, 0);
        while part < N {
            if mask >> (MASKS.ilog2() as usize * part / N) & 1 == 1 {
                orders[mask][next] = part as u8;
                next += 1;
            }
            part += 1;
        }
        mask += 1;
    }
    orders
}

/// The bits that are set among four, from a table of sixteen digits, for CPUs that cannot count a word's bits.
#[inline(always)]
fn count_of_four(bits: u32) -> usize {
    (0x4332_3221_3221_2110_u64 >> (4 * bits) & 7) as usize
}

#[inline(always)]
fn count_of_eight(bits: u32) -> usize {
    count_of_four(bits % 16) + count_of_four(bits / 16)
}

/// A CPU token that can make vectors.
pub trait Lanes: Cpu {
    type Vector: Vector<Mask = Self::Mask>;
    type Mask: Mask;
    type Shorts: Shorts<Mask = Self::ShortMask>;
    type ShortMask: Mask;
    const COUNT: usize;

    fn splat(self, value: u64) -> Self::Vector;
    /// The first [`COUNT`](Self::COUNT) words of a slice.
    fn load(self, words: &[u64]) -> Self::Vector;
    /// Selects the first `count` lanes, or all if there are fewer.
    fn first(self, count: usize) -> Self::Mask;
    /// The first 2·[`COUNT`](Self::COUNT) words of a slice.
    fn load_shorts(self, words: &[u32]) -> Self::Shorts;
    /// The same bits, with the low half of each lane before its high half.
    fn shorts(self, vector: Self::Vector) -> Self::Shorts;

    #[inline(always)]
    fn splat_short(self, value: u32) -> Self::Shorts {
        self.shorts(self.splat(u64::from(value) * (1 << u32::BITS | 1)))
    }

    #[inline(always)]
    fn splat_byte(self, byte: u8) -> Self::Vector {
        self.splat(u64::from_ne_bytes([byte; 8]))
    }

    /// A count for shifts, which may be negative or of any size.
    #[inline(always)]
    fn splat_shift(self, by: i64) -> Self::Vector {
        self.splat(by as u64)
    }
}

/// Sums wrap. A shift takes counts from −192 to 255, and gives 0 for all but 0 to 63.
pub trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<Output = Self>
    + Shr<Output = Self>
{
    type Mask: Mask;

    fn count_ones(self) -> Self;
    /// The lanes that share a bit with `other`.
    fn meets(self, other: Self) -> Self::Mask;
    /// The lanes that are below `other`, as signed numbers whose difference does not overflow.
    fn less_than(self, other: Self) -> Self::Mask;
    /// `other` in the selected lanes, and `self` in the rest.
    fn replace(self, mask: Self::Mask, other: Self) -> Self;
    /// `self` in the selected lanes, and 0 in the rest.
    fn only(self, mask: Self::Mask) -> Self;
    fn store(self, words: &mut [u64]);
    /// Moves the selected lanes to the front. The others then hold anything.
    fn compress(self, mask: Self::Mask) -> Self;
    fn equals(self, other: Self) -> Self::Mask;
    /// The lowest bit of each lane, and the number of positions above it. For 0: 0, and a count from 64 to 255.
    fn lowest_bit(self) -> (Self, Self);
    /// Shifts all lanes by one count below 64.
    fn shl_by(self, by: u32) -> Self;
    fn shr_by(self, by: u32) -> Self;

    fn count_ones_in_bytes(self) -> Self;
    fn sub_bytes(self, other: Self) -> Self;
    /// All ones in each byte that is 0, and 0 in the others.
    fn zero_bytes(self) -> Self;
    /// One bit for each byte from 0 to 7, the top one for 0, and none for other bytes.
    fn bit_in_window(self) -> Self;

    /// Adds two vectors to this one, each bit by itself, and gives the carries.
    #[inline(always)]
    fn carry_save(&mut self, first: Self, second: Self) -> Self {
        let odd = first ^ second;
        let carries = first & second | *self & odd;
        *self = *self ^ odd;
        carries
    }

    #[inline(always)]
    fn sum(self) -> u64 {
        let mut words = [0; MAX_LANES];
        self.store(&mut words);
        words.iter().sum()
    }

    /// The bits that are set in some lane.
    #[inline(always)]
    fn union(self) -> u64 {
        let mut words = [0; MAX_LANES];
        self.store(&mut words);
        words.iter().fold(0, |union, word| union | word)
    }
}

/// Twice as many lanes, of 32 bits. Each method is as in [`Vector`].
pub trait Shorts:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
    type Mask: Mask;

    fn count_ones(self) -> Self;
    fn shl_by(self, by: u32) -> Self;
    fn shr_by(self, by: u32) -> Self;
    fn meets(self, other: Self) -> Self::Mask;
    fn less_than(self, other: Self) -> Self::Mask;
    fn only(self, mask: Self::Mask) -> Self;
    fn store(self, words: &mut [u32]);
    fn compress(self, mask: Self::Mask) -> Self;
    /// The lowest byte of each lane, which is less than the lanes of two vectors, as an index into those.
    fn entry_of(self, table: [Self; 2]) -> Self;

    #[inline(always)]
    fn union(self) -> u32 {
        let mut words = [0; 2 * MAX_LANES];
        self.store(&mut words);
        words.iter().fold(0, |union, word| union | word)
    }
}

/// A choice of lanes.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Bit i is set when lane i is selected.
    fn bits(self) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn count(self) -> usize {
        self.bits().count_ones() as usize
    }
}

/// Implements binary operators on a newtype from functions on what it wraps.
macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $function:expr;)*) => {$(
        impl std::ops::$trait for $type {
            type Output = Self;

            #[inline(always)]
            #[allow(unused_unsafe, unsafe_code, clippy::redundant_closure_call)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: a value of the type is made only by the token for its instructions.
                Self(unsafe { $function(self.0, other.0) })
            }
        }
    )*};
}
use operators;

/// Defines functions that are one instruction each, where the compiler makes more of an intrinsic:
/// it guards a shift against long counts, and on AVX2 it repacks the result of a comparison.
#[cfg(target_arch = "x86_64")]
macro_rules! instructions {
    ($features:literal, $register:ident, $type:ty: $($instruction:ident)*) => {$(
        #[inline]
        #[target_feature(enable = $features)]
        fn $instruction(first: $type, second: $type) -> $type {
            let result;
            // SAFETY: the features have this instruction, which touches only its operands.
            unsafe {
                std::arch::asm!(
                    concat!(stringify!($instruction), " {}, {}, {}"),
                    lateout($register) result,
                    in($register) first,
                    in($register) second,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            result
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
use instructions;
