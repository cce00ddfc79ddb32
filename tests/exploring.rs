//! `inspect`, `list` and `tree`, run as a user runs them.

mod support;

use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use support::{command, run};

#[track_caller]
fn output(line: &str) -> String {
    run(line).success()
}

fn json(line: &str) -> Value {
    serde_json::from_str(&output(&format!("{line} --format json"))).unwrap()
}

#[test]
fn inspect_lays_out_the_papers_first_example() {
    let expected = "\
semigroup           {0,5,8,→}
gaps                1, 2, 3, 4, 6, 7
minimal generators  5, 8, 9, 11, 12
genus               6
Frobenius number    7
conductor           8
multiplicity        5
Apéry set           0, 11, 12, 8, 9
G                   11110110
S                   11011111

table of seeds       8  9 10 11 12
  order 0            1  1  0  1  1
  order 1            1  1  1

children, with the rows of their tables
  without 8         {0,5,9,→}             10111 1111
  without 9         {0,5,8,10,→}          01101 101 11
  without 11        {0,5,8,9,10,12,→}     10000 000 0 1 11
  without 12        {0,5,8,9,10,11,13,→}  00000 000 0 0 1 11
";
    assert_eq!(output("inspect --gaps 1..4,6,7"), expected);
    assert_eq!(output("inspect --generators ⟨12;0,5,8..13,5,⟩"), expected);
}

#[test]
fn inspect_gives_json_for_both_ends_of_the_tree() {
    let trivial = json!({
        "semigroup": "{0,1,→}", "genus": 0, "frobenius": -1, "conductor": 1, "multiplicity": 1,
        "gaps": [], "generators": [1], "apery_set": [0],
        "gap_string": "0", "seed_string": "1", "seed_table": [[1]],
        "children": [{"removed": 1, "semigroup": "{0,2,→}", "seeds": "11"}],
    });
    assert_eq!(json("inspect --gaps []"), trivial);
    assert_eq!(json("inspect --generators 1,7"), trivial);

    let last = json("inspect --generators 2,257");
    assert_eq!((&last["genus"], &last["frobenius"]), (&json!(128), &json!(255)));
    assert_eq!(last["children"], json!([{"removed": 257, "semigroup": null, "seeds": null}]));
}

#[test]
fn bad_input_gets_its_reason() {
    for (line, reason) in [
        ("inspect", "name a semigroup"),
        ("inspect --gaps 1..4,6,7,10", "5 and 5 are members, but 10 is a gap"),
        ("inspect --gaps 0,1", "0 is a member"),
        ("inspect --gaps -1", "\"-1\" is not a whole number"),
        ("inspect --gaps 1,\u{1b}[2J", "\"\\u{1b}[2J\" is not a whole number"),
        ("inspect --gaps 1..256", "past the limit of 255"),
        ("inspect --gaps 1..4000000000", "too long"),
        ("inspect --generators 4,6", "the generators share the factor 2"),
        ("inspect --generators 0", "needs a positive generator"),
        ("inspect --generators 1000000007,1000000009", "past the limit of 255"),
        ("inspect --generators <3,5", "does not end with >"),
        ("inspect --gaps 1 --generators 2,3", "cannot be used with"),
        ("list 129", "past the limit of 128"),
        ("tree 128", "too large to draw"),
        ("tree 13 --format svg", "too large to draw"),
        ("tree 2 --gaps 1..5", "the root has genus 5"),
    ] {
        run(line).failure(2, reason);
    }
}

#[test]
fn list_prints_each_format() {
    assert_eq!(output("list 2"), "\n1\n1,2\n1,3\n");
    assert_eq!(output("list 2 --format generators"), "1\n2,3\n3,4,5\n2,5\n");
    assert_eq!(output("list 2 --exact --format gap"), "semigroups := [\n[3,4,5],\n[2,5]\n];;\n");
    assert_eq!(
        json("list 3 --generators 3,4"),
        json!([{"genus": 3, "frobenius": 5, "multiplicity": 3, "gaps": [1, 2, 5], "generators": [3, 4]}])
    );
    assert_eq!(json("list 2 --generators 3,4"), json!([]));
}

#[test]
fn list_gives_as_many_as_are_published() {
    assert_eq!(output("list 14 --exact").lines().count(), 1693, "OEIS A007323");
    assert_eq!(output("list --frobenius 19").lines().count(), 961, "OEIS A124506");
    assert_eq!(output("list 16 --frobenius 31").lines().count(), 109, "OEIS A158206");
}

#[test]
fn list_streams_an_endless_job_and_ends_quietly_with_its_pipe() {
    let mut list =
        command("list 128").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let fourth = BufReader::new(list.stdout.take().unwrap()).lines().nth(3);
    assert_eq!(fourth.unwrap().unwrap(), "1,2,3");
    let output = list.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn tree_draws_each_semigroup_under_its_parent() {
    let expected = "\
{0,2,→}  11
├─ {0,3,→}  111
│  ├─ {0,4,→}  1111
│  ├─ {0,3,5,→}  101 11
│  └─ {0,3,4,6,→}  000 1 11
└─ {0,2,4,→}  01 11
   └─ {0,2,4,6,→}  01 01 11
";
    assert_eq!(output("tree 3 --gaps 1"), expected);

    let dot = output("tree 3 --gaps 1 --format dot");
    assert!(dot.contains(r#"n3 [label="{0,3,5,→}\n101 11"]"#), "{dot}");
    assert!(dot.contains(r#"n1 -> n3 [label="4"]"#), "{dot}");

    // The paper's first figure has 27 semigroups, so 26 edges, and 23 edges would lead on from it.
    let svg = output("tree 5 --format svg");
    let count = |class: &str| svg.matches(&format!("class=\"{class}\"")).count();
    let in_legend = 1;
    assert_eq!((count("box"), count("edge"), count("generator")), (27, 26, 26 + 23 + in_legend));
}
