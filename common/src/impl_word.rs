//! The one implementation of `Word`, for the integers of both widths of the tree.

/// Takes an integer type, its zero, and its conversions from and to the caller's `Bits`.
macro_rules! impl_word {
    ($word:ty, $empty:expr, $narrow:expr, $widen:expr) => {
        impl tree::word::Sealed for $word {}

        impl Word for $word {
            const WIDTH: u32 = <$word>::BITS;
            const EMPTY: Self = $empty;

            #[inline(always)]
            fn narrow(bits: Bits) -> Self {
                $narrow(bits)
            }
            #[inline(always)]
            fn widen(self) -> Bits {
                $widen(self)
            }
            #[inline(always)]
            fn bit(position: u32) -> Self {
                debug_assert!(position < Self::WIDTH);
                Self::from(1u8) << position
            }
            #[inline(always)]
            fn size(self) -> u32 {
                self.count_ones()
            }
            #[inline(always)]
            fn lowest(self) -> u32 {
                self.trailing_zeros()
            }
            #[inline(always)]
            fn length(self) -> u32 {
                Self::WIDTH - self.leading_zeros()
            }
            #[inline(always)]
            fn without_lowest(self) -> Self {
                self & self.wrapping_sub(Self::from(1u8))
            }
        }
    };
}
pub(crate) use impl_word;
