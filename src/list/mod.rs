//! The semigroups of a job, one by one.

mod queue;
mod reports;

use crate::control::{Control, Progress, controls};
use crate::{Error, Run};
use queue::{Front, Queue};
use seedcount_common::model::{Condition, Job, Node, Semigroup};
use seedcount_kernels::list::Lister;
use std::time::{Duration, Instant};

/// How soon a stop is noticed, and how often progress is told.
const HEARTBEAT: Duration = Duration::from_millis(100);

/// Lists the semigroups of a job, in the same order on any number of threads.
///
/// Those of a class come by rising Frobenius number. The others come depth first: each before its
/// children, and those by rising Frobenius number. Memory does not grow with the list.
///
/// ```
/// use seedcount::{Job, List};
///
/// let job = Job::up_to_genus(30)?.such_that("gap_sums > 3g - 3 and g >= 2".parse()?);
/// for semigroup in List::new(job).run()?.take(5) {
///     assert!(semigroup?.genus() >= 16);
/// }
/// # Ok::<(), seedcount::Error>(())
/// ```
#[must_use = "nothing is listed until `run`"]
pub struct List {
    job: Job,
    run: Option<Run>,
    is_exact: bool,
    control: Control,
}

impl List {
    /// Lists what a job counts.
    pub fn new(job: Job) -> Self {
        Self { job, run: None, is_exact: false, control: Control::default() }
    }

    /// Lists what a finished run counted. Its reports tell which parts of the tree can be left out.
    pub fn of_run(run: Run) -> Self {
        let list = Self::new(run.job().clone());
        Self { run: Some(run), ..list }
    }

    /// Keeps to the semigroups that meet a further condition.
    pub fn such_that(self, condition: Condition) -> Self {
        Self { job: self.job.such_that(condition), ..self }
    }

    /// Takes the condition of a job, which must otherwise be the one that is listed.
    #[doc(hidden)]
    pub fn asking(self, job: &Job) -> Result<Self, Error> {
        if job.bounds() != self.job.bounds() {
            return Err(Error::BadInput(format!(
                "the run is of another job, {}. Leave out the job to list what it found",
                self.job
            )));
        }
        Ok(job.condition().cloned().into_iter().fold(self, Self::such_that))
    }

    /// What is listed, with every condition.
    #[doc(hidden)]
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// With `true`, keeps to the job's highest genus.
    pub fn exact(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }
    }

    controls!();

    /// Starts the threads, which work only a little ahead of the iterator and end with it.
    pub fn run(self) -> Result<Semigroups, Error> {
        let Self { job, run, is_exact, control } = self;
        let min_genus = if is_exact { job.max_genus() } else { 0 };
        let lister = Lister::new(&job, min_genus);
        let entries = match &run {
            Some(run) => reports::start(run, &job, &lister, min_genus)?,
            None => lister.start(job.units()),
        };
        Ok(Semigroups {
            has_naturals: min_genus == 0
                && !job.counts_apart().is_empty()
                && job.admits(&Semigroup::naturals()),
            at_hand: Vec::new().into_iter(),
            queue: Some(Queue::start(lister, entries, control.threads()?)?),
            failure: None,
            found: 0,
            last_shown: Instant::now(),
            control,
        })
    }
}

/// The iterator of a [`List`]. If it is stopped or fails, its last item is the error.
pub struct Semigroups {
    has_naturals: bool,
    at_hand: std::vec::IntoIter<Node>,
    /// `None` after the end.
    queue: Option<Queue>,
    failure: Option<Error>,
    found: u64,
    last_shown: Instant,
    control: Control,
}

impl Semigroups {
    /// Waits at most this long, and says whether `next` will now return at once.
    pub fn is_ready_within(&mut self, patience: Duration) -> bool {
        let is_waiting = !self.has_naturals && self.at_hand.len() == 0;
        let Some(queue) = self.queue.as_ref().filter(|_| is_waiting) else { return true };
        let front = self.control.unless_stopped().and_then(|()| queue.take(patience));
        if self.last_shown.elapsed() >= HEARTBEAT {
            self.last_shown = Instant::now();
            (self.control.show)(Progress { semigroups: Some(self.found), ..Progress::default() });
        }
        match front {
            Ok(Front::NotYet) => return false,
            Ok(Front::Found(nodes)) => {
                self.found += nodes.len() as u64;
                self.at_hand = nodes.into_iter();
            }
            end => (self.queue, self.failure) = (None, end.err()),
        }
        true
    }
}

impl Iterator for Semigroups {
    type Item = Result<Semigroup, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_ready_within(HEARTBEAT) {}
        if std::mem::take(&mut self.has_naturals) {
            return Some(Ok(Semigroup::naturals()));
        }
        self.at_hand.next().map(|node| Ok(node.into())).or_else(|| self.failure.take().map(Err))
    }
}
