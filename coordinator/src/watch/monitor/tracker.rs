//! From looks at the ledger to progress and time left. It has no clock and does no I/O.

use super::Look;
use super::fleet::Fleet;
use crate::store::Summary;
use crate::watch::status::{State, Status};

/// Only a finished run is at 100%.
const NEARLY_ALL: f64 = 0.999;
/// The history keeps between this many points and twice as many.
const HISTORY_POINTS: usize = 120;

#[derive(Default)]
pub(super) struct Tracker {
    fleet: Fleet,
    checks: CheckPace,
    /// The most that was ever shown.
    progress: Option<f64>,
    history: Vec<(f64, f64)>,
    has_looked: bool,
}

/// Checks run other code, so their pace has to be seen.
struct CheckPace {
    /// The CPU-seconds of first computations that had been confirmed when it was last measured.
    checked: f64,
    slowness: f64,
}

impl Tracker {
    /// Carries on from the status that an earlier process left, if there is one.
    pub fn resume(saved: Option<Status>) -> Self {
        let Status { progress, history, .. } = saved.unwrap_or_default();
        Self { progress: progress.map(|share| share.min(NEARLY_ALL)), history, ..Self::default() }
    }

    pub fn update(&mut self, look: Look) -> Status {
        let Look { mut status, snapshot, forecast } = look;
        let now = status.updated.unwrap_or_default();
        let muster = self.fleet.muster(&snapshot.workers, now, forecast.sampling);
        let used = status.cpu_seconds + muster.in_flight;
        let left = forecast.counting_total.map(|total| {
            let unreported = self.checks.cpu_seconds_unreported(&snapshot.summary, total);
            (unreported - muster.in_flight).max(0.0)
        });
        if let Some(left) = left.filter(|left| used + left > 0.0) {
            let share = (used / (used + left)).min(NEARLY_ALL);
            self.progress = Some(share.max(self.progress.unwrap_or(0.0)));
        }
        // The ends of each stretch are kept, so that a pause between two shows as one.
        let is_edge = !std::mem::replace(&mut self.has_looked, true) || status.state != State::Live;
        self.record(now, used, is_edge);

        status.rate = muster.workers.iter().fold(0.0, |sum, worker| sum + worker.rate);
        status.workers = muster.workers;
        status.progress = self.progress;
        status.cpu_seconds_left = left;
        status.seconds_left = left.filter(|_| status.rate > 0.0).map(|left| left / status.rate);
        status.history = self.history.clone();
        if status.state != State::Live {
            status.end(status.state);
        }
        status
    }

    fn record(&mut self, now: f64, used: f64, is_edge: bool) {
        let start = self.history.first().map_or(now, |point| point.0);
        let (last, used_by_then) = self.history.last().copied().unwrap_or_default();
        let spacing = ((now - start) / (2 * HISTORY_POINTS) as f64).max(1.0);
        if now - last >= spacing || is_edge && now > last {
            self.history.push((now, used.max(used_by_then)));
        }
        if self.history.len() > 2 * HISTORY_POINTS {
            self.history = self.history.iter().copied().step_by(2).collect();
        }
    }
}

impl CheckPace {
    /// The CPU time of all the reports that are still to come, first computations and checks.
    fn cpu_seconds_unreported(&mut self, summary: &Summary, counting_total: f64) -> f64 {
        const DOUBT_SECONDS: f64 = 0.005;
        let counted = summary.counting_time.as_secs_f64();
        let checked = summary.checked_twice * counted;
        let checking = match summary.barred.is_empty() {
            true => summary.cpu_time.as_secs_f64() - counted,
            // A barred worker's time cannot be told from that of the checks, so keep the old pace.
            false => self.slowness * checked,
        };
        // Just after a check has ended, the least of the time is in checks that are half done.
        if (checked - self.checked).abs() > 1e-3 {
            let slowness = (checking + DOUBT_SECONDS) / (checked + DOUBT_SECONDS);
            *self = Self { checked, slowness };
        }
        let open = self.slowness * summary.unchecked_time.as_secs_f64();
        let half_done = (checking - self.slowness * checked).clamp(0.0, open);
        let to_count = (counting_total - counted).max(0.0);
        to_count * (1.0 + summary.double_check * self.slowness) + open - half_done
    }
}

impl Default for CheckPace {
    fn default() -> Self {
        Self { checked: 0.0, slowness: 1.0 }
    }
}

#[cfg(test)]
mod tests;
