//! Each shortcut against the plain kernel, on random units. A mark fails a test that never gets to
//! its shortcut.

use super::lanes::{Lanes, Method};
use crate::cpu::with_cpu;
use crate::halves::problem::adjoin;
use crate::wide::{Kernel, VectorPath};
use cov_mark::check;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::wide::{Algorithm, Bits, Counts, FrobeniusRange, Unit, Word};
use std::ops::RangeInclusive;

/// A kind of unit with one Frobenius number.
struct Family {
    frobenius: RangeInclusive<u32>,
    /// F/m.
    depth: RangeInclusive<f64>,
    /// The chance that a number in the prefix is made a generator.
    density: f64,
    /// How far below F/2 the prefix ends.
    open_below: RangeInclusive<i32>,
    budget: RangeInclusive<u32>,
}

impl Family {
    fn draw(&self, rng: &mut ChaCha8Rng) -> (Unit, u32) {
        let (frobenius, multiplicity) = loop {
            let frobenius = rng.random_range(self.frobenius.clone());
            let multiplicity = (f64::from(frobenius) / rng.random_range(self.depth.clone())) as u32;
            if !frobenius.is_multiple_of(multiplicity) {
                break (frobenius, multiplicity);
            }
        };
        let end = (frobenius / 2).saturating_add_signed(-rng.random_range(self.open_below.clone()));
        let end = end.max(multiplicity + 1);
        let mut members = adjoin(Bits::ONE, multiplicity, frobenius);
        for number in (multiplicity + 1..end).filter(|_| rng.random_bool(self.density)) {
            let extended = adjoin(members, number, frobenius);
            if !extended.has(frobenius) {
                members = extended;
            }
        }
        let range = FrobeniusRange::new(frobenius, frobenius).unwrap();
        let max_genus = frobenius / 2 + 1 + rng.random_range(self.budget.clone());
        (Unit::from_prefix(members, end, range).unwrap(), max_genus)
    }

    /// Compares on every path, passing over the units that the plain kernel is too slow for.
    fn agrees_with_the_plain_kernel(&self, units: usize) {
        let mut rng = ChaCha8Rng::seed_from_u64(units as u64);
        let drawn = std::iter::repeat_with(|| self.draw(&mut rng)).take(20 * units);
        let known =
            drawn.filter_map(|(unit, genus)| Some((unit, genus, plain(&unit, genus, 100)?)));
        let mut compared = 0;
        for (unit, max_genus, expected) in known.take(units) {
            for kernel in tuned() {
                let counts = kernel.count(&unit, max_genus).unwrap();
                assert_eq!(counts, expected, "{kernel} on {unit} to genus {max_genus}");
            }
            compared += 1;
        }
        assert_eq!(compared, units);
    }
}

fn tuned() -> impl Iterator<Item = Kernel> {
    VectorPath::available().map(|path| Kernel::with_path(Algorithm::Halves, path).unwrap())
}

fn is_available(method: Method) -> bool {
    fn method_of<C: Lanes>(_: C) -> Method {
        C::METHOD
    }
    VectorPath::available().any(|path| with_cpu!(path, |cpu| method_of(cpu)) == method)
}

fn plain(unit: &Unit, max_genus: u32, polls: u32) -> Option<Counts> {
    let mut polled = 0..;
    let mut stop = || polled.next() > Some(polls);
    let outcome = Kernel::new(Algorithm::HalvesPlain).run(unit, max_genus, &mut stop).unwrap();
    (outcome.remaining.is_empty() && !outcome.counts.is_empty()).then_some(outcome.counts)
}

const TYPICAL: Family = Family {
    frobenius: 90..=128,
    depth: 2.5..=6.0,
    density: 0.35,
    open_below: 8..=18,
    budget: 3..=14,
};

const SPARSE: Family = Family { depth: 2.5..=4.5, density: 0.25, ..TYPICAL };

#[test]
fn no_budget_counts_lower_halves_alone() {
    check!(no_budget);
    check!(batch_cut);
    Family { budget: 0..=0, open_below: 16..=24, ..TYPICAL }.agrees_with_the_plain_kernel(40);
}

#[test]
fn a_tight_budget_needs_no_count_of_targets() {
    check!(tight_budget);
    check!(budget_spent_exactly);
    Family { frobenius: 90..=200, depth: 2.5..=9.0, budget: 1..=2, ..TYPICAL }
        .agrees_with_the_plain_kernel(60);
}

#[test]
fn a_small_budget_kills_sources_at_once() {
    check!(source_over_budget);
    check!(budget_spent_exactly);
    Family { budget: 3..=5, ..TYPICAL }.agrees_with_the_plain_kernel(60);
}

#[test]
fn large_choices_are_split_until_their_subsets_can_be_counted() {
    check!(one_word);
    check!(split);
    check!(subsets_singly);
    TYPICAL.agrees_with_the_plain_kernel(60);
}

#[test]
fn subsets_are_counted_in_fields_of_each_width() {
    if !is_available(Method::Fields) {
        return;
    }
    check!(fields_of_16);
    check!(fields_of_32);
    check!(fields_of_64);
    Family { budget: 12..=30, ..SPARSE }.agrees_with_the_plain_kernel(40);
    Family { budget: 32..=63, ..SPARSE }.agrees_with_the_plain_kernel(40);
}

#[test]
fn subsets_are_counted_in_nibbles_over_several_planes_and_windows() {
    if !is_available(Method::Nibbles) {
        return;
    }
    check!(subsets_too_large_to_fit);
    check!(targets_past_one_column);
    check!(several_high_windows);
    Family { budget: 3..=30, ..SPARSE }.agrees_with_the_plain_kernel(60);
    Family { frobenius: 150..=250, open_below: 2..=10, budget: 20..=63, ..SPARSE }
        .agrees_with_the_plain_kernel(60);
}

#[test]
fn a_budget_past_the_widest_field_is_held_to_it() {
    check!(total_past_the_widest_field);
    check!(budget_past_the_widest_field);
    Family {
        frobenius: 150..=255,
        depth: 2.1..=4.0,
        open_below: 0..=8,
        budget: 64..=127,
        ..TYPICAL
    }
    .agrees_with_the_plain_kernel(60);
}

#[test]
fn a_small_multiplicity_makes_chains_of_sources() {
    check!(split_for_a_chain);
    check!(sums_in_the_lower_half);
    Family {
        frobenius: 60..=110,
        depth: 10.0..=25.0,
        open_below: 15..=40,
        budget: 1..=40,
        ..TYPICAL
    }
    .agrees_with_the_plain_kernel(60);
}

#[test]
fn wide_sets_take_two_words() {
    check!(span_in_one_word);
    check!(two_words);
    check!(source_out_of_reach);
    Family {
        frobenius: 129..=255,
        depth: 3.0..=9.0,
        density: 0.2,
        open_below: 2..=14,
        budget: 1..=16,
    }
    .agrees_with_the_plain_kernel(120);
}

#[test]
fn heavy_lower_halves_are_factored() {
    check!(factored_in_one_word);
    check!(factored_in_two_words);
    check!(pivot);
    Family {
        frobenius: 130..=255,
        depth: 3.0..=4.5,
        density: 0.12,
        open_below: 0..=3,
        budget: 20..=70,
    }
    .agrees_with_the_plain_kernel(60);
}

#[test]
fn a_prefix_may_reach_past_the_half() {
    check!(prefix_past_the_half);
    Family { frobenius: 60..=255, density: 0.2, open_below: -25..=-2, budget: 5..=40, ..TYPICAL }
        .agrees_with_the_plain_kernel(80);
}

#[test]
fn a_long_problem_carries_through_many_levels_of_the_counters() {
    if !is_available(Method::Fields) && !is_available(Method::Nibbles) {
        return;
    }
    check!(counter_grows_deep);
    let range = FrobeniusRange::new(113, 113).unwrap();
    let unit = Unit::from_prefix(Bits::ONE | Bits::bit(29), 30, range).unwrap();
    let expected = plain(&unit, 68, u32::MAX).unwrap();
    for kernel in tuned() {
        assert_eq!(kernel.count(&unit, 68).unwrap(), expected, "{kernel}");
    }
}

#[test]
fn a_lower_half_that_is_given_up_comes_back_whole() {
    check!(abandoned);
    let members = [0, 86, 87, 90, 97].into_iter().fold(Bits::ZERO, |set, x| set | Bits::bit(x));
    let unit = Unit::from_prefix(members, 127, FrobeniusRange::new(255, 255).unwrap()).unwrap();
    let kernel = Kernel::new(Algorithm::Halves);
    let stopped = kernel.run(&unit, 170, &mut || true).unwrap();
    let mut counts = stopped.counts;
    for piece in stopped.remaining {
        counts.merge(&kernel.count(&piece, 170).unwrap()).unwrap();
    }
    assert_eq!(counts, kernel.count(&unit, 170).unwrap());
}
