//! The results of a run and the checks on them. `docs/verification.md` says what each proves.

mod audit;
mod check;
mod effort;
mod file;
mod identities;
mod key;
mod published;
mod recompute;
mod results;
mod run;
mod sample;
mod slices;
#[cfg(test)]
mod tests;
mod values;

pub use audit::{Audit, Failed};
pub use check::{Check, Verdict};
pub use effort::Effort;
pub use file::FileError;
pub use key::Sequence;
pub use results::{Provenance, Results, describe_job, printed_frobenius, root_gaps};
pub use run::verify;
pub use values::Values;
