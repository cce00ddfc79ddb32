//! The messages of a worker with one thread.

use crate::cost::{Costs, table_like};
use seedcount_common::wide::{Counts, Job, Unit};
use seedcount_coordinator::engine::Options;
use seedcount_proto::{Code, Hello, Lease, Report, ToCoordinator, VERSION, WorkerId};
use std::time::Duration;

/// Made-up counts could not pass a check, so nothing is checked.
pub fn options(genus: u32) -> Options {
    let job = Some(Job::new(None, genus, None).unwrap());
    Options { job, double_check: Some(0.0), ..Options::default() }
}

pub fn hello(worker: WorkerId) -> ToCoordinator {
    ToCoordinator::Hello(Hello {
        machine: None,
        abilities: seedcount_proto::Abilities::current(),
        worker,
        name: format!("node{:05}.cluster", worker.0),
        version: VERSION.into(),
        threads: 1,
        path: "avx2".into(),
        run: None,
        leases: Vec::new(),
    })
}

pub fn report(lease: Lease, leftover: Vec<Unit>, counts: Counts, cpu_time: Duration) -> Report {
    let (version, code) =
        (VERSION.into(), Code { algorithm: lease.algorithm, path: "avx2".into() });
    Report { lease: lease.id, units: lease.units, leftover, counts, cpu_time, version, code }
}

pub fn made_up_report(costs: &mut Costs, lease: Lease, seconds: f64, grain: f64) -> ToCoordinator {
    let leftover = costs.spend(&lease.units, seconds, grain);
    let cpu_time = Duration::from_secs_f64(seconds.min(lease.time_box.as_secs_f64()));
    let mut report = report(lease, leftover, Counts::new(), cpu_time);
    report.counts = table_like(&report.region().unwrap());
    ToCoordinator::Report(report)
}
