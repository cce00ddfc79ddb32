//! Run directories that are damaged, full, read-only or taken.

use crate::peer::{Peer, report};
use crate::rig::{ENDLESS, QUICK, Rig};
use crate::support::{BINARY, Process};
use rustix::process::Signal;
use seedcount_proto::ToCoordinator;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

type Damage = fn(&mut Vec<u8>);

const DAMAGES: [(&str, Damage); 4] = [
    ("emptied", Vec::clear),
    ("cut short", |bytes| bytes.truncate(bytes.len() * 2 / 3)),
    ("padded with zeros", |bytes| bytes.resize(bytes.len() + 512, 0)),
    ("with a flipped bit", |bytes| {
        let middle = bytes.len() / 2;
        bytes[middle] ^= 4;
    }),
];

/// A run that was stopped after a few reports.
fn unfinished_run() -> Rig {
    let rig = Rig::new();
    let coordinator = rig.coordinator(&format!("{} --double-check 0", QUICK.0));
    let mut peer = Peer::greet(&rig.join(), "part-timer");
    let lease = peer.lease();
    peer.send(&ToCoordinator::Leaving);
    peer.hand_in(&report(&lease));
    drop(peer);
    coordinator.stop(Signal::TERM).failure(143, "To resume");
    rig
}

fn finished_run() -> Rig {
    let rig = unfinished_run();
    QUICK.check(rig.count("").wait());
    rig
}

fn files(rig: &Rig) -> Vec<PathBuf> {
    fs::read_dir(rig.path("run")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// A copy of a run with one file damaged, and the damaged bytes.
fn damaged_copy(original: &Rig, name: &str, damage: Damage) -> (Rig, Vec<u8>) {
    let copy = Rig::new();
    fs::create_dir(copy.path("run")).unwrap();
    for file in files(original) {
        fs::copy(&file, copy.path("run").join(file.file_name().unwrap())).unwrap();
    }
    let mut bytes = fs::read(copy.path("run").join(name)).unwrap();
    damage(&mut bytes);
    fs::write(copy.path("run").join(name), &bytes).unwrap();
    (copy, bytes)
}

fn is_kept(rig: &Rig, bytes: &[u8]) -> bool {
    files(rig).iter().any(|file| fs::read(file).is_ok_and(|content| content == bytes))
}

#[test]
fn no_damaged_log_or_snapshot_leads_to_wrong_counts_or_is_deleted() {
    for original in [unfinished_run(), finished_run()] {
        let names = files(&original).into_iter().map(|file| file.file_name().unwrap().to_owned());
        let names = names.map(|name| name.into_string().unwrap());
        let names: Vec<_> = names
            .filter(|name| name.starts_with("log-") || name.starts_with("snapshot-"))
            .collect();
        assert!(names.len() >= 2, "{names:?}");
        for name in &names {
            for (how, damage) in DAMAGES {
                let (rig, bytes) = damaged_copy(&original, name, damage);
                let log = QUICK.check(rig.count(&format!("{} --threads 1", QUICK.0)).wait());
                assert!(is_kept(&rig, &bytes), "{name} {how} is gone:\n{log}");
                // A spare snapshot, and what follows the end of a closed log, need not be read.
                let is_newest = !names.iter().any(|other| other[..3] == name[..3] && other > name);
                let is_read = is_newest || name.starts_with("log-") && !how.starts_with("padded");
                assert!(log.contains(name) || !is_read, "{name} {how} went unmentioned:\n{log}");
            }
        }
    }
}

#[test]
fn damaged_credentials_and_join_files_are_kept_and_replaced() {
    let original = unfinished_run();
    for name in ["credentials.toml", "join.toml"] {
        for (how, damage) in DAMAGES {
            let (rig, bytes) = damaged_copy(&original, name, damage);
            let coordinator = rig.coordinator("");
            rig.worker("").wait().success();
            let log = QUICK.check(coordinator.wait());
            assert!(is_kept(&rig, &bytes), "{name} {how} is gone:\n{log}");
            assert!(log.contains(&format!("{name}\" was damaged")), "{name} {how}:\n{log}");
        }
    }
}

#[test]
fn a_disk_that_fills_up_gives_an_error_and_leaves_a_run_that_resumes() {
    // A limit on the size of files fails writes part-way, as a full disk does, and needs no root.
    let rig = Rig::new();
    let script = format!("ulimit -f 8 && exec \"$0\" count {} --dir run", QUICK.0);
    let mut limited = Command::new("sh");
    limited.args(["-c", &script, BINARY]).current_dir(rig.path("."));
    Process::spawn(&mut limited).wait().failure(1, "cannot write \"run/");
    QUICK.check(rig.count("").wait());
}

#[test]
fn a_read_only_directory_gives_an_error_and_leaves_a_run_that_resumes() {
    const NOBODY: u32 = 65534;
    let rig = unfinished_run();
    let set_mode = |path, mode| fs::set_permissions(rig.path(path), Permissions::from_mode(mode));
    set_mode("run", 0o555).unwrap();
    let mut command = Command::new(BINARY);
    if rustix::process::geteuid().is_root() {
        // Modes do not bind root, and another user may not reach the build directory.
        assert!(Command::new("cp").arg(BINARY).arg(rig.path("copy")).status().unwrap().success());
        set_mode(".", 0o755).unwrap();
        command = Command::new(rig.path("copy"));
        command.uid(NOBODY);
    }
    command.args(["count", "--dir", "run"]).current_dir(rig.path("."));
    Process::spawn(&mut command).wait().failure(1, "Permission denied");
    set_mode("run", 0o755).unwrap();
    QUICK.check(rig.count("").wait());
}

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
