//! The time, threads and randomness that the sampling checks may use.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub(crate) const UNPOISONED: &str = "a panic in another thread ends the check";

/// What a sampling check may spend.
#[derive(Clone, Copy, Debug)]
pub struct Effort<'a> {
    /// Wall time.
    pub time: Duration,
    /// The number of counting threads.
    pub threads: usize,
    /// Fixes the samples and their order. How many are reached depends on the time.
    pub seed: u64,
    /// Once this is set, the time is up.
    pub stop: &'a AtomicBool,
    /// The ids of reports to count again in full, however long it takes, in place of any samples.
    pub chosen: &'a [String],
}

/// When some work must end.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    pub at: Instant,
    stop: &'a AtomicBool,
}

impl Deadline<'_> {
    pub fn has_passed(&self) -> bool {
        self.stop.load(Relaxed) || Instant::now() >= self.at
    }

    /// Another deadline, this long from now, with the same flag.
    pub fn after(&self, time: Duration) -> Self {
        Self { at: Instant::now() + time, ..*self }
    }
}

impl<'a> Effort<'a> {
    /// As good as no limit, and yet a time that a clock can reach.
    pub const LONGEST: Duration = Duration::from_secs(10 * 366 * 24 * 3600);

    /// An effort that nothing stops early.
    pub fn new(time: Duration, threads: usize, seed: u64) -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self { time, threads, seed, stop: &NEVER, chosen: &[] }
    }

    /// The end of its time, from now.
    pub(crate) fn deadline(&self) -> Deadline<'a> {
        Deadline { at: Instant::now() + self.time, stop: self.stop }
    }

    /// Each sample has a stream of its own, so it is the same on any number of threads.
    pub(crate) fn rng(&self, sample: usize) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(sample as u64);
        rng
    }

    /// Calls `work` with 0, 1, 2, … and the deadline, until that passes or `work` breaks.
    pub(crate) fn spend(&self, work: impl Fn(usize, Deadline) -> ControlFlow<()> + Sync) {
        let deadline = self.deadline();
        let (next, done) = (AtomicUsize::new(0), AtomicBool::new(false));
        let keep_working = || {
            while !done.load(Relaxed) && !deadline.has_passed() {
                done.fetch_or(work(next.fetch_add(1, Relaxed), deadline).is_break(), Relaxed);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..self.threads {
                scope.spawn(keep_working);
            }
        });
    }
}
