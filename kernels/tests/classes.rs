//! The searches for classes, against the definitions, the halves method and published counts.

mod support;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seedcount_common::wide::{Algorithm, Bits, Class, Counts, FrobeniusRange, Node, Unit, Word};
use seedcount_common::wide::{MAX_FROBENIUS, adjoin};
use seedcount_kernels::wide::{Kernel, is_worth_splitting, log_steps, semigroups_of};
use support::{count_in_pieces, on_every_path, random_unit};

fn searches(class: Class) -> impl Iterator<Item = Kernel> {
    let kernels = on_every_path(Algorithm::Halves).chain([Kernel::new(Algorithm::HalvesPlain)]);
    kernels.map(move |kernel| kernel.only(Some(class)))
}

fn tree(first: u32, last: u32) -> Unit {
    Unit::new(Node::FIRST, 0, FrobeniusRange::new(first, last).unwrap())
}

fn total(counts: &Counts) -> u128 {
    counts.iter().map(|(_, count)| count).sum()
}

fn counts_of(class: Class, nodes: impl Iterator<Item = Node>) -> Counts {
    let mut counts = Counts::new();
    for node in nodes {
        counts.add(node.cell(), 1).unwrap();
        if class.keeps_finds() {
            counts.keep_find(node);
        }
    }
    counts
}

/// Counting, counting with stops, walking with stops and listing all agree with the definition.
fn check_by_definition(class: Class, unit: &Unit, max_genus: u32, rng: &mut ChaCha8Rng) -> usize {
    let mut nodes = Vec::from_iter(unit.semigroups(max_genus).filter(|node| class.contains(node)));
    let expected = counts_of(class, nodes.iter().copied());
    let context = format!("{class} in {unit} to genus {max_genus}");
    for kernel in searches(class).chain([Kernel::new(Algorithm::Seeds).only(Some(class))]) {
        let (counts, _) = count_in_pieces(kernel, unit, max_genus, 0.3, rng);
        assert_eq!(counts, expected, "{kernel}, {context}");
    }
    let mut listed = Vec::from_iter(semigroups_of(class, unit, max_genus));
    assert!(listed.is_sorted_by_key(|node| (node.frobenius(), node.multiplicity())), "{context}");
    listed.sort();
    nodes.sort();
    assert_eq!(listed, nodes, "{context}");
    nodes.len()
}

#[test]
fn every_class_agrees_with_its_definition_on_random_units() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for &class in Class::ALL {
        let mut found = 0;
        for genus in 0..=12 {
            found += check_by_definition(class, &tree(1, MAX_FROBENIUS), genus, &mut rng);
        }
        for _ in 0..60 {
            let conductor = rng.random_range(2..40);
            let (unit, max_genus) = random_unit(&mut rng, conductor, 4);
            found += check_by_definition(class, &unit, max_genus, &mut rng);
        }
        assert!(found > 100 || class == Class::Eliahou, "only {found} are {class}");
    }
}

/// The prefix may end anywhere: before F/2, past it, and at the semigroup itself.
#[test]
fn every_unit_above_a_member_of_a_class_holds_it() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let truncated = |generators: &[u32], conductor: u32| {
        Node::from_generators(generators.iter().copied().chain(conductor..2 * conductor)).unwrap()
    };
    for (class, node) in [
        (Class::Eliahou, truncated(&[14, 22, 23], 56)),
        (Class::Eliahou, truncated(&[96, 145, 146], 384)),
        (Class::Symmetric, Node::from_generators([2, 385]).unwrap()),
        (Class::Irreducible, Node::from_generators([17, 25]).unwrap()),
        (Class::PseudoSymmetric, Node::from_generators([3, 194, 385]).unwrap()),
    ] {
        assert!(class.contains(&node), "{node} is not {class}");
        let (frobenius, members) = (node.frobenius(), !(node.gap_string() << 1u32));
        let only = FrobeniusRange::new(frobenius, frobenius).unwrap();
        for end in (frobenius * 2 / 5..=frobenius + 1).rev().step_by(1 + frobenius as usize / 60) {
            let unit = Unit::from_prefix(members, end, only).unwrap();
            let listed = Vec::from_iter(semigroups_of(class, &unit, node.genus()));
            assert!(listed.contains(&node), "{node} is missing from {unit}");
            let expected = counts_of(class, listed.into_iter());
            for kernel in searches(class) {
                let (counts, _) = count_in_pieces(kernel, &unit, node.genus(), 1.0, &mut rng);
                assert_eq!(counts, expected, "{kernel}, {class} in {unit}");
            }
            assert_eq!(semigroups_of(class, &unit, node.genus() - 1).find(|it| *it == node), None);
        }
    }
}

/// A unit of one F with at most `open` numbers below F/2 that may still be adjoined.
fn lower_halves(rng: &mut ChaCha8Rng, frobenius: u32, open: usize) -> Unit {
    let fits = |monoid: Bits, number| !adjoin(monoid, number, frobenius).has(frobenius);
    let (mut monoid, mut end) = (Bits::ONE, rng.random_range(frobenius / 12..frobenius / 3));
    let chance = rng.random_range(0.03..0.5);
    loop {
        let later = (end..frobenius.div_ceil(2)).filter(|&it| !monoid.has(it) && fits(monoid, it));
        if monoid != Bits::ONE && later.count() <= open {
            let only = FrobeniusRange::new(frobenius, frobenius).unwrap();
            return Unit::from_prefix(monoid, end, only).unwrap();
        }
        if fits(monoid, end) && (monoid == Bits::ONE || rng.random_bool(chance)) {
            monoid = adjoin(monoid, end, frobenius);
        }
        end += 1;
    }
}

/// `halves-plain` makes each lower half, and shares no code with the factoring.
#[test]
fn factoring_agrees_with_the_halves_method_at_every_width() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..240 {
        let frobenius = rng.random_range(40..=MAX_FROBENIUS);
        let unit = lower_halves(&mut rng, frobenius, 18);
        let expected = Kernel::new(Algorithm::HalvesPlain).count(&unit, frobenius / 2 + 1).unwrap();
        for kernel in searches(Class::Irreducible) {
            assert_eq!(
                kernel.count(&unit, frobenius).unwrap(),
                expected,
                "{round}: {kernel}, {unit}"
            );
        }
    }
    // With a small multiplicity the open numbers are many, and span more than 128.
    for (multiplicity, frobenius) in [(7, 383), (9, 382), (10, 383), (12, 299), (13, 256)] {
        let only = FrobeniusRange::new(frobenius, frobenius).unwrap();
        let members = Bits::ONE | Bits::bit(multiplicity);
        let unit = Unit::from_prefix(members, multiplicity + 1, only).unwrap();
        let expected = Kernel::new(Algorithm::HalvesPlain).count(&unit, frobenius / 2 + 1).unwrap();
        for kernel in searches(Class::Irreducible) {
            assert_eq!(kernel.count(&unit, frobenius).unwrap(), expected, "{kernel}, {unit}");
        }
    }
}

/// A unit of one F that is small enough to list, on a random path through the class.
fn small_unit_of(class: Class, frobenius: u32, rng: &mut ChaCha8Rng) -> Option<Unit> {
    let multiplicity = rng.random_range(6..=frobenius - 8);
    let members = Bits::ONE | Bits::bit(multiplicity);
    let mut unit =
        Unit::from_prefix(members, multiplicity + 1, tree(frobenius, frobenius).range()).unwrap();
    let has_one = |unit: &Unit| semigroups_of(class, unit, frobenius).next().is_some();
    let chance = rng.random_range(0.1..0.9);
    while log_steps(class, &unit, frobenius)? > 4.0
        || Kernel::new(Algorithm::Halves)
            .only(Some(class))
            .count(&unit, frobenius)
            .is_ok_and(|it| total(&it) > 200)
    {
        let (gap, member) = unit.split_at_child()?;
        let halves = if rng.random_bool(chance) { [member, gap] } else { [gap, member] };
        unit = halves.into_iter().find(has_one)?;
    }
    Some(unit)
}

#[test]
fn counts_agree_with_lists_at_every_width() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for class in [Class::AlmostSymmetric, Class::Arf, Class::Saturated] {
        let mut found = 0;
        for frobenius in [63, 64, 127, 128, 129, 191, 192, 255, 256, 257, 382, 383] {
            let Some(unit) = small_unit_of(class, frobenius, &mut rng) else { continue };
            let listed = Vec::from_iter(semigroups_of(class, &unit, frobenius));
            assert!(listed.iter().all(|node| class.contains(node)), "{class} in {unit}");
            found += listed.len();
            let middle = listed.get(listed.len() / 2).map_or(0, Node::genus);
            for max_genus in [frobenius, middle] {
                let low = listed.iter().copied().filter(|node| node.genus() <= max_genus);
                let expected = counts_of(class, low);
                for kernel in searches(class) {
                    assert_eq!(
                        kernel.count(&unit, max_genus).unwrap(),
                        expected,
                        "{kernel}, {class} in {unit}"
                    );
                }
            }
        }
        assert!(found > 40, "only {found} are {class}");
    }
}

#[test]
fn a_search_that_is_stopped_in_the_middle_loses_nothing() {
    // Each of these has problems that poll many times.
    for (class, unit) in [
        (Class::Eliahou, tree(159, 160)),
        (Class::Irreducible, tree(180, 181)),
        (Class::AlmostSymmetric, tree(84, 85)),
        (Class::Arf, tree(150, 151)),
    ] {
        let expected = Kernel::new(Algorithm::Halves).only(Some(class)).count(&unit, 200).unwrap();
        assert!(total(&expected) > 0);
        for kernel in searches(class) {
            // Seeded afresh, so that the stops do not depend on which paths this CPU has.
            let mut rng = ChaCha8Rng::seed_from_u64(4);
            let (counts, runs) = count_in_pieces(kernel, &unit, 200, 0.2, &mut rng);
            assert_eq!(counts, expected, "{kernel}, {class}");
            assert!(runs > 100, "{kernel} took only {runs} runs for {class}");
        }
    }
}

/// Eliahou and Fromentin, arXiv:1710.03623, to genus 60. Bras-Amorós, "On the seeds and the
/// great-grandchildren of a numerical semigroup", for genus 66 and 67.
#[test]
fn the_published_eliahou_semigroups_are_found() {
    for kernel in searches(Class::Eliahou) {
        let counts = kernel.count(&tree(1, MAX_FROBENIUS), 67).unwrap();
        assert_eq!(counts.by_genus(67).unwrap()[66..], [0, 3]);
        let mut early =
            Vec::from_iter(counts.finds().filter(|node| node.genus() <= 60).map(|node| {
                let left = node.generators().filter(|&generator| generator < node.conductor());
                (node.conductor(), Vec::from_iter(left))
            }));
        early.sort();
        let published = [
            (56, [14, 22, 23]),
            (64, [16, 25, 26]),
            (68, [17, 26, 28]),
            (68, [17, 27, 28]),
            (72, [18, 28, 29]),
        ];
        assert_eq!(early, published.map(|(conductor, left)| (conductor, left.to_vec())));
    }
}

#[test]
fn guesses_rank_large_units_above_small_ones() {
    for &class in Class::ALL {
        let steps = |first, last| log_steps(class, &tree(first, last), MAX_FROBENIUS).unwrap();
        assert!(steps(101, 102) + 2.0 < steps(201, 202), "{class}");
        assert!(is_worth_splitting(class, &tree(201, 202), MAX_FROBENIUS), "{class}");
        assert!(!is_worth_splitting(class, &tree(9, 10), MAX_FROBENIUS), "{class}");
        assert_eq!(log_steps(class, &tree(201, 202), 100), None, "{class}");
    }
}
