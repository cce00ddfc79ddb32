//! Checking a finished run from its files alone.

use crate::control::{Control, Progress, controls};
use crate::{Error, Run};
use seedcount_verify::{Check, Effort, Verdict, verify};
use std::collections::BTreeSet;
use std::time::{Duration, Instant};

/// By default the samples take as long as the run did, within these bounds.
const SHORTEST_DEFAULT: Duration = Duration::from_secs(2);
const LONGEST_DEFAULT: Duration = Duration::from_secs(20);

/// Checks a finished run: its reports, its table, and samples that are counted again.
///
/// ```
/// use seedcount::{Count, Job, Run, Verify};
/// use std::time::Duration;
///
/// # let scratch = tempfile::tempdir()?;
/// # let dir = scratch.path().join("run20");
/// Count::new(Job::up_to_genus(20)?).dir(&dir).run()?;
/// let verification = Verify::new(&Run::open(&dir)?).time(Duration::from_millis(200)).run()?;
/// assert!(verification.is_verified());
/// # Ok::<(), seedcount::Error>(())
/// ```
#[must_use = "nothing is checked until `run`"]
pub struct Verify<'a> {
    run: &'a Run,
    time: Option<Duration>,
    seed: Option<u64>,
    reports: Vec<String>,
    control: Control,
    show_check: Box<dyn FnMut(&Check) + 'a>,
}

/// What the checks found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// The checks, in order.
    pub checks: Vec<Check>,
    /// The seed that picked the samples.
    pub seed: u64,
}

impl Verification {
    /// Whether some check passed, and none failed.
    pub fn is_verified(&self) -> bool {
        let any = |verdict| self.checks.iter().any(|check| check.verdict == verdict);
        any(Verdict::Passed) && !any(Verdict::Failed)
    }
}

impl<'a> Verify<'a> {
    /// Checks this run.
    pub fn new(run: &'a Run) -> Self {
        Self {
            run,
            time: None,
            seed: None,
            reports: Vec::new(),
            control: Control::default(),
            show_check: Box::new(|_| ()),
        }
    }

    controls!();

    /// Counts samples again for this long, and not for 2 to 20 s.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time.min(Effort::LONGEST)), ..self }
    }

    /// Picks the samples by this seed, and not by a random one.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Counts these reports again in full, in place of the samples.
    #[doc(hidden)]
    pub fn reports(self, ids: &[String]) -> Result<Self, Error> {
        // To look for any report takes an index of the whole log.
        if ids.is_empty() {
            return Ok(self);
        }
        let reports = Vec::from_iter(ids.iter().map(|id| id.to_lowercase()));
        let (mut missing, mut standing) =
            (BTreeSet::from_iter(&reports), self.run.stored().reports());
        while let Some(id) = missing.first() {
            let no_such = || {
                Error::bad_input(format!(
                    "the run has no report {id:?}. --list-reports prints the ids"
                ))
            };
            missing.remove(&standing.next().ok_or_else(no_such)??.id);
        }
        Ok(Self { reports, ..self })
    }

    /// Calls `show` as each check ends.
    pub fn on_check(self, show: impl FnMut(&Check) + 'a) -> Self {
        Self { show_check: Box::new(show), ..self }
    }

    /// Runs every check. Reports that are found wrong are noted in the run directory, which then
    /// has no results until they are revoked.
    pub fn run(mut self) -> Result<Verification, Error> {
        let run = self.run.stored();
        if !run.is_finished() {
            return Err(Error::Failed("the run is not finished, so it cannot be verified".into()));
        }
        let (results, start) = (run.results(), Instant::now());
        let by_default = results.provenance.cpu_time.clamp(SHORTEST_DEFAULT, LONGEST_DEFAULT);
        let (time, threads) = (self.time.unwrap_or(by_default), self.control.threads()?);
        let seed = self.seed.unwrap_or_else(|| rand::random::<u32>().into());
        let (mut checks, stop) = (Vec::new(), self.control.stop.clone());
        let mut add = |check| {
            let left = time.saturating_sub(start.elapsed());
            let done = (!time.is_zero()).then(|| 1.0 - left.div_duration_f64(time));
            (self.control.show)(Progress {
                done,
                seconds_left: Some(left.as_secs_f64()),
                ..Progress::default()
            });
            (self.show_check)(&check);
            checks.push(check);
        };
        let effort = Effort { time, threads, seed, stop: &stop, chosen: &self.reports };
        verify(&results, run.reports(), effort, &mut add);
        // What an earlier check found stands, though today's sample may not reach it.
        let doubts = run.summary().doubts;
        if !doubts.is_empty() {
            add(Check::failed("doubts", "found earlier, and not put right", doubts));
        }
        // A stop cuts short the third computation that decides who is to blame.
        self.control.unless_stopped()?;
        let wrong = checks.iter().flat_map(|check| &check.wrong_reports);
        let wrong = Vec::from_iter(wrong.map(|report| report.id.clone()));
        if !wrong.is_empty()
            && let Err(error) = run.doubt(&wrong)
        {
            tracing::warn!("`results` and `status` will not know of the wrong reports: {error}");
        }
        Ok(Verification { checks, seed })
    }
}
