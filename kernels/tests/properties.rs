//! Seeded properties of the kernel contract, for all eleven algorithms.

mod support;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::wide::{Algorithm, Counts, FrobeniusRange, Node, Unit};
use seedcount_kernels::wide::Kernel;
use support::{count_in_pieces, on_every_path, random_node, random_unit};

/// Conductors on both sides of each word's end, with depths that keep a walk short.
#[rustfmt::skip]
const SHAPES: [(u32, u32); 14] = [
    (4, 14), (14, 8), (30, 5), (56, 3), (68, 3), (120, 2), (134, 2), (184, 2), (198, 2), (248, 2),
    (262, 2), (312, 2), (326, 2), (372, 2),
];

/// Every algorithm, and the tuned ones on each path.
fn kernels() -> impl Iterator<Item = Kernel> {
    let paths = |algorithm| match algorithm {
        Algorithm::Halves | Algorithm::Seeds => usize::MAX,
        _ => 1,
    };
    Algorithm::ALL
        .iter()
        .flat_map(move |&algorithm| on_every_path(algorithm).take(paths(algorithm)))
}

fn random_units(seed: u64, each: usize) -> impl Iterator<Item = (Unit, u32)> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let shapes = SHAPES.into_iter().flat_map(move |shape| std::iter::repeat_n(shape, each));
    shapes.map(move |(conductor, depth)| random_unit(&mut rng, conductor, depth))
}

fn reference(unit: &Unit, max_genus: u32) -> Counts {
    Kernel::new(Algorithm::SeedsRecursive).count(unit, max_genus).unwrap()
}

#[test]
fn all_algorithms_agree_on_random_units() {
    let mut crossings = [(64, 0), (128, 0), (192, 0), (256, 0), (320, 0), (383, 0)];
    for (unit, max_genus) in random_units(1, 30) {
        let expected = reference(&unit, max_genus);
        for kernel in kernels() {
            let counted = kernel.count(&unit, max_genus).unwrap();
            assert_eq!(counted, expected, "{kernel} on {unit} to {max_genus}");
        }
        for (edge, units) in &mut crossings {
            let ends_above = expected.iter().any(|(cell, _)| cell.frobenius >= *edge);
            *units += u32::from(unit.node().conductor() <= *edge && ends_above);
        }
    }
    assert!(crossings.iter().all(|&(_, units)| units >= 3), "too few crossings: {crossings:?}");
}

#[test]
fn both_splits_keep_the_sum() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut splits_tried = 0;
    for (unit, max_genus) in random_units(3, 8) {
        let expected = reference(&unit, max_genus);
        let cut = unit.range().first().max(unit.prefix_end()) + rng.random_range(0..12);
        for (first, second) in [unit.split_at_child(), unit.split_after(cut)].into_iter().flatten()
        {
            splits_tried += 1;
            for kernel in kernels() {
                let mut sum = kernel.count(&first, max_genus).unwrap();
                sum.merge(&kernel.count(&second, max_genus).unwrap()).unwrap();
                assert_eq!(sum, expected, "{kernel} on {first} and {second} to {max_genus}");
            }
        }
    }
    assert!(splits_tried > 60);
}

#[test]
fn an_interrupted_unit_resumes_to_the_same_counts() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for kernel in kernels() {
        for (unit, max_genus) in random_units(5, 4) {
            let chance = rng.random_range(0.05..1.0);
            let (counts, _) = count_in_pieces(kernel, &unit, max_genus, chance, &mut rng);
            assert_eq!(counts, reference(&unit, max_genus), "{kernel} on {unit} to {max_genus}");
        }
    }
}

#[test]
fn every_algorithm_stops_when_asked_and_resumes_the_whole_tree() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let unit = Unit::new(Node::FIRST, 0, FrobeniusRange::ALL);
    let expected = reference(&unit, 22);
    for kernel in kernels() {
        for chance in [1.0, 0.2] {
            let (counts, _) = count_in_pieces(kernel, &unit, 22, chance, &mut rng);
            assert_eq!(counts, expected, "{kernel}");
        }
        let endless = kernel.run(&unit, 181, &mut || true).unwrap();
        assert!(!endless.remaining.is_empty() && !endless.remaining.contains(&unit), "{kernel}");
    }
}

/// The kernels that count without visiting, on units that no plain walk could finish.
fn assert_fast_kernels_agree(unit: &Unit, max_genus: u32) -> Counts {
    // A generator of its own, so that the callers' units do not depend on how often kernels poll.
    let mut rng = ChaCha8Rng::seed_from_u64(max_genus.into());
    let expected = Kernel::new(Algorithm::HalvesPlain).count(unit, max_genus).unwrap();
    for kernel in on_every_path(Algorithm::Halves).chain(on_every_path(Algorithm::Seeds)) {
        let (counts, _) = count_in_pieces(kernel, unit, max_genus, 0.05, &mut rng);
        assert_eq!(counts, expected, "{kernel} on {unit} to {max_genus}");
    }
    expected
}

#[test]
fn counts_above_2_to_the_64_agree_and_survive_splits_and_stops() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    for _ in 0..8 {
        let multiplicity = rng.random_range(100..120);
        let node = random_node(&mut rng, multiplicity, multiplicity + 4);
        let last = node.conductor() + multiplicity + rng.random_range(0..8);
        let unit = Unit::new(node, 0, FrobeniusRange::new(last - 11, last).unwrap());
        let max_genus = node.genus() + rng.random_range(30..60);
        let whole = assert_fast_kernels_agree(&unit, max_genus);
        assert!(whole.iter().any(|(_, count)| count >= 1 << 64), "{unit} to {max_genus}");

        let (child, rest) = unit.split_at_child().unwrap();
        let mut sum = assert_fast_kernels_agree(&child, max_genus);
        sum.merge(&assert_fast_kernels_agree(&rest, max_genus)).unwrap();
        assert_eq!(sum, whole, "{unit} to {max_genus}");
    }
}

#[test]
fn seeds_agrees_with_halves_many_generations_down() {
    let mut rng = ChaCha8Rng::seed_from_u64(8);
    for (conductor, depth) in
        [(30, 20), (50, 16), (62, 14), (70, 12), (126, 8), (190, 6), (250, 5), (314, 4), (364, 4)]
    {
        for _ in 0..12 {
            let (unit, max_genus) = random_unit(&mut rng, conductor, depth);
            assert_fast_kernels_agree(&unit, max_genus);
        }
    }
}

/// Each of 16 generators frees a seed of order one, so these make 2¹⁶ sets: more than `seeds` lists
/// at once.
#[test]
fn seeds_walks_on_where_it_cannot_list_the_higher_seeds() {
    for (multiplicity, conductor) in [(20, 40), (40, 80)] {
        let node = Node::from_gaps((1..conductor).filter(|&gap| gap != multiplicity)).unwrap();
        let range = FrobeniusRange::new(1, conductor + multiplicity + 16).unwrap();
        assert_fast_kernels_agree(&Unit::new(node, 0, range), node.genus() + 40);
    }
}

/// The walkers pick their words by the last number that they may remove.
#[test]
fn all_algorithms_agree_where_the_range_ends_at_the_end_of_a_word() {
    let edges = [(31, 64), (40, 64), (63, 128), (70, 136), (100, 166), (128, 256)];
    for (multiplicity, edge) in edges {
        let node = Node::from_gaps((1..multiplicity).chain([multiplicity + 1])).unwrap();
        for last in edge - 2..=edge + 1 {
            let unit = Unit::new(node, 0, FrobeniusRange::new(1, last).unwrap());
            let max_genus = node.genus() + 3;
            let expected = Kernel::new(Algorithm::HalvesPlain).count(&unit, max_genus).unwrap();
            for kernel in kernels() {
                assert_eq!(kernel.count(&unit, max_genus).unwrap(), expected, "{kernel} on {unit}");
            }
        }
    }
}

/// A cursor of `seeds` takes three words when more than 128 numbers are open below the last.
#[test]
fn seeds_agrees_with_halves_in_its_widest_cursor() {
    for (multiplicity, last) in [(4, 257), (4, 321), (4, 383), (131, 270), (160, 325), (189, 383)] {
        let root = Node::from_gaps((1..multiplicity).chain([multiplicity + 1])).unwrap();
        let unit = Unit::new(root, 0, FrobeniusRange::new(last - 3, last).unwrap());
        let counts = assert_fast_kernels_agree(&unit, last / 2 + 12);
        assert!(counts.iter().any(|(cell, _)| cell.frobenius == last), "{unit}");
    }
}
