//! Jobs past F = 255, and jobs for one class, over the network.

use crate::rig::Rig;
use crate::support::Process;

/// Has two machines count a job and check all of it. Gives the b-file and their logs.
fn on_two_machines(rig: &Rig, job: &str) -> (String, String) {
    let mut workers = ["left", "right"].map(|host| rig.worker(&format!("--host {host}")));
    workers.iter_mut().for_each(|worker| drop(worker.wait_for("waiting for the coordinator")));
    let counts = rig.coordinator(&format!("{job} --double-check 100")).wait().success();
    assert!(counts.contains("# checked twice: 100"), "{counts}");
    let log = |worker: Process| {
        let output = worker.wait();
        assert_eq!(output.code, 0, "{}", output.stderr);
        output.stderr
    };
    (counts, workers.map(log).concat())
}

fn rows(bfile: &str) -> Vec<(u32, u128)> {
    let rows = bfile.lines().filter(|line| !line.starts_with('#'));
    let pairs = rows.map(|line| line.split_once(' ').unwrap());
    pairs.map(|(index, count)| (index.parse().unwrap(), count.parse().unwrap())).collect()
}

#[test]
fn multiplicities_3_and_4_follow_their_formulas_to_the_widest_genus() {
    let rig = Rig::new();
    let (counts, _) = on_two_machines(&rig, "192 --multiplicity 3..4");
    let formula = |g: u32| (g, u128::from(g / 3 + 1 + (g * g + 6 * g) / 12));
    assert_eq!(rows(&counts)[4..], (4..=192).map(formula).collect::<Vec<_>>());
    let status = rig.status();
    assert_eq!(status["job"], "genus=0..192 multiplicity=3..4");
    assert_eq!(status["final_counts"][192], formula(192).1.to_string());
}

#[test]
fn the_five_eliahou_semigroups_to_genus_60_are_found_and_kept() {
    let rig = Rig::new();
    let (counts, log) = on_two_machines(&rig, "60 --only eliahou");
    // Eliahou and Fromentin, arXiv:1710.03623.
    let found: Vec<_> = rows(&counts).into_iter().filter(|row| row.1 > 0).collect();
    assert_eq!(found, [(43, 1), (51, 1), (55, 2), (59, 1)]);
    assert!(log.contains("passed the known-answer test class=\"eliahou\""), "{log}");
    let listed = rig.run("list --dir run --format csv").success();
    assert!(listed.lines().count() == 6 && listed.contains("56,43,-1,35,14 22 23"), "{listed}");
    let status = rig.run("status run").success();
    assert!(status.contains("5 Eliahou semigroups; the least Wilf number is 35"), "{status}");
}

#[test]
fn irreducible_semigroups_agree_with_the_published_counts() {
    let job = "--only irreducible --frobenius 1..60 --sequence frobenius";
    let (counts, _) = on_two_machines(&Rig::new(), job);
    let published = rows(include_str!("../../verify/src/published/irreducible.txt"));
    assert_eq!(rows(&counts), published[..60]);
}
