//! Turns lower halves into choices, and decides each source that needs no branch.

mod choices;
mod offsets;
mod scale;
mod triage;

pub use choices::Choices;
pub use offsets::{OffsetRoom, Offsets};
pub use scale::{Weighed, weigh};
pub use triage::triage;
