//! The eight algorithms that Bras-Amorós and Fernández-González compare in *Computation of
//! numerical semigroups by means of seeds*: four ways to hold a semigroup, times two traversals.

mod apery;
mod decomposition;
mod generators;
mod seeds;
mod traversal;

use super::Tally;
use apery::Apery;
use decomposition::Decomposition;
use generators::Generators;
use seedcount_common::{Algorithm, Node, Unit, Word};
use seeds::Seeds;
use traversal::Walk;

/// One way to hold a semigroup, and to go down from it.
trait Semigroup: Sized {
    fn from_node(node: &Node) -> Self;
    fn conductor(&self) -> u32;
    fn multiplicity(&self) -> u32;
    /// Whether a number below the conductor is a member.
    fn contains(&self, number: u32) -> bool;
    /// Whether a number in [c, c + m) is a generator. No later number is one.
    fn is_generator(&self, number: u32) -> bool;
    /// The child that lacks such a generator. Children are made in rising order, so work done for
    /// one may be kept for the next.
    fn without(&mut self, generator: u32) -> Self;
}

/// Walks a unit in which only numbers below `N`, the width of `W`, are removed.
pub(super) fn walk<W: Word, const N: usize>(
    algorithm: Algorithm,
    unit: &Unit,
    tally: &mut Tally,
    stop: &mut dyn FnMut() -> bool,
) {
    let walk = Walk::new(tally, stop);
    match algorithm {
        Algorithm::AperyRecursive => walk.recursive::<Apery<N>>(unit),
        Algorithm::AperyDfs => walk.depth_first::<Apery<N>>(unit),
        Algorithm::GeneratorsRecursive => walk.recursive::<Generators<N>>(unit),
        Algorithm::GeneratorsDfs => walk.depth_first::<Generators<N>>(unit),
        Algorithm::DecompositionRecursive => walk.recursive::<Decomposition<N>>(unit),
        Algorithm::DecompositionDfs => walk.depth_first::<Decomposition<N>>(unit),
        Algorithm::SeedsRecursive | Algorithm::Seeds => walk.recursive::<Seeds<W>>(unit),
        Algorithm::SeedsDfs => walk.depth_first::<Seeds<W>>(unit),
        other => unreachable!("{other} is not in the paper"),
    }
}
