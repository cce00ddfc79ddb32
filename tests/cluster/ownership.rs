//! One writer at a time, and only while the directory's path leads to its files.

use crate::peer::{Peer, report};
use crate::rig::{ENDLESS, QUICK, Rig};
use crate::support::{Process, eventually};
use rustix::process::Signal;
use seedcount_proto::{ToCoordinator, ToWorker};
use std::fs::{self, File};
use std::os::unix::fs::{FileExt, symlink};
use std::time::{Duration, SystemTime};

const DAY: Duration = Duration::from_secs(86_400);

/// The owner's file of a process on a host that locks do not reach.
const OWNER_ELSEWHERE: &str = "host = 'far'\npid = 1\nformat = 1\nboot = 'other'\nclaim = '1'\n";

#[test]
fn a_live_owner_and_another_job_are_refused_and_nothing_is_touched() {
    let rig = Rig::new();
    let owner = rig.coordinator(ENDLESS);
    let join = rig.join();
    rig.count("").wait().failure(2, &format!("in use by process {}", owner.id()));
    rig.run("coordinator --dir run --listen 127.0.0.1:0").failure(2, "in use");
    owner.stop(Signal::KILL);
    for other in ["91", "90 --frobenius 5..9", "90 --gaps 1,2", "--algorithm halves"] {
        rig.count(other).wait().failure(2, "holds another job");
    }
    assert_eq!(rig.join(), join);
}

/// A run whose owner is elsewhere, and its file, stamped by a clock that says `time`.
fn owned_elsewhere(time: SystemTime) -> (Rig, File) {
    let rig = Rig::new();
    rig.coordinator(QUICK.0).stop(Signal::KILL);
    fs::write(rig.path("run/owner"), OWNER_ELSEWHERE).unwrap();
    let file = File::options().write(true).open(rig.path("run/owner")).unwrap();
    file.set_modified(time).unwrap();
    (rig, file)
}

#[test]
fn a_live_owner_keeps_its_run_whatever_its_clock_says() {
    let (past, future) = (SystemTime::now() - DAY, SystemTime::now() + DAY);
    // Release 0.1 changes only the time. A file system may be slow to show one, and show the text.
    for (time, tick) in [(past, 1), (future, 1), (past, 0)] {
        let (rig, file) = owned_elsewhere(time);
        let mut beats = 0;
        let mut watch = |mut process: Process| {
            eventually("an end", || {
                beats += 1;
                if tick == 0 {
                    let text = format!("{OWNER_ELSEWHERE}# beat {beats}\n");
                    file.write_all_at(text.as_bytes(), 0).unwrap();
                }
                file.set_modified(time + Duration::from_secs(tick * beats)).unwrap();
                (!process.is_running()).then_some(())
            });
            process.wait()
        };
        watch(rig.count("")).failure(2, "in use by process 1 on \"far\"");
        let status = watch(rig.start("status run")).success();
        assert!(status.contains("live, process 1 on \"far\""), "{status}");
    }
}

#[test]
fn a_dead_owner_is_succeeded_even_if_its_clock_was_ahead() {
    let (rig, _) = owned_elsewhere(SystemTime::now() + DAY);
    assert_eq!(rig.status()["state"], "stopped");
    let log = QUICK.check(rig.count("").wait());
    assert!(log.contains("taking over the run from process 1 on \"far\""), "{log}");
}

fn move_away(rig: &Rig) {
    fs::rename(rig.path("run"), rig.path("kept")).unwrap();
}

fn copy(rig: &Rig, from: &str, to: &str) {
    fs::create_dir(rig.path(to)).unwrap();
    for entry in fs::read_dir(rig.path(from)).unwrap().map(Result::unwrap) {
        // A draft of the status file may go away meanwhile.
        let _ = fs::copy(entry.path(), rig.path(to).join(entry.file_name()));
    }
}

#[test]
fn nothing_is_acknowledged_once_the_path_leads_elsewhere() {
    type Change = fn(&Rig);
    let changes: [(&str, Change); 3] = [
        ("kept", move_away),
        ("run", |rig| {
            move_away(rig);
            copy(rig, "kept", "run");
        }),
        ("run", |rig| {
            move_away(rig);
            copy(rig, "kept", "other-disk");
            symlink("other-disk", rig.path("run")).unwrap();
        }),
    ];
    for (place, change) in changes {
        let rig = Rig::new();
        let coordinator = rig.coordinator(QUICK.0);
        let mut peer = Peer::greet(&rig.join(), "diligent");
        let done = report(&peer.lease());
        change(&rig);
        peer.send(&ToCoordinator::Report(done));
        let ack = peer.until(|message| matches!(message, ToWorker::Ack(_)).then_some(()));
        assert!(ack.is_err());
        coordinator.wait().failure(1, "\"run\" was moved, replaced or deleted");
        QUICK.check(rig.run(&format!("count --dir {place} --format bfile")));
    }
}

#[test]
fn a_run_goes_on_through_a_link_to_its_own_directory() {
    let rig = Rig::new();
    let coordinator = rig.coordinator(QUICK.0);
    move_away(&rig);
    symlink("kept", rig.path("run")).unwrap();
    rig.worker("").wait().success();
    QUICK.check(coordinator.wait());
    QUICK.check(rig.run("results kept --format bfile"));
}
