//! Run directories that are damaged, full, read-only or taken.

use crate::peer::{Peer, report};
use crate::rig::{ENDLESS, QUICK, Rig};
use crate::support::{BINARY, Process};
use rustix::process::Signal;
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
    peer.leave(&report(&lease));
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
            assert!(log.contains(&format!("{name}\" was damaged")), "{name} {how}:\n{log}");
            let kept = fs::read(rig.path(&format!("run/{name}.damaged"))).unwrap();
            let struck_out = |(kept, byte): (&u8, &u8)| kept == byte || *kept == b'x';
            assert!(kept.len() == bytes.len() && kept.iter().zip(&bytes).all(struck_out));
            assert_eq!(token_holders(&rig), ["credentials.toml", "join.toml"], "{name} {how}");
        }
    }
}

/// The files that have a quarter or more of the run's token.
fn token_holders(rig: &Rig) -> Vec<String> {
    let token = rig.join().token.header().replace("Bearer ", "");
    let holds = |file: &PathBuf| {
        let text = String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned();
        (0..=48).any(|start| text.contains(&token[start..start + 16]))
    };
    let name = |file: PathBuf| file.file_name().unwrap().to_string_lossy().into_owned();
    let mut names: Vec<_> = files(rig).into_iter().filter(holds).map(name).collect();
    names.sort();
    names
}

#[test]
fn the_token_is_struck_out_of_a_join_file_that_the_first_release_set_aside() {
    let rig = unfinished_run();
    let headless = rig.join().to_toml().split_off(9);
    fs::write(rig.path("run/join.toml.damaged-1"), headless).unwrap();
    assert_eq!(token_holders(&rig).len(), 3);
    let _coordinator = rig.coordinator("");
    assert_eq!(token_holders(&rig), ["credentials.toml", "join.toml"]);
}

/// It has a long run of hex digits, as a token does.
const USERS_TEXT: &str = "{\"commit\": \"0123456789abcdef0123\"}\n";

#[test]
fn no_file_of_the_users_is_written_over() {
    let count = "count 5 --dir .";
    let coordinator = "coordinator 0 --dir . --listen 127.0.0.1:0 --linger 10ms";
    let credentials = "credentials . --advertise 127.0.0.1:1";
    for (name, arguments, code) in [
        ("status.json", count, 0),
        ("join.toml", count, 0),
        ("credentials.toml", count, 0),
        ("owner", count, 2),
        ("log-00000001", count, 2),
        ("snapshot-00000001", count, 2),
        ("doubts", count, 0),
        ("status.json", coordinator, 0),
        ("join.toml", coordinator, 2),
        ("join.toml.tmp", coordinator, 0),
        ("join.toml.damaged", coordinator, 0),
        ("credentials.toml", coordinator, 2),
        ("join.toml", credentials, 2),
        ("credentials.toml", credentials, 2),
    ] {
        let rig = Rig::new();
        fs::write(rig.path(name), USERS_TEXT).unwrap();
        let output = rig.run(arguments);
        assert_eq!(output.code, code, "{name}, {arguments}: {}", output.stderr);
        assert!(code == 0 || output.stderr.contains(&format!("{name}\" is in the way")));
        assert_eq!(fs::read_to_string(rig.path(name)).unwrap(), USERS_TEXT, "{arguments}");
    }
}

#[test]
fn a_run_keeps_its_status_beside_the_users_and_sets_a_join_file_aside_unchanged() {
    let rig = Rig::new();
    fs::create_dir(rig.path("run")).unwrap();
    fs::write(rig.path("run/status.json"), USERS_TEXT).unwrap();
    let mut count = rig.count(ENDLESS);
    count.wait_for("counting a lease");
    count.stop(Signal::TERM);
    assert!(rig.status()["updated"].is_f64());
    fs::write(rig.path("run/join.toml"), USERS_TEXT).unwrap();
    rig.coordinator("").stop(Signal::TERM);
    for name in ["run/status.json", "run/join.toml.damaged"] {
        assert_eq!(fs::read_to_string(rig.path(name)).unwrap(), USERS_TEXT);
    }
}

#[test]
fn a_disk_that_fills_up_gives_an_error_and_leaves_a_run_that_resumes() {
    // A limit on the size of files fails writes part-way, as a full disk does, and needs no root.
    let rig = Rig::new();
    rig.start_after("ulimit -f 8", &format!("count {} --dir run", QUICK.0))
        .wait()
        .failure(1, "cannot write \"run/");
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

/// On macOS the standard library syncs with `F_FULLFSYNC`, which an SMB share refuses. Here the C
/// library refuses in its place, while the plain call, which goes straight to the kernel, works.
#[test]
#[cfg(all(
    target_os = "linux",
    target_env = "gnu",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
fn a_file_system_that_refuses_the_full_sync_still_holds_a_run() {
    const SHIM: &str = r#"
        #include <errno.h>
        #include <stdio.h>
        int fsync(int fd) { fputs("refused a sync\n", stderr); errno = ENOTSUP; return -1; }
        int fdatasync(int fd) { return fsync(fd); }
    "#;
    let rig = Rig::new();
    fs::write(rig.path("shim.c"), SHIM).unwrap();
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o", "shim.so", "shim.c"]).current_dir(rig.path("."));
    Process::spawn(&mut compiler).wait().success();
    let on_the_share = |arguments| rig.start_after("export LD_PRELOAD=./shim.so", arguments);
    let coordinator = on_the_share("coordinator 30 --dir run --listen 127.0.0.1:0 --format bfile");
    let _worker = rig.worker("--host doubted");
    assert!(QUICK.check(coordinator.wait()).contains("refused a sync"));
    for arguments in [
        "revoke run --host doubted",
        "count --dir run",
        "count 30 --frobenius 1..9 --dir part",
        "merge run part --dir merged",
    ] {
        on_the_share(arguments).wait().success();
    }
}
