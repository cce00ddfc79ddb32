//! The halves kernels against a tree walk and against each other.

mod support;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::wide::{Algorithm, FrobeniusRange, Node, Unit};
use seedcount_kernels::wide::Kernel;
use support::{count_in_pieces, on_every_path, random_unit};

fn halves_kernels() -> impl Iterator<Item = Kernel> {
    on_every_path(Algorithm::Halves).chain(on_every_path(Algorithm::HalvesPlain))
}

#[test]
fn the_whole_table_matches_a_walk() {
    let unit = Unit::new(Node::FIRST, 0, FrobeniusRange::ALL);
    for max_genus in 0..=24 {
        let walked = Kernel::new(Algorithm::SeedsRecursive).count(&unit, max_genus).unwrap();
        for kernel in halves_kernels() {
            assert_eq!(kernel.count(&unit, max_genus).unwrap(), walked, "{kernel} to {max_genus}");
        }
    }
}

#[test]
fn random_units_match_a_walk_on_both_sides_of_each_word_size() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let long = [120, 135, 186, 200, 250, 260, 315, 325, 376].map(|conductor| (conductor, 2));
    for (conductor, depth) in [(8, 12), (20, 7), (56, 3), (70, 3)].into_iter().chain(long) {
        for _ in 0..40 {
            let (unit, max_genus) = random_unit(&mut rng, conductor, depth);
            let walked = Kernel::new(Algorithm::SeedsRecursive).count(&unit, max_genus).unwrap();
            for kernel in halves_kernels() {
                let counted = kernel.count(&unit, max_genus).unwrap();
                assert_eq!(counted, walked, "{kernel} on {unit} to {max_genus}");
            }
        }
    }
}

#[test]
fn stopping_and_resuming_keeps_the_counts() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let unit = Unit::new(Node::FIRST, 0, FrobeniusRange::ALL);
    let expected = Kernel::new(Algorithm::HalvesPlain).count(&unit, 46).unwrap();
    for kernel in halves_kernels() {
        for chance in [1.0, rng.random_range(0.01..0.5)] {
            let (counts, runs) = count_in_pieces(kernel, &unit, 46, chance, &mut rng);
            assert!(runs > 1);
            assert_eq!(counts, expected, "{kernel}");
        }
    }
}
