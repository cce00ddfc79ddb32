//! Algorithms that count numerical semigroups, behind one contract: see [`Kernel`].

mod cpu;
mod halves;
mod kernel;
mod path;
mod walk;

pub use kernel::{Kernel, Outcome};
pub use path::{PathError, VectorPath};
