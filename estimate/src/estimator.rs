//! Estimates of CPU time, from timed runs of a kernel on small pieces picked at random.
//!
//! Kernels are black boxes here: what is assumed about their cost only steers the picking.

use crate::clock::thread_cpu_time;
use crate::piece::Piece;
use crate::sampler::Sampler;
use crate::survey::Survey;
use seedcount_common::model::Unit;
use seedcount_kernels::model::{Kernel, Method};
use std::time::{Duration, Instant};

/// Probes that only teach the model, in rounds, before any is believed. The first round is small
/// because an untaught model picks badly, and together they are two for each of its weights.
const PILOT_ROUNDS: [usize; 3] = [3, 5, 8];
/// A mark costs no counting, so there can be enough of them for their error to vanish beside that
/// of the probes.
const MARKS_PER_PROBE: usize = 12;
/// A probe is cut short at this multiple of the time that was meant. The model is commonly out by
/// a factor of two, so few probes are cut, and none can stall a round.
const OVERRUN: f64 = 6.0;

/// Samples the work that is left of a job, round by round, and says what it will cost.
#[derive(Clone, Debug)]
pub struct Estimator {
    kernel: Kernel,
    sampler: Sampler,
    survey: Survey,
}

impl Estimator {
    /// Nothing sampled yet.
    pub fn new(kernel: Kernel, seed: u64) -> Self {
        let sampler = Sampler::new(kernel.clone(), seed);
        Self { kernel, sampler, survey: Survey::default() }
    }

    /// Times up to `count` pieces of `pending`, each of about `size` or less, and returns what this
    /// round alone says that all of `pending` costs, in CPU-seconds.
    pub fn sample(&mut self, pending: &[Unit], count: usize, size: Duration) -> f64 {
        let size = size.as_secs_f64();
        let pieces = self.sampler.spread(pending);
        if self.survey.is_empty() {
            for count in PILOT_ROUNDS {
                for piece in self.sampler.pick(&pieces, count, size / 2.0) {
                    self.time(&piece, size / 2.0);
                }
            }
        }
        let population = self.sampler.descend(&pieces, count, size);
        let marks = self.sampler.thinned(population, count * MARKS_PER_PROBE);
        let picked = self.sampler.thinned(marks.clone(), count);
        let probes: Vec<_> = picked.iter().map(|piece| (*piece, self.time(piece, size))).collect();
        self.survey.add_round(&marks, &probes);
        probes.iter().map(|(piece, seconds)| piece.weight * seconds).sum()
    }

    /// Draws about `count` pieces of `pending`, each of about `size` or less, and how many like it
    /// each stands for. The more that was sampled before, the more evenly they share the cost.
    pub fn draw(&mut self, pending: &[Unit], count: usize, size: Duration) -> Vec<(Unit, f64)> {
        let pieces = self.sampler.spread(pending);
        let picked = self.sampler.pick(&pieces, count, size.as_secs_f64());
        picked.into_iter().map(|piece| (piece.unit, piece.weight)).collect()
    }

    /// Notes that only `pending` is left, and that the job has used `spent` to come this far.
    ///
    /// `pending` must lie within all that was sampled before.
    pub fn advance(&mut self, pending: &[Unit], spent: Duration) {
        self.survey.advance(pending, spent.as_secs_f64());
    }

    /// The CPU-seconds that the pending work will take, from all rounds, or `None` before the first.
    ///
    /// What the job really took for the work that it has passed corrects for other CPUs than this.
    pub fn seconds_left(&self) -> Option<f64> {
        (!self.survey.is_empty()).then(|| self.survey.seconds_left(&self.sampler.model))
    }

    /// The standard error of [`seconds_left`](Self::seconds_left), as a share of it. It is infinite for a
    /// tree that a condition prunes, whose cost lies in a few subtrees that look like any other.
    pub fn error(&self) -> f64 {
        let is_pruned = self.kernel.method() == Method::Visit && self.kernel.question().prunes();
        if is_pruned { f64::INFINITY } else { self.survey.error(&self.sampler.model) }
    }

    /// How many probes lie in the pending work.
    pub fn probes(&self) -> usize {
        self.survey.pending_probes()
    }

    /// The seconds that a piece takes. If it overruns, what is left of it is sampled in turn.
    fn time(&mut self, piece: &Piece, size: f64) -> f64 {
        let limit = Duration::from_secs_f64(OVERRUN * size);
        let (start, mut next_look) = (thread_cpu_time(), Instant::now() + limit);
        let used = || thread_cpu_time() - start;
        // The CPU clock is a system call, and cannot run ahead of the wall clock.
        let mut stop = || {
            let now = Instant::now();
            if now >= next_look {
                next_look = now + limit.saturating_sub(used());
            }
            now >= next_look
        };
        let outcome = self.kernel.run(&piece.unit, &mut stop);
        let seconds = used().as_secs_f64();
        self.sampler.model.learn(&piece.shape, seconds);
        let left = self.sampler.spread(&outcome.unwrap_or_default().remaining);
        let picked = self.sampler.pick(&left, 1, size);
        seconds + picked.iter().map(|part| part.weight * self.time(part, size)).sum::<f64>()
    }
}
