use super::*;
use crate::engine::{Snapshot, WorkerStatus};
use crate::store::Summary;
use crate::watch::monitor::history::POINTS;
use crate::watch::monitor::report;
use crate::watch::status::{self, WorkerState};
use seedcount_proto::{RunId, WorkerId};
use std::time::Duration;

fn seconds(value: f64) -> Duration {
    Duration::from_secs_f64(value)
}

/// A busy worker of four threads, which has reported `cpu` at two CPU-seconds a second.
fn worker(id: u64, cpu: f64) -> WorkerStatus {
    WorkerStatus {
        id: WorkerId(id),
        name: format!("node{id}"),
        host: String::new(),
        version: "1".into(),
        path: "avx2".into(),
        threads: 4,
        connected: true,
        barred: false,
        silent_for: Duration::ZERO,
        leases: 2,
        in_flight: Duration::ZERO,
        reports: 1,
        cpu_time: seconds(cpu),
        rate: 2.0,
    }
}

fn counted(cpu: f64) -> Summary {
    Summary { cpu_time: seconds(cpu), counting_time: seconds(cpu), ..Summary::default() }
}

fn look(now: f64, summary: Summary, workers: Vec<WorkerStatus>, total: Option<f64>) -> Look {
    let status = Status {
        state: State::Live,
        updated: Some(now),
        cpu_seconds: summary.cpu_time.as_secs_f64(),
        double_check: summary.double_check,
        ..Status::default()
    };
    let snapshot = Snapshot { summary, workers, finished: false, last_checkpoint: None };
    Look { status, snapshot, forecast: Forecast { counting_total: total, ..Forecast::default() } }
}

#[test]
fn work_in_flight_counts_as_done() {
    let busy = WorkerStatus { in_flight: seconds(5.0), ..worker(1, 20.0) };
    let status = Tracker::default().update(look(15.0, counted(20.0), vec![busy], Some(100.0)));
    assert_eq!((status.progress, status.seconds_left), (Some(0.3), Some(35.0)));
}

#[test]
fn no_time_left_is_shown_until_it_is_known_well_enough_for_the_progress() {
    let shown = |done, error| {
        let mut look = look(15.0, counted(done), vec![worker(1, done)], Some(100.0));
        look.forecast.error = error;
        let status = Tracker::default().update(look);
        (status.seconds_left, status.cpu_seconds_left)
    };
    assert_eq!(shown(2.0, f64::INFINITY), (None, None));
    assert_eq!(shown(2.0, 40.0), (None, Some(98.0)));
    assert_eq!(shown(2.0, 20.0), (Some(49.0), Some(98.0)));
    assert_eq!(shown(20.0, 15.0), (None, Some(80.0)));
    assert_eq!(shown(20.0, 8.0), (Some(40.0), Some(80.0)));

    let mut tracker = Tracker::default();
    let in_turn = [(1.0, 40.0), (2.0, 20.0), (3.0, 40.0), (20.0, 40.0)].map(|(done, error)| {
        let mut look = look(done, counted(done), vec![worker(1, done)], Some(100.0));
        look.forecast.error = error;
        tracker.update(look).seconds_left.is_some()
    });
    assert_eq!(in_turn, [false, true, true, false]);
}

#[test]
fn the_time_that_sampling_took_from_a_young_run_does_not_lower_its_rate() {
    let rate_after = |sampling| {
        let mut look = look(4.0, counted(8.0), vec![worker(1, 8.0)], Some(100.0));
        look.forecast.sampling = sampling;
        Tracker::default().update(look).rate
    };
    // The worker has four threads, so that is the most.
    assert_eq!([0.0, 2.0, 50.0].map(rate_after), [2.0, 2.5, 4.0]);
}

#[test]
fn progress_holds_when_the_estimate_rises_and_over_a_resume() {
    let mut tracker = Tracker::default();
    tracker.update(look(1.0, counted(50.0), vec![worker(1, 50.0)], Some(100.0)));
    let risen = tracker.update(look(2.0, counted(60.0), vec![worker(1, 60.0)], Some(200.0)));
    assert_eq!((risen.progress, risen.seconds_left), (Some(0.5), Some(70.0)));

    let mut resumed = Tracker::resume(Some(risen));
    assert_eq!(resumed.update(look(9.0, counted(60.0), vec![], None)).progress, Some(0.5));
    assert_eq!(resumed.update(look(10.0, counted(60.0), vec![], Some(80.0))).progress, Some(0.75));
    assert_eq!(resumed.update(look(11.0, counted(90.0), vec![], Some(80.0))).progress, Some(0.999));
}

#[test]
fn checks_are_part_of_the_work_at_the_pace_that_they_have_shown() {
    // Half is counted, and 400 s of that have taken 1200 s to check.
    let summary = Summary {
        cpu_time: seconds(1700.0),
        unchecked_time: seconds(100.0),
        checked_twice: 0.8,
        double_check: 1.0,
        ..counted(500.0)
    };
    let status = Tracker::default().update(look(1.0, summary, vec![], Some(1000.0)));
    assert_eq!(status.cpu_seconds_left.map(f64::round), Some(500.0 + 3.0 * 600.0));
}

/// All of 100 s is counted and awaits its check, on which `checking` has been spent.
fn only_checks_left(checking: f64, checking_total: Option<f64>) -> Look {
    let (cpu_time, unchecked_time) = (seconds(100.0 + checking), seconds(100.0));
    let half_checked_time = seconds(checking);
    let summary = Summary {
        cpu_time,
        unchecked_time,
        half_checked_time,
        double_check: 1.0,
        ..counted(100.0)
    };
    let mut look = look(1.0 + checking, summary, vec![worker(1, 100.0)], Some(100.0));
    look.forecast.checking_total = checking_total;
    look
}

#[test]
fn checks_go_at_the_sampled_pace_until_one_has_ended() {
    let status = Tracker::default().update(only_checks_left(200.0, Some(500.0)));
    assert_eq!((status.progress, status.seconds_left), (Some(0.5), Some(150.0)));
}

#[test]
fn checks_that_overrun_do_not_hold_the_run_at_nearly_all() {
    let status = Tracker::default().update(only_checks_left(380.0, None));
    assert_eq!((status.progress, status.seconds_left), (Some(0.96), Some(10.0)));
}

#[test]
fn the_time_of_revoked_reports_is_not_taken_for_slow_checks() {
    let mut look = only_checks_left(0.0, Some(300.0));
    (look.snapshot.summary.cpu_time, look.snapshot.summary.revocations) = (seconds(900.0), 1);
    assert_eq!(Tracker::default().update(look).cpu_seconds_left, Some(300.0));
}

#[test]
fn progress_goes_back_only_when_work_is_added() {
    let same = Status { progress: Some(0.9), double_check: 1.0, ..Status::default() };
    for (saved, progress) in [
        (same.clone(), 0.9),
        (Status { state: State::Finished, progress: Some(1.0), ..same.clone() }, 0.25),
        (Status { double_check: 0.01, ..same.clone() }, 0.25),
        (Status { revocations: 1, ..same }, 0.25),
    ] {
        let status = Tracker::resume(Some(saved)).update(only_checks_left(0.0, Some(300.0)));
        assert_eq!(status.progress, Some(progress));
    }
}

#[test]
fn only_workers_in_touch_bring_the_end_nearer() {
    let workers = vec![
        worker(1, 10.0),
        WorkerStatus { silent_for: seconds(40.0), ..worker(2, 10.0) },
        WorkerStatus { connected: false, ..worker(3, 10.0) },
        WorkerStatus { barred: true, ..worker(4, 10.0) },
    ];
    let mut tracker = Tracker::default();
    let status = tracker.update(look(50.0, counted(40.0), workers.clone(), Some(100.0)));
    assert_eq!((status.fleet_size(), status.seconds_left), ((1, 4), Some(30.0)));
    let states: Vec<_> = status.workers.iter().map(|worker| worker.state).collect();
    use WorkerState::*;
    assert_eq!(states, [Barred, Away, Silent, Busy]);

    let deserted = tracker.update(look(51.0, counted(40.0), workers[1..].into(), Some(100.0)));
    assert_eq!((deserted.seconds_left, deserted.cpu_seconds_left), (None, Some(60.0)));
}

#[test]
fn a_week_keeps_a_short_history_and_a_rate_that_follows_the_worker() {
    const WEEK: u32 = 7 * 86_400;
    let mut tracker = Tracker::default();
    let (mut cpu, mut status) = (0.0, Status::default());
    for now in (60..=WEEK).step_by(60) {
        cpu += if now > WEEK - 900 { 60.0 } else { 240.0 };
        status = tracker.update(look(now.into(), counted(cpu), vec![worker(1, cpu)], None));
    }
    assert_eq!(status.rate, 1.0);
    assert!((POINTS..=2 * POINTS).contains(&status.history.len()));
    assert_eq!(status.history[0], (60.0, 240.0));
}

/// The cores at work between each point of the history and the next.
fn throughput(status: &Status) -> Vec<f64> {
    let slope = |pair: &[(f64, f64)]| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0);
    status.history.windows(2).map(|pair| (slope(pair) * 1e6).round() / 1e6).collect()
}

/// A worker of two threads at a moment, which has counted from 100 on and last reported at `reported`.
fn counting(id: u64, reported: u32, now: u32) -> WorkerStatus {
    let unreported = seconds((now - reported).into());
    let worker = worker(id, 2.0 * f64::from(reported - 100));
    WorkerStatus { threads: 2, in_flight: unreported, silent_for: unreported, ..worker }
}

#[test]
fn a_frozen_worker_takes_only_its_own_share_from_the_throughput() {
    let (mut tracker, mut status) = (Tracker::default(), Status::default());
    for now in 100..=180 {
        let reported = now / 10 * 10;
        let workers = vec![counting(1, reported, now), counting(2, reported.min(120), now)];
        let total = workers.iter().map(|worker| worker.cpu_time.as_secs_f64()).sum();
        status = tracker.update(look(now.into(), counted(total), workers, None));
        assert!(throughput(&status).iter().all(|cores| (2.0..=4.0).contains(cores)), "at {now}");
    }
    assert_eq!(throughput(&status), [vec![4.0; 20], vec![2.0; 60]].concat());
}

#[test]
fn work_that_is_handed_in_after_an_outage_is_put_where_it_was_done() {
    let (mut tracker, mut status) = (Tracker::default(), Status::default());
    for now in 100..=115 {
        let worker = counting(1, now / 10 * 10, now);
        let total = worker.cpu_time.as_secs_f64();
        status = tracker.update(look(now.into(), counted(total), vec![worker], None));
    }
    // The worker has counted all along, and its two reports come a look apart.
    let mut resumed = Tracker::resume(Some(status.clone()));
    for (now, cpu) in [(145.0, 0.0), (146.0, 40.0), (147.0, 74.0), (148.0, 76.0)] {
        let worker = WorkerStatus { threads: 2, ..worker(1, cpu) };
        status = resumed.update(look(now, counted(20.0 + cpu), vec![worker], None));
        assert!(throughput(&status).iter().all(|cores| (0.0..=2.0).contains(cores)), "at {now}");
    }
    assert_eq!(throughput(&status), [2.0; 19]);
}

#[test]
fn the_last_report_of_a_worker_that_leaves_is_no_burst() {
    let mut tracker = Tracker::default();
    for now in 100..110 {
        tracker.update(look(now.into(), counted(0.0), vec![counting(1, 100, now)], None));
    }
    let status = tracker.update(look(110.0, counted(20.0), vec![], None));
    assert_eq!((throughput(&status), status.lost_workers), (vec![2.0; 10], vec![]));
}

#[test]
fn a_lost_worker_is_listed_over_a_resume_until_it_is_back_or_a_day_has_passed() {
    let lost =
        |status: &Status| status.lost_workers.iter().map(|it| it.name.clone()).collect::<Vec<_>>();
    let killed = WorkerStatus { connected: false, ..worker(1, 0.0) };
    let frozen = WorkerStatus { silent_for: seconds(40.0), ..worker(2, 0.0) };
    let mut tracker = Tracker::default();
    tracker.update(look(100.0, counted(0.0), vec![killed, frozen, worker(3, 0.0)], None));
    let status = tracker.update(look(101.0, counted(0.0), vec![], None));
    assert_eq!(lost(&status), ["node1", "node2"]);
    let mut resumed = Tracker::resume(Some(status));
    assert_eq!(
        lost(&resumed.update(look(200.0, counted(0.0), vec![worker(2, 0.0)], None))),
        ["node1"]
    );
    assert!(lost(&resumed.update(look(86_500.0, counted(0.0), vec![], None))).is_empty());
}

#[test]
fn no_progress_is_shown_that_a_crash_would_take_back() {
    let (dir, run) = (tempfile::tempdir().unwrap(), RunId(7));
    let (looks, inbox) = std::sync::mpsc::channel();
    for step in 0..50 {
        let mut look = look(step.into(), counted(step.into()), vec![], Some(4000.0));
        look.status.run = format!("{:016x}", run.0);
        looks.send(look).unwrap();
    }
    drop(looks);
    let mut shown = Vec::new();
    report(inbox, Some(dir.path()), run, |status| {
        let saved = status::load(dir.path(), run).unwrap();
        assert!((saved.progress.unwrap() - status.progress.unwrap()).abs() < 1e-12);
        shown.extend(status.progress.map(status::percent));
    });
    assert_eq!(shown.last().unwrap(), "1.2%");
}
