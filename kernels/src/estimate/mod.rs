//! Estimates of CPU time, from timed runs of a kernel on small pieces picked at random.
//!
//! Kernels are black boxes here: nothing is assumed about how their cost depends on a unit.

mod model;
mod sampler;
mod shape;
#[cfg(test)]
mod tests;

use crate::Kernel;
use sampler::{Piece, Sampler, guessed_total};
use seedcount_common::{Bits, Unit, Word};
use std::time::{Duration, Instant};

/// Probes that only teach the model, in rounds, before any is believed.
const PILOT_ROUNDS: [usize; 3] = [3, 5, 8];
/// A probe is cut short at this multiple of the time that was meant.
const OVERRUN: f64 = 6.0;
/// The kernel's speed in the probes counts for as much as this many probes seen finished.
const TRUST_IN_PROBES: f64 = 40.0;

/// Samples the work that is left of a job, round by round, and says what it will cost.
///
/// It is internal to the `seedcount` program, and may change in any release.
#[derive(Clone, Debug)]
pub struct Estimator {
    kernel: Kernel,
    max_genus: u32,
    cpu_clock: fn() -> Duration,
    sampler: Sampler,
    /// The probes whose pieces are still to be counted.
    probes: Vec<Probe>,
    /// Summed over the rounds: the probes for each second of work.
    density: f64,
    /// The same sum, each round times the CPU time that the job had used by then.
    density_times_spent: f64,
    spent: f64,
    /// The sum of the costs of the probes that the job has since passed.
    passed: f64,
}

#[derive(Clone, Debug)]
struct Probe {
    place: Bits,
    frobenius: u32,
    /// The seconds of work that it stands for, times the density of its round: about 1.
    cost: f64,
}

impl Probe {
    fn new(unit: &Unit, cost: f64) -> Self {
        Self { place: place(unit), frobenius: unit.range().last(), cost }
    }
}

impl Estimator {
    /// `cpu_clock` tells the CPU time that the calling thread has used.
    pub fn new(kernel: Kernel, max_genus: u32, seed: u64, cpu_clock: fn() -> Duration) -> Self {
        Self {
            kernel,
            max_genus,
            cpu_clock,
            sampler: Sampler::new(kernel.algorithm(), max_genus, seed),
            probes: Vec::new(),
            density: 0.0,
            density_times_spent: 0.0,
            spent: 0.0,
            passed: 0.0,
        }
    }

    /// Times up to `count` pieces of `pending`, each of about `size` or less, and returns what this
    /// round alone says that all of `pending` costs, in CPU-seconds. The mean of that is the truth.
    pub fn sample(&mut self, pending: &[Unit], count: usize, size: Duration) -> f64 {
        let size = size.as_secs_f64();
        let pieces = self.sampler.spread(pending);
        if self.density == 0.0 {
            for count in PILOT_ROUNDS {
                for piece in self.sampler.pick(&pieces, count, size / 2.0) {
                    self.time(&piece, size / 2.0);
                }
            }
        }
        let picked = self.sampler.pick(&pieces, count, size);
        if picked.is_empty() {
            return 0.0;
        }
        let density = picked.len() as f64 / guessed_total(&picked);
        self.density += density;
        self.density_times_spent += density * self.spent;
        let mut total = 0.0;
        for piece in picked {
            let seconds = piece.weight * self.time(&piece, size);
            self.probes.push(Probe::new(&piece.unit, seconds * density));
            total += seconds;
        }
        total
    }

    /// Notes that only `pending` is left, and that the job has used `spent` to come this far.
    ///
    /// `pending` must lie within all that was sampled before.
    pub fn advance(&mut self, pending: &[Unit], spent: Duration) {
        self.spent = spent.as_secs_f64();
        self.probes.sort_by_key(|probe| probe.place);
        let mut is_pending = vec![false; self.probes.len()];
        for unit in pending {
            let first = place(unit);
            let last = first | Bits::below((Bits::WIDTH + 1).saturating_sub(unit.prefix_end()));
            let start = self.probes.partition_point(|probe| probe.place < first);
            let inside = self.probes[start..].iter().take_while(|probe| probe.place <= last);
            for (flag, probe) in is_pending[start..].iter_mut().zip(inside) {
                *flag |= unit.range().contains(probe.frobenius);
            }
        }
        let mut flags = is_pending.into_iter();
        let passed = self.probes.extract_if(.., |_| flags.next() == Some(false));
        self.passed += passed.map(|probe| probe.cost).sum::<f64>();
    }

    /// The CPU-seconds that the pending work will take, from all rounds, or `None` before the first.
    ///
    /// What the job really took for the probes that it has passed corrects for other CPUs than this.
    pub fn seconds_left(&self) -> Option<f64> {
        let really_took = self.density * self.spent - self.density_times_spent;
        let slowness = (really_took.max(0.0) + TRUST_IN_PROBES) / (self.passed + TRUST_IN_PROBES);
        let cost: f64 = self.probes.iter().map(|probe| probe.cost).sum();
        (self.density > 0.0).then(|| slowness * cost / self.density)
    }

    /// How many probes the estimate rests on.
    pub fn probes(&self) -> usize {
        self.probes.len()
    }

    /// The seconds that a piece takes. If it overruns, what is left of it is sampled in turn.
    fn time(&mut self, piece: &Piece, size: f64) -> f64 {
        let start = (self.cpu_clock)();
        let mut deadline = Instant::now() + Duration::from_secs_f64(OVERRUN * size);
        let used = || ((self.cpu_clock)() - start).as_secs_f64();
        // The CPU clock is a system call, and cannot run ahead of the wall clock.
        let mut stop = || {
            let now = Instant::now();
            now >= deadline && {
                let left = OVERRUN * size - used();
                deadline = now + Duration::from_secs_f64(left.max(0.0));
                left <= 0.0
            }
        };
        let outcome = self.kernel.run(&piece.unit, self.max_genus, &mut stop);
        let seconds = used();
        self.sampler.model.learn(&piece.shape, seconds);
        let left = self.sampler.spread(&outcome.unwrap_or_default().remaining);
        let picked = self.sampler.pick(&left, 1, size);
        seconds + picked.iter().map(|part| part.weight * self.time(part, size)).sum::<f64>()
    }
}

/// The place of a unit's node in the order of the tree. The unit's semigroups follow it in a block.
fn place(unit: &Unit) -> Bits {
    unit.node().gap_string().reverse_bits()
}
