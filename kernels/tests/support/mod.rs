//! Random units and interrupted runs, shared by the tests.

#![allow(dead_code)]

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use seedcount_common::wide::MAX_FROBENIUS;
use seedcount_common::wide::{Algorithm, Counts, FrobeniusRange, Node, Tiling, Unit};
use seedcount_kernels::wide::{Kernel, VectorPath};

/// The algorithm on each path that this CPU has.
pub fn on_every_path(algorithm: Algorithm) -> impl Iterator<Item = Kernel> {
    VectorPath::available().map(move |path| Kernel::with_path(algorithm, path).unwrap())
}

/// A node of multiplicity `multiplicity` whose conductor is at least `conductor`, if the random
/// descent gets that far.
pub fn random_node(rng: &mut ChaCha8Rng, multiplicity: u32, conductor: u32) -> Node {
    let mut node = (2..multiplicity).fold(Node::FIRST, |node, _| node.child(0).unwrap());
    let keep = rng.random_range(0.05..0.6);
    while node.conductor() < conductor {
        let first = u32::from(node.conductor() == node.multiplicity());
        let offsets: Vec<u32> = node.child_offsets().filter(|&offset| offset >= first).collect();
        let Some(&last) = offsets.last() else { break };
        let offset = offsets.iter().copied().find(|_| !rng.random_bool(keep)).unwrap_or(last);
        node = node.child(offset).unwrap();
    }
    node
}

/// A unit with a conductor near `conductor`, and a genus `depth` or fewer levels below it.
pub fn random_unit(rng: &mut ChaCha8Rng, conductor: u32, depth: u32) -> (Unit, u32) {
    let multiplicity = rng.random_range((conductor / 6).max(2)..=conductor.max(2));
    let node = random_node(rng, multiplicity, conductor);
    let skip = if rng.random_bool(0.5) { 0 } else { rng.random_range(0..=multiplicity / 2) };
    let range = if rng.random_bool(0.5) {
        FrobeniusRange::ALL
    } else {
        let first =
            rng.random_range(node.frobenius()..=node.frobenius() + multiplicity).min(MAX_FROBENIUS);
        FrobeniusRange::new(first, (first + rng.random_range(0..20)).min(MAX_FROBENIUS)).unwrap()
    };
    (Unit::new(node, skip, range), node.genus() + rng.random_range(0..=depth))
}

/// Counts a unit in runs that are stopped at each poll with this chance, and checks that the parts
/// tile it. Returns the counts and the number of runs.
pub fn count_in_pieces(
    kernel: Kernel,
    unit: &Unit,
    max_genus: u32,
    chance: f64,
    rng: &mut ChaCha8Rng,
) -> (Counts, usize) {
    let (mut counts, mut tiling, mut runs) = (Counts::new(), Tiling::new(*unit), 0);
    let mut pending = vec![*unit];
    while let Some(piece) = pending.pop() {
        let outcome = kernel.run(&piece, max_genus, &mut || rng.random_bool(chance)).unwrap();
        assert!(!outcome.remaining.contains(&piece), "{kernel} made no progress on {piece}");
        for covered in piece.without(&outcome.remaining).unwrap() {
            tiling.add(&covered).unwrap();
        }
        counts.merge(&outcome.counts).unwrap();
        pending.extend(outcome.remaining);
        runs += 1;
    }
    tiling.finish().unwrap();
    (counts, runs)
}
