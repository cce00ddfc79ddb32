//! The four formats, the breakdowns and sequences, and `selftest`.

mod support;

use serde_json::{Value, json};
use support::run;

fn rows(bfile: &str) -> Vec<&str> {
    bfile.lines().filter(|line| !line.starts_with('#')).collect()
}

fn json_of(arguments: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --format json")).success()).unwrap()
}

#[test]
fn the_table_of_the_whole_tree_has_the_ratios_and_the_inequality() {
    let table = run("count 6").success();
    let lines: Vec<Vec<&str>> =
        table.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(lines[0], ["genus", "count", "n_g/n_(g-1)", "(n_(g-1)+n_(g-2))/n_g"]);
    assert_eq!(lines[1], ["0", "1"]);
    assert_eq!(lines[7], ["6", "23", "1.91666667", "0.82608696"]);
    assert!(table.contains("n_g >= n_(g-1) + n_(g-2) holds for every g from 2 to 6\n"));
    for label in ["job: genus=0..6", "versions: ", "CPU time: ", "checked twice: ", "digest: "] {
        assert!(table.contains(label), "{label}");
    }
    assert!(!run("count 6 --frobenius 1..9").success().contains("n_g"));
}

#[test]
fn a_bfile_has_every_genus_with_zeros() {
    let bfile = run("count 8 --gaps 1,2,4 --format bfile").success();
    assert_eq!(rows(&bfile), ["0 0", "1 0", "2 0", "3 1", "4 2", "5 2", "6 3", "7 3", "8 3"]);
}

#[test]
fn csv_has_the_columns_asked_for_and_no_zeros_in_a_breakdown() {
    let csv = |arguments| run(&format!("count 2 --format csv {arguments}")).success();
    assert_eq!(csv("--frobenius 3"), "genus,count\n0,0\n1,0\n2,1\n");
    assert_eq!(csv("--by frobenius"), "genus,frobenius,count\n0,-1,1\n1,1,1\n2,2,1\n2,3,1\n");
    assert_eq!(csv("--by multiplicity --frobenius 3"), "genus,multiplicity,count\n2,2,1\n");
    assert_eq!(
        csv("--by multiplicity,frobenius"),
        "genus,frobenius,multiplicity,count\n0,-1,1,1\n1,1,2,1\n2,2,3,1\n2,3,2,1\n"
    );
}

#[test]
fn json_gives_counts_as_exact_strings() {
    // With m = 100 and F = 199, each of 101 to 198 is a free choice: C(98, 49) at genus 149.
    let document = json_of("count 149 --gaps 1..99 --frobenius 199 --by multiplicity");
    let row = json!({"genus": 149, "multiplicity": 100, "count": "25477612258980856902730428600"});
    assert!(document["counts"].as_array().unwrap().contains(&row));
    assert_eq!(document["partial"], false);
    assert_eq!(document["job"]["frobenius"], json!({"first": 199, "last": 199}));
}

#[test]
fn sequences_by_frobenius_number_stop_where_the_job_stops_being_complete() {
    let bfile = |arguments| run(&format!("count {arguments} --format bfile")).success();
    let all = bfile("--frobenius 5..8 --sequence frobenius");
    assert_eq!(rows(&all), ["5 5", "6 4", "7 11", "8 10"]);
    assert!(!all.contains("left out"));
    let cut = bfile("6 --frobenius 5..8 --sequence frobenius");
    assert_eq!(rows(&cut), ["5 5", "6 4"]);
    assert!(cut.contains("# left out: F above 6"));
    let irreducible = bfile("4 --sequence irreducible");
    assert_eq!(rows(&irreducible), ["1 1", "2 1", "3 1", "4 1", "5 2", "6 1", "7 3"]);
    // Under ⟨3, 5, 7⟩, F = 7 needs no genus above 6.
    let rooted = bfile("6 --generators 3,5,7 --sequence frobenius");
    assert_eq!(rows(&rooted)[3..], ["4 1", "5 1", "6 0", "7 2"]);
}

#[test]
fn an_output_that_the_job_cannot_give_is_refused_before_counting() {
    run("count 128 --format bfile --by frobenius").failure(2, "--sequence frobenius");
    run("count 128 --sequence irreducible --by multiplicity").failure(2, "--by");
    run("count 128 --frobenius 200..255 --sequence frobenius").failure(2, "genus 128 is too low");
}

#[test]
fn the_digest_depends_on_the_job_and_the_table_alone() {
    // By sha256sum, as docs/verification.md shows. No release may change it.
    let digest = "sha256:fd1a3db04bb3a047e3222a8c86fde62eb14c61dafedab330ded7f77558f66131";
    assert_eq!(json_of("count 3")["digest"], digest);
    assert_eq!(
        json_of("count 3 --algorithm apery-dfs --threads 3 --by frobenius")["digest"],
        digest
    );
    assert_ne!(
        json_of("count 3 --gaps 1")["digest"],
        json_of("count 3 --frobenius 1..5")["digest"]
    );
}

#[test]
fn selftest_covers_the_portable_path_of_every_algorithm() {
    let report = run("selftest").success();
    let passed = |line: &&str| line.starts_with("passed") && line.contains("/portable");
    assert_eq!(report.lines().filter(passed).count(), 11, "{report}");
}
