//! What the checks that are left will cost. They run other code, so their pace has to be seen.

use crate::store::Summary;

/// The guess at the pace never weighs less than this many seconds of confirmed work.
const LEAST_WEIGHT: f64 = 0.005;

/// However long the open checks have run, this share of them is taken to be left. Otherwise checks
/// that are slower than was thought would hold a run at 99.9%, with no time left.
const LEAST_LEFT: f64 = 0.2;

#[derive(Default)]
pub(super) struct CheckPace {
    revocations: u64,
    /// The totals when counts were last taken back. The time of those reports stays in the run's,
    /// and cannot be told from that of checks.
    start: Totals,
    /// The totals just after a check has ended, when the least time is in checks that are half done.
    measured: Totals,
}

/// In CPU-seconds.
#[derive(Clone, Copy, Default)]
struct Totals {
    /// Of first computations that are confirmed.
    checked: f64,
    /// Of all that is no first computation.
    checking: f64,
}

/// The CPU-seconds of the reports that are still to come.
pub(super) struct Unreported {
    /// First computations and checks.
    pub all: f64,
    /// What is left even if the work in flight should cover all of it.
    pub least: f64,
}

impl CheckPace {
    /// Counting the job once takes `counting_total`, and a check is guessed to be `guess` times as
    /// slow. Each of the `workers` may have a check half done.
    pub fn unreported(
        &mut self,
        summary: &Summary,
        counting_total: f64,
        guess: f64,
        workers: usize,
    ) -> Unreported {
        let counted = summary.counting_time.as_secs_f64();
        let now = Totals {
            checked: summary.checked_twice * counted,
            checking: summary.cpu_time.as_secs_f64() - counted,
        };
        let revocations = summary.barred.len() as u64;
        if self.revocations != revocations {
            *self = Self { revocations, start: now, measured: now };
        } else if (now.checked - self.measured.checked).abs() > 1e-3 {
            self.measured = now;
        }
        let mean_report = if summary.reports == 0 { 0.0 } else { counted / summary.reports as f64 };
        let weight = (workers as f64 * mean_report).max(LEAST_WEIGHT);
        let (seen, so_far) = (self.measured.since(self.start), now.since(self.start));
        let slowness = (seen.checking + guess * weight) / (seen.checked + weight);

        let open = slowness * summary.unchecked_time.as_secs_f64();
        let half_done = (so_far.checking - slowness * so_far.checked).clamp(0.0, open);
        let to_count = (counting_total - counted).max(0.0);
        let all = to_count * (1.0 + summary.double_check * slowness) + open - half_done;
        Unreported { all, least: LEAST_LEFT * open }
    }
}

impl Totals {
    fn since(self, earlier: Self) -> Self {
        Self {
            checked: (self.checked - earlier.checked).max(0.0),
            checking: (self.checking - earlier.checking).max(0.0),
        }
    }
}
