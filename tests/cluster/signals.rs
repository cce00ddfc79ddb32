//! Signals that ask for a stop, or warn of one.

use crate::rig::{ENDLESS, QUICK, Rig, SLOW};
use crate::support::{Process, command, eventually};
use rustix::process::Signal;
use std::os::unix::process::CommandExt;

const WARNINGS: [Signal; 4] = [Signal::HUP, Signal::USR1, Signal::USR2, Signal::XCPU];

/// Starts a command that heeds a hang-up, even if the tests run under `nohup`.
#[allow(unsafe_code, reason = "no safe interface resets a signal's disposition")]
fn start_heeding(rig: &Rig, arguments: &str) -> Process {
    let mut command = command(arguments);
    // SAFETY: `signal` may be called between a fork and an exec.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            Ok(())
        });
    }
    Process::spawn(command.current_dir(rig.path(".")))
}

/// Waits until some counting is done that only a recall would bring in.
fn wait_until_counting(process: &mut Process) {
    process.wait_for("counting a lease");
}

#[test]
fn count_saves_the_work_in_hand() {
    for signal in [Signal::INT, Signal::TERM].into_iter().chain(WARNINGS) {
        let rig = Rig::new();
        let mut count = start_heeding(&rig, &format!("count {ENDLESS} --dir run --threads 1 -v"));
        wait_until_counting(&mut count);
        assert_eq!(rig.saved_reports(), 0);
        count.stop(signal).failure(128 + signal.as_raw(), "seedcount count --dir run");
        assert_ne!(rig.saved_reports(), 0);
    }
}

#[test]
fn a_warning_that_was_ignored_at_the_start_stays_ignored() {
    let rig = Rig::new();
    let arguments = "count 90 --algorithm seeds --time-box 20ms --dir run --threads 1";
    let count = rig.start_after("trap '' HUP USR1 USR2 XCPU", arguments);
    rig.await_more_reports_than(0);
    WARNINGS.into_iter().for_each(|signal| count.signal(signal));
    // A stop would bring in two reports at the most.
    rig.await_more_reports_than(rig.saved_reports() + 4);
    count.stop(Signal::TERM).failure(143, "To resume");
}

#[test]
fn a_worker_and_a_coordinator_save_on_a_warning() {
    let rig = Rig::new();
    let coordinator = rig.coordinator(ENDLESS);
    let mut saved = 0;
    for signal in WARNINGS {
        let mut worker = start_heeding(&rig, "worker --join run --threads 1 -v");
        wait_until_counting(&mut worker);
        worker.stop(signal).failure(128 + signal.as_raw(), "Stopped");
        saved = rig.await_more_reports_than(saved);
    }
    let mut worker = rig.worker("");
    wait_until_counting(&mut worker);
    let saved = rig.saved_reports();
    coordinator.stop(Signal::USR1).failure(128 + Signal::USR1.as_raw(), "To resume");
    assert!(rig.saved_reports() > saved);
}

#[test]
fn a_stopped_count_resumes_with_the_same_command() {
    let rig = Rig::new();
    let count = rig.count(&format!("{} --threads 1", SLOW.0));
    rig.await_more_reports_than(0);
    count.stop(Signal::INT).failure(130, "To resume");
    SLOW.check(rig.count(SLOW.0).wait());
}

#[test]
fn count_without_a_directory_says_that_nothing_is_kept() {
    let rig = Rig::new();
    let mut count = rig.start(&format!("count {ENDLESS} -v"));
    wait_until_counting(&mut count);
    count.stop(Signal::INT).failure(130, "--dir");
}

#[test]
fn a_worker_reports_before_it_goes() {
    let rig = Rig::new();
    let _coordinator = rig.coordinator(ENDLESS);
    let mut worker = rig.worker("");
    wait_until_counting(&mut worker);
    assert_eq!(rig.saved_reports(), 0);
    worker.stop(Signal::TERM).failure(143, "Stopped");
    rig.await_more_reports_than(0);
}

#[test]
fn a_coordinator_collects_the_work_in_hand_and_its_workers_wait() {
    let rig = Rig::new();
    let coordinator = rig.coordinator(ENDLESS);
    let mut worker = rig.worker("");
    wait_until_counting(&mut worker);
    coordinator.stop(Signal::TERM).failure(143, "seedcount coordinator --dir run");
    assert_ne!(rig.saved_reports(), 0);
    worker.wait_for("lost the coordinator");
    worker.stop(Signal::INT).failure(130, "Stopped");
}

#[test]
fn a_frozen_peer_holds_up_neither_side() {
    for freeze_the_worker in [true, false] {
        let rig = Rig::new();
        let coordinator = rig.coordinator(ENDLESS);
        let mut worker = rig.worker("");
        wait_until_counting(&mut worker);
        let (frozen, other) =
            if freeze_the_worker { (worker, coordinator) } else { (coordinator, worker) };
        frozen.signal(Signal::STOP);
        other.stop(Signal::TERM).failure(143, "Stopped");
    }
}

#[test]
fn a_second_signal_cuts_the_tidy_stop_short() {
    let rig = Rig::new();
    let mut coordinator = rig.coordinator(ENDLESS);
    let mut worker = rig.worker("");
    wait_until_counting(&mut worker);
    worker.signal(Signal::STOP);
    eventually("the coordinator to end", || {
        coordinator.signal(Signal::INT);
        (!coordinator.is_running()).then_some(())
    });
    coordinator.wait().failure(130, "Stopped at once");
}

#[test]
fn a_lingering_coordinator_sends_late_workers_home_and_still_succeeds() {
    let rig = Rig::new();
    let coordinator = rig.coordinator(&format!("{} --linger 1h", QUICK.0));
    let copy = rig.join();
    rig.work_with(&copy).success();
    eventually("the results", || coordinator.stdout().contains("\n30 ").then_some(()));
    rig.work_with(&copy).success();
    QUICK.check(coordinator.stop(Signal::TERM));

    let restarted = rig.coordinator("--linger 1h");
    assert!(rig.join().finished);
    rig.work_with(&seedcount_proto::Join { finished: false, ..rig.join() }).success();
    QUICK.check(restarted.stop(Signal::TERM));
}
