//! Numerical semigroups as nodes of the seeds tree, and the units of work made from them.
//!
//! A [`Node`] is one semigroup. A [`Unit`] is a part of the tree below a node, and splits exactly.
//! A [`Job`] is what a user asks for, and [`Counts`] is its answer. The crate `seedcount-kernels`
//! counts far faster than anything here can visit.
//!
//! These types reach a Frobenius number of 255. Those in [`wide`] reach 383.
//!
//! # Look at one semigroup
//!
//! ```
//! use seedcount_common::Node;
//!
//! let node = Node::from_generators([5, 8, 9, 11, 12])?;
//! assert_eq!(node.to_string(), "{0,5,8,→}");
//! assert_eq!((node.genus(), node.frobenius()), (6, 7));
//! assert_eq!(node.apery_set(), [0, 11, 12, 8, 9]);
//! assert_eq!(node.children().map(|child| child.frobenius()).collect::<Vec<_>>(), [8, 9, 11, 12]);
//! # Ok::<(), seedcount_common::SemigroupError>(())
//! ```
//!
//! # Visit each semigroup under a root
//!
//! This counts the semigroups of genus 12, and tests Wilf's inequality on the way there.
//!
//! ```
//! use seedcount_common::Node;
//!
//! let mut of_genus_12 = 0;
//! Node::FIRST.visit(12, |node| {
//!     assert!(node.wilf_number() >= 0, "{node}");
//!     of_genus_12 += u32::from(node.genus() == 12);
//! });
//! assert_eq!(of_genus_12, 592);
//! ```
//!
//! [`Unit::semigroups`] gives the same walk as an iterator, kept to a range of Frobenius numbers.

mod algorithm;
mod counts;
mod impl_word;
mod limbs;
mod narrow;
pub mod wide;

pub use algorithm::{Algorithm, UnknownAlgorithm};
pub use counts::{Cell, Counts, Overflow};
pub use narrow::{Bits, MAX_FROBENIUS, Word};
pub use narrow::{FrobeniusRange, Job, Node, Tiling, Unit};
pub use narrow::{JobError, NodeError, NotDisjointParts, RangeError, SemigroupError, TilingError};
