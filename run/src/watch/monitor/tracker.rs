//! From looks at the ledger to progress and time left. It has no clock and does no I/O.

use super::checks::CheckPace;
use super::fleet::{Fleet, lately_lost};
use super::forecast::Forecast;
use super::history::History;
use crate::engine::Snapshot;
use crate::watch::status::{State, Status};

/// The run at one moment.
pub(super) struct Look {
    /// What the ledger alone tells.
    pub status: Status,
    pub snapshot: Snapshot,
    pub forecast: Forecast,
}

/// Only a finished run is at 100%.
const NEARLY_ALL: f64 = 0.999;
/// No time left is shown whose standard error is past this share of it. Early on, a rough one is of more use
/// than none, and stays once it is shown.
const MOST_ERROR: f64 = 0.12;
const MOST_ERROR_EARLY: f64 = 0.33;
const EARLY: f64 = 0.05;

#[derive(Default)]
pub(super) struct Tracker {
    fleet: Fleet,
    checks: CheckPace,
    /// The status before this one. Its progress is never gone back on, unless work is added.
    last: Status,
    history: History,
}

impl Tracker {
    /// Carries on from the status that an earlier process left, if there is one.
    pub fn resume(saved: Option<Status>) -> Self {
        let last = saved.unwrap_or_default();
        Self { history: History::resume(last.history.clone()), last, ..Self::default() }
    }

    pub fn update(&mut self, look: Look) -> Status {
        let Look { mut status, snapshot, forecast } = look;
        let now = status.updated.unwrap_or_default();
        let muster = self.fleet.muster(&snapshot.workers, now, forecast.sampling);
        let in_flight: f64 = muster.in_flight.iter().map(|stretch| stretch.cpu_seconds).sum();
        let used = status.cpu_seconds + in_flight;
        let left = forecast.counting_total.map(|total| {
            let guess =
                forecast.checking_total.filter(|_| total > 0.0).map_or(1.0, |it| it / total);
            let left = self.checks.unreported(&snapshot.summary, total, guess);
            (left.all - in_flight).max(left.least)
        });
        let shown = self.last.progress.filter(|_| !status.has_more_work_than(&self.last));
        let share = left.filter(|left| used + left > 0.0).map(|left| used / (used + left));
        status.progress =
            shown.into_iter().chain(share).reduce(f64::max).map(|it| it.min(NEARLY_ALL));
        let is_live = status.state == State::Live;
        self.history.record(now, status.cpu_seconds, &snapshot.workers, !is_live);

        status.rate = muster.workers.iter().fold(0.0, |sum, worker| sum + worker.rate);
        status.lost_workers = lately_lost(&self.last, &muster.workers, now);
        status.workers = muster.workers;
        let most_error = match (share < Some(EARLY), self.last.seconds_left) {
            (true, Some(_)) => f64::MAX,
            (true, None) => MOST_ERROR_EARLY,
            (false, _) => MOST_ERROR,
        };
        let is_known = |left: &f64| status.rate > 0.0 && forecast.error / left <= most_error;
        status.seconds_left = left.filter(is_known).map(|left| left / status.rate);
        status.cpu_seconds_left = left.filter(|_| forecast.error.is_finite());
        status.history = self.history.with(if is_live { &muster.in_flight } else { &[] });
        if !is_live {
            status.end(status.state);
        }
        self.last.clone_from(&status);
        status
    }
}

#[cfg(test)]
mod tests;
