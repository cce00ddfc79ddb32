//! A guess at a unit's cost from its shape, learnt from the probes so far.

use super::shape::{FEATURES, Shape};

/// About what it costs to call a kernel at all, in seconds.
const CALL: f64 = 5e-6;
/// The variance of the logarithm of a probe's time about its prediction.
const NOISE: f64 = 0.5;

/// log(seconds) as a linear function of the shape, fitted by recursive least squares.
#[derive(Clone, Debug)]
pub(super) struct Model {
    weights: Shape,
    covariance: [Shape; FEATURES],
}

impl Model {
    /// Cost in proportion to the guessed steps, at a rate that is all but unknown.
    pub fn new() -> Self {
        const CONSTANT: usize = FEATURES - 1;
        let mut model = Self { weights: [0.0; FEATURES], covariance: [[0.0; FEATURES]; FEATURES] };
        model.weights[0] = 1.0;
        model.weights[CONSTANT] = 5e-9_f64.ln();
        for (index, row) in model.covariance.iter_mut().enumerate() {
            row[index] = match index {
                0 => 0.005,
                CONSTANT => 100.0,
                _ => 0.25,
            };
        }
        model
    }

    pub fn seconds(&self, shape: &Shape) -> f64 {
        CALL + dot(&self.weights, shape).exp()
    }

    pub fn learn(&mut self, shape: &Shape, seconds: f64) {
        // One probe that turns out nearly empty must not drag the mean down with it.
        let surprise = (seconds / self.seconds(shape)).ln().max(-2.5);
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
