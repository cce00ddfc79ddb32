//! Looking at a run. Nothing here can change a count or hold up a worker.
//!
//! The [`monitor`] turns a live engine into a [`status`], which goes to the log, to a file in the
//! run directory, and over [`http`] to the page and the metrics.

pub mod http;
pub mod monitor;
pub mod status;
