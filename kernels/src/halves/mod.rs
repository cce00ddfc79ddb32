//! The halves method: counting without visiting. `docs/method.md` has the proofs.
//!
//! With F fixed and h = ⌈F/2⌉, a semigroup is its lower half L, the members below h, and a choice
//! of gaps above h. An index j in [1, h) stands for the number F − j.

mod binomial;
mod histogram;
pub(crate) mod plain;
mod problem;
mod sweep;
pub(crate) mod tuned;
