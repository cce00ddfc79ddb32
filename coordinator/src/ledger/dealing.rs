//! Handing queued units to workers.
//!
//! A worker is kept at two leases, so that it has one to turn to while the other is reported. A
//! lease is as large as the queue allows: its time box, not its size, bounds what a crash costs.

use super::record::ReportId;
use super::{Holding, Ledger, Record};
use rand::Rng;
use seedcount_common::wide::Unit;
use seedcount_proto::{Lease, LeaseId, MAX_LEASE_UNITS, ToWorker, WorkerId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The size of the first frontier, for each worker.
const FRONTIER_PER_WORKER: usize = 8;
/// Most units are tiny, so a lease of fewer than this is seldom worth its messages.
const FEWEST_UNITS: usize = 4;
/// The Frobenius numbers that a lease may span. The higher ones stay queued for newcomers.
const NUMBERS_PER_LEASE: usize = 4;
/// A worker checks its own reports, on other code, once the rest are this many behind.
const LONGEST_BACKLOG: usize = 32;

impl Ledger {
    pub(super) fn deal(&mut self) {
        self.grow_frontier();
        self.deal_checks(0);
        while !self.fleet.holding(0).is_empty() && !self.book.queue.is_empty() {
            let queued = self.book.queue.len();
            let hands = (queued / FEWEST_UNITS).max(2).min(queued);
            self.deal_counts(self.fleet.holding(0).iter().copied().take(hands).collect());
        }
        self.deal_checks(1);
        while let Some(&worker) = self.fleet.holding(1).first()
            && !self.book.queue.is_empty()
        {
            self.deal_counts(vec![worker]);
        }
    }

    /// Splits the shallowest units until there are enough for the idle workers: all of them at
    /// the start, and later those that the other leases cannot be expected to feed.
    fn grow_frontier(&mut self) {
        let wanted =
            FRONTIER_PER_WORKER * self.fleet.holding(0).len() / (self.book.leases.len() + 1);
        if self.book.queue.len() >= wanted {
            return;
        }
        let max_genus = self.book.terms.job.max_genus();
        let ranked = |unit: Unit| {
            let deeper = unit.node().genus() < max_genus && unit.prefix_end() < unit.range().last();
            deeper.then_some((Reverse(unit.prefix_end()), unit.range().last(), unit))
        };
        let mut largest: BinaryHeap<_> =
            self.book.queue.iter().copied().filter_map(ranked).collect();
        while self.book.queue.len() < wanted
            && let Some((_, _, unit)) = largest.pop()
        {
            if let Some((child, rest)) = unit.split_at_child() {
                self.record(Record::Split { unit });
                largest.extend([child, rest].into_iter().filter_map(ranked));
            }
        }
    }

    /// Deals the front of the queue round like cards, so each worker gets large units and small.
    fn deal_counts(&mut self, workers: Vec<WorkerId>) {
        let mut hands = vec![Vec::new(); workers.len()];
        let (mut numbers, mut current) = (0, 0);
        let front = self.book.queue.iter().take_while(|unit| {
            let first = unit.range().first();
            numbers += usize::from(std::mem::replace(&mut current, first) != first);
            numbers <= NUMBERS_PER_LEASE * workers.len()
        });
        for (index, unit) in front.take(MAX_LEASE_UNITS * workers.len()).enumerate() {
            hands[index % workers.len()].push(*unit);
        }
        for (worker, units) in workers.into_iter().zip(hands) {
            self.grant(Holding { worker, checks: None, units });
        }
    }

    /// Gives a check to each worker that holds this many leases and may take one.
    fn deal_checks(&mut self, held: usize) {
        let mut from = WorkerId(0);
        while !self.waiting.is_empty()
            && let Some(&worker) = self.fleet.holding(held).range(from..).next()
        {
            if let Some(report) = self.check_for(worker) {
                self.deal_check(worker, report);
            }
            let Some(next) = worker.0.checked_add(1) else { return };
            from = WorkerId(next);
        }
    }

    fn deal_check(&mut self, worker: WorkerId, report: ReportId) {
        let check = &self.book.checks[&report];
        let idle = self.fleet.holding(0);
        let others_idle = idle.iter().any(|&other| other != worker && other != check.first.worker);
        let shared = others_idle
            && self.book.queue.is_empty()
            && self.waiting.len() == 1
            && check.leases == 0
            && !check.second.is_empty()
            && !check.is_disputed();
        let units = check.queue.iter().step_by(if shared { 2 } else { 1 });
        let units = units.take(MAX_LEASE_UNITS).copied().collect();
        self.grant(Holding { worker, checks: Some(report), units });
    }

    fn check_for(&self, worker: WorkerId) -> Option<ReportId> {
        let mut backlog = 0;
        self.waiting.iter().copied().find(|&report| {
            let check = &self.book.checks[&report];
            if check.is_disputed() {
                return self.may_referee(worker, report);
            }
            backlog += 1;
            check.first.worker != worker || self.fleet.len() == 1 || backlog > LONGEST_BACKLOG
        })
    }

    fn grant(&mut self, holding: Holding) {
        let worker = holding.worker;
        let unlike = holding.checks.map(|report| self.book.checks[&report].unlike(worker));
        let lease = Lease {
            class: self.book.terms.job.class(),
            // Random, because a counter could repeat itself after a crash.
            id: LeaseId(self.random.random()),
            units: holding.units.clone(),
            max_genus: self.book.terms.job.max_genus(),
            algorithm: self.book.terms.algorithm,
            time_box: if unlike.is_some() { self.time_box() } else { self.time_box_for(worker) },
            unlike: unlike.into_iter().collect(),
        };
        self.lend(lease.id, holding).expect("the units came from this queue");
        self.outgoing.push((worker, ToWorker::Lease(lease)));
    }
}
