//! Counts a small choice by trying every subset of its live sources, by Lemma 8.
//!
//! Branching would make fewer records, but each choice would branch in its own way. Trying all
//! subsets takes the same steps for all choices of one kind, so a vector serves dozens at once.

mod bytes;
mod fields;
pub mod kind;
mod plan;
mod shelves;
mod singly;

pub use shelves::Shelves;

/// So many small choices are counted together. Their bytes fill two vectors of 256 bits.
const SHELF: usize = 64;
