//! A standard error that is blocked, or that must hold nothing but JSON.

use crate::rig::{ENDLESS, QUICK, Rig};
use crate::support::{Output, Process, command};
use rustix::process::Signal;
use serde_json::Value;
use std::io::Write;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

/// Starts a command whose standard error is full from the start, for as long as the reader is kept.
fn start_blocked(rig: &Rig, arguments: &str) -> (Process, UnixStream) {
    let (reader, mut writer) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    while writer.write(&[b'\n'; 256]).is_ok() {}
    writer.set_nonblocking(false).unwrap();
    let (mut command, log) = (command(arguments), OwnedFd::from(writer).into());
    (Process::spawn_logging_to(command.current_dir(rig.path(".")), Some(log)), reader)
}

#[test]
fn a_blocked_log_holds_up_neither_a_run_nor_its_results() {
    let rig = Rig::new();
    let flags = "--dir run --format bfile --listen 127.0.0.1:0 -vv";
    let (coordinator, _reader) = start_blocked(&rig, &format!("coordinator {} {flags}", QUICK.0));
    let (worker, _reader) = start_blocked(&rig, "worker --join run --threads 1 -vv");
    QUICK.check(coordinator.wait());
    worker.wait().success();
}

#[test]
fn a_blocked_log_does_not_defeat_a_signal() {
    let rig = Rig::new();
    let arguments = "count 90 --algorithm seeds --time-box 20ms --dir run --threads 1 -vv";
    let (count, _reader) = start_blocked(&rig, arguments);
    rig.await_more_reports_than(4);
    assert_eq!(count.stop(Signal::TERM).code, 143);
    assert!(!rig.path("run/owner").exists(), "it did not give up the run tidily");
}

#[track_caller]
fn assert_json_ends_with(output: &Output, code: i32, words: &str) {
    let lines = output.stderr.lines().map(|line| serde_json::from_str::<Value>(line).expect(line));
    let last = lines.fold(Value::Null, |_, line| line);
    assert_eq!((output.code, &last["exit_status"]), (code, &code.into()), "{last}");
    assert!(last["message"].as_str().unwrap().contains(words), "{last}");
}

#[test]
fn the_last_words_are_json_too() {
    let rig = Rig::new();
    for (arguments, code, words) in [
        ("count 9 --threads none", 2, "--threads"),
        ("count --dir run", 2, "no run to resume"),
        ("results .", 2, "not a run directory"),
        ("worker --join run --threads 1 --give-up-after 10ms", 1, "gave up"),
    ] {
        assert_json_ends_with(&rig.run(&format!("{arguments} --log-format json")), code, words);
        let by_variable = rig.start_after("export SEEDCOUNT_LOG_FORMAT=json", arguments);
        assert_json_ends_with(&by_variable.wait(), code, words);
    }
    let mut count = rig.count(&format!("{ENDLESS} --threads 1 --log-format json"));
    count.wait_for("counting a lease");
    assert_json_ends_with(&count.stop(Signal::TERM), 143, "To resume");
}
