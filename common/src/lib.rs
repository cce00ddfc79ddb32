//! Numerical semigroups as nodes of the seeds tree, and the units of work made from them.
//!
//! A [`Node`] is one semigroup. A [`Unit`] is a part of the tree below a node, and splits exactly.
//! A [`Job`] is what a user asks for, and [`Counts`] is its answer.

mod algorithm;
mod bits;
mod counts;
mod job;
mod node;
mod range;
mod region;
mod tiling;
mod unit;

pub use algorithm::{Algorithm, UnknownAlgorithm};
pub use bits::{Bits, Word};
pub use counts::{Cell, Counts, Overflow};
pub use job::{Job, JobError};
pub use node::{Node, NodeError};
pub use range::{FrobeniusRange, RangeError};
pub use region::NotDisjointParts;
pub use tiling::{Tiling, TilingError};
pub use unit::Unit;

/// The largest Frobenius number that a node's strings hold.
pub const MAX_FROBENIUS: u32 = 255;
