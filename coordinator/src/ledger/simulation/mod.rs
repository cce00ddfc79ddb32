//! Seeded schedules of crashes, restarts, duplicates, delays, steals and wrong workers.
//!
//! `SEEDCOUNT_SCHEDULES=100000 cargo test --release simulation` runs more of them.

mod coordinator;
mod worker;
mod world;

pub(crate) use worker::{Flaw, Worker};

use super::{Record, Standing, Terms, entries};
use coordinator::{Broken, Fault};
use seedcount_common::wide::{Algorithm, Job};
use seedcount_proto::{RunId, WorkerId};
use std::collections::HashSet;
use std::convert::Infallible;
use world::World;

/// OEIS A007323.
pub(crate) const PUBLISHED: [u128; 17] =
    [1, 1, 2, 4, 7, 12, 23, 39, 67, 118, 204, 343, 592, 1001, 1693, 2857, 4806];

const FLAWED: WorkerId = WorkerId(1);

fn schedules() -> std::ops::Range<u64> {
    0..std::env::var("SEEDCOUNT_SCHEDULES").map_or(700, |count| count.parse().unwrap())
}

fn run(seed: u64, share: Option<f64>, flaw: Flaw, fault: Option<Fault>) -> Result<World, Broken> {
    let terms = Terms {
        run: RunId(seed),
        job: Job::new(None, 6 + seed as u32 % 5, None).unwrap(),
        algorithm: [Algorithm::Halves, Algorithm::Seeds][seed as usize % 2],
        double_check: share,
    };
    let workers = if flaw == Flaw::None { 1 + seed % 7 } else { 3 + seed % 3 };
    let mut world = World::new(terms, workers as usize, flaw, seed, fault);
    world.run().map(|()| world)
}

fn is_exact(world: &World) -> bool {
    let book = world.coordinator.ledger.book();
    let max_genus = book.terms.job.max_genus();
    book.counts.by_genus(max_genus).unwrap() == PUBLISHED[..=max_genus as usize]
}

#[test]
fn every_schedule_keeps_the_invariants_and_ends_exact() {
    for seed in schedules() {
        let share = [None, Some(0.3), Some(1.0)][seed as usize % 3];
        let world = run(seed, share, Flaw::None, None).unwrap_or_else(|it| panic!("{seed}: {it}"));
        let book = world.coordinator.ledger.book();
        assert!(is_exact(&world) && book.barred.is_empty(), "seed {seed}");
        if share == Some(1.0) {
            assert_eq!(book.totals.checked_time, book.totals.counting_time, "seed {seed}");
        }
    }
}

#[test]
fn a_worker_that_is_wrong_once_never_spoils_a_run_that_checks_everything() {
    let mut barrings = 0;
    for seed in schedules() {
        let flaw = Flaw::Once(seed as u32 % 4);
        let world = run(seed, Some(1.0), flaw, None).unwrap_or_else(|it| panic!("{seed}: {it}"));
        let barred = &world.coordinator.ledger.book().barred;
        assert!(is_exact(&world) && barred.keys().all(|&it| it == FLAWED), "seed {seed}");
        barrings += barred.len() as u64;
    }
    assert!(barrings > schedules().end / 4, "only {barrings} schedules had a wrong count");
}

#[test]
fn a_worker_that_is_always_wrong_is_barred_unless_nobody_else_checks_it() {
    let mut kinds_of_record = HashSet::new();
    for seed in schedules() {
        let world = run(seed, None, Flaw::Always, None).unwrap_or_else(|it| panic!("{seed}: {it}"));
        let (log, barred) = (&world.coordinator.log, &world.coordinator.ledger.book().barred);
        assert!(barred.keys().all(|&it| it == FLAWED), "seed {seed}");
        let history = entries(log.iter().cloned().map(Ok::<_, Infallible>)).map(Result::unwrap);
        let mut wrong = history.filter(|it| it.work.worker == FLAWED && !it.work.counts.is_empty());
        let unseen = wrong.all(|entry| match entry.standing {
            Standing::ConfirmedBy(by) => by.contains(&FLAWED),
            standing => standing == Standing::Unchecked,
        });
        assert!(is_exact(&world) || barred.is_empty() && unseen, "seed {seed}");
        kinds_of_record.extend(log.iter().map(std::mem::discriminant::<Record>));
    }
    assert_eq!(kinds_of_record.len(), 8, "the schedules reach every kind of record");
}

#[test]
fn planted_faults_break_the_invariants() {
    for (fault, symptom) in [
        (Fault::DropsALeftover, "is not covered"),
        (Fault::CountsAReportTwice, "not the sum"),
        (Fault::RequeuesALeaseAndKeepsIt, "covered twice"),
        (Fault::AcknowledgesBeforeSyncing, "before it was durable"),
        (Fault::BarsWithoutRevoking, "is not covered"),
        (Fault::LogsNoRelease, "does not replay"),
    ] {
        let caught = (0..30).find_map(|seed| run(seed, None, Flaw::Always, Some(fault)).err());
        let broken = caught.unwrap_or_else(|| panic!("{fault:?} went unnoticed"));
        assert!(broken.contains(symptom), "{fault:?}: {broken}");
    }
}
