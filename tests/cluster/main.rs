//! `count`, `coordinator` and `worker` as real processes, with everything going wrong.

mod admission;
mod crashes;
mod files;
mod peer;
mod reports;
mod rig;
mod signals;
#[path = "../support/mod.rs"]
mod support;
mod usage;
