//! Every kernel against counts that other programs made.

mod support;

use seedcount_common::wide::{Algorithm, Bits, FrobeniusRange, Job, Node, Unit};
use seedcount_kernels::wide::Kernel;
use std::collections::BTreeMap;
use support::on_every_path;

/// OEIS A007323, as computed by Bras-Amorós and by Fromentin and Hivert.
const PUBLISHED: [u128; 43] = [
    1, 1, 2, 4, 7, 12, 23, 39, 67, 118, 204, 343, 592, 1001, 1693, 2857, 4806, 8045, 13467, 22464,
    37396, 62194, 103246, 170963, 282828, 467224, 770832, 1270267, 2091030, 3437839, 5646773,
    9266788, 15195070, 24896206, 40761087, 66687201, 109032500, 178158289, 290939807, 474851445,
    774614284, 1262992840, 2058356522,
];

/// A row of `data/units.tsv`.
struct Row {
    unit: Unit,
    max_genus: u32,
    counts: BTreeMap<u32, u128>,
}

impl Row {
    fn parse(line: &str) -> Self {
        let fields: Vec<&str> = line.split('\t').collect();
        let string = |i: usize| Bits::from_hex(fields[i]).unwrap();
        let number = |i: usize| fields[i].parse().unwrap();
        let node = Node::from_parts(string(1), string(2), number(3), number(4), number(5)).unwrap();
        let range = FrobeniusRange::new(number(7), number(8)).unwrap();
        let pairs = fields[9].split_terminator(',').map(|pair| pair.split_once(':').unwrap());
        let counts = pairs.map(|(g, count)| (g.parse().unwrap(), count.parse().unwrap())).collect();
        Self { unit: Unit::new(node, number(6), range), max_genus: number(0), counts }
    }

    /// Checks the kernel if it is done within `polls`, a limit that does not depend on the machine.
    fn finished_by(&self, kernel: Kernel, polls: u64) -> bool {
        let mut asked = 0..polls;
        let outcome =
            kernel.run(&self.unit, self.max_genus, &mut || asked.next().is_none()).unwrap();
        if outcome.remaining.is_empty() {
            let counted = outcome.counts.sum_by(|cell| cell.genus).unwrap();
            assert_eq!(counted, self.counts, "{kernel} on {} to {}", self.unit, self.max_genus);
        }
        outcome.remaining.is_empty()
    }
}

fn rows() -> impl Iterator<Item = Row> {
    let lines = include_str!("data/units.tsv").lines();
    lines.filter(|line| !line.starts_with('#')).skip(1).map(Row::parse)
}

fn is_in_the_paper(algorithm: Algorithm) -> bool {
    algorithm.walks_the_tree() && algorithm != Algorithm::Seeds
}

#[test]
fn every_algorithm_gives_the_published_counts() {
    for &algorithm in Algorithm::ALL {
        let (genus, paths) = if is_in_the_paper(algorithm) { (25, 1) } else { (42, usize::MAX) };
        let job = Job::new(None, genus, None).unwrap();
        for kernel in on_every_path(algorithm).take(paths) {
            let mut counts = kernel.count(&job.enclosing_unit().unwrap(), genus).unwrap();
            counts.merge(&job.counts_apart()).unwrap();
            assert_eq!(counts.by_genus(genus).unwrap(), PUBLISHED[..=genus as usize], "{kernel}");
        }
    }
}

#[test]
fn the_halves_kernels_give_every_row_on_every_path() {
    for kernel in on_every_path(Algorithm::Halves).chain(on_every_path(Algorithm::HalvesPlain)) {
        assert_eq!(rows().filter(|row| row.finished_by(kernel, u64::MAX)).count(), 150, "{kernel}");
    }
}

#[test]
fn seeds_gives_the_rows_in_its_reach_on_every_path() {
    for kernel in on_every_path(Algorithm::Seeds) {
        let finished = rows().filter(|row| row.finished_by(kernel, 1000)).count();
        assert!(finished >= 140, "{kernel} finished {finished} rows");
    }
}

#[test]
fn the_papers_algorithms_give_the_rows_in_their_reach() {
    for &algorithm in Algorithm::ALL.iter().filter(|&&algorithm| is_in_the_paper(algorithm)) {
        let small = rows().filter(|row| row.counts.values().sum::<u128>() < 1_000_000);
        let finished = small.filter(|row| row.finished_by(Kernel::new(algorithm), 4000)).count();
        assert!(finished >= 95, "{algorithm} finished {finished} rows");
    }
}
