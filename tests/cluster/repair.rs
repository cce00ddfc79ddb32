//! Workers that are wrong or never answer, and finished runs that are opened again.

use crate::peer::{Peer, lie};
use crate::rig::{Job, QUICK, Rig, SLOW};
use crate::support::eventually;
use rustix::process::Signal;
use seedcount_proto::ToCoordinator;
use seedcount_run::store::Run;
use serde_json::Value;

/// One process of the machine `faulty` hands in a wrong report, which nobody checks.
fn run_with_an_unchecked_lie() -> Rig {
    let rig = Rig::new();
    let coordinator = rig.coordinator(&format!("{} --double-check 0", QUICK.0));
    let mut liar = Peer::greet(&rig.join(), "faulty");
    let wrong = lie(&liar.lease());
    liar.leave(&wrong);
    coordinator.stop(Signal::TERM);
    assert_eq!(rig.saved_reports(), 1);
    rig
}

fn finished_unchecked(job: &Job) -> Rig {
    let rig = Rig::new();
    job.check(rig.count(&format!("{} --double-check 0 --threads 1 --host first", job.0)).wait());
    rig
}

#[test]
fn a_bar_holds_for_every_process_of_a_machine_until_it_is_readmitted() {
    let rig = run_with_an_unchecked_lie();
    // At this share only a newcomer's first report is checked, so just the bar can undo the old lie.
    let mut coordinator = rig.coordinator("--double-check 0.000001");
    let mut liar = Peer::greet(&rig.join(), "faulty");
    liar.keep_beating();
    let first = liar.lease();
    let honest = ["left", "right"].map(|host| rig.worker(&format!("--host {host}")));
    coordinator.wait_for_nth(3, "a worker joined");
    liar.send(&ToCoordinator::Report(lie(&first)));
    let verdict = liar.work(lie).unwrap();
    assert!(verdict.contains("this machine is barred"), "{verdict}");
    let log = QUICK.check(coordinator.wait());
    assert!(log.lines().any(|line| line.contains("ERROR") && line.contains("faulty")), "{log}");
    honest.into_iter().for_each(|worker| drop(worker.wait().success()));
    let culprit = rig.status()["workers"][0].take();
    assert_eq!([&culprit["state"], &culprit["host"]], ["barred", "faulty"]);

    let coordinator = rig.coordinator("--double-check 100");
    let refused = rig.worker("--host faulty").wait();
    refused.failure(1, "seedcount readmit RUN --host=faulty");
    coordinator.stop(Signal::KILL);
    rig.count("--host faulty").wait().failure(1, "barred");

    rig.run("readmit run --host=faulty").success();
    let coordinator = rig.coordinator("");
    rig.worker("--host faulty").wait().success();
    QUICK.check(coordinator.wait());
}

#[test]
fn a_finished_run_is_checked_again_on_workers_with_a_time_left_and_through_a_crash() {
    let rig = finished_unchecked(&SLOW);
    let coordinator = rig.coordinator("--double-check 100 --time-box 20ms");
    let is_forecast = |it: &Value| it["state"] == "live" && it["cpu_seconds_left"].is_f64();
    let before = eventually("a forecast", || Some(rig.status()).filter(is_forecast));
    assert!(before["progress"].as_f64().unwrap() < 0.9, "{before}");
    assert!(before["cpu_seconds_left"].as_f64().unwrap() > 0.1, "{before}");

    // This one sits on its checks, so that the run cannot end before the crash.
    let mut slow = Peer::greet(&rig.join(), "slow");
    slow.keep_beating();
    slow.lease();
    let workers = [(); 2].map(|()| rig.worker("--host second"));
    let is_under_way = |it: &Value| it["checked_twice"] != 0.0 && it["cpu_seconds_left"].is_f64();
    let during = eventually("a time left", || Some(rig.status()).filter(is_under_way));
    coordinator.stop(Signal::KILL);
    let stopped = rig.status();
    assert_eq!(stopped["state"], "stopped");
    assert!(stopped["checked_twice"].as_f64() >= during["checked_twice"].as_f64());

    SLOW.check(rig.coordinator("--silence-limit 2s").wait());
    workers.into_iter().for_each(|worker| drop(worker.wait().success()));
    let summary = Run::read(&rig.path("run")).unwrap().summary();
    assert_eq!([summary.checked_twice, summary.by_other_machine], [1.0; 2]);
    assert!(summary.by_other_code + summary.by_other_path > 0.999_999);
    // The same share again needs no worker.
    SLOW.check(
        rig.run("coordinator --dir run --format bfile --listen 127.0.0.1:0 --double-check 100"),
    );
}

#[test]
fn after_a_revoke_the_run_is_stopped_and_workers_wait_for_it() {
    let rig = Rig::new();
    let coordinator = rig.coordinator(&format!("{} --double-check 0", QUICK.0));
    rig.worker("--host doubted").wait().success();
    QUICK.check(coordinator.wait());
    assert!(rig.join().finished && rig.status()["state"] == "finished");

    rig.run("revoke run --host doubted").success();
    let status = rig.status();
    assert_eq!((&status["state"], &status["progress"]), (&"stopped".into(), &Value::Null));
    assert!(status["final_counts"].get(30).is_none() && !rig.join().finished, "{status}");
    rig.worker("--give-up-after 200ms").wait().failure(1, "gave up");

    let worker = rig.worker("");
    QUICK.check(rig.coordinator("").wait());
    worker.wait().success();
}

#[test]
fn status_shows_no_count_that_verify_has_found_wrong() {
    let rig = finished_unchecked(&QUICK);
    let run = Run::read(&rig.path("run")).unwrap();
    let report = run.reports().next().unwrap().unwrap().id;
    run.doubt(std::slice::from_ref(&report)).unwrap();
    let text = rig.run("status run").success();
    assert!(text.contains("stopped") && text.contains(&report), "{text}");
    assert!(!text.contains("5646773") && !text.contains("100.0% done"), "{text}");
}

#[test]
fn a_worker_that_only_sends_heartbeats_holds_up_neither_counts_nor_checks() {
    for (rig, is_check) in [(Rig::new(), false), (finished_unchecked(&QUICK), true)] {
        let flags = "--double-check 100 --silence-limit 1s";
        let mut coordinator = rig.coordinator(&format!("{} {flags}", QUICK.0));
        let mut mute = Peer::greet(&rig.join(), "mute");
        mute.keep_beating();
        assert_eq!(mute.lease().unlike.is_empty(), !is_check);
        // No idle worker asks for its leases: the time box alone must end them.
        coordinator.wait_for("a worker does not report");
        rig.worker("").wait().success();
        QUICK.check(coordinator.wait());
    }
}
