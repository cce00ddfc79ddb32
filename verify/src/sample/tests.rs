use super::*;
use crate::Verdict;
use seedcount_common::wide::{Bits, FrobeniusRange, Node};
use std::time::Duration;

/// Judges a fixed number of draws, so that the outcome does not depend on the machine's load.
fn judge(job: &Job, reference: Reference, draws: usize, run: impl Run) -> Findings {
    let effort = Effort { time: Duration::from_secs(3600), threads: 1, seed: 1 };
    let sampler = Sampler::new(job, reference, run);
    for sample in 0..draws {
        let _ = sampler.compare_one(&mut effort.rng(sample), Instant::now() + effort.time);
    }
    sampler.found.into_inner().unwrap()
}

/// A kernel that counts one too many on the units that `is_affected` picks.
fn faulty(is_affected: impl Fn(&Branch) -> bool + Sync) -> impl Run {
    move |kernel: &Kernel, unit: &Unit, max_genus: u32, stop: Stop| {
        let mut outcome = kernel.run(unit, max_genus, stop)?;
        if is_affected(&Branch::new(*unit, max_genus).unwrap()) {
            let (cell, _) = outcome.counts.iter().last().unwrap();
            outcome.counts.add(cell, 1)?;
        }
        Ok(outcome)
    }
}

fn whole_tree(max_genus: u32) -> Job {
    Job::new(None, max_genus, None).unwrap()
}

#[test]
fn the_pruned_walk_misses_nothing() {
    let root = Node::from_gap_string(Bits::new(0b110_1111)).unwrap();
    for (node, skip) in [(Node::FIRST, 0), (root, 0), (root, 2)] {
        for frobenius in node.frobenius()..30 {
            let unit = Unit::new(node, skip, FrobeniusRange::new(frobenius, frobenius).unwrap());
            let walked = Branch::new(unit, 14).map(|branch| branch.walk(&mut || false).unwrap());
            let expected = Kernel::new(Algorithm::SeedsRecursive).count(&unit, 14).unwrap();
            assert_eq!(walked, Some(expected).filter(|counts| !counts.is_empty()), "{unit}");
        }
    }
}

#[test]
fn the_walk_reaches_the_real_work_of_a_record_job() {
    let found = judge(&whole_tree(128), Reference::Walk, 40, Kernel::run);
    assert!(*found.frobenius_numbers.last().unwrap() > 240);
    assert!(
        *found.multiplicities.first().unwrap() < 16 && *found.multiplicities.last().unwrap() > 64
    );
    assert!(found.open_lower_halves >= 5 && found.related >= 10 && found.most_relations >= 50);
    assert_eq!(found.tally.finish("walk", String::new()).verdict, Verdict::Passed);
}

#[test]
fn a_kernel_that_is_wrong_only_above_128_is_caught() {
    for reference in [Reference::Walk, Reference::Plain] {
        let found = judge(&whole_tree(90), reference, 4, faulty(|branch| branch.frobenius() > 128));
        let check = found.tally.finish("walk", String::new());
        assert_eq!(check.verdict, Verdict::Failed);
        assert!(check.mismatches[0].starts_with("unit G="), "{check}");
    }
}

#[test]
fn a_kernel_that_is_wrong_only_on_deep_units_with_many_relations_is_caught() {
    let is_deep = |branch: &Branch| {
        branch.frobenius() > 128.max(4 * branch.unit.node().multiplicity())
            && branch.relations() >= 20
    };
    let found = judge(&whole_tree(100), Reference::Walk, 15, faulty(is_deep));
    assert_eq!(found.tally.finish("walk", String::new()).verdict, Verdict::Failed);
}

#[test]
fn a_small_job_is_sampled_whole_and_then_the_check_ends() {
    let effort = Effort { time: Duration::from_secs(3600), threads: 2, seed: 1 };
    let check = check(&whole_tree(4), Reference::Walk, effort);
    assert_eq!(check.verdict, Verdict::Passed);
    assert!(check.coverage.contains(": 14 semigroups, F in 1..7, m in 2..5"), "{check}");
}

#[test]
fn no_time_or_no_units_is_not_a_pass() {
    let effort = |seconds| Effort { time: Duration::from_secs(seconds), threads: 1, seed: 1 };
    assert_eq!(check(&whole_tree(20), Reference::Walk, effort(0)).verdict, Verdict::Skipped);
    assert_eq!(check(&whole_tree(0), Reference::Walk, effort(3600)).verdict, Verdict::Skipped);
}
