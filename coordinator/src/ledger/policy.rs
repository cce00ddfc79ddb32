//! How long a lease lasts, and which reports are computed twice.

use super::{Ledger, Work};
use rand::Rng;
use seedcount_common::wide::Unit;
use seedcount_proto::WorkerId;
use std::time::Duration;

/// The share of the reports that is checked if the user names none.
pub(crate) const DEFAULT_SHARE: f64 = 0.01;
/// The most that those checks may add to the CPU time: a second opinion runs slower code.
const DEFAULT_BUDGET: f64 = 0.02;

const TRIAL_BOX: Duration = Duration::from_millis(50);
const SHORTEST_BOX: Duration = Duration::from_millis(250);
const SMALL_FLEET_BOX: Duration = Duration::from_secs(10);
/// Holds a fleet of any size to 50 expiring leases a second.
const BOX_PER_WORKER: Duration = Duration::from_millis(20);
/// A young run has short boxes, so that its progress shows.
const BOXES_PER_AGE: u32 = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// There is one worker, in this process, and no other will come.
    pub alone: bool,
    pub time_box: Option<Duration>,
    pub silence_limit: Duration,
}

impl Ledger {
    pub(super) fn time_box(&self) -> Duration {
        self.settings.time_box.unwrap_or_else(|| {
            let by_age = (self.now / BOXES_PER_AGE).clamp(SHORTEST_BOX, SMALL_FLEET_BOX);
            by_age.max(BOX_PER_WORKER * self.fleet.len() as u32)
        })
    }

    pub(super) fn time_box_for(&self, worker: WorkerId) -> Duration {
        let first = self.fleet.holding(0).contains(&worker) && self.is_on_trial(worker);
        if first { TRIAL_BOX.min(self.time_box()) } else { self.time_box() }
    }

    /// A newcomer's first counts are checked by another, so a broken machine is found at once.
    pub(super) fn is_on_trial(&self, worker: WorkerId) -> bool {
        self.book.terms.double_check != Some(0.0)
            && self.fleet.len() > 1
            && self.fleet.get(worker).is_some_and(|member| !member.tried)
    }

    pub(super) fn picks_for_check(&mut self, work: &Work) -> bool {
        if self.is_on_trial(work.worker) && !work.counts.is_empty() {
            self.fleet.update(work.worker, |member| member.tried = true);
            return true;
        }
        let mut suspect = self.book.suspect.iter();
        if suspect.any(|doubted| work.region.iter().any(|unit| overlap(doubted, unit))) {
            return true;
        }
        match self.book.terms.double_check {
            Some(share) => self.random.random_bool(share),
            None => self.random.random_bool(DEFAULT_SHARE) && self.can_afford(work),
        }
    }

    fn can_afford(&self, work: &Work) -> bool {
        let totals = &self.book.totals;
        let spent = totals.cpu_time.saturating_sub(totals.counting_time);
        spent + work.cpu_time <= totals.counting_time.mul_f64(DEFAULT_BUDGET)
    }
}

fn overlap(one: &Unit, other: &Unit) -> bool {
    one.range().clip(other.range().first(), other.range().last()).is_some_and(|shared| {
        one.contains(&other.with_range(shared)) || other.contains(&one.with_range(shared))
    })
}
