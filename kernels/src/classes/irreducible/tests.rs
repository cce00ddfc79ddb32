//! The count by graphs against the plain factoring, with which it shares only the branch.

use super::{Branch, Stop, Style, count_if_small, factor, monoids};
use crate::VectorPath;
use cov_mark::check;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::model::{Bits, MAX_FROBENIUS, Word, adjoin};

fn first_branch(frobenius: u32, multiplicity: u32) -> Branch {
    let members = adjoin(Bits::ONE, multiplicity, frobenius) & Bits::below(frobenius + 1);
    Branch::with(frobenius, multiplicity + 1, members)
}

fn by_factoring(branch: &Branch) -> u128 {
    let count =
        factor::count(Style::Plain, VectorPath::best(), branch, &mut Stop::new(&mut || false));
    count.unwrap()
}

#[test]
fn the_graphs_agree_with_factoring_on_every_path() {
    check!(graphs_with_steps);
    check!(graphs_without_steps);
    check!(irreducible_batch_cut);
    let (mut rng, mut compared) = (ChaCha8Rng::seed_from_u64(1), 0);
    for round in 0..1500 {
        let frobenius = if round % 8 == 0 { MAX_FROBENIUS } else { rng.random_range(24..=383) };
        let multiplicity = rng.random_range(frobenius / 12..=frobenius / 3);
        if frobenius.is_multiple_of(multiplicity) {
            continue;
        }
        let below_cut = Bits::below(monoids::cut(frobenius, multiplicity));
        let (most, density) = (rng.random_range(1..=14), rng.random_range(0.0..0.4));
        let mut branch = first_branch(frobenius, multiplicity);
        while (branch.open & below_cut).size() > most || branch.open.size() > super::MOST_OPEN {
            branch = branch.split().unwrap()[usize::from(rng.random_bool(density))];
        }
        if branch.open & below_cut == Bits::ZERO {
            continue;
        }
        let expected = by_factoring(&branch);
        for path in VectorPath::available() {
            let count = monoids::count(path, multiplicity, &branch, &mut Stop::new(&mut || false));
            assert!(count.is_none_or(|count| count == expected), "round {round} on {path}");
            compared += usize::from(count.is_some() && path == VectorPath::Portable);
        }
    }
    assert!(compared > 700, "only {compared} were not given up");
}

#[test]
fn sparse_graphs_are_given_up_and_factored() {
    check!(graphs_given_up);
    let members = adjoin(first_branch(382, 64).members, 75, 382) & Bits::below(383);
    let (branch, never) = (Branch::with(382, 119, members), &mut || false);
    let count =
        count_if_small(Style::Tuned, VectorPath::best(), 64, &branch, &mut Stop::new(never));
    assert_eq!(count, Some(by_factoring(&branch)));
}
