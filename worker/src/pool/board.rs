//! Which units of which leases wait, and which are being counted. All of it is under one lock.

use super::task::Task;
use seedcount_common::wide::Unit;
use seedcount_proto::LeaseId;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

#[derive(Default)]
pub(super) struct Board {
    /// The oldest lease first.
    entries: Vec<Entry>,
    pub idle_threads: usize,
    pub ignores_time_boxes: bool,
    pub is_closed: bool,
}

struct Entry {
    task: Arc<Task>,
    queue: VecDeque<Unit>,
    busy_threads: usize,
    started: Option<Instant>,
}

impl Entry {
    fn has_queued(&self) -> bool {
        !self.queue.is_empty() && !self.task.is_ending()
    }

    fn deadline(&self) -> Option<Instant> {
        self.started.filter(|_| !self.task.is_ending())?.checked_add(self.task.lease.time_box)
    }
}

impl Board {
    pub fn add(&mut self, task: Task) {
        let queue = task.lease.units.iter().copied().collect();
        self.entries.push(Entry { task: Arc::new(task), queue, busy_threads: 0, started: None });
    }

    pub fn has_queued(&self) -> bool {
        self.entries.iter().any(Entry::has_queued)
    }

    pub fn take_unit(&mut self) -> Option<(Arc<Task>, Unit)> {
        let entry = self.entries.iter_mut().find(|entry| entry.has_queued())?;
        if entry.started.is_none() {
            entry.started = Some(Instant::now());
            tracing::debug!(lease = %entry.task.lease.id, "counting a lease");
        }
        entry.busy_threads += 1;
        Some((Arc::clone(&entry.task), entry.queue.pop_front()?))
    }

    /// Ends a thread's turn on a unit. Its lease may have been cancelled meanwhile.
    pub fn give_back(&mut self, task: &Arc<Task>, remaining: Vec<Unit>) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| Arc::ptr_eq(&entry.task, task)) {
            entry.queue.extend(remaining);
            entry.busy_threads -= 1;
        }
    }

    /// Removes the leases that are ready to be reported, each with its leftover.
    pub fn take_ended(&mut self) -> Vec<(Arc<Task>, Vec<Unit>)> {
        let ended =
            self.entries.extract_if(.., |entry| entry.busy_threads == 0 && !entry.has_queued());
        ended.map(|entry| (entry.task, entry.queue.into())).collect()
    }

    pub fn recall(&mut self, is_wanted: impl Fn(LeaseId) -> bool) {
        let wanted = self.entries.iter().filter(|entry| is_wanted(entry.task.lease.id));
        wanted.for_each(|entry| entry.task.end());
    }

    pub fn recall_overdue(&mut self, now: Instant) {
        let overdue = self.timed().filter(|&(_, deadline)| deadline <= now);
        overdue.for_each(|(task, _)| task.end());
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.timed().map(|(_, deadline)| deadline).min()
    }

    pub fn cancel(&mut self, lease: LeaseId) {
        self.recall(|id| id == lease);
        self.entries.retain(|entry| entry.task.lease.id != lease);
    }

    pub fn close(&mut self) {
        self.recall(|_| true);
        self.entries.clear();
        self.is_closed = true;
    }

    #[cfg(test)]
    pub fn busy_threads(&self) -> usize {
        self.entries.iter().map(|entry| entry.busy_threads).sum()
    }

    fn timed(&self) -> impl Iterator<Item = (&Arc<Task>, Instant)> {
        let entries = self.entries.iter().filter(|_| !self.ignores_time_boxes);
        entries.filter_map(|entry| Some((&entry.task, entry.deadline()?)))
    }
}
