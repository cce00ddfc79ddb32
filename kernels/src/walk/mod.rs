//! The algorithms that visit semigroups one by one.

use crate::{Outcome, VectorPath};
use seedcount_common::{Algorithm, Cell, Overflow, Unit};

pub(crate) fn run(
    _algorithm: Algorithm,
    _path: VectorPath,
    unit: &Unit,
    max_genus: u32,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    let mut outcome = Outcome { remaining: vec![*unit], ..Outcome::default() };
    while let Some(unit) = outcome.remaining.pop() {
        let node = unit.node();
        let deeper = node.genus() < max_genus && unit.prefix_end() <= unit.range().last();
        match unit.split_at_child().filter(|_| deeper) {
            Some((child, rest)) => outcome.remaining.extend([rest, child]),
            None if node.genus() <= max_genus && unit.range().contains(node.frobenius()) => {
                outcome.counts.add(Cell::of(node), 1)?
            }
            None => {}
        }
        if stop() {
            break;
        }
    }
    Ok(outcome)
}
