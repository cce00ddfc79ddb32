//! All that was sampled of a job, set against how far the job has come.
//!
//! Many pieces are only *marked*, which is cheap, and tell how the model's guess is spread over the
//! job. A few are *probed*, and tell how far off the guess is. Both are weighted so that each probe
//! stands for about 1, whatever its round: a round counts for more the denser its probes lie.

use crate::model::Model;
use crate::piece::{Piece, guessed_total, place};
use crate::shape::Shape;
use seedcount_common::model::{Bits, Unit, Word};

/// With fewer probes than this, a part of the job is taken to be like the whole: the mean of ten
/// is still out by a quarter.
const ENOUGH_TO_DIFFER: f64 = 10.0;
/// Until the job has passed this many probes, their pace is trusted more than the job's own: it
/// takes about that many to tell a slower fleet from chance.
const TRUST_IN_PROBES: f64 = 25.0;
/// A few probes that happen to agree have not shown that the next will.
const LEAST_VARIANCE: f64 = 0.5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    pending: Vec<Point>,
    passed: Vec<Point>,
    /// Summed over the rounds: the probes for each second of work.
    density: f64,
    /// Summed over the rounds: the density times the CPU-seconds that the job has used since.
    really_took: f64,
    spent: f64,
}

#[derive(Clone, Debug)]
struct Point {
    place: Bits,
    frobenius: u32,
    shape: Shape,
    weight: f64,
    /// What a probe took. A mark has none.
    seconds: Option<f64>,
}

/// Weighted sums of seconds over some points.
#[derive(Default)]
struct Sums {
    marks_guessed: f64,
    probes_guessed: f64,
    probes_took: f64,
}

impl Survey {
    /// Adds two samples of all that is pending.
    pub fn add_round(&mut self, marks: &[Piece], probes: &[(Piece, f64)]) {
        if marks.is_empty() {
            return;
        }
        let density = probes.len() as f64 / guessed_total(marks);
        self.density += density;
        let marks = marks.iter().map(|piece| (piece, None));
        let probes = probes.iter().map(|(piece, seconds)| (piece, Some(*seconds)));
        self.pending.extend(marks.chain(probes).map(|(piece, seconds)| Point {
            place: place(&piece.unit),
            frobenius: piece.unit.range().last(),
            shape: piece.shape,
            weight: piece.weight * density,
            seconds,
        }));
    }

    pub fn advance(&mut self, pending: &[Unit], spent: f64) {
        self.really_took += self.density * (spent - self.spent).max(0.0);
        self.spent = spent;
        self.pending.sort_by_key(|point| point.place);
        let mut is_pending = vec![false; self.pending.len()];
        for unit in pending {
            let first = place(unit);
            let last = first | Bits::below((Bits::WIDTH + 1).saturating_sub(unit.prefix_end()));
            let start = self.pending.partition_point(|point| point.place < first);
            let inside = self.pending[start..].iter().take_while(|point| point.place <= last);
            for (flag, point) in is_pending[start..].iter_mut().zip(inside) {
                *flag |= unit.range().contains(point.frobenius);
            }
        }
        let mut flags = is_pending.into_iter();
        self.passed.extend(self.pending.extract_if(.., |_| flags.next() == Some(false)));
    }

    pub fn is_empty(&self) -> bool {
        self.density == 0.0
    }

    pub fn pending_probes(&self) -> usize {
        self.pending.iter().filter(|point| point.seconds.is_some()).count()
    }

    pub fn seconds_left(&self, model: &Model) -> f64 {
        let (pending, passed) = (Sums::of(&self.pending, model), Sums::of(&self.passed, model));
        let overall = (pending.probes_took + passed.probes_took)
            / (pending.probes_guessed + passed.probes_guessed);
        let slowness =
            (self.really_took + TRUST_IN_PROBES) / (passed.cost(overall) + TRUST_IN_PROBES);
        slowness * pending.cost(overall) / self.density
    }

    /// The standard error of that, as a share of it, from how the probes scatter about the guess.
    pub fn error(&self, model: &Model) -> f64 {
        let guessed_and_took = |point: &Point| {
            Some(
                [model.seconds(&point.shape), point.seconds?].map(|seconds| point.weight * seconds),
            )
        };
        let probes =
            Vec::from_iter(self.pending.iter().chain(&self.passed).filter_map(guessed_and_took));
        let [guessed, took] =
            [0, 1].map(|side| probes.iter().map(|probe| probe[side]).sum::<f64>());
        let squares: f64 =
            probes.iter().map(|[guess, time]| (time / took - guess / guessed).powi(2)).sum();
        let variance = (squares * probes.len() as f64).max(LEAST_VARIANCE);
        (variance / self.pending_probes() as f64).sqrt()
    }
}

impl Sums {
    fn of(points: &[Point], model: &Model) -> Self {
        let mut sums = Self::default();
        for point in points {
            let guessed = point.weight * model.seconds(&point.shape);
            if let Some(seconds) = point.seconds {
                sums.probes_guessed += guessed;
                sums.probes_took += point.weight * seconds;
            } else {
                sums.marks_guessed += guessed;
            }
        }
        sums
    }

    /// The guess, corrected by the probes here and by the `overall` ratio of time to guess.
    fn cost(&self, overall: f64) -> f64 {
        self.marks_guessed * (self.probes_took + ENOUGH_TO_DIFFER * overall)
            / (self.probes_guessed + ENOUGH_TO_DIFFER)
    }
}
