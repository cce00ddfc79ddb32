//! The side of seedcount that owns a run: its ledger, its directory and its gRPC service.
//!
//! Start at [`run`], which takes a run from opening to results. It has a [`driver`] feed the
//! [`engine`] with what the workers say, in this process or through the [`service`], while
//! [`watch`] looks on.
//!
//! This crate is internal to seedcount, and its Rust API is not stable.

mod descriptors;
pub mod driver;
mod durable;
pub mod engine;
mod ledger;
pub mod repair;
pub mod run;
pub mod security;
pub mod service;
mod shell;
pub mod store;
pub mod watch;
