//! A sample of the reports, random or chosen, computed again by another kernel.

use super::check::{Check, Tally, WrongReport, first_difference, several};
use super::effort::{Deadline, Effort, UNPOISONED};
use super::slices::Slice;
use crate::report::Report;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use seedcount_common::model::{Algorithm, Job, KeyedCounts, TooLarge};
use seedcount_kernels::model::{Difference, Kernel};
use std::cmp::min_by_key;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// The cells, finds and units that the sample may hold in memory.
const CAPACITY: usize = 2_000_000;
/// A report that is too large to finish gets at least one part in this many of the time.
const LARGE_REPORTS: u32 = 8;
/// Of that, one slice gets at most one part in this many.
const LARGE_SLICES: u32 = 2;
/// Where the fastest other kernel is only another vector path, other code gets this much of the time.
const OTHER_CODE_SHARE: f64 = 0.25;
/// A third computation may overrun the time by this much, since it decides who is blamed.
const THIRD_COMPUTATION: Duration = Duration::from_secs(60);

/// The reports in random order, as many as fit, those that were never computed twice first.
pub(crate) struct Sample<'a> {
    chosen: &'a [String],
    rng: ChaCha8Rng,
    kept: BTreeMap<(bool, u64), Report>,
    size: usize,
    reports: usize,
    cpu_time: Duration,
}

impl<'a> Sample<'a> {
    pub fn new(effort: Effort<'a>) -> Self {
        let (chosen, rng) = (effort.chosen, effort.rng(usize::MAX));
        Self { chosen, rng, kept: BTreeMap::new(), size: 0, reports: 0, cpu_time: Duration::ZERO }
    }

    pub fn offer(&mut self, report: Report) {
        let size = |Report { counts, region, .. }: &Report| {
            1 + counts.iter().len() + counts.finds().len() + region.len()
        };
        self.reports += 1;
        self.cpu_time = self.cpu_time.saturating_add(report.cpu_time);
        if self.chosen.is_empty() {
            self.size += size(&report);
        } else if !self.chosen.contains(&report.id) {
            return;
        }
        self.kept.insert((report.checked, self.rng.random()), report);
        while self.size > CAPACITY && self.kept.len() > 1 {
            self.size -= self.kept.pop_last().map_or(0, |(_, dropped)| size(&dropped));
        }
    }

    pub fn check(&self, job: &Job, effort: Effort) -> Check {
        let (question, start) = (job.question(), Instant::now());
        let own = Kernel::new(Algorithm::Halves, &question);
        let mut by_path = Vec::new();
        let fastest = Vec::from_iter(self.kept.values().map(|it| (it, own.unlike(&[code(it)]))));
        for (report, kernel) in &fastest {
            let named = (kernel.algorithm(), kernel.path().name());
            if Difference::between(&question, code(report), named) == Difference::Path {
                let paths = Difference::other_paths(&question, code(report));
                by_path.push((*report, own.unlike(&[paths, vec![code(report)]].concat())));
            }
        }
        let share = if by_path.is_empty() { 1.0 } else { 1.0 - OTHER_CODE_SHARE };
        let is_random = self.chosen.is_empty();
        let time = if is_random { effort.time.mul_f64(share) } else { Effort::LONGEST };
        let mut found = recompute_all(&fastest, 1, Effort { time, ..effort }, Tally::default());
        let spent = if is_random { start.elapsed() } else { Duration::ZERO };
        let coverage = found.coverage(self);
        let mut remarks = Vec::new();
        if !by_path.is_empty() && !time.is_zero() {
            remarks.push("another vector path checks the hardware, and not the code".into());
        }
        if !by_path.is_empty() && !effort.time.is_zero() {
            by_path.retain(|(report, _)| found.wrong_reports.iter().all(|it| it.id != report.id));
            let rest = Effort { time: effort.time.saturating_sub(spent), ..effort };
            let more =
                recompute_all(&by_path, Difference::SLOWNESS_OF_OTHER_CODE, rest, found.tally);
            remarks.push(format!("by other code as well: {}", more.coverage(self)));
            found.tally = more.tally;
            found.wrong_reports.extend(more.wrong_reports);
        }
        let wrong_reports = found.wrong_reports;
        Check { remarks, wrong_reports, ..found.tally.finish("recompute", coverage) }
    }
}

/// Has each report counted by its kernel, which takes about `slowness` times as long as it did.
fn recompute_all(
    reports: &[(&Report, Kernel)],
    slowness: u32,
    effort: Effort,
    tally: Tally,
) -> Findings {
    let found = Mutex::new(Findings { tally, ..Findings::default() });
    effort.spend(|at, deadline| {
        let Some((report, kernel)) = reports.get(at) else { return ControlFlow::Break(()) };
        let turns_left = (reports.len() - at).div_ceil(effort.threads) as u32;
        let expected = report.cpu_time.saturating_mul(slowness);
        let limits = Limits::new(expected, effort.time, turns_left, deadline);
        let done = recompute(report, kernel, limits, &mut effort.rng(at));
        let dispute = done.as_ref().ok().and_then(|done| dispute(report, kernel, done, deadline));
        found.lock().expect(UNPOISONED).record(report, kernel, done, dispute);
        ControlFlow::Continue(())
    });
    found.into_inner().expect(UNPOISONED)
}

fn code(report: &Report) -> (Algorithm, &str) {
    (report.algorithm, &report.path)
}

/// Keeps one large report, or one large slice of it, from using up the time with nothing to show.
#[derive(Clone, Copy)]
struct Limits<'a> {
    end: Deadline<'a>,
    for_slice: Duration,
}

impl<'a> Limits<'a> {
    fn new(expected: Duration, total: Duration, turns_left: u32, deadline: Deadline<'a>) -> Self {
        let left = deadline.at.saturating_duration_since(Instant::now());
        if expected <= left / 2 {
            return Self { end: deadline, for_slice: left };
        }
        let share = (left / turns_left).max(total / LARGE_REPORTS).min(left);
        Self { end: deadline.after(share), for_slice: share / LARGE_SLICES }
    }
}

/// The slices of one report that were finished in time.
struct Recomputed {
    slices: BTreeSet<Slice>,
    counts: KeyedCounts,
    is_whole: bool,
}

fn recompute(
    report: &Report,
    kernel: &Kernel,
    limits: Limits,
    rng: &mut impl Rng,
) -> Result<Recomputed, TooLarge> {
    let mut slices = Slice::all_of(&report.region, kernel);
    slices.extend(report.counts.iter().map(|(key, _)| Slice::of(key.cell(), kernel)));
    let mut order = Vec::from_iter(slices);
    order.shuffle(rng);
    let mut done =
        Recomputed { slices: BTreeSet::new(), counts: KeyedCounts::new(), is_whole: false };
    for &slice in order.iter().take_while(|_| !limits.end.has_passed()) {
        let end = min_by_key(limits.end, limits.end.after(limits.for_slice), |it| it.at);
        if let Some(counts) = count_slice(report, slice, kernel, end)? {
            done.counts.merge(&counts)?;
            done.slices.insert(slice);
        }
    }
    done.is_whole = done.slices.len() == order.len();
    Ok(done)
}

/// A slice on which a report and its second computation differ.
struct Dispute {
    description: String,
    blames_the_report: bool,
}

/// The fault may be this machine's, so a third computation is asked before the report is blamed.
fn dispute(
    report: &Report,
    second: &Kernel,
    done: &Recomputed,
    deadline: Deadline,
) -> Option<Dispute> {
    let name = second.to_string();
    let (reported, again) = (("it", &report.counts), (name.as_str(), &done.counts));
    let (cell, difference) = first_difference(second.question(), reported, again, |cell| {
        done.slices.contains(&Slice::of(cell, second))
    })?;
    let third = second.unlike(&[code(report), (second.algorithm(), second.path().name())]);
    let (slice, end) = (Slice::of(cell, second), deadline.after(THIRD_COMPUTATION));
    let Ok(Some(counts)) = count_slice(report, slice, &third, end) else {
        return Some(Dispute { description: difference, blames_the_report: true });
    };
    let in_slice = |cell| Slice::of(cell, second) == slice;
    let blames_the_report =
        first_difference(second.question(), reported, ("", &counts), in_slice).is_some();
    let description = if blames_the_report {
        format!("{difference}, and {third} contradicts the report too")
    } else if third.is_same_code(report.algorithm, &report.path) {
        format!("{difference}, and {third} repeats the report here: one of the two codes is wrong")
    } else {
        format!("{difference}, but {third} sides with the report: run `seedcount selftest` here")
    };
    Some(Dispute { description, blames_the_report })
}

/// `None` if the time ran out.
fn count_slice(
    report: &Report,
    slice: Slice,
    kernel: &Kernel,
    end: Deadline,
) -> Result<Option<KeyedCounts>, TooLarge> {
    let mut is_late = || end.has_passed();
    let mut counts = KeyedCounts::new();
    for unit in report.region.iter().filter_map(|unit| slice.cut(unit)) {
        let outcome = kernel.run(&unit, &mut is_late)?;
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
    wrong_reports: Vec<WrongReport>,
    kernels: BTreeSet<String>,
    whole: usize,
    whole_cpu_time: Duration,
    in_part: usize,
    slices_in_part: usize,
    unfinished: usize,
}

impl Findings {
    fn record(
        &mut self,
        report: &Report,
        kernel: &Kernel,
        done: Result<Recomputed, TooLarge>,
        dispute: Option<Dispute>,
    ) {
        let done = match done {
            Ok(done) => done,
            Err(overflow) => return self.tally.mismatch(format!("{report}: {overflow}")),
        };
        if let Some(Dispute { description, blames_the_report }) = dispute {
            self.tally.mismatch(format!("{report}: {description}"));
            self.wrong_reports.extend(blames_the_report.then(|| WrongReport {
                id: report.id.clone(),
                worker: report.worker.clone(),
                machine: report.machine.clone(),
            }));
        }
        // A slice without semigroups shows nothing about the kernel, except in the search for a
        // rare class, where that there are none is the claim.
        let filled: BTreeSet<Slice> = if kernel.question().keeps_finds() {
            done.slices
        } else {
            done.counts.iter().map(|(key, _)| Slice::of(key.cell(), kernel)).collect()
        };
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
