//! What a tree walk does with a class: it meets every semigroup, and asks the definition.

use super::add_if_in;
use crate::wide::Outcome;
use seedcount_common::wide::{Class, Counts, Node, Overflow, Unit};

/// Some tens of microseconds of work.
const NODES_BETWEEN_POLLS: usize = 64;

pub(super) fn run(
    class: Class,
    unit: &Unit,
    max_genus: u32,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    let mut counts = Counts::new();
    for (index, node) in (1..).zip(unit.semigroups(max_genus)) {
        if index % NODES_BETWEEN_POLLS == 0 && stop() {
            let mut remaining = later_branches(unit, &node);
            // Each of those units holds an ancestor, which the walk has counted on its way down.
            let mut ancestors = Counts::new();
            for branch in remaining.iter().filter(|it| it.range().contains(it.node().frobenius())) {
                add_if_in(class, branch.node(), &mut ancestors)?;
            }
            remaining.push(Unit::new(node, 0, unit.range()));
            let counts = counts.without(&ancestors).expect("ancestors come first");
            return Ok(Outcome { counts, remaining });
        }
        add_if_in(class, &node, &mut counts)?;
    }
    Ok(Outcome { counts, remaining: Vec::new() })
}

/// For each ancestor of `node` in the unit, the ancestor with its children after the one that leads
/// to `node`.
fn later_branches(unit: &Unit, node: &Node) -> Vec<Unit> {
    let (mut above, mut branches) = (*unit, Vec::new());
    while above.node() != node {
        let (child, others) = above.split_at_child().expect("the node is in the unit");
        if node.contains(child.node().frobenius()) {
            above = others;
        } else {
            branches.push(others);
            above = child;
        }
    }
    branches
}
