//! Units as sets of semigroups: splits, differences, tilings, and the limits of a job.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::{
    FrobeniusRange, Job, JobError, Node, RangeError, Tiling, TilingError, Unit,
};

const GENUS: u32 = 11;

fn range(first: u32, last: u32) -> FrobeniusRange {
    FrobeniusRange::new(first, last).unwrap()
}

fn whole() -> Unit {
    Unit::new(Node::FIRST, 0, range(1, 2 * GENUS - 1))
}

/// The pieces of `whole` after random splits of both kinds, shuffled.
fn random_pieces(rng: &mut ChaCha8Rng) -> Vec<Unit> {
    let mut pieces = vec![whole()];
    while pieces.len() < 40 {
        let piece = pieces.swap_remove(rng.random_range(0..pieces.len()));
        let halves = match rng.random_bool(0.7) {
            true => piece.split_at_child(),
            false => piece.split_after(rng.random_range(1..2 * GENUS)),
        };
        pieces.extend(halves.map_or(vec![piece], |(first, second)| vec![first, second]));
    }
    pieces.shuffle(rng);
    pieces
}

fn semigroups(units: &[Unit]) -> Vec<Node> {
    let mut nodes: Vec<_> = units.iter().flat_map(|unit| unit.semigroups(GENUS)).collect();
    nodes.sort();
    nodes
}

fn tile(pieces: &[Unit]) -> Result<(), TilingError> {
    let mut tiling = Tiling::new(whole());
    pieces.iter().try_for_each(|piece| tiling.add(piece))?;
    tiling.finish()
}

fn for_random_pieces(seed: u64, check: impl Fn(&[Unit])) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..100).for_each(|_| check(&random_pieces(&mut rng)));
}

#[test]
fn splits_keep_each_semigroup_once() {
    let all = semigroups(&[whole()]);
    assert_eq!(all.len(), 820, "n_1 + … + n_11");
    for_random_pieces(1, |pieces| {
        assert_eq!(semigroups(pieces), all);
        assert!(pieces.iter().all(|piece| whole().contains(piece) && !piece.contains(&whole())));
    });
}

#[test]
fn a_unit_without_some_pieces_is_the_other_pieces() {
    for_random_pieces(2, |pieces| {
        let (taken, others) = pieces.split_at(15);
        let rest = whole().without(taken).unwrap();
        assert_eq!(semigroups(&rest), semigroups(others));
        assert_eq!(tile(&[taken, &rest].concat()), Ok(()));
        assert_eq!(whole().without(pieces), Ok(vec![]));
    });
}

#[test]
fn parts_that_overlap_or_lie_outside_cannot_be_taken_out() {
    for_random_pieces(3, |pieces| {
        assert!(whole().without(&[pieces[0], pieces[0]]).is_err());
        assert!(pieces[0].without(&[pieces[1]]).is_err());
        if let Some((child, _)) = pieces[0].split_at_child() {
            assert!(whole().without(&[child, pieces[0]]).is_err());
        }
    });
}

#[test]
fn a_tiling_finds_any_piece_that_is_missing_doubled_or_outside() {
    for_random_pieces(4, |pieces| {
        assert_eq!(tile(pieces), Ok(()));
        let first = pieces[0].range().first();
        assert_eq!(tile(&pieces[1..]), Err(TilingError::Missing(first)));
        assert_eq!(tile(&[pieces, &pieces[..1]].concat()), Err(TilingError::Twice(first)));
        let outside = pieces[0].with_range(range(2 * GENUS, 2 * GENUS));
        assert_eq!(tile(&[pieces, &[outside]].concat()), Err(TilingError::Outside));
    });
}

#[test]
fn a_range_keeps_just_its_frobenius_numbers() {
    let all: Vec<_> = whole().semigroups(GENUS).collect();
    for first in 1..=2 * GENUS {
        for range in [range(first, first), range(first, first + 3)] {
            let expected = all.iter().copied().filter(|node| range.contains(node.frobenius()));
            assert!(whole().with_range(range).semigroups(GENUS).eq(expected), "{range}");
        }
    }
}

#[test]
fn a_high_range_is_reached_without_walking_the_tree_below_it() {
    let symmetric = Unit::new(Node::FIRST, 0, range(255, 255)).semigroups(128);
    assert_eq!(symmetric.take(100).filter(|node| node.genus() == 128).count(), 100);
}

#[test]
fn a_job_ends_where_the_strings_do() {
    assert_eq!(Job::new(None, 128, None).unwrap().unit().unwrap().range(), FrobeniusRange::ALL);
    assert_eq!(Job::new(None, 129, None), Err(JobError::NeedsLongerStrings(129)));
    assert!(Job::new(None, 255, Some(range(255, 255))).unwrap().unit().is_some());
    assert_eq!(Job::new(None, 256, Some(range(1, 9))), Err(JobError::GenusTooLarge(256)));
    assert_eq!(FrobeniusRange::new(1, 256), Err(RangeError::TooLarge(256)));
    assert_eq!(FrobeniusRange::new(0, 5), Err(RangeError::Zero));
    assert_eq!(FrobeniusRange::new(6, 5), Err(RangeError::Empty(6, 5)));
}

#[test]
fn only_the_whole_tree_counts_the_trivial_semigroup() {
    let apart = |root, range| Job::new(root, 0, range).unwrap().counts_apart().by_genus(0).unwrap();
    assert_eq!(apart(None, None), [1]);
    assert_eq!(apart(Some(Node::FIRST), None), [0]);
    assert_eq!(apart(None, Some(range(1, 9))), [0]);
    assert_eq!(Job::new(None, 0, None).unwrap().unit(), None);
    assert_eq!(Job::new(None, 5, Some(range(10, 20))).unwrap().unit(), None);
}
