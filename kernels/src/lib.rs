//! Algorithms that count numerical semigroups, behind one contract: see [`Kernel`].

mod cpu;
mod halves;
mod kernel;
mod path;
mod selftest;
mod walk;

pub use kernel::{Kernel, Outcome};
pub use path::{PathError, VectorPath};
pub use selftest::{SelfTestError, self_test};
