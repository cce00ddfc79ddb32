//! The checks that need nothing but the run.

use crate::forge::{forge, miscount, narrow_job};
use crate::support::{command, run_in};
use crate::{AMPLE, assert_caught, counted};
use seedcount_common::model::{Cell, Job};
use seedcount_run::store::Run;
use seedcount_verify::{Check, Effort, Verdict, verify};
use std::fs;
use std::process::Stdio;
use std::time::Duration;

#[test]
fn a_sound_run_passes_every_check_and_says_what_each_covered() {
    let dir = counted("9");
    let report = run_in(&dir, &format!("verify run {AMPLE}")).success();
    for check in ["tiling", "identities", "published", "recompute", "walk", "plain"] {
        assert!(report.contains(&format!("passed  {check}")), "{report}");
    }
    for text in ["seed: 1\n", "10 values of A007323", "100.00% of the counting time", "6 passed"] {
        assert!(report.contains(text), "no {text:?} in:\n{report}");
    }
    let hurried = run_in(&dir, "verify run --time 0").success();
    assert!(hurried.contains("skipped recompute") && hurried.contains("3 passed, 3 skipped"));
    run_in(&dir, "verify run --time -1").failure(2, "such as 90s");
    run_in(&dir, "verify elsewhere").failure(2, "not a run directory");
}

#[test]
fn a_wrong_count_that_a_cheap_check_sees_is_never_printed() {
    let cell = Cell { genus: 20, frobenius: 38, multiplicity: 3 };
    let dir = forge(Job::new(None, 20, None).unwrap(), usize::MAX, miscount(|it| it == cell));
    assert_caught(&run_in(&dir, "verify run --time 0"), "published", "g = 20: the table has");
    for arguments in ["results run", "results run --partial", "count --dir run"] {
        run_in(&dir, arguments).failure(1, "it is not a result");
    }
}

#[test]
fn a_wrong_count_in_one_report_is_found_by_computing_it_again() {
    let cell = Cell { genus: 105, frobenius: 209, multiplicity: 3 };
    let dir = forge(narrow_job(), usize::MAX, miscount(|it| it == cell));
    let output = run_in(&dir, &format!("verify run {AMPLE}"));
    assert_caught(
        &output,
        "recompute",
        "\"forger\" on halves/portable: g = 105, F = 209, m = 3: it has 2",
    );
}

#[test]
fn a_chosen_report_is_counted_again_in_full_and_no_other() {
    let cell = Cell { genus: 105, frobenius: 209, multiplicity: 3 };
    let dir = forge(narrow_job(), usize::MAX, miscount(|it| it == cell));
    let run = Run::read(&dir.path().join("run")).unwrap();
    let reports = Vec::from_iter(run.reports().map(Result::unwrap));
    let list = run_in(&dir, "verify run --list-reports").success();
    let ids = list.lines().skip(1).map(|row| row.split(',').next().unwrap());
    assert!(ids.eq(reports.iter().map(|report| report.id.as_str())), "{list}");

    let filled = reports.iter().filter(|report| !report.counts.is_empty());
    let (wrong, right): (Vec<_>, Vec<_>) =
        filled.partition(|report| report.counts.iter().any(|(key, _)| key.cell() == cell));
    let again = |id: &str| run_in(&dir, &format!("verify run --time 0 --report {id}"));
    let printed = again(&right[0].id.to_uppercase()).stdout;
    let passed = printed.lines().find(|line| line.contains("recompute")).unwrap();
    let coverage = format!("1 of {} reports in full", reports.len());
    assert!(passed.contains(&coverage) && !passed.contains("FAILED"), "{printed}");
    again("0123456789abcdef").failure(2, "no report \"0123456789abcdef\"");
    assert_caught(&again(&wrong[0].id), "recompute", "g = 105, F = 209, m = 3: it has 2");
}

#[test]
fn a_run_by_a_kernel_that_is_wrong_only_above_128_fails() {
    let dir = forge(narrow_job(), usize::MAX, miscount(|cell| cell.frobenius > 128));
    assert_caught(&run_in(&dir, &format!("verify run {AMPLE}")), "recompute", "it has 2");
}

/// The tiling check of a sound run whose reports were edited after the table was made.
fn tiling_after(edit: impl FnOnce(&mut Vec<seedcount_verify::Report>)) -> Check {
    let dir = forge(Job::new(None, 12, None).unwrap(), usize::MAX, |_| ());
    let run = Run::read(&dir.path().join("run")).unwrap();
    let mut reports = run.reports().collect::<Result<Vec<_>, _>>().unwrap();
    edit(&mut reports);
    let (effort, mut checks) = (Effort::new(Duration::ZERO, 1, 1), Vec::new());
    verify(&run.results(), reports.into_iter().map(Ok::<_, String>), effort, |it| checks.push(it));
    checks.remove(0)
}

#[test]
fn a_report_that_is_dropped_doubled_or_changed_breaks_the_tiling() {
    assert_eq!(tiling_after(|_| ()).verdict, Verdict::Passed);
    let faults = [
        (tiling_after(|reports| drop(reports.remove(1))), "is not covered"),
        (tiling_after(|reports| reports.push(reports[1].clone())), "is covered twice"),
        (
            tiling_after(|reports| miscount(|_| true)(&mut reports[1].counts)),
            "the reports add up to",
        ),
    ];
    for (check, text) in faults {
        assert_eq!(check.verdict, Verdict::Failed);
        assert!(check.to_string().contains(text), "{check}");
    }
}

#[test]
fn a_log_with_a_frame_cut_out_or_repeated_fails() {
    let dir = forge(Job::new(None, 12, None).unwrap(), usize::MAX, |_| ());
    let log = dir.path().join("run/log-00000001");
    let bytes = fs::read(&log).unwrap();
    let starts: Vec<usize> =
        (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"\xffSC\xfe")).collect();
    let longest = starts.windows(2).max_by_key(|frame| frame[1] - frame[0]).unwrap();
    for (kept, resumed) in [(longest[0], longest[1]), (longest[1], longest[0])] {
        fs::write(&log, [&bytes[..kept], &bytes[resumed..]].concat()).unwrap();
        assert_eq!(run_in(&dir, "verify run --time 0").code, 1);
        run_in(&dir, "results run").failure(1, "run");
    }
}

#[test]
fn an_unfinished_run_gives_only_partial_sums_and_only_on_request() {
    let dir = forge(Job::new(None, 12, None).unwrap(), 1, |_| ());
    run_in(&dir, "results run").failure(1, "not finished");
    run_in(&dir, "verify run").failure(1, "not finished");
    run_in(&dir, "count 12 --dir other").success();
    run_in(&dir, "verify other --against run").failure(1, "not finished");
    let marks = [
        ("table", "PARTIAL"),
        ("bfile", "# PARTIAL"),
        ("csv", "genus,partial_count"),
        ("json", "{\n  \"partial\": true"),
    ];
    for (format, mark) in marks {
        let text = run_in(&dir, &format!("results run --partial --format {format}")).success();
        assert!(
            text.starts_with(mark) && !text.contains("sha256") && !text.contains("n_g"),
            "{text}"
        );
        fs::write(dir.path().join("saved"), text).unwrap();
        run_in(&dir, "verify other --against saved").failure(2, "partial sums");
    }
}

#[test]
fn a_closed_pipe_is_quiet_but_hides_no_failure() {
    let dir = counted("5");
    fs::write(dir.path().join("wrong"), "5 13").unwrap();
    for (arguments, code) in
        [("results run", 0), ("verify run --time 0", 0), ("verify run --time 0 --against wrong", 1)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(&format!("{arguments} --quiet"));
        let output =
            command.current_dir(&dir).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.is_empty()), (Some(code), code == 0));
    }
}

#[test]
fn a_job_that_rightly_holds_nothing_is_verified() {
    let dir = counted("1 --frobenius 6");
    let text = run_in(&dir, "verify run --time 0").success();
    assert!(text.contains("passed  tiling      0 units") && text.contains("1 passed"), "{text}");
}

#[test]
fn the_log_says_how_many_published_values_were_compared() {
    // The job completes only n_0.
    let dir = counted("0");
    let output = run_in(&dir, "results run");
    assert!(output.stderr.contains("published (1 value)"), "{output:?}");
}
