//! The three commands' flags, right and wrong.

use crate::rig::{QUICK, Rig};
use std::fs;
use std::net::TcpListener;

#[test]
fn count_names_its_vector_path_and_leaves_no_files() {
    let rig = Rig::new();
    let log = QUICK.check(rig.run("count 30 --format bfile --vector-path portable --threads 3"));
    assert!(log.contains("path=portable") && log.contains("threads=3"), "{log}");
    assert_eq!(fs::read_dir(rig.path(".")).unwrap().count(), 0);
}

#[test]
fn jobs_with_nothing_to_share_out_finish_without_a_worker() {
    let rig = Rig::new();
    let coordinator = rig.run("coordinator 0 --dir run --listen 127.0.0.1:0 --format csv");
    assert_eq!(coordinator.success(), "genus,count\n0,1\n");
    assert_eq!(rig.run("count 1 --frobenius 9 --format csv").success(), "genus,count\n0,0\n1,0\n");
}

#[test]
fn at_100_percent_all_is_computed_twice_on_other_code() {
    let output =
        Rig::new().run("count 30 --format bfile --double-check 100 --algorithm halves-plain");
    assert!(output.stdout.contains("checked twice: 100"), "{}", output.stdout);
    assert!(output.stdout.contains("halves-plain/") && output.stdout.contains(" halves/"));
    QUICK.check(output);
}

#[test]
fn bad_input_names_its_cause_and_creates_nothing() {
    let rig = Rig::new();
    let coordinator = "coordinator 9 --dir run --listen 127.0.0.1:0";
    for (arguments, cause) in [
        ("count", "give a GENUS"),
        ("count --dir run", "no run to resume"),
        ("count 193 --dir run", "genus 193 is past the limit"),
        ("count 9 --threads 0", "--threads"),
        ("count 9 --double-check 101", "from 0 to 100"),
        ("count 9 --double-check NaN", "from 0 to 100"),
        ("count 9 --time-box 0", "10ms or more"),
        ("coordinator 9", "--dir"),
        ("coordinator 9 --dir run --listen 127.0.0.1", "HOST:PORT"),
        ("coordinator 9 --dir run --listen 127.0.0.1:70000", "up to 65535"),
        (&format!("{coordinator} --advertise http://host"), "host name"),
        (&format!("{coordinator} --credentials missing.toml"), "missing.toml"),
        (&format!("{coordinator} --linger 1e300"), "ten years"),
        ("credentials run --advertise localhost", "needs a :PORT"),
        ("worker --join run --give-up-after soon", "such as 90s"),
        (&format!("worker --join run --name {}", "x".repeat(300)), "1 to 256 bytes"),
    ] {
        rig.run(arguments).failure(2, cause);
        assert!(!rig.path("run").exists(), "{arguments}");
    }
}

#[test]
fn a_port_that_is_taken_is_named_and_the_run_starts_later() {
    let rig = Rig::new();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap();
    let refused = rig.run(&format!("coordinator {} --dir run --listen {address}", QUICK.0));
    refused.failure(1, &format!("cannot listen on {address}"));
    QUICK.check(rig.count("").wait());
}
