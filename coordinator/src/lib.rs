//! The ledger, run directory, gRPC service and checks of seedcount.

pub mod status;
pub mod verify;
