//! The ledger, run directory, gRPC service and checks of seedcount.

pub mod engine;
mod ledger;
pub mod status;
pub mod store;
pub mod verify;
