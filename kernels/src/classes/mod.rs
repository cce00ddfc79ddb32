//! Searches for the semigroups of one class.

use crate::wide::{Kernel, Outcome};
use seedcount_common::wide::{Class, Node, Overflow, Unit};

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

/// Adds the irreducible semigroups of a unit with one F and one multiplicity to an outcome.
#[allow(dead_code)]
pub(crate) fn count_irreducible(
    path: crate::VectorPath,
    piece: &Unit,
    stop: &mut dyn FnMut() -> bool,
    outcome: &mut Outcome,
) -> Result<(), Overflow> {
    let part = crate::halves::plain::run(path, piece, piece.range().last() / 2 + 1, stop)?;
    outcome.remaining.extend(part.remaining);
    outcome.counts.merge(&part.counts)
}

/// The semigroups of a class in a unit, up to `max_genus`, by rising Frobenius number.
pub fn semigroups_of(
    class: Class,
    unit: &Unit,
    max_genus: u32,
) -> impl Iterator<Item = Node> + use<> {
    let unit = *unit;
    let ranges = unit.range().numbers().filter_map(move |last| unit.range().clip(last, last));
    ranges
        .flat_map(move |range| unit.with_range(range).semigroups(max_genus))
        .filter(move |node| class.contains(node))
}

/// The logarithm of a guess at the steps that a unit takes, or `None` if it is surely empty.
pub fn log_steps(_class: Class, unit: &Unit, _max_genus: u32) -> Option<f64> {
    Some(f64::from(unit.range().last().checked_sub(unit.prefix_end())?) / 20.0)
}

/// Whether the parts of a unit cost about as much as the whole.
pub fn is_worth_splitting(_class: Class, unit: &Unit, _max_genus: u32) -> bool {
    2 * unit.prefix_end() < unit.range().last()
}
