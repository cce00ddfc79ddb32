//! The run directory: a checksummed log of the ledger's records, and snapshots of its book.
//!
//! [`Run`] reads one. Only the [engine](crate::engine) writes.

mod encoding;
mod error;
mod files;
mod format;
mod frame;
mod history;
mod load;
mod owner;
mod rebuild;
mod run;
mod summary;
mod writer;

pub use error::Error;
pub(crate) use owner::holds_a_run;
pub use owner::{Owner, owner};
pub use run::Run;
pub use summary::Summary;
pub(crate) use summary::results_of;
pub(crate) use writer::Store;
