//! Bit strings of several widths behind one trait, so that kernels can use the narrowest that fits.

use super::Bits;
use std::fmt::Debug;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not, Shl, Shr};

/// No other crate can name this, and so none can implement [`Word`].
pub trait Sealed {}

/// An unsigned integer read as a set of bit positions: from `u64` up to [`Bits`].
pub trait Word:
    Sealed
    + Copy
    + Debug
    + Eq
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + BitAndAssign
    + BitOrAssign
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// The number of positions.
    const WIDTH: u32;
    /// The empty set.
    const EMPTY: Self;

    /// The lowest [`WIDTH`](Self::WIDTH) bits of a string.
    fn narrow(bits: Bits) -> Self;
    /// The same set as a full string.
    fn widen(self) -> Bits;
    /// The set of one position, which must be below the width.
    fn bit(position: u32) -> Self;
    /// The number of positions in the set.
    fn size(self) -> u32;
    /// The lowest position, or the width if the set is empty.
    fn lowest(self) -> u32;
    /// The highest position plus one, or 0 if the set is empty.
    fn length(self) -> u32;
    /// The set less its lowest position.
    fn without_lowest(self) -> Self;

    /// All positions below `end`, which may be past the width.
    #[inline(always)]
    fn below(end: u32) -> Self {
        if end >= Self::WIDTH { !Self::EMPTY } else { !(!Self::EMPTY << end) }
    }

    /// Whether the set holds a position, which may be past the width.
    #[inline(always)]
    fn has(self, position: u32) -> bool {
        position < Self::WIDTH && self & Self::bit(position) != Self::EMPTY
    }

    /// The positions in rising order.
    #[inline(always)]
    fn positions(mut self) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let position = (self != Self::EMPTY).then(|| self.lowest())?;
            self = self.without_lowest();
            Some(position)
        })
    }
}
