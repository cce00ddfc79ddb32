//! A random sample of the reports, computed again on other code.

use super::check::{Check, Tally, differences, several};
use super::effort::{Effort, UNPOISONED};
use super::key::Key;
use super::slices::Slice;
use crate::report::Report;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use seedcount_common::wide::{Algorithm, Counts, Overflow};
use seedcount_kernels::wide::{Kernel, VectorPath};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// The cells and units that the sample may hold in memory.
const CAPACITY: usize = 2_000_000;
/// A report that is too large to finish gets at least one part in this many of the time.
const LARGE_REPORTS: u32 = 8;
/// Of that, one slice gets at most one part in this many.
const LARGE_SLICES: u32 = 2;

/// The reports in random order, as many as fit, those that were never computed twice first.
pub(crate) struct Sample {
    rng: ChaCha8Rng,
    kept: BTreeMap<(bool, u64), Report>,
    size: usize,
    reports: usize,
    cpu_time: Duration,
}

impl Sample {
    pub fn new(effort: Effort) -> Self {
        let rng = effort.rng(usize::MAX);
        Self { rng, kept: BTreeMap::new(), size: 0, reports: 0, cpu_time: Duration::ZERO }
    }

    pub fn offer(&mut self, report: Report) {
        let size = |report: &Report| 1 + report.counts.iter().len() + report.region.len();
        self.reports += 1;
        self.cpu_time = self.cpu_time.saturating_add(report.cpu_time);
        self.size += size(&report);
        self.kept.insert((report.checked, self.rng.random()), report);
        while self.size > CAPACITY && self.kept.len() > 1 {
            self.size -= self.kept.pop_last().map_or(0, |(_, dropped)| size(&dropped));
        }
    }

    pub fn check(&self, max_genus: u32, effort: Effort) -> Check {
        let reports: Vec<&Report> = self.kept.values().collect();
        let found = Mutex::new(Findings::default());
        effort.spend(|at, deadline| {
            let Some(report) = reports.get(at) else { return ControlFlow::Break(()) };
            let turns_left = (reports.len() - at).div_ceil(effort.threads) as u32;
            let limits = Limits::new(report, effort.time, turns_left, deadline);
            let kernel = other_code(report);
            let done = recompute(report, kernel, max_genus, limits, &mut effort.rng(at));
            found.lock().expect(UNPOISONED).record(report, kernel, done);
            ControlFlow::Continue(())
        });
        let found = found.into_inner().expect(UNPOISONED);
        let coverage = found.coverage(self);
        found.tally.finish("recompute", coverage)
    }
}

/// `halves` checks every other algorithm. It is itself checked on another path, or in plain form.
fn other_code(report: &Report) -> Kernel {
    if report.algorithm != Algorithm::Halves {
        return Kernel::new(Algorithm::Halves);
    }
    let other_path = VectorPath::available().find(|path| path.name() != report.path);
    let kernel = other_path.and_then(|path| Kernel::with_path(Algorithm::Halves, path).ok());
    kernel.unwrap_or(Kernel::new(Algorithm::HalvesPlain))
}

/// Keeps one large report, or one large slice of it, from using up the time with nothing to show.
#[derive(Clone, Copy)]
struct Limits {
    end: Instant,
    for_slice: Duration,
}

impl Limits {
    fn new(report: &Report, total: Duration, turns_left: u32, deadline: Instant) -> Self {
        let now = Instant::now();
        let left = deadline.saturating_duration_since(now);
        if report.cpu_time <= left / 2 {
            return Self { end: deadline, for_slice: left };
        }
        let share = (left / turns_left).max(total / LARGE_REPORTS).min(left);
        Self { end: now + share, for_slice: share / LARGE_SLICES }
    }
}

/// The slices of one report that were finished in time.
struct Recomputed {
    slices: BTreeSet<Slice>,
    counts: Counts,
    is_whole: bool,
}

fn recompute(
    report: &Report,
    kernel: Kernel,
    max_genus: u32,
    limits: Limits,
    rng: &mut impl Rng,
) -> Result<Recomputed, Overflow> {
    let mut slices = Slice::all_of(&report.region);
    slices.extend(report.counts.iter().map(|(cell, _)| Slice::of(cell)));
    let mut order = Vec::from_iter(slices);
    order.shuffle(rng);
    let mut done = Recomputed { slices: BTreeSet::new(), counts: Counts::new(), is_whole: false };
    for &slice in order.iter().take_while(|_| Instant::now() < limits.end) {
        let end = limits.end.min(Instant::now() + limits.for_slice);
        if let Some(counts) = count_slice(report, slice, kernel, max_genus, end)? {
            done.counts.merge(&counts)?;
            done.slices.insert(slice);
        }
    }
    done.is_whole = done.slices.len() == order.len();
    Ok(done)
}

/// `None` if the time ran out.
fn count_slice(
    report: &Report,
    slice: Slice,
    kernel: Kernel,
    max_genus: u32,
    end: Instant,
) -> Result<Option<Counts>, Overflow> {
    let mut is_late = || Instant::now() >= end;
    let mut counts = Counts::new();
    for unit in report.region.iter().filter_map(|unit| slice.cut(unit)) {
        let outcome = kernel.run(&unit, max_genus, &mut is_late)?;
        if !outcome.remaining.is_empty() || is_late() {
            return Ok(None);
        }
        counts.merge(&outcome.counts)?;
    }
    Ok(Some(counts))
}

#[derive(Default)]
struct Findings {
    tally: Tally,
    kernels: BTreeSet<String>,
    whole: usize,
    whole_cpu_time: Duration,
    in_part: usize,
    slices_in_part: usize,
    unfinished: usize,
}

impl Findings {
    fn record(&mut self, report: &Report, kernel: Kernel, done: Result<Recomputed, Overflow>) {
        let done = match done {
            Ok(done) => done,
            Err(overflow) => return self.tally.mismatch(format!("{report}: {overflow}")),
        };
        let mut differences = differences(&report.counts, &done.counts);
        if let Some((cell, reported, again)) =
            differences.find(|&(cell, ..)| done.slices.contains(&Slice::of(cell)))
        {
            let key = Key::from(cell);
            self.tally
                .mismatch(format!("{report}: {key}: it has {reported}, {kernel} counts {again}"));
        }
        // A slice without semigroups shows nothing about the kernel.
        let filled: BTreeSet<Slice> = done.counts.iter().map(|(cell, _)| Slice::of(cell)).collect();
        self.tally.compared += filled.len();
        self.kernels.insert(kernel.to_string());
        if done.is_whole {
            self.whole += 1;
            self.whole_cpu_time = self.whole_cpu_time.saturating_add(report.cpu_time);
        } else if filled.is_empty() {
            self.unfinished += 1;
        } else {
            self.in_part += 1;
            self.slices_in_part += filled.len();
        }
    }

    fn coverage(&self, sample: &Sample) -> String {
        let mut text = format!("{} of {} in full", self.whole, several(sample.reports, "report"));
        if !sample.cpu_time.is_zero() {
            // Rounded down, so that 100% means all.
            let share = self.whole_cpu_time.div_duration_f64(sample.cpu_time);
            text += &format!(", {:.2}% of the counting time", (share * 1e4).floor() / 100.0);
        }
        if self.in_part > 0 {
            let slices = several(self.slices_in_part, "slice");
            text += &format!("; only {slices} (one F, one m) of {} more", self.in_part);
        }
        if self.unfinished > 0 {
            text += &format!("; {} begun and given up for lack of time", self.unfinished);
        }
        if !self.kernels.is_empty() {
            text += &format!("; on {}", Vec::from_iter(self.kernels.clone()).join(", "));
        }
        text
    }
}
