//! `verify` and `results` on real run directories, sound and with planted faults.

mod against;
mod checks;
mod forge;
mod parts;
mod repair;
#[path = "../support/mod.rs"]
mod support;

use support::{Output, run_in};
use tempfile::{TempDir, tempdir};

/// Small jobs run out of units long before this, so no check is cut short on a loaded machine.
const AMPLE: &str = "--time 1h --seed 1";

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
