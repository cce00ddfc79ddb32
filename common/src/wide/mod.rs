//! The same types with strings of 384 bits, for Frobenius numbers up to 383.
//!
//! A program moves to them by adding `wide::` to its imports. A node, range or unit of the top level
//! becomes a wide one with `into`, and comes back with `narrowed`. A wide [`Job`] can also be kept
//! to some multiplicities, or to a [`Class`].
//!
//! ```
//! use seedcount_common::wide::Node;
//!
//! assert!(seedcount_common::Node::from_generators([17, 18]).is_err());
//! assert_eq!(Node::from_generators([17, 18])?.frobenius(), 271);
//! # Ok::<(), seedcount_common::wide::SemigroupError>(())
//! ```

mod class;
mod convert;
mod job;
mod multiplicity;
#[allow(clippy::duplicate_mod)]
#[path = "../tree/mod.rs"]
mod tree;

use crate::impl_word::impl_word;
pub use crate::limbs::Limbs;
pub use crate::{Algorithm, Cell, Counts, Overflow, UnknownAlgorithm};
pub use class::{Class, UnknownClass};
pub use job::{Job, JobError};
pub use multiplicity::{MultiplicityError, MultiplicityRange};
pub use tree::monoid::adjoin;
pub use tree::{FrobeniusRange, Node, NodeError, NotDisjointParts, RangeError, SemigroupError};
pub use tree::{Tiling, TilingError, Unit, Word};

/// A string of 384 bits, with bit 0 lowest.
pub type Bits = Limbs<6>;

/// The largest Frobenius number that a node's strings hold.
pub const MAX_FROBENIUS: u32 = 383;

impl_word!(u64, 0, Bits::as_u64, Bits::from);
impl_word!(u128, 0, Bits::as_u128, Bits::from);
impl_word!(Limbs<3>, Limbs::ZERO, Bits::resized, Limbs::resized);
impl_word!(crate::Bits, crate::Bits::ZERO, convert::to_256_bits, convert::from_256_bits);
impl_word!(Bits, Bits::ZERO, std::convert::identity, std::convert::identity);
