//! Splits weighed choices until they are small enough to have their subsets counted.

mod inbox;
mod rows;

pub use inbox::{Filer, Inbox, ROUND};
pub use rows::Row;
