//! Algorithms that count numerical semigroups, behind one contract: see [`Kernel`].
//!
//! # Count a subtree
//!
//! ```
//! use seedcount_common::{Algorithm, FrobeniusRange, Node, Unit};
//! use seedcount_kernels::Kernel;
//!
//! // {0, 3, →} is above every semigroup of multiplicity 3 or more.
//! let root = Node::from_gaps([1, 2])?;
//! let subtree = Unit::new(root, 0, FrobeniusRange::ALL);
//! let counts = Kernel::new(Algorithm::Halves).count(&subtree, 30)?;
//! assert_eq!(counts.by_genus(30)?[30], 5_646_773 - 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Visit each semigroup under a root
//!
//! A kernel gives counts by genus, Frobenius number and multiplicity. For anything else, visit the
//! semigroups with a closure. Here both ways count the symmetric ones, which have F = 2g − 1.
//!
//! ```
//! use seedcount_common::{Algorithm, FrobeniusRange, Node, Unit};
//! use seedcount_kernels::Kernel;
//!
//! let root = Node::from_generators([5, 8, 9, 11, 12])?;
//! let mut symmetric = 0;
//! root.visit(14, |node| {
//!     symmetric += u128::from(node.gaps().all(|gap| node.contains(node.frobenius() - gap)));
//! });
//!
//! let counts = Kernel::new(Algorithm::Seeds).count(&Unit::new(root, 0, FrobeniusRange::ALL), 14)?;
//! assert_eq!(counts.sum_by(|cell| cell.frobenius == 2 * cell.genus - 1)?[&true], symmetric);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Stop and resume
//!
//! ```
//! use seedcount_common::{Algorithm, Job};
//! use seedcount_kernels::Kernel;
//! use std::time::{Duration, Instant};
//!
//! let job = Job::new(None, 25, None)?;
//! let (mut counts, mut pending) = (job.counts_apart(), Vec::from_iter(job.unit()));
//! while let Some(unit) = pending.pop() {
//!     let deadline = Instant::now() + Duration::from_millis(1);
//!     let mut time_is_up = || Instant::now() > deadline;
//!     let outcome = Kernel::new(Algorithm::SeedsDfs).run(&unit, 25, &mut time_is_up)?;
//!     counts.merge(&outcome.counts)?;
//!     pending.extend(outcome.remaining);
//! }
//! assert_eq!(counts.by_genus(25)?[25], 467_224);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod classes;
mod cpu;
mod halves;
mod kernel;
mod narrow;
mod path;
mod selftest;
mod walk;

pub use narrow::{Kernel, Outcome, self_test};
pub use path::{PathError, VectorPath};
pub use selftest::SelfTestError;

/// The kernels for the [wide](seedcount_common::wide) types, which reach F = 383 and know classes.
///
/// ```
/// use seedcount_common::wide::{Algorithm, Job, MultiplicityRange};
/// use seedcount_kernels::wide::Kernel;
///
/// let job = Job::new(None, 150, None)?.with_multiplicity(Some(MultiplicityRange::new(3, 3)?));
/// let mut counts = job.counts_apart();
/// for unit in job.units() {
///     counts.merge(&Kernel::new(Algorithm::Halves).count(&unit, 150)?)?;
/// }
/// assert_eq!(counts.by_genus(150)?[150], 150 / 3 + 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod wide {
    pub use crate::classes::semigroups_of;
    #[doc(hidden)]
    pub use crate::classes::{is_worth_splitting, log_steps};
    pub use crate::kernel::{Kernel, Outcome};
    pub use crate::selftest::self_test;
    pub use crate::{PathError, SelfTestError, VectorPath};
}
