//! A seedcount worker: a pool of counting threads, and its link to a coordinator.
//!
//! This crate is internal to seedcount, and its Rust API is not stable.

mod error;
mod known_answers;
#[cfg(feature = "grpc")]
mod link;
mod machine;
mod pool;
mod session;

pub use error::Error;
pub use known_answers::Trial;
#[cfg(feature = "grpc")]
pub use link::Link;
pub use machine::this_machine;
pub use pool::count;
pub use session::{Ending, Settings, Worker};
