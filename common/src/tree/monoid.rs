//! Closing a set of numbers under addition.

use super::{Bits, MAX_FROBENIUS, Unit, Word};

/// The monoid that `monoid` and a positive `generator` generate, where bit x stands for the number x.
///
/// It is right up to `last`, which must be below the width. Past that it may lack members.
#[inline(always)]
pub fn adjoin<W: Word>(mut monoid: W, generator: u32, last: u32) -> W {
    debug_assert!(generator > 0 && last < W::WIDTH);
    // Shifts by g, 2g, 4g, … add up to every multiple of g.
    let mut shift = generator;
    while shift <= last {
        monoid |= monoid << shift;
        shift *= 2;
    }
    monoid
}

impl Unit {
    /// The sums of the prefix's members up to `last`, where bit x stands for the number x. Every
    /// semigroup of the unit has them.
    pub fn prefix_monoid(&self, last: u32) -> Bits {
        let (members, last) = (self.prefix_members(), last.min(MAX_FROBENIUS));
        let mut monoid = Bits::ONE;
        loop {
            let generator = (members & !monoid).lowest();
            if generator > last {
                return monoid & Bits::below(last + 1);
            }
            monoid = adjoin(monoid, generator, last);
        }
    }
}
