//! The ledger, run directory, gRPC service and checks of seedcount.

pub mod driver;
pub mod engine;
pub mod http;
mod ledger;
pub mod monitor;
pub mod security;
pub mod service;
pub mod status;
pub mod store;

pub use seedcount_verify as verify;
