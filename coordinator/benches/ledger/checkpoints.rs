//! What checkpoints cost a real count. One thread both counts and commits, so it waits for every
//! sync; in the product the counting goes on meanwhile.

use crate::worker::{hello, options, report};
use seedcount_common::{Algorithm, Counts};
use seedcount_coordinator::engine::{Engine, Options};
use seedcount_kernels::Kernel;
use seedcount_proto::{Lease, Report, ToCoordinator, ToWorker, WorkerId};
use std::path::Path;
use std::time::{Duration, Instant};

const ALGORITHM: Algorithm = Algorithm::HalvesPlain;

pub fn run(genus: u32) {
    let dir = tempfile::tempdir().unwrap();
    for (name, dir) in [("without a directory", None), ("with a directory", Some(dir.path()))] {
        let start = Instant::now();
        let (counting, reports) = count(dir, genus);
        let (all, rest) = (start.elapsed(), start.elapsed() - counting);
        let share = 100.0 * rest.div_duration_f64(all);
        println!("{name:19}: {all:.2?}, {reports} reports, {share:.2}% outside the kernel");
    }
}

/// The time in the kernel, and the number of reports.
fn count(dir: Option<&Path>, genus: u32) -> (Duration, u64) {
    let options = Options { algorithm: Some(ALGORITHM), alone: true, ..options(genus) };
    let (mut engine, worker) = (Engine::open(dir, options).unwrap(), WorkerId(1));
    engine.handle(Instant::now(), worker, hello(worker));
    while !engine.is_finished() {
        engine.tick(Instant::now());
        for (_, message) in engine.take_outgoing() {
            if let ToWorker::Lease(lease) = message {
                let report = ToCoordinator::Report(work(lease));
                engine.handle(Instant::now(), worker, report);
                engine.commit().unwrap();
            }
        }
    }
    let summary = engine.snapshot(Instant::now()).summary;
    (summary.cpu_time, summary.reports)
}

fn work(lease: Lease) -> Report {
    let (start, mut counts, mut leftover) = (Instant::now(), Counts::new(), Vec::new());
    let mut is_due = || start.elapsed() >= lease.time_box;
    for unit in &lease.units {
        if is_due() {
            leftover.push(*unit);
        } else {
            let outcome = Kernel::new(ALGORITHM).run(unit, lease.max_genus, &mut is_due).unwrap();
            counts.merge(&outcome.counts).unwrap();
            leftover.extend(outcome.remaining);
        }
    }
    report(lease, leftover, counts, start.elapsed())
}
