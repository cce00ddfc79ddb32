//! Finds how many targets each source of a monoid has, and so which sources need a branch.

mod offsets;
mod scale;

pub use offsets::{OffsetRoom, Offsets};
pub use scale::{Weighed, weigh};
