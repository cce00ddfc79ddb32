//! Each shortcut against the plain kernel, on random units and on each path. A mark fails a test that
//! never gets to its shortcut. The tests of a path that this machine lacks show as ignored.

use crate::wide::{Kernel, VectorPath};
use cov_mark::check;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::model::{Algorithm, Bits, Counts, FrobeniusRange, Overflow, Unit};
use seedcount_common::model::{Word, adjoin};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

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

    /// Units with their genus and counts, passing over those that the plain kernel is too slow for.
    fn cases(&self, units: usize) -> Vec<(Unit, u32, Counts)> {
        let mut rng = ChaCha8Rng::seed_from_u64(units as u64);
        let (units, polls) = if is_emulated() { (units / 2, 4) } else { (units, 100) };
        let drawn = std::iter::repeat_with(|| self.draw(&mut rng)).take(100 * units);
        let known =
            drawn.filter_map(|(unit, genus)| Some((unit, genus, plain(&unit, genus, polls)?)));
        let cases: Vec<_> = known.take(units).collect();
        assert_eq!(cases.len(), units);
        cases
    }
}

/// Compares a kernel with the plain one on some units of a family. All paths share the plain counts.
macro_rules! compare {
    ($kernel:expr, $units:literal, $family:expr) => {{
        static CASES: OnceLock<Vec<(Unit, u32, Counts)>> = OnceLock::new();
        for (unit, max_genus, expected) in CASES.get_or_init(|| $family.cases($units)) {
            let counts = $kernel.count(unit, *max_genus).unwrap();
            assert_eq!(counts, *expected, "{unit} to genus {max_genus}");
        }
    }};
}

/// Makes a test on each path of each function of a kernel.
macro_rules! on_each_path {
    ($(fn $name:ident($kernel:ident) $body:block)*) => {
        $(fn $name($kernel: Kernel) $body)*
        on_each_path!(avx512 Avx512 tests_run_avx512; $($name)*);
        on_each_path!(avx2 Avx2 tests_run_avx2; $($name)*);
        on_each_path!(neon Neon neon; $($name)*);
        on_each_path!(portable Portable true; $($name)*);
    };
    ($module:ident $path:ident $runs:tt; $($name:ident)*) => {
        mod $module {$(
            #[test]
            #[cfg_attr(not($runs), ignore = "this machine lacks the path")]
            fn $name() {
                let path = super::VectorPath::$path;
                super::$name(super::Kernel::with_path(super::Algorithm::Halves, path).unwrap());
            }
        )*}
    };
}

/// An emulator of AVX-512 is a hundred times as slow as a CPU, and gets less work.
fn is_emulated() -> bool {
    std::env::var_os("SEEDCOUNT_EMULATED").is_some()
}

fn plain(unit: &Unit, max_genus: u32, polls: u32) -> Option<Counts> {
    let mut polled = 0..;
    let mut stop = || polled.next() > Some(polls);
    let outcome = Kernel::new(Algorithm::HalvesPlain).run(unit, max_genus, &mut stop).ok()?;
    (outcome.remaining.is_empty() && !outcome.counts.is_empty()).then_some(outcome.counts)
}

/// The semigroups with one F whose members below `end` are the sums of some generators.
fn unit(frobenius: u32, generators: &[u32], end: u32) -> Unit {
    let members = generators.iter().fold(Bits::ONE, |monoid, &x| adjoin(monoid, x, frobenius));
    Unit::from_prefix(members, end, FrobeniusRange::new(frobenius, frobenius).unwrap()).unwrap()
}

const TYPICAL: Family = Family {
    frobenius: 90..=128,
    depth: 2.5..=6.0,
    density: 0.35,
    open_below: 8..=18,
    budget: 3..=14,
};

const SPARSE: Family = Family { depth: 2.5..=4.5, density: 0.25, ..TYPICAL };

const WIDE: Family = Family {
    frobenius: 256..=383,
    depth: 2.8..=9.0,
    density: 0.2,
    open_below: 2..=14,
    budget: 3..=24,
};

on_each_path! {
    fn no_budget_leaves_only_irreducible_semigroups(kernel) {
        check!(no_budget);
        compare!(kernel, 40, Family { budget: 0..=0, open_below: 16..=24, ..TYPICAL });
        compare!(kernel, 40, Family { budget: 0..=0, ..WIDE });
    }

    fn a_wide_band_is_a_product_over_its_pairs_or_its_paths(kernel) {
        check!(wide_band);
        check!(wide_band_of_paths);
        check!(wide_band_meets_two_gaps);
        check!(band_in_long_words);
        check!(band_renumbers_targets);
        let banded = |depth| Family { depth, density: 0.3, open_below: 6..=16, budget: 1..=8, ..WIDE };
        compare!(kernel, 120, Family { frobenius: 150..=260, ..banded(2.5..=7.0) });
        compare!(kernel, 120, banded(3.0..=14.0));
        // Sparse monoids leave the most gaps within the budget.
        let sparse = Family { density: 0.1, open_below: 8..=12, budget: 2..=4, ..banded(4.0..=8.0) };
        compare!(kernel, 200, Family { frobenius: 230..=383, ..sparse });
        // Short ones leave gaps so near F that the paths are long.
        compare!(kernel, 150, Family { frobenius: 40..=110, density: 0.2, budget: 1..=3, ..SPARSE });
    }

    fn the_widest_band_over_the_sparsest_monoid_is_counted_at_one_stroke(kernel) {
        cov_mark::check_count!(wide_band, 1);
        let counts = kernel.count(&unit(379, &[108], 160), 191).unwrap();
        let counted = counts.iter().filter(|(cell, _)| cell.frobenius == 379);
        // By release 0.2, which makes the lower halves down to the last eight places.
        assert_eq!(counted.map(|(_, count)| count).collect::<Vec<_>>(), [1 << 29, 48_184_164_352]);
    }

    fn a_band_with_too_many_sets_of_gaps_goes_the_usual_way(kernel) {
        for (unit, max_genus) in [(unit(206, &[40, 49, 57, 74, 87], 94), 111), (unit(183, &[32, 47, 56, 77], 83), 98)] {
            check!(band_given_up);
            assert_eq!(kernel.count(&unit, max_genus).unwrap(), plain(&unit, max_genus, u32::MAX).unwrap());
        }
    }

    fn a_narrow_band_is_a_graph_for_each_set_of_gaps(kernel) {
        check!(narrow_band);
        check!(narrow_band_of_pairs);
        check!(band_in_a_high_window);
        check!(band_takes_another_word);
        let narrow = Family { frobenius: 60..=250, density: 0.4, open_below: 7..=12, budget: 1..=24, ..TYPICAL };
        compare!(kernel, 300, narrow);
        compare!(kernel, 100, Family { density: 0.3, open_below: 7..=10, budget: 5..=20, ..WIDE });
        // A small multiplicity makes the band narrower.
        let deep = Family { frobenius: 20..=90, depth: 4.0..=9.0, density: 0.2, budget: 1..=8, ..TYPICAL };
        compare!(kernel, 200, deep);
    }

    fn a_small_budget_kills_sources_at_once(kernel) {
        check!(source_over_budget);
        check!(budget_spent_exactly);
        check!(many_offsets);
        compare!(kernel, 60, Family { budget: 1..=5, ..TYPICAL });
        compare!(kernel, 60, Family { density: 0.6, open_below: 0..=3, budget: 1..=40, ..WIDE });
    }

    fn a_source_with_one_target_is_tied_to_it(kernel) {
        check!(tied_from_the_start);
        check!(tied_in_a_step);
        check!(target_tied_already);
        check!(tied_target_dragged);
        check!(gap_spends_the_rest);
        compare!(kernel, 60, TYPICAL);
        compare!(kernel, 60, Family { budget: 3..=30, ..SPARSE });
    }

    fn targets_are_renumbered_and_too_many_are_peeled(kernel) {
        check!(targets_renumbered);
        check!(targets_moved_by_half_a_word);
        check!(peeled);
        check!(list_cut);
        let long = Family { frobenius: 150..=250, open_below: 2..=10, budget: 20..=63, ..SPARSE };
        compare!(kernel, 60, long);
        compare!(kernel, 100, Family { depth: 3.0..=5.0, density: 0.1, budget: 6..=14, ..WIDE });
    }

    fn a_label_holds_the_highest_budgets_and_totals(kernel) {
        check!(total_past_seven_bits);
        let (frobenius, budget) = (150..=255, 64..=127);
        let family = Family { frobenius, depth: 2.1..=4.0, open_below: 0..=8, budget, ..TYPICAL };
        compare!(kernel, 60, family);
        let shallow = |budget| Family { depth: 2.05..=2.4, open_below: 2..=8, budget, ..WIDE };
        compare!(kernel, 30, shallow(1..=2));
        compare!(kernel, 30, shallow(3..=30));
        compare!(kernel, 30, Family { frobenius: 256..=300, depth: 2.2..=2.6, ..shallow(128..=149) });
    }

    fn a_small_multiplicity_makes_chains_of_sources(kernel) {
        check!(source_drags_a_source);
        check!(sums_in_the_lower_half);
        let deep = Family { depth: 10.0..=25.0, open_below: 15..=40, budget: 1..=40, ..TYPICAL };
        compare!(kernel, 60, Family { frobenius: 60..=110, ..deep });
        compare!(kernel, 60, Family { depth: 12.0..=40.0, open_below: 15..=120, ..WIDE });
    }

    fn sets_take_up_to_three_words(kernel) {
        check!(span_of_three_words);
        check!(source_past_the_first_word);
        compare!(kernel, 120, Family { frobenius: 129..=256, ..WIDE });
        compare!(kernel, 200, WIDE);
    }

    fn sets_may_end_at_the_edge_of_a_word(kernel) {
        // h and the span are each one short of a whole number of words, that number, and one past. So are
        // the indices of a band, which go 8 or 9 past the span.
        for frobenius in [126, 127, 128, 129, 254, 255, 256, 257, 258, 381, 382, 383u32] {
            let half = frobenius.div_ceil(2);
            for span in [32, 33, 54, 55, 56, 57, 63, 64, 65, 119, 120, 121, 127, 128, 129].into_iter().filter(|span| span + 3 < half) {
                let takes = |chosen: &[u32]| {
                    let monoid = chosen.iter().fold(Bits::ONE, |it, &x| adjoin(it, x, frobenius));
                    !monoid.has(frobenius)
                };
                let mut generators = Vec::new();
                for number in (half - span..half - 8).step_by(3) {
                    generators.push(number);
                    generators.truncate(generators.len() - usize::from(!takes(&generators)));
                }
                if generators.first() == Some(&(half - span)) {
                    let (unit, max_genus) = (unit(frobenius, &generators, half - 8), half + 7);
                    let expected = plain(&unit, max_genus, u32::MAX).unwrap();
                    assert_eq!(kernel.count(&unit, max_genus).unwrap(), expected, "{unit}");
                }
            }
        }
    }

    fn heavy_lower_halves_are_factored(kernel) {
        check!(factored_in_one_word);
        check!(factored_in_two_words);
        check!(factored_in_three_words);
        check!(pivot);
        let unit = unit(139, &[40, 41, 42], 70);
        assert_eq!(kernel.count(&unit, 129).unwrap(), plain(&unit, 129, u32::MAX).unwrap());
        let (frobenius, budget) = (130..=255, 20..=70);
        let family = Family { frobenius, depth: 3.0..=4.5, density: 0.12, open_below: 0..=3, budget };
        compare!(kernel, 60, family);
        let (frobenius, budget) = (330..=383, 5..=12);
        let family = Family { frobenius, depth: 3.0..=6.0, density: 0.02, open_below: 0..=1, budget };
        compare!(kernel, 30, family);
    }

    fn a_prefix_may_reach_past_the_half(kernel) {
        check!(prefix_past_the_half);
        let past = Family { frobenius: 60..=383, open_below: -25..=-2, budget: 5..=40, ..WIDE };
        compare!(kernel, 80, past);
    }

    fn a_long_problem_carries_through_many_levels_of_the_counters(kernel) {
        static EXPECTED: OnceLock<Counts> = OnceLock::new();
        let unit = unit(127, &[35], 36);
        let expected = EXPECTED.get_or_init(|| plain(&unit, 70, u32::MAX).unwrap());
        check!(counter_grows_deep);
        check!(batch_cut);
        assert_eq!(kernel.count(&unit, 70).unwrap(), *expected);
    }

    fn a_lower_half_that_is_given_up_comes_back_whole(kernel) {
        check!(abandoned);
        let unit = unit(255, &[86, 87, 90, 97], 127);
        let stopped = kernel.run(&unit, 170, &mut || true).unwrap();
        let mut counts = stopped.counts;
        for piece in stopped.remaining {
            counts.merge(&kernel.count(&piece, 170).unwrap()).unwrap();
        }
        assert_eq!(counts, kernel.count(&unit, 170).unwrap());
    }

    fn a_count_is_exact_up_to_128_bits_and_an_error_past_them(kernel) {
        // The order over ⟨m⟩ is one chain for each class mod m. A chain of n places has one up-set of
        // each size up to n, so the counts are a product that needs no kernel.
        for multiplicity in [50, 100, 126, 150, 185] {
            let unit = unit(383, &[multiplicity], 192);
            let is_open = |index: &u32| ![*index, 383 - index].iter().any(|x| x % multiplicity == 0);
            let mut ways = vec![Some(1u128)];
            for class in 1..multiplicity {
                let chain = (class..192).step_by(multiplicity as usize).filter(is_open).count();
                let terms = |size: usize| ways.iter().take(size + 1).skip(size.saturating_sub(chain));
                let sum = |size| terms(size).try_fold(0u128, |sum, &term| sum.checked_add(term?));
                ways = (0..ways.len() + chain).map(sum).collect();
            }
            let fits: Vec<u128> = ways.iter().map_while(|&count| count).collect();
            let last = 191 + fits.len() as u32;
            let counts = kernel.count(&unit, last).unwrap();
            let counted = counts.iter().filter(|(cell, _)| cell.frobenius == 383);
            assert_eq!(counted.map(|(_, count)| count).collect::<Vec<_>>(), fits);
            if fits.len() < ways.len() {
                assert_eq!(kernel.count(&unit, last + 1), Err(Overflow));
            }
            assert_eq!(fits.len() < ways.len(), multiplicity > 50);
        }
        let plain = Kernel::new(Algorithm::HalvesPlain);
        for (multiplicity, kernel) in [(185, plain), (200, plain), (200, kernel)] {
            assert_eq!(kernel.count(&unit(383, &[multiplicity], 201), 383), Err(Overflow));
        }
    }
}
