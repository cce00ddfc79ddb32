//! Each `console` block of the manual is run in a shell, and must print what the page shows. A line
//! of three dots stands for any lines.

mod support;

use std::path::Path;
use std::process::Command;
use support::{BINARY, Process};

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"...", rest)) => {
            (0..=printed.len()).any(|left_out| fits(rest, &printed[left_out..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

/// The commands of a page share a directory, with copies of some files beside it. Returns how many there were.
fn follow(page: &str, files: &[&str]) -> usize {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
    let text = std::fs::read_to_string(&source).unwrap();
    let (dir, programs) = (tempfile::tempdir().unwrap(), Path::new(BINARY).parent().unwrap());
    for name in files {
        std::fs::copy(source.with_file_name(name), dir.path().join(name)).unwrap();
    }
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let steps = blocks.flat_map(|block| block.split("\n$ ").skip(1)).inspect(|step| {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(&dir).env_clear().env("PATH", &path);
        let printed = Process::spawn(&mut shell).wait().success();
        let lines = [shown, &printed].map(|text| Vec::from_iter(text.lines()));
        assert!(fits(&lines[0], &lines[1]), "{page}: `{line}` printed:\n{printed}");
    });
    steps.count()
}

#[test]
fn the_guide_is_true() {
    assert!(follow("docs/guide.md", &[]) >= 10);
}

#[test]
fn the_examples_of_the_reference_are_true() {
    for page in ["docs/counting.md", "docs/exploring.md"] {
        assert!(follow(page, &[]) >= 2, "{page}");
    }
}

#[test]
fn a_referee_can_unpack_the_record_verify_it_and_count_a_report_again() {
    assert!(follow("results/README.md", &["genus-105.tar.gz", "table.csv"]) >= 4);
}

#[test]
fn a_line_that_differs_or_is_missing_does_not_fit() {
    assert!(fits(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!fits(&["a", "...", "c"], &["a", "b", "c", "d"]) && !fits(&["a", "b"], &["a"]));
}
