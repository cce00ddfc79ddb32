//! The coordinator's memory as its history grows, and the time to resume at the end.

use crate::cost::{Costs, GENUS};
use crate::worker::{hello, made_up_report, options};
use seedcount_coordinator::engine::Engine;
use seedcount_proto::{ToWorker, WorkerId};
use std::time::{Duration, Instant};

const WORKERS: u64 = 100;
const TIME_BOX: f64 = 10.0;

pub fn run(reports: u32) {
    let dir = tempfile::tempdir().unwrap();
    let mut engine = Engine::open(Some(dir.path()), options(GENUS)).unwrap();
    let mut costs = Costs::totalling(2.0 * TIME_BOX * f64::from(reports));
    let mut now = Instant::now();
    (0..WORKERS).map(WorkerId).for_each(|worker| engine.handle(now, worker, hello(worker)));
    for milestone in [reports / 10, reports / 2, reports] {
        while engine.snapshot(now).summary.reports < milestone.into() {
            now += Duration::from_secs(1);
            engine.tick(now);
            for (worker, message) in engine.take_outgoing() {
                if let ToWorker::Lease(lease) = message {
                    let report = made_up_report(&mut costs, lease, TIME_BOX, TIME_BOX);
                    engine.handle(now, worker, report);
                }
            }
            engine.commit().unwrap();
        }
        let (disk, units) = (crate::size_of(dir.path()) >> 20, engine.pending().count());
        let memory = resident_memory();
        println!("{milestone:>8} reports: {memory} in memory, {units} units, {disk} MiB on disk");
    }
    drop(engine);
    let start = Instant::now();
    let resumed = Engine::open(Some(dir.path()), options(GENUS)).unwrap();
    let (time, reports) = (start.elapsed(), resumed.snapshot(now).summary.reports);
    println!("resumed after {reports} reports in {time:.2?}");
}

fn resident_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    line.unwrap_or("an unknown amount").trim().into()
}
