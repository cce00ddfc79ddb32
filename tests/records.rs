//! The tables in `results/` satisfy the identities, and agree with each other and with what was
//! published. Nothing here uses the program's own checks.

use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

type Sequence = BTreeMap<i32, u128>;

/// By genus, Frobenius number and multiplicity.
static TABLE: LazyLock<BTreeMap<[i32; 3], u128>> = LazyLock::new(|| {
    let count = |field: &str| field.parse().unwrap();
    csv("results/table.csv", "genus,frobenius,multiplicity,count\n", count).into_iter().collect()
});

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Rows of `N` numbers, and one more field that `last` reads.
fn csv<const N: usize, T>(path: &str, header: &str, last: fn(&str) -> T) -> Vec<([i32; N], T)> {
    let text = read(path);
    let rows = text.strip_prefix(header).unwrap().lines();
    rows.map(|row| {
        let (numbers, field) = row.rsplit_once(',').unwrap();
        let numbers: Vec<i32> = numbers.split(',').map(|it| it.parse().unwrap()).collect();
        (numbers.try_into().unwrap(), last(field))
    })
    .collect()
}

fn b_file(path: &str) -> Sequence {
    let text = read(path);
    let terms =
        text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '));
    terms.map(|(index, count)| (index.parse().unwrap(), count.parse().unwrap())).collect()
}

fn totals<K: Ord>(key: impl Fn([i32; 3]) -> Option<K>) -> BTreeMap<K, u128> {
    let mut totals = BTreeMap::new();
    for (key, count) in TABLE.iter().filter_map(|(&cell, count)| Some((key(cell)?, count))) {
        *totals.entry(key).or_default() += count;
    }
    totals
}

fn max_genus() -> i32 {
    TABLE.last_key_value().unwrap().0[0]
}

#[test]
fn the_counts_by_genus_are_the_sums_of_the_table() {
    assert!(max_genus() >= 105);
    assert_eq!(b_file("results/genus.txt"), totals(|[genus, ..]| Some(genus)));
}

#[test]
fn the_digest_is_that_of_the_table() {
    let hashed = format!("genus=0..{}\n{}", max_genus(), read("results/table.csv"));
    let note = format!("# digest: sha256:{:x}\n", Sha256::digest(hashed));
    assert!(read("results/genus.txt").contains(&note));
}

#[test]
fn the_corner_to_genus_100_is_what_the_first_release_counted() {
    let mut hashed = String::from("genus=0..100\ngenus,frobenius,multiplicity,count\n");
    for ([genus, frobenius, multiplicity], count) in TABLE.range(..[101, 0, 0]) {
        hashed += &format!("{genus},{frobenius},{multiplicity},{count}\n");
    }
    let digest = "71b95a04cdea56be7e5bac73be875c915b3660e4232950886221b005272eb07d";
    assert_eq!(format!("{:x}", Sha256::digest(hashed)), digest);
}

#[test]
fn the_irreducible_semigroups_are_those_of_least_genus() {
    let least = totals(|[genus, frobenius, _]| (genus == frobenius / 2 + 1).then_some(frobenius));
    assert_eq!(least.len() as i32, 2 * max_genus() - 1);
    let mut counted = b_file("results/irreducible.txt");
    assert!(counted.keys().copied().eq(1..=counted.len() as i32));
    counted.split_off(&(2 * max_genus()));
    assert_eq!(counted, least);
}

#[test]
fn the_counts_by_frobenius_number_agree_with_the_table() {
    let counted = b_file("results/frobenius.txt");
    assert!(counted.keys().copied().eq(1..=counted.len() as i32) && counted.len() >= 160);
    let in_table = totals(|[_, frobenius, _]| Some(frobenius));
    for (frobenius, count) in counted {
        // The table lacks the semigroups past its genus, of which there are some from there on.
        let expected = if frobenius <= max_genus() { count..=count } else { 1..=count - 1 };
        assert!(expected.contains(&in_table[&frobenius]), "F = {frobenius}");
    }
}

#[test]
fn every_published_value_is_matched() {
    for name in ["genus", "frobenius", "irreducible"] {
        let ours = b_file(&format!("results/{name}.txt"));
        let published = b_file(&format!("verify/src/published/{name}.txt"));
        assert!(published.len() >= 44);
        for (index, count) in published {
            assert_eq!(ours[&index], count, "{name} {index}");
        }
    }
}

/// The repository oeis/oeisdata gives the SHA-256 of each b-file: here of `b007323_8.txt` at its
/// commit 1195dd16, and of `b124506.txt` at 9cee0006.
#[test]
fn the_published_terms_have_the_hashes_of_the_b_files_of_the_oeis() {
    let b_files = [
        ("genus", 80, "49648f0fdcd4f30380a377172b755b1265e0c99da5461b0e3a5bd5eee83487fe"),
        ("frobenius", 132, "f455619e6b62fbc9f841c9a122491bdd81910451dfa0d1128aacc7ab3c411c6e"),
    ];
    for (name, last, hash) in b_files {
        let terms = b_file(&format!("results/{name}.txt"));
        let lines = terms.range(..=last).map(|(index, count)| format!("{index} {count}\n"));
        assert_eq!(format!("{:x}", Sha256::digest(String::from_iter(lines))), hash, "{name}");
    }
}

#[test]
fn the_table_has_zhus_counts() {
    let stressed = |[genus, frobenius, m]: [i32; 3]| (frobenius == 3 * m - 1).then_some((genus, m));
    let by_genus = totals(|cell| Some(stressed(cell)?.0));
    let published = b_file("verify/src/published/stressed-by-genus.txt");
    assert_eq!(published.len(), 96);
    for (genus, count) in published {
        assert_eq!(by_genus.get(&genus).copied().unwrap_or(0), count, "g = {genus}");
    }
    // The genus of such a semigroup is at most 3m − 3.
    let by_multiplicity = totals(|cell| Some(stressed(cell)?.1));
    let published = b_file("verify/src/published/stressed-by-multiplicity.txt");
    for m in 2..=max_genus() / 3 + 1 {
        assert_eq!(by_multiplicity[&m], published[&m], "m = {m}");
    }
}

/// A semigroup with 2m < F < 3m is one with F = 3m − 1, its core, followed by k = 3m − 1 − F Kunz
/// coordinates that are each 1 or 2. So a core of genus h gives Fibonacci(g + 1 − h) of genus g.
#[test]
fn the_readme_has_the_shares_of_the_record_that_zhus_counts_confirm_and_do_not() {
    let fibonacci = |n: i32| (0..n).fold((0u128, 1), |(old, new), _| (new, old + new)).0;
    let record = max_genus();
    let extended = |(&genus, &cores): (&i32, &u128)| cores * fibonacci(record + 1 - genus);
    let zhu = b_file("verify/src/published/stressed-by-genus.txt");
    let ours = totals(|[genus, frobenius, m]| (frobenius == 3 * m - 1).then_some(genus));
    let confirmed: u128 = zhu.iter().map(extended).sum();
    let past_zhu: u128 = ours.range(zhu.len() as i32..=record).map(extended).sum();

    let by_depth =
        totals(|[genus, frobenius, m]| (genus == record).then(|| (frobenius / m).clamp(1, 3)));
    let [shallow, middle, deep] = [1, 2, 3].map(|depth| by_depth[&depth]);
    assert_eq!((shallow, middle), (fibonacci(record + 1), confirmed + past_zhu));
    let (readme, all) = (read("results/README.md"), b_file("results/genus.txt")[&record]);
    for part in [shallow, confirmed, past_zhu, deep] {
        let row = format!("| {part} | {:.3}% |", 100.0 * part as f64 / all as f64);
        assert!(readme.contains(&row), "no {row}");
    }
}

#[test]
fn the_counts_by_multiplicity_follow_kaplan_and_the_closed_forms() {
    let by_multiplicity = totals(|[genus, _, multiplicity]| Some((multiplicity, genus)));
    let n = |m, g| by_multiplicity.get(&(m, g)).copied().unwrap_or(0);
    for g in 2..=max_genus() {
        assert_eq!((n(2, g), n(3, g), n(g + 1, g)), (1, g as u128 / 3 + 1, 1), "g = {g}");
        for m in (3..=g + 1).filter(|m| 2 * g < 3 * m) {
            assert_eq!(n(m, g), n(m - 1, g - 1) + n(m - 1, g - 2), "m = {m}, g = {g}");
        }
    }
}

#[test]
fn the_table_follows_bras_amoros_and_torra() {
    let n = |f, m, g| TABLE.get(&[g, f, m]).copied().unwrap_or(0);
    for g in 2..=max_genus() {
        for f in g..2 * g {
            for m in (1..=f - 2).filter(|m| f + 2 <= 3 * m) {
                let sum = n(f - 2, m - 1, g - 1) + n(f - 2, m - 1, g - 2);
                assert_eq!(n(f, m, g), sum, "F = {f}, m = {m}, g = {g}");
            }
        }
    }
}

#[test]
fn each_count_is_at_least_the_sum_of_the_two_before_it() {
    let counts: Vec<u128> = b_file("results/genus.txt").into_values().collect();
    assert!(counts.windows(3).all(|n| n[2] >= n[1] + n[0]));
}

/// By genus and the invariant's value.
fn by_invariant(name: &str) -> BTreeMap<[i32; 2], u128> {
    let (path, header) = (format!("results/{name}.csv"), format!("genus,{name},count\n"));
    csv(&path, &header, |field| field.parse().unwrap()).into_iter().collect()
}

fn weighted(table: &BTreeMap<[i32; 2], u128>, weight: impl Fn(i32) -> u128) -> Sequence {
    let mut sums = Sequence::new();
    for (&[genus, value], count) in table {
        *sums.entry(genus).or_default() += weight(value) * count;
    }
    sums
}

#[test]
fn each_table_by_an_invariant_adds_up_to_the_counts_by_genus() {
    let by_genus = b_file("results/genus.txt");
    for (name, last) in [
        ("embedding_dimension", 66),
        ("even_gaps", 63),
        ("ordinarization", 63),
        ("right_generators", 50),
        ("type", 50),
    ] {
        assert!(weighted(&by_invariant(name), |_| 1).iter().eq(by_genus.range(..=last)), "{name}");
    }
    let children = weighted(&by_invariant("right_generators"), |children| children as u128);
    assert!(children.values().eq(by_genus.range(1..=51).map(|(_, count)| count)));
    let (symmetric, irreducible) =
        (weighted(&by_invariant("type"), |it| (it == 1).into()), b_file("results/irreducible.txt"));
    assert!((1..=50).all(|genus| symmetric[&genus] == irreducible[&(2 * genus - 1)]));
}

#[test]
fn the_counts_by_even_gaps_settle_at_the_published_values() {
    // OEIS A210581, by Bras-Amorós.
    let published = [
        1, 2, 7, 23, 68, 200, 615, 1764, 5060, 14626, 41785, 117573, 332475, 933891, 2609832,
        7278512,
    ];
    let table = by_invariant("even_gaps");
    assert!((0..=15).map(|n| table[&[3 * n, n]]).eq(published));
    for n in 0..=21 {
        assert!((3 * n..=63).all(|genus| table[&[genus, n]] == table[&[3 * n, n]]), "{n}");
    }
}

#[test]
fn the_counts_by_largest_generator_add_up_over_divisors_to_those_by_frobenius_number() {
    let ours = b_file("results/max_generator.txt");
    let over_divisors = |n: i32| (n, (1..=n).filter(|it| n % it == 0).map(|it| ours[&it]).sum());
    assert_eq!(Sequence::from_iter((1..=160).map(over_divisors)), b_file("results/frobenius.txt"));
    // OEIS A358392, by Alekseyev.
    assert_eq!(ours.range(..=45).map(|(_, count)| count).sum::<u128>(), 28_556_962);
}

#[test]
fn each_class_lies_within_the_next_larger_one() {
    for (smaller, larger) in [
        ("saturated", "arf"),
        ("arf", "frobenius"),
        ("irreducible", "almost_symmetric"),
        ("almost_symmetric", "frobenius"),
    ] {
        let [smaller, larger] = [smaller, larger].map(|it| b_file(&format!("results/{it}.txt")));
        assert!(smaller.len().min(larger.len()) >= 130);
        assert!(smaller.values().zip(larger.values()).all(|(fewer, more)| fewer <= more));
    }
}

/// The rows of `eliahou.csv`: conductor, genus, E and W, and the left generators.
static ELIAHOU: LazyLock<Vec<([i32; 4], Vec<usize>)>> = LazyLock::new(|| {
    let generators = |field: &str| field.split(' ').map(|it| it.parse().unwrap()).collect();
    csv("results/eliahou.csv", "conductor,genus,eliahou,wilf,left_generators\n", generators)
});

/// The genus, E and W of ⟨generators⟩_c, as Eliahou defines them.
fn invariants(conductor: usize, generators: &[usize]) -> [i32; 3] {
    let multiplicity = generators[0];
    let end = conductor + multiplicity;
    let (mut is_sum, mut sums) = (vec![false; end], vec![0]);
    for &generator in generators {
        assert!(generator < conductor && !is_sum[generator], "{generators:?} are not minimal");
        let mut next = 0;
        while let Some(sum) = sums.get(next).map(|member| member + generator) {
            if sum < end && !std::mem::replace(&mut is_sum[sum], true) {
                sums.push(sum);
            }
            next += 1;
        }
    }
    assert!(generators.is_sorted() && !is_sum[conductor - 1], "{generators:?} at {conductor}");
    let left = sums.iter().filter(|&&sum| sum < conductor).count();
    let (decomposable, depth) = (sums.len() - left, conductor.div_ceil(multiplicity));
    let [c, m, k, n, d, q] =
        [conductor, multiplicity, generators.len(), left, decomposable, depth].map(|it| it as i32);
    [c - n, k * n - q * d + (q * m - c), (k + m - d) * n - c]
}

#[test]
fn each_eliahou_semigroup_is_one_and_satisfies_wilfs_inequality() {
    let mut seen = HashSet::new();
    for ([conductor, genus, eliahou, wilf], generators) in ELIAHOU.iter() {
        assert_eq!(invariants(*conductor as usize, generators), [*genus, *eliahou, *wilf]);
        assert!(*eliahou < 0 && *wilf >= 35, "{generators:?} at {conductor}");
        assert!(seen.insert((conductor, generators)), "{generators:?} at {conductor} twice");
    }
}

/// Eliahou and Fromentin's list, Bras-Amorós's counts and Bacher's total.
#[test]
fn the_eliahou_semigroups_are_the_published_ones() {
    let of_genus = |genera: RangeInclusive<i32>| {
        let rows = ELIAHOU.iter().filter(|([_, genus, ..], _)| genera.contains(genus));
        Vec::from_iter(rows.map(|([conductor, ..], generators)| (&generators[..], *conductor)))
    };
    let listed: [(&[usize], i32); 5] = [
        (&[14, 22, 23], 56),
        (&[16, 25, 26], 64),
        (&[17, 26, 28], 68),
        (&[17, 27, 28], 68),
        (&[18, 28, 29], 72),
    ];
    assert_eq!(of_genus(0..=60), listed);
    assert_eq!([of_genus(66..=66).len(), of_genus(67..=67).len()], [0, 3]);
    assert_eq!(ELIAHOU.iter().filter(|([conductor, ..], _)| *conductor <= 320).count(), 17_064);
}

#[test]
fn the_readme_has_the_number_of_eliahou_semigroups() {
    let (thousands, rest) = (ELIAHOU.len() / 1000, ELIAHOU.len() % 1000);
    assert!(read("results/README.md").contains(&format!("There are {thousands},{rest:03} of")));
}
