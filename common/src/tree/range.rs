//! A range of Frobenius numbers.

use super::{Bits, MAX_FROBENIUS, Word};
use std::fmt;
use std::ops::RangeInclusive;

/// The Frobenius numbers from `first` to `last`, both included. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FrobeniusRange {
    first: u32,
    last: u32,
}

/// Why two numbers are not a [`FrobeniusRange`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RangeError {
    /// The range starts at 0.
    #[error("Frobenius numbers start at 1")]
    Zero,
    /// The first number is above the last.
    #[error("the range {0}..{1} is empty")]
    Empty(u32, u32),
    /// The last number is past [`MAX_FROBENIUS`].
    #[error("the Frobenius number {0} is past the limit of {MAX_FROBENIUS}")]
    TooLarge(u32),
}

impl FrobeniusRange {
    /// Every Frobenius number within the limit.
    pub const ALL: Self = Self { first: 1, last: MAX_FROBENIUS };

    /// The range with these ends.
    pub fn new(first: u32, last: u32) -> Result<Self, RangeError> {
        if first == 0 {
            Err(RangeError::Zero)
        } else if first > last {
            Err(RangeError::Empty(first, last))
        } else if last > MAX_FROBENIUS {
            Err(RangeError::TooLarge(last))
        } else {
            Ok(Self { first, last })
        }
    }

    /// The least number in the range.
    pub fn first(self) -> u32 {
        self.first
    }

    /// The greatest number in the range.
    pub fn last(self) -> u32 {
        self.last
    }

    /// The numbers in rising order.
    pub fn numbers(self) -> RangeInclusive<u32> {
        self.first..=self.last
    }

    /// Whether the range holds a number.
    pub fn contains(self, frobenius: u32) -> bool {
        self.numbers().contains(&frobenius)
    }

    /// The part of the range from `first` to `last`, if there is any.
    pub fn clip(self, first: u32, last: u32) -> Option<Self> {
        Self::new(self.first.max(first), self.last.min(last)).ok()
    }

    pub(super) fn as_set(self) -> Bits {
        Bits::below(self.last + 1) & !Bits::below(self.first)
    }

    /// The longest ranges that make up a set of Frobenius numbers.
    pub(super) fn runs(mut set: Bits) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let first = (set != Bits::ZERO).then(|| set.lowest())?;
            let end = (!set & !Bits::below(first)).lowest();
            set &= !Bits::below(end);
            Some(Self { first, last: end - 1 })
        })
    }
}

impl fmt::Display for FrobeniusRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}..{}", self.first, self.last)
        }
    }
}
