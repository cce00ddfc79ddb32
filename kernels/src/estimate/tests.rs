use super::*;
use seedcount_common::{Algorithm, Job};
use std::cell::Cell;

fn whole_tree(max_genus: u32) -> Unit {
    Job::new(None, max_genus, None).unwrap().unit().unwrap()
}

/// A clock by which every probe takes the same short time.
fn ticking_clock() -> Duration {
    thread_local!(static TICKS: Cell<u64> = const { Cell::new(0) });
    Duration::from_micros(10 * TICKS.replace(TICKS.get() + 1))
}

/// The weights must be right for any quantity, not only for the time that steers the picking.
#[test]
fn weighted_pieces_add_up_to_the_published_count() {
    const N_32: f64 = 15_195_070.0;
    const ROUNDS: u64 = 150;
    for algorithm in [Algorithm::Halves, Algorithm::Seeds, Algorithm::SeedsDfs] {
        let mut sampler = Sampler::new(algorithm, 32, 1);
        let pieces = sampler.spread(&[whole_tree(32)]);
        let mut sum = 0.0;
        for _ in 0..ROUNDS {
            for piece in sampler.pick(&pieces, 40, 1e-5) {
                let counts = Kernel::new(Algorithm::Seeds).count(&piece.unit, 32).unwrap();
                sum += piece.weight * counts.by_genus(32).unwrap()[32] as f64;
            }
        }
        let ratio = sum / ROUNDS as f64 / N_32;
        assert!((0.85..1.15).contains(&ratio), "{algorithm}: {ratio}");
    }
}

#[test]
fn a_probe_is_passed_when_its_piece_is_no_longer_pending() {
    for algorithm in [Algorithm::Halves, Algorithm::Seeds] {
        let mut sampler = Sampler::new(algorithm, 40, 2);
        let pieces = sampler.spread(&[whole_tree(40)]);
        let picked = sampler.pick(&pieces, 100, 1e-5);
        let pending: Vec<_> = pieces.iter().step_by(2).map(|piece| piece.unit).collect();
        let is_pending = |piece: &&Piece| pending.iter().any(|unit| unit.contains(&piece.unit));
        let expected = picked.iter().filter(is_pending).count();
        assert!((10..90).contains(&expected));

        let mut estimator = Estimator::new(Kernel::new(algorithm), 40, 0, ticking_clock);
        estimator.probes = picked.iter().map(|piece| Probe::new(&piece.unit, 1.0)).collect();
        estimator.advance(&pending, Duration::ZERO);
        assert_eq!(estimator.probes(), expected);
        assert_eq!(estimator.passed, (picked.len() - expected) as f64);
    }
}

#[test]
fn a_fleet_of_slower_machines_corrects_the_estimate() {
    let (low, high) = whole_tree(30).split_after(40).unwrap();
    let mut estimator = Estimator::new(Kernel::new(Algorithm::Halves), 30, 0, ticking_clock);
    assert_eq!(estimator.seconds_left(), None);
    // Each half took 1000 s in the probes, and the fleet has needed 3000 s for the first.
    estimator.density = 1.0;
    estimator.probes = vec![Probe::new(&low, 1000.0), Probe::new(&high, 1000.0)];
    assert_eq!(estimator.seconds_left(), Some(2000.0));
    estimator.advance(&[high], Duration::from_secs(3000));
    assert!((2900.0..=3000.0).contains(&estimator.seconds_left().unwrap()));
}

#[test]
fn every_genus_up_to_the_limit_has_finite_guesses() {
    for algorithm in [Algorithm::Halves, Algorithm::Seeds, Algorithm::AperyDfs] {
        for genus in [1, 2, 3, 10, 64, 65, 128] {
            let mut sampler = Sampler::new(algorithm, genus, 3);
            let pieces = sampler.spread(&[whole_tree(genus)]);
            let picked = sampler.pick(&pieces, 10, 1e-3);
            assert!(guessed_total(&picked).is_finite(), "{algorithm} {genus}");
            assert!(genus < 10 || !picked.is_empty(), "{algorithm} {genus}");
        }
    }
}
