//! The thread that samples the work that is left, on a small allowance of CPU time.

use crate::engine::{Engine, Snapshot};
use seedcount_common::model::{Algorithm, Job, Unit};
use seedcount_estimate::{Estimator, thread_cpu_time};
use seedcount_kernels::model::{Kernel, Method, VectorPath};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// A job that is over by then is not sampled at all.
const HEAD_START: Duration = Duration::from_millis(300);
/// After a round the thread rests in proportion to its bookkeeping, up to this.
const LONGEST_REST: Duration = Duration::from_secs(5);
/// The share of the run's CPU time that goes to sampling in its first tenth, and over all of it.
const EARLY_SHARE: f64 = 0.01;
const STEADY_SHARE: f64 = 0.008;
/// A short run has too few probes at that share, so it gives a larger one, up to some seconds.
const SHORT_RUN_SHARE: f64 = 0.03;
const SHORT_RUN_SECONDS: f64 = 2.0;
/// With this many probes in the work that is left, more would not sharpen the forecast.
const ENOUGH_PROBES: usize = 1000;
const SMALLEST_ROUND: usize = 16;
const LARGEST_ROUND: usize = 200;
/// Smaller probes than the first cost far more than their part of a larger unit.
const PROBE_SECONDS: (f64, f64) = (0.002, 0.05);
/// Below this share, checks are too small a part of a run for a wrong guess at their pace to show.
const NOTABLE_CHECKING: f64 = 0.05;
/// One round is enough for checks: it only stands in until real ones have ended.
const CHECKING_ROUND: usize = 48;
/// The seconds that a thread may lose at the end, while the last work is shared out. A kernel that gives up the
/// piece in hand loses more.
const UNSURE_END: f64 = 1.5;
const UNSURE_END_OF_LARGE_PIECES: f64 = 3.0;

pub(super) struct Forecaster {
    asks: SyncSender<Ask>,
    shared: Arc<Mutex<Shared>>,
    started: Instant,
}

#[derive(Default)]
struct Shared {
    is_busy: bool,
    forecast: Forecast,
}

/// In CPU-seconds.
#[derive(Clone, Copy, Default)]
pub(super) struct Forecast {
    /// What counting the whole job once is expected to take.
    pub counting_total: Option<f64>,
    /// How far off that may be, as a standard error.
    pub error: f64,
    /// The same total for the code that checks it, if enough is checked for that to be sampled.
    pub checking_total: Option<f64>,
    /// What this process has spent on finding that out, the round under way included.
    pub sampling: f64,
}

struct Ask {
    pending: Vec<Unit>,
    counted: Duration,
    revocations: u64,
    threads: u32,
    /// What a worker counts with, once there is one and its checks are worth sampling.
    checked_path: Option<VectorPath>,
}

impl Forecaster {
    /// The thread ends after its current round once this is dropped. Nothing waits for it.
    pub fn start(engine: &Engine) -> Self {
        let (asks, inbox) = mpsc::sync_channel(1);
        let shared = Arc::<Mutex<Shared>>::default();
        let (job, algorithm, answers) =
            (engine.job().clone(), engine.algorithm(), Arc::clone(&shared));
        thread::spawn(move || answer(inbox, &job, algorithm, &answers));
        Self { asks, shared, started: Instant::now() }
    }

    pub fn latest(&self) -> Forecast {
        self.shared.lock().map(|shared| shared.forecast).unwrap_or_default()
    }

    /// Hands over the work that is left, if the thread is free to look at it.
    pub fn offer(&self, engine: &Engine, snapshot: &Snapshot) {
        let claim = |mut shared: std::sync::MutexGuard<Shared>| {
            !std::mem::replace(&mut shared.is_busy, true)
        };
        if self.started.elapsed() >= HEAD_START && self.shared.lock().is_ok_and(claim) {
            let mut paths = snapshot.workers.iter().filter(|it| it.connected).map(|it| &it.path);
            let is_notable = snapshot.summary.double_check >= NOTABLE_CHECKING;
            let path = paths.next().filter(|_| is_notable);
            let _ = self.asks.send(Ask {
                checked_path: path.map(|name| name.parse().unwrap_or(VectorPath::best())),
                pending: engine.pending().copied().collect(),
                counted: snapshot.summary.counting_time,
                revocations: snapshot.summary.revocations,
                threads: snapshot
                    .workers
                    .iter()
                    .filter(|it| it.connected)
                    .map(|it| it.threads)
                    .sum(),
            });
        }
    }
}

fn answer(asks: Receiver<Ask>, job: &Job, algorithm: Algorithm, shared: &Mutex<Shared>) {
    let kernel = Kernel::new(algorithm, &job.question());
    let unsure_end = match kernel.method() {
        Method::Unvisited { .. } => UNSURE_END_OF_LARGE_PIECES,
        _ => UNSURE_END,
    };
    let blank = Estimator::new(kernel, rand::random());
    let (mut estimator, mut revocations) = (blank.clone(), 0);
    let (mut counted_at_start, mut checking_total) = (None, None);
    let mut sampling_time = Duration::ZERO;
    for ask in asks {
        // Revoked regions are pending again, and the probes in them are gone.
        if std::mem::replace(&mut revocations, ask.revocations) != ask.revocations {
            estimator = blank.clone();
        }
        let start = thread_cpu_time();
        estimator.advance(&ask.pending, ask.counted);
        let mut left = estimator.seconds_left();
        let bookkeeping = thread_cpu_time() - start;

        let counted = ask.counted.saturating_sub(*counted_at_start.get_or_insert(ask.counted));
        if let Some((count, size)) =
            next_round(left, counted, sampling_time).filter(|_| estimator.probes() < ENOUGH_PROBES)
        {
            // The round slows the workers from now on, not only once it has ended.
            let planned = (sampling_time + size * count as u32).as_secs_f64();
            let _ = shared.lock().map(|mut shared| shared.forecast.sampling = planned);
            let start = thread_cpu_time();
            estimator.sample(&ask.pending, count, size);
            left = estimator.seconds_left();
            sampling_time += thread_cpu_time() - start;
            let sampling_seconds = sampling_time.as_secs_f64();
            tracing::trace!(probes = estimator.probes(), sampling_seconds, "sampled what is left");
        }
        if let Some(path) = ask.checked_path.filter(|_| checking_total.is_none()) {
            let start = thread_cpu_time();
            checking_total = Some(cost_of_checking(job, algorithm, path));
            sampling_time += thread_cpu_time() - start;
        }
        // With no estimate after a round, nothing but checks was left to sample.
        let counting_total = Some(ask.counted.as_secs_f64() + left.unwrap_or(0.0));
        let sampling = sampling_time.as_secs_f64();
        let error = left.filter(|&left| left > 0.0).map_or(0.0, |left| left * estimator.error());
        let error = error.hypot(unsure_end * f64::from(ask.threads));
        let forecast = Forecast { counting_total, error, checking_total, sampling };
        let Ok(()) = shared.lock().map(|mut shared| shared.forecast = forecast) else { return };
        thread::sleep((bookkeeping * 200).min(LONGEST_REST));
        let _ = shared.lock().map(|mut shared| shared.is_busy = false);
    }
}

/// The CPU-seconds of computing a whole job again, after workers on `path` have counted it.
fn cost_of_checking(job: &Job, algorithm: Algorithm, path: VectorPath) -> f64 {
    let first = Kernel::new(algorithm, &job.question());
    let second = first.clone().on(path).unwrap_or(first).second_opinion();
    let size = Duration::from_secs_f64(PROBE_SECONDS.0);
    Estimator::new(second, rand::random()).sample(&job.units(), CHECKING_ROUND, size)
}

/// The number and size of the probes that can be afforded, now that this process has seen `counted`.
fn next_round(
    left: Option<f64>,
    counted: Duration,
    sampling_time: Duration,
) -> Option<(usize, Duration)> {
    let (shortest, longest) = PROBE_SECONDS;
    let Some(left) = left else {
        return Some((SMALLEST_ROUND, Duration::from_secs_f64(shortest)));
    };
    let counted = counted.as_secs_f64();
    // A second's grace, so that even a coordinator with no workers yet gets a fair first figure.
    let in_view = (counted + left).min(20.0 * (counted + 1.0));
    let early = (EARLY_SHARE * in_view).max((SHORT_RUN_SHARE * in_view).min(SHORT_RUN_SECONDS));
    let allowance = early + STEADY_SHARE * counted - sampling_time.as_secs_f64();
    let size = (early / ENOUGH_PROBES as f64 * 2.0).min(left / 1000.0).clamp(shortest, longest);
    let count = ((allowance / size) as usize).min(LARGEST_ROUND);
    (count >= SMALLEST_ROUND).then(|| (count, Duration::from_secs_f64(size)))
}
