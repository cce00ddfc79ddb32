//! `verify` and `results` on real run directories, sound and with planted faults.

mod support;

use seedcount_common::wide::{Algorithm, Bits, Cell, Counts, Job, Node, Unit};
use seedcount_coordinator::engine::{Engine, Options};
use seedcount_coordinator::store::Run;
use seedcount_coordinator::verify::{Check, Effort, Verdict, verify};
use seedcount_kernels::wide::Kernel;
use seedcount_proto::{Code, Hello, Lease, Report, ToCoordinator, ToWorker, VERSION, WorkerId};
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};
use support::{Output, command, run_in};
use tempfile::{TempDir, tempdir};

const WORKER: WorkerId = WorkerId(1);
/// Small jobs run out of units long before this, so no check is cut short on a loaded machine.
const AMPLE: &str = "--time 1h --seed 1";

/// Multiplicity 3 up to F = 209, which no published value and no identity reaches.
fn narrow_job() -> Job {
    Job::new(Node::from_gap_string(Bits::new(0b1011)).ok(), 105, None).unwrap()
}

/// Makes the directory `run` with one worker that is never double-checked, and whose counts go
/// through `tamper`. The worker stops after `reports` reports.
fn forge(job: Job, reports: usize, mut tamper: impl FnMut(&mut Counts)) -> TempDir {
    let dir = tempdir().unwrap();
    let options =
        Options { job: Some(job), double_check: Some(0.0), alone: true, ..Options::default() };
    let mut engine = Engine::open(Some(&dir.path().join("run")), options).unwrap();
    let now = Instant::now();
    let (name, version, path) = ("forger".into(), VERSION.into(), "portable".into());
    let hello = Hello {
        worker: WORKER,
        name,
        version,
        threads: 1,
        path,
        run: None,
        leases: vec![],
        machine: None,
        abilities: seedcount_proto::Abilities::current(),
    };
    engine.handle(now, WORKER, ToCoordinator::Hello(hello));
    let mut reports_left = reports;
    while !engine.is_finished() && reports_left > 0 {
        engine.tick(now);
        for (_, message) in engine.take_outgoing() {
            if let (ToWorker::Lease(lease), 1..) = (message, reports_left) {
                let mut report = honest_report(lease);
                tamper(&mut report.counts);
                engine.handle(now, WORKER, ToCoordinator::Report(report));
                reports_left -= 1;
            }
        }
        engine.commit().unwrap();
    }
    engine.close().unwrap();
    dir
}

fn honest_report(lease: Lease) -> Report {
    let mut counts = Counts::new();
    let count = |unit: &Unit| Kernel::new(Algorithm::HalvesPlain).count(unit, lease.max_genus);
    lease.units.iter().for_each(|unit| counts.merge(&count(unit).unwrap()).unwrap());
    Report {
        lease: lease.id,
        units: lease.units,
        leftover: Vec::new(),
        counts,
        cpu_time: Duration::from_millis(1),
        version: VERSION.into(),
        code: Code { algorithm: lease.algorithm, path: "portable".into() },
    }
}

/// Counts one too many in each cell that `is_wrong` picks.
fn miscount(is_wrong: impl Fn(Cell) -> bool) -> impl FnMut(&mut Counts) {
    move |counts| {
        let cells: Vec<Cell> =
            counts.iter().map(|(cell, _)| cell).filter(|&it| is_wrong(it)).collect();
        cells.into_iter().for_each(|cell| counts.add(cell, 1).unwrap());
    }
}

fn counted(job: &str) -> TempDir {
    let dir = tempdir().unwrap();
    run_in(&dir, &format!("count {job} --dir run")).success();
    dir
}

#[track_caller]
fn assert_caught(output: &Output, check: &str, text: &str) {
    assert_eq!(output.code, 1, "{output:?}");
    assert!(output.stdout.contains(&format!("FAILED  {check}")), "{}", output.stdout);
    assert!(output.stdout.contains(text), "no {text:?} in:\n{}", output.stdout);
    assert!(!output.stdout.contains("verified"));
}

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
    let (effort, mut checks) = (Effort { time: Duration::ZERO, threads: 1, seed: 1 }, Vec::new());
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

fn against(dir: impl AsRef<Path>, text: &str) -> Output {
    fs::write(dir.as_ref().join("saved"), text).unwrap();
    run_in(dir, "verify run --time 0 --against saved")
}

#[test]
fn everything_that_results_prints_is_read_back_and_one_wrong_digit_is_caught() {
    let outputs = ["table", "bfile", "csv", "json"]
        .into_iter()
        .flat_map(|format| {
            ["genus", "frobenius", "irreducible"].map(|it| format!("{format} --sequence {it}"))
        })
        .chain(
            ["table --by frobenius", "csv --by frobenius,multiplicity", "json --by multiplicity"]
                .map(String::from),
        );
    let dirs = [counted("12"), counted("12 --generators 4,6,7,9 --frobenius 7..20")];
    for output in outputs {
        for dir in &dirs {
            let text = run_in(dir, &format!("results run --format {output}")).success();
            assert!(against(dir, &text).success().contains("passed  against"), "{output}");
        }
    }
    for format in ["table", "bfile", "csv", "json"] {
        let text = run_in(&dirs[0], &format!("results run --format {format}")).success();
        let output = against(&dirs[0], &text.replace("343", "348"));
        assert_caught(&output, "against", "g = 11: the table has 343, \"saved\" has 348");
    }
}

#[test]
fn a_file_that_is_rounded_missing_or_about_something_else_does_not_pass() {
    let dir = counted("12");
    against(&dir, "genus,count\n12,592\n70,1.6E+15\n").failure(2, "has been rounded");
    assert_caught(&against(&dir, "40 774614284\n"), "against", "nothing in common");
    run_in(&dir, "verify run --against missing").failure(2, "\"missing\"");
    assert_caught(&against(&dir, "7 11\n"), "against", "the table has 39");
    run_in(&dir, "verify run --time 0 --against saved --sequence frobenius").success();
}

#[test]
fn runs_are_compared_in_the_cells_that_both_hold() {
    let cell = Cell { genus: 20, frobenius: 38, multiplicity: 3 };
    let dir = forge(narrow_job(), usize::MAX, miscount(|it| it == cell));
    for (name, job) in [("low", "19"), ("high", "20"), ("range", "--frobenius 30..37")] {
        run_in(&dir, &format!("count {job} --gaps 1,2,4 --algorithm seeds --dir {name}")).success();
    }
    run_in(&dir, "count 10 --gaps 1,3 --dir apart").success();
    let compare =
        |other| run_in(&dir, &format!("verify {other} --time 0 --against low --against range"));
    assert_eq!(compare("high").success().matches("passed  against").count(), 2);
    assert_caught(&compare("apart"), "against", "nothing in common");
    let output = run_in(&dir, "verify run --time 0 --against high");
    assert_caught(&output, "against", "g = 20, F = 38, m = 3: the table has 2, \"high\" has 1");
    run_in(&dir, "verify low --against ./low").failure(2, "proves nothing");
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
