//! Searches for the semigroups of one class.

use crate::wide::{Kernel, Outcome};
use seedcount_common::wide::{Class, Overflow, Unit};

pub(crate) fn run(
    class: Class,
    _kernel: Kernel,
    unit: &Unit,
    max_genus: u32,
    _stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    let mut outcome = Outcome::default();
    for node in unit.semigroups(max_genus).filter(|node| class.contains(node)) {
        outcome.counts.add(node.cell(), 1)?;
        if class.keeps_finds() {
            outcome.counts.keep_find(node);
        }
    }
    Ok(outcome)
}
