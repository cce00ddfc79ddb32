//! What a watcher sees of a run.

mod words;

pub use words::{counted, figure, percent, printable, span};
