//! The real engine and run directory, with 10,000 simulated workers in virtual time.

use crate::cost::{Costs, GENUS};
use crate::worker::{hello, made_up_report, options};
use seedcount_coordinator::engine::Engine;
use seedcount_proto::{Lease, ToCoordinator, ToWorker, WorkerId};
use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

const WORKERS: u32 = 10_000;
/// Time goes in steps of this length. A message takes one, and so does a commit.
const STEP: f64 = 0.01;
/// The most messages that the coordinator is allowed to take in one step.
const CAPACITY: usize = 60;
/// The workers join evenly over this many steps.
const JOINING: u32 = 3000;
const HEARTBEAT: u32 = 900;
/// The seconds between two chances for a kernel to stop.
const GRAIN: f64 = 0.002;

#[derive(Default)]
struct Worker {
    leases: VecDeque<Lease>,
    /// When the first of them started, and when it will be reported.
    start: f64,
    end: f64,
}

struct Fleet {
    costs: Costs,
    workers: Vec<Worker>,
    /// For each step, the workers whose lease may end in it.
    due: BTreeMap<u32, Vec<usize>>,
    sent: Vec<(WorkerId, ToCoordinator)>,
}

pub fn run(core_hours: u32) {
    let dir = tempfile::tempdir().unwrap();
    let mut engine = Engine::open(Some(dir.path()), options(GENUS)).unwrap();
    let work = f64::from(core_hours) * 3600.0;
    let mut fleet = Fleet::new(work);
    let (origin, mut engine_time) = (Instant::now(), Duration::ZERO);
    let (mut step, mut commits, mut messages, mut reports) = (0, 0, 0, Vec::new());
    while !engine.is_finished() {
        let (now, started) = (origin + Duration::from_secs_f64(seconds(step)), Instant::now());
        let arrived: Vec<_> = fleet.sent.drain(..CAPACITY.min(fleet.sent.len())).collect();
        reports.push(arrived.iter().filter(|it| matches!(it.1, ToCoordinator::Report(_))).count());
        commits += reports[step as usize].min(1);
        messages += arrived.len();
        arrived.into_iter().for_each(|(worker, message)| engine.handle(now, worker, message));
        engine.tick(now);
        engine.commit().unwrap();
        let outgoing = engine.take_outgoing();
        engine_time += started.elapsed();
        messages += outgoing.len();
        step += 1;
        fleet.step(step, outgoing);
    }
    let wall = seconds(step);
    let offered = f64::from(WORKERS) * (wall - seconds(JOINING) / 2.0);
    let peak = reports.chunks(100).map(|second| second.iter().sum::<usize>()).max().unwrap();
    let rate = |count: usize| count as f64 / wall;
    println!("{WORKERS} simulated workers, {core_hours} core-hours, {wall:.0} s of virtual time");
    println!("busy       {:.1}%", 100.0 * work / offered);
    println!("reports    {:.0} a second, at most {peak}", rate(reports.iter().sum()));
    println!("messages   {:.0} a second, both ways, with heartbeats", rate(messages));
    println!("syncs      {:.0} a second", rate(commits));
    println!("disk       {:.0} kB a second", rate(crate::size_of(dir.path()) as usize) / 1e3);
    println!("engine     {:.1}% of one core", 100.0 * engine_time.as_secs_f64() / wall);
}

fn seconds(step: u32) -> f64 {
    f64::from(step) * STEP
}

impl Fleet {
    fn new(work: f64) -> Self {
        let (workers, sent) = (Vec::new(), Vec::new());
        Self { costs: Costs::totalling(work), workers, due: BTreeMap::new(), sent }
    }

    fn step(&mut self, step: u32, messages: Vec<(WorkerId, ToWorker)>) {
        let now = seconds(step);
        for index in self.due.remove(&step).unwrap_or_default() {
            while !self.workers[index].leases.is_empty() && self.workers[index].end <= now {
                self.report(index, 0, self.workers[index].end);
            }
        }
        for (worker, message) in messages {
            self.receive(worker.0 as usize, message, now);
        }
        let beating = (step % HEARTBEAT..self.workers.len() as u32).step_by(HEARTBEAT as usize);
        self.sent.extend(beating.map(|index| (WorkerId(index.into()), ToCoordinator::Heartbeat)));
        while self.workers.len() < (WORKERS * step.min(JOINING) / JOINING) as usize {
            let id = WorkerId(self.workers.len() as u64);
            self.workers.push(Worker::default());
            self.sent.push((id, hello(id)));
        }
    }

    fn receive(&mut self, index: usize, message: ToWorker, now: f64) {
        let leases = &mut self.workers[index].leases;
        match message {
            ToWorker::Lease(lease) => {
                leases.push_back(lease);
                if leases.len() == 1 {
                    self.start(index, now);
                }
            }
            ToWorker::Recall(id) => {
                if let Some(position) = leases.iter().position(|lease| lease.id == id) {
                    self.report(index, position, now);
                }
            }
            ToWorker::Cancel(_) | ToWorker::Dismiss(_) => panic!("no worker is at fault"),
            _ => {}
        }
    }

    fn start(&mut self, index: usize, now: f64) {
        let worker = &mut self.workers[index];
        let Some(lease) = worker.leases.front() else { return };
        let cost: f64 = lease.units.iter().map(|unit| self.costs.of(unit)).sum();
        // A little is added, so that a lease that costs nothing is finished too.
        (worker.start, worker.end) = (now, now + lease.time_box.as_secs_f64().min(cost + 1e-5));
        self.due.entry((worker.end / STEP) as u32 + 1).or_default().push(index);
    }

    fn report(&mut self, index: usize, position: usize, now: f64) {
        let worker = &mut self.workers[index];
        let spent = if position == 0 { now - worker.start } else { 0.0 };
        let lease = worker.leases.remove(position).unwrap();
        let report = made_up_report(&mut self.costs, lease, spent, GRAIN);
        self.sent.push((WorkerId(index as u64), report));
        if position == 0 {
            self.start(index, now);
        }
    }
}
