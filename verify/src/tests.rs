use super::recompute::Sample;
use super::*;
use seedcount_common::wide::{
    Algorithm, Bits, Cell, Counts, FrobeniusRange, Job, Node, Unit, Word,
};
use seedcount_kernels::wide::{Kernel, VectorPath};
use std::time::Duration;

fn job(root: Option<Node>, max_genus: u32, range: Option<(u32, u32)>) -> Job {
    let range = range.map(|(first, last)| FrobeniusRange::new(first, last).unwrap());
    Job::new(root, max_genus, range).unwrap()
}

fn ordinary(multiplicity: u32) -> Option<Node> {
    Node::from_gap_string(Bits::below(multiplicity - 1)).ok()
}

fn table_by(kernel: Kernel, job: &Job) -> Counts {
    let mut counts = job.counts_apart();
    counts.merge(&kernel.count(&job.enclosing_unit().unwrap(), job.max_genus()).unwrap()).unwrap();
    counts
}

fn table(job: &Job) -> Counts {
    table_by(Kernel::new(Algorithm::Halves), job)
}

fn with_one_more(mut counts: Counts, [genus, frobenius, multiplicity]: [u32; 3]) -> Counts {
    counts.add(Cell { genus, frobenius, multiplicity }, 1).unwrap();
    counts
}

#[track_caller]
fn assert_check(check: &Check, verdict: Verdict, text: &str) {
    assert_eq!(check.verdict, verdict, "{check}");
    assert!(check.to_string().contains(text), "no {text:?} in: {check}");
}

#[test]
fn every_kernel_agrees_with_the_four_published_tables() {
    for &algorithm in Algorithm::ALL {
        let max_genus = match algorithm {
            Algorithm::Halves | Algorithm::HalvesPlain => 44,
            Algorithm::Seeds => 31,
            _ => 22,
        };
        let job = job(None, max_genus, None);
        let has_paths = matches!(algorithm, Algorithm::Halves | Algorithm::Seeds);
        for path in VectorPath::available().take(if has_paths { usize::MAX } else { 1 }) {
            let counts = table_by(Kernel::with_path(algorithm, path).unwrap(), &job);
            let coverage = format!(
                "{} values of A007323 (by genus); {max_genus} values of A124506 (by Frobenius \
                 number); {} values of A158206 (irreducible); 78 values of A199711",
                max_genus + 1,
                60.min(2 * max_genus - 1),
            );
            assert_check(&published::check(&job, &counts), Verdict::Passed, &coverage);
        }
    }
}

#[test]
fn true_tables_of_every_kind_of_job_fail_no_cheap_check() {
    let other_root = Node::from_gap_string(Bits::new(0b110_1111)).ok();
    for root in [None, ordinary(2), ordinary(3), ordinary(7), other_root] {
        for range in [None, Some((1, 19)), Some((9, 40)), Some((14, 14))] {
            for max_genus in [8, 13, 20] {
                let job = job(root, max_genus, range);
                let (unit, mut audit) = (job.enclosing_unit().unwrap(), Audit::new(job));
                audit.add(
                    &[unit],
                    &Kernel::new(Algorithm::SeedsDfs).count(&unit, max_genus).unwrap(),
                );
                audit.check(Algorithm::Halves, &table(&job)).unwrap();
            }
        }
    }
}

#[test]
fn each_identity_catches_a_wrong_cell() {
    let job = job(None, 30, None);
    let faults = [
        ([30, 50, 21], "g = 30, m = 21: the table has"),
        ([30, 50, 18], "by Bras-Amorós and Torra"),
        ([30, 59, 2], "g = 30, m = 2: the table has 2, by the formula it is 1"),
        ([30, 50, 3], "g = 30, m = 3: the table has 12, by the formula it is 11"),
        ([30, 30, 31], "g = 30, m = 31: the table has 2, by the formula it is 1"),
        ([14, 25, 6], "seeds-recursive counts"),
        ([30, 50, 10], "no such semigroup"),
        ([31, 50, 11], "no such semigroup"),
    ];
    for (cell, text) in faults {
        let check = identities::check(&job, Algorithm::Halves, &with_one_more(table(&job), cell));
        assert_check(&check, Verdict::Failed, text);
    }
}

#[test]
fn what_binomials_satisfy_by_construction_is_no_check_on_halves() {
    // Every semigroup here has 2m > F.
    let job = job(ordinary(20), 30, Some((34, 39)));
    let check = |algorithm| identities::check(&job, algorithm, &table(&job));
    assert!(!check(Algorithm::Halves).coverage.contains("recurrence"));
    assert_check(&check(Algorithm::Seeds), Verdict::Passed, "recurrence of Bras-Amorós and Torra");
}

#[test]
fn values_are_compared_only_where_both_sides_are_complete() {
    let check = |text: &str, job: Job| {
        Values::parse("file", text.as_bytes(), None).unwrap().check(&job, &table(&job))
    };
    let up_to_nine = job(None, 9, Some((1, 9)));
    assert_check(&check("# A007323\n5 12\n6 23", up_to_nine), Verdict::Passed, "1 of 2 values");
    assert_check(&check("6 23", up_to_nine), Verdict::Failed, "names no job");
    let restricted = "# job: genus=0..9 frobenius=1..9\n6 14";
    assert_check(&check(restricted, job(None, 7, None)), Verdict::Passed, "1 of 1 value");
    assert_check(&check("F,count\n8,10", job(None, 7, None)), Verdict::Failed, "nothing in common");
    assert_check(
        &check("# A007323\n5 12", job(ordinary(3), 7, None)),
        Verdict::Failed,
        "nothing in common",
    );
}

#[test]
fn a_count_cut_to_fifteen_digits_is_called_rounded() {
    let counts = |count| {
        let mut counts = Counts::new();
        counts.add(Cell { genus: 70, frobenius: 100, multiplicity: 51 }, count).unwrap();
        counts
    };
    let values = Values::parse("file", b"70 1607394814170150", None).unwrap();
    let check = |count| values.check(&job(None, 70, None), &counts(count));
    assert_check(&check(1607394814170158), Verdict::Failed, "rounded it to 15 digits");
    assert!(!check(1607394814170258).to_string().contains("rounded"));
}

/// Recomputes one report of a genus 128 job that took a year.
fn recompute(region: Vec<Unit>, counts: Counts, time: Duration) -> Check {
    let effort = Effort { time, threads: 1, seed: 1 };
    let mut sample = Sample::new(effort);
    let cpu_time = Duration::from_secs(365 * 24 * 3600);
    sample.offer(Report { region, counts, path: "portable".into(), cpu_time, ..Report::default() });
    sample.check(128, effort)
}

#[test]
fn a_huge_report_keeps_to_the_time_and_only_what_was_finished_counts() {
    let slice = |multiplicity| {
        Unit::new(ordinary(multiplicity).unwrap(), 1, FrobeniusRange::new(201, 201).unwrap())
    };
    let (huge, small) = (slice(40), slice(4));
    let counts = Kernel::new(Algorithm::HalvesPlain).count(&small, 128).unwrap();

    let check = recompute(vec![huge], Counts::new(), Duration::from_millis(300));
    assert_check(&check, Verdict::Skipped, "0 of 1 report in full");
    // The huge slice may use half of this, so the small one has seconds to spare.
    let time = Duration::from_secs(3);
    let check = recompute(vec![huge, small], counts.clone(), time);
    assert_check(&check, Verdict::Passed, "in full, 0.00% of the counting time; only 1 slice");
    let check = recompute(vec![huge, small], with_one_more(counts, [120, 201, 4]), time);
    assert_check(&check, Verdict::Failed, "g = 120, F = 201, m = 4");
}
