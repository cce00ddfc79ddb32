//! What a job will cost, before it is started.

use crate::Error;
use crate::control::{Control, Progress, controls};
use seedcount_common::model::{Algorithm, Job};
use seedcount_kernels::model::{Kernel, VectorPath};
use seedcount_run::watch::status::span;
use std::time::Duration;

const HOUR: f64 = 3600.0;
const YEAR: f64 = 365.25 * 24.0 * HOUR;
const LONGEST: Duration = Duration::from_secs(24 * 3600);

/// Sampling goes on for some tenths of a second all the same, until it has a few rounds.
const TIME_FOR_A_CAUTION: Duration = Duration::from_millis(100);

/// Up to these Frobenius numbers no job takes a year: by the halves method, and by any other.
const QUICK_BY_HALVES: u32 = 200;
const QUICK_BY_ANY: u32 = 80;

/// Times small parts of a job, and works out what all of it will take.
///
/// ```
/// use seedcount::{Estimate, Job};
/// use std::time::Duration;
///
/// let cost = Estimate::new(Job::up_to_genus(110)?).time(Duration::from_millis(100)).run()?;
/// println!("about {:.0} core-hours, {}", cost.core_hours, cost.method);
/// # Ok::<(), seedcount::Error>(())
/// ```
#[must_use = "nothing is estimated until `run`"]
pub struct Estimate {
    job: Job,
    algorithm: Algorithm,
    path: VectorPath,
    double_check: f64,
    time: Duration,
    control: Control,
}

/// What a job will take on cores like this machine's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The estimate.
    pub core_hours: f64,
    /// The lower end of the range that should hold the truth.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// How the job is counted, in words.
    pub method: &'static str,
    /// The code that counts, as in `halves/avx2`.
    pub kernel: String,
    /// The code that checks it.
    pub checker: String,
    /// If it takes a core a year or more: that, and what makes it so slow.
    pub caution: Option<String>,
}

impl Estimate {
    /// Estimates a job.
    pub fn new(job: Job) -> Self {
        let (algorithm, path, time) =
            (Algorithm::Halves, VectorPath::best(), Duration::from_secs(5));
        Self { job, algorithm, path, double_check: 0.0, time, control: Control::default() }
    }

    controls!();

    /// Samples for this long, and not for 5 s. Longer gives a narrower range.
    pub fn time(self, time: Duration) -> Self {
        Self { time: time.min(LONGEST), ..self }
    }

    /// For another algorithm than the fastest.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// For another vector path than the fastest.
    pub fn vector_path(self, path: VectorPath) -> Self {
        Self { path, ..self }
    }

    /// Adds the cost of computing this percentage of the work twice.
    pub fn double_check(self, percent: f64) -> Self {
        Self { double_check: percent, ..self }
    }

    /// Samples the job.
    pub fn run(mut self) -> Result<Cost, Error> {
        (self.control.show)(Progress {
            done: Some(0.0),
            seconds_left: Some(self.time.as_secs_f64()),
            semigroups: None,
        });
        let (job, threads, share) = (&self.job, self.control.threads()?, self.double_check / 100.0);
        if !(0.0..=1.0).contains(&share) {
            return Err(seedcount_run::engine::Error::BadShare(self.double_check).into());
        }
        crate::count::check_job(job)?;
        let kernel = Kernel::new(self.algorithm, &job.question()).on(self.path)?;
        let (checker, time) = (kernel.second_opinion(), self.time.div_f64(1.0 + share));
        let sample = |kernel, time| {
            seedcount_estimate::Cost::of(job, kernel, threads, time, &self.control.stop)
        };
        let mut cost = sample(&kernel, time)?;
        if share > 0.0 {
            cost = cost.plus(share, sample(&checker, time.mul_f64(share))?);
        }
        self.control.unless_stopped()?;
        Ok(Cost {
            core_hours: cost.seconds / HOUR,
            low: cost.low / HOUR,
            high: cost.high / HOUR,
            method: method(job, &kernel),
            kernel: kernel.to_string(),
            checker: checker.to_string(),
            caution: (cost.seconds >= YEAR).then(|| caution(job, &kernel, cost.seconds)),
        })
    }

    /// Only the [caution](Cost::caution), for asking before each count. It takes some tenths of a
    /// second, and no time at all for a job that is plainly small.
    pub fn caution(self) -> Option<String> {
        let is_by_halves = self.job.question().is_plain() && !self.algorithm.walks_the_tree();
        let quick = match self.job.class() {
            // The irreducible semigroups take hours at the most.
            Some(class) if is_by_halves && class.is_made_of_cells() => return None,
            _ if is_by_halves => QUICK_BY_HALVES,
            _ => QUICK_BY_ANY,
        };
        self.job.enclosing_unit().filter(|unit| unit.range().last() > quick)?;
        self.time(TIME_FOR_A_CAUTION).run().ok()?.caution
    }
}

pub(crate) fn method(job: &Job, kernel: &Kernel) -> &'static str {
    let asks_for_more = job.condition().is_some() || !job.breakdown().is_empty();
    if asks_for_more && kernel.question().is_plain() {
        "as a view of the table by genus, Frobenius number and multiplicity"
    } else {
        kernel.method().description()
    }
}

fn caution(job: &Job, kernel: &Kernel, seconds: f64) -> String {
    let needs = Vec::from_iter(kernel.question().needs().into_iter().map(|it| it.name()));
    let cause = match (&needs[..], job.frobenius()) {
        ([_, ..], _) => format!("{} is counted {}", needs.join(" with "), method(job, kernel)),
        _ if kernel.algorithm().walks_the_tree() => {
            format!("{} walks the tree", kernel.algorithm())
        }
        (_, Some(range)) => format!("it reaches F = {}", range.last()),
        (_, None) => format!("it reaches genus {}", job.max_genus()),
    };
    format!("this job would take about {} on one core, because {cause}", span(seconds))
}
