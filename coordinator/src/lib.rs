//! The ledger, run directory, gRPC service and checks of seedcount.

pub mod driver;
pub mod engine;
mod ledger;
pub mod security;
pub mod service;
pub mod status;
pub mod store;
pub mod verify;
