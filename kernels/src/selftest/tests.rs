use super::*;
use crate::VectorPath;
use seedcount_common::wide::{Algorithm, Cell};

/// Counts from the definition: each number past the prefix is a gap or a member, in turn.
struct Definition {
    frobenius: u32,
    multiplicity: u32,
    max_genus: u32,
    counts: Counts,
}

impl Definition {
    /// `members` is closed under addition, and the numbers below `next` hold `gaps` gaps.
    fn choose(&mut self, members: Bits, next: u32, gaps: u32) {
        let Self { frobenius, multiplicity, .. } = *self;
        // F − x is a gap for each member x, so that many gaps are still to come.
        let to_come = (members & Bits::below(frobenius + 1 - next)).size();
        if members.has(frobenius) || gaps + to_come > self.max_genus {
            return;
        }
        if next == frobenius {
            return self.counts.add(Cell { genus: gaps + 1, frobenius, multiplicity }, 1).unwrap();
        }
        if members.has(next) {
            return self.choose(members, next + 1, gaps);
        }
        self.choose(members, next + 1, gaps + 1);
        self.choose(with_generator(members, next), next + 1, gaps);
    }
}

fn with_generator(members: Bits, generator: u32) -> Bits {
    (0..Bits::WIDTH)
        .step_by(generator as usize)
        .fold(members, |sums, shift| sums | members << shift)
}

fn by_definition(case: &Case) -> Counts {
    let members = case.generators.iter().copied().fold(Bits::ONE, with_generator);
    let gaps = (!members & Bits::below(case.end)).size();
    let mut counts = Counts::new();
    for frobenius in case.frobenius.clone() {
        let (multiplicity, max_genus) = (case.generators[0], case.max_genus);
        let mut definition = Definition { frobenius, multiplicity, max_genus, counts };
        definition.choose(members, case.end, gaps);
        counts = definition.counts;
    }
    counts
}

#[test]
fn the_known_answers_follow_from_the_definition() {
    for case in SMALL.iter().chain(LARGE) {
        let counts = by_definition(case);
        assert!(counts.iter().map(|(_, count)| count).sum::<u128>() >= 500, "{}", case.unit());
        assert_eq!(fingerprint(&counts), case.fingerprint, "{}", case.unit());
    }
}

#[test]
fn every_kernel_passes() {
    for path in VectorPath::available() {
        for &algorithm in Algorithm::ALL {
            let passed = self_test(Kernel::with_path(algorithm, path).unwrap()).unwrap();
            assert!(passed > SMALL.len());
        }
    }
}

#[test]
fn a_kernel_that_is_wrong_at_one_edge_of_a_word_fails() {
    for algorithm in [Algorithm::Halves, Algorithm::SeedsRecursive] {
        for frobenius in [20, 63, 64, 65, 127, 128, 129, 191, 192, 193, 255] {
            let faulty = |unit: &Unit, max_genus| {
                let mut counts = Kernel::new(algorithm).count(unit, max_genus)?;
                let cell = counts.iter().map(|(cell, _)| cell).find(|c| c.frobenius == frobenius);
                cell.map_or(Ok(()), |cell| counts.add(cell, 1)).map(|()| counts)
            };
            assert!(run(&faulty, algorithm.walks_the_tree()).is_err(), "{algorithm}, {frobenius}");
        }
    }
}

#[test]
fn a_kernel_that_keeps_only_64_bits_fails() {
    let faulty = |unit: &Unit, max_genus| {
        let mut cut = Counts::new();
        for (cell, count) in Kernel::new(Algorithm::Halves).count(unit, max_genus)?.iter() {
            cut.add(cell, (count as u64).into())?;
        }
        Ok(cut)
    };
    assert!(run(&faulty, false).unwrap_err().contains("2^126"));
}
