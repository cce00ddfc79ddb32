//! Turns lower halves into choices, and decides each source that needs no branch.

mod choices;
mod scale;
mod tight;
mod triage;

pub use choices::Choices;
pub use scale::{Weighed, weigh};
pub use triage::triage;
