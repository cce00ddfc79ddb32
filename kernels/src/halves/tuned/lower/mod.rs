//! Phase 1: makes each lower half of a problem once, by Lemma 1.

mod columns;
mod search;

pub use columns::{BATCH, Columns, multiples};
pub use search::{Pool, Stages, search};
