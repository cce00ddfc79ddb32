//! A guess at a unit's cost from its shape, learnt from the probes so far.

use crate::shape::{FEATURES, Shape};

/// About what it costs to call a kernel at all, in seconds.
const CALL: f64 = 5e-6;
/// The variance of the logarithm of a probe's time about its prediction: a factor of two.
const NOISE: f64 = 0.5;
/// A first guess at the seconds that a step takes: some tens of instructions.
const STEP: f64 = 5e-9;
/// The variance of that guess's logarithm. Kernels differ a thousandfold, so one probe overrules it.
const DOUBT_IN_STEP: f64 = 100.0;
/// The variance of the power to which the time grows with the steps. Probes are all of about one
/// size, so they say little about it, and it is applied to pieces that are far larger.
const DOUBT_IN_GROWTH: f64 = 0.005;
/// The variance of each other weight. Those features are of order one, and adjust by a small factor.
const DOUBT_IN_FEATURES: f64 = 0.25;
/// A probe that turns out nearly empty teaches as if it took a twelfth of its guess. Otherwise its
/// logarithm would drag the mean down with it.
const LEAST_SURPRISE: f64 = -2.5;

/// log(seconds) as a linear function of the shape, fitted by recursive least squares.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    weights: Shape,
    covariance: [Shape; FEATURES],
}

impl Model {
    /// Cost in proportion to the guessed steps, at a rate that is all but unknown.
    pub fn new() -> Self {
        const CONSTANT: usize = FEATURES - 1;
        let mut model = Self { weights: [0.0; FEATURES], covariance: [[0.0; FEATURES]; FEATURES] };
        model.weights[0] = 1.0;
        model.weights[CONSTANT] = STEP.ln();
        for (index, row) in model.covariance.iter_mut().enumerate() {
            row[index] = match index {
                0 => DOUBT_IN_GROWTH,
                CONSTANT => DOUBT_IN_STEP,
                _ => DOUBT_IN_FEATURES,
            };
        }
        model
    }

    pub fn seconds(&self, shape: &Shape) -> f64 {
        CALL + dot(&self.weights, shape).exp()
    }

    pub fn learn(&mut self, shape: &Shape, seconds: f64) {
        let surprise = (seconds / self.seconds(shape)).ln().max(LEAST_SURPRISE);
        let gain = self.covariance.map(|row| dot(&row, shape));
        let variance = NOISE + dot(&gain, shape);
        for (index, row) in self.covariance.iter_mut().enumerate() {
            self.weights[index] += gain[index] * surprise / variance;
            for (entry, other) in row.iter_mut().zip(gain) {
                *entry -= gain[index] * other / variance;
            }
        }
    }
}

fn dot(left: &Shape, right: &Shape) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}
