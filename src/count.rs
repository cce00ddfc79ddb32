//! Counting a job, or resuming a run.

use crate::control::{Control, Progress, controls};
use crate::table::{Table, check_answer};
use crate::{Error, estimate};
use seedcount_common::model::{Algorithm, Job};
use seedcount_estimate::{Excess, LowerBounds};
use seedcount_kernels::model::{Kernel, VectorPath};
use seedcount_proto::{MAX_NAME_BYTES, Machine};
use seedcount_run::driver::{Driver, Hub};
use seedcount_run::engine::Options;
use seedcount_run::owned::{Ending, OwnedRun};
use seedcount_run::watch::status::Status;
use seedcount_worker::{Settings, Trial, Worker, this_machine};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

/// Counts a job on this machine.
///
/// ```
/// use seedcount::{Count, Job};
///
/// # let scratch = tempfile::tempdir()?;
/// # let dir = scratch.path().join("run30");
/// let table = Count::new(Job::up_to_genus(30)?).dir(&dir).double_check(100.0).run()?;
/// assert_eq!(Count::resume(&dir).run()?.digest(), table.digest());
/// # Ok::<(), seedcount::Error>(())
/// ```
#[must_use = "nothing is counted until `run`"]
pub struct Count {
    pub(crate) options: Options,
    pub(crate) dir: Option<PathBuf>,
    pub(crate) control: Control,
    asked: Option<Job>,
    path: VectorPath,
    host: Option<String>,
    watch: Box<dyn FnMut(Status) + Send>,
}

impl Count {
    /// Counts a job. With [`dir`](Self::dir), this resumes the run of that job which is there.
    pub fn new(job: Job) -> Self {
        Self::of(Some(job), None)
    }

    /// Goes on with the run in a directory, whatever its job is.
    pub fn resume(dir: impl Into<PathBuf>) -> Self {
        Self::of(None, Some(dir.into()))
    }

    /// Gives the table of a job that follows from the one counted, as [`Table::answer`] does. If it
    /// does not follow, that is said before anything is counted.
    pub fn asking(self, job: Job) -> Self {
        Self { asked: Some(job), ..self }
    }

    /// Keeps checkpoints in a run directory.
    pub fn dir(self, dir: impl Into<PathBuf>) -> Self {
        Self { dir: Some(dir.into()), ..self }
    }

    controls!();

    /// Counts by another algorithm than the fastest.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.options.algorithm = Some(algorithm);
        self
    }

    /// Counts on another vector path than the fastest.
    pub fn vector_path(self, path: VectorPath) -> Self {
        Self { path, ..self }
    }

    /// Computes this percentage of the work twice, and not about 1%.
    pub fn double_check(mut self, percent: f64) -> Self {
        self.options.double_check = Some(percent);
        self
    }

    /// Has workers report at least this often, which is the most that a crash costs.
    pub fn time_box(mut self, time: Duration) -> Self {
        self.options.time_box = Some(time);
        self
    }

    /// Names this machine in the run, in place of what the system says.
    pub fn host(self, name: impl Into<String>) -> Self {
        Self { host: Some(name.into()), ..self }
    }

    /// As `on_progress`, with all that the status page shows.
    #[doc(hidden)]
    pub fn on_status(self, watch: impl FnMut(Status) + Send + 'static) -> Self {
        Self { watch: Box::new(watch), ..self }
    }

    /// Counts, and gives the table once it has passed the cheap checks.
    pub fn run(mut self) -> Result<Table, Error> {
        let (threads, machine) = (self.control.threads()?, machine(self.host.take())?);
        let path = self.path;
        if !path.is_available() {
            return Err(seedcount_kernels::PathError::Unsupported(path).into());
        }
        self.options.alone = true;
        let mut run = self.open()?;
        if run.engine().is_finished() {
            return self.table_of(run.close::<Error>(Ok(()))?);
        }
        let (job, algorithm) = (run.engine().job().to_string(), run.engine().algorithm());
        let method = self.method_of(&run);
        tracing::info!(%algorithm, %path, threads, job, method, "counting");

        let settings = Settings { name: worker_name(&machine), machine, threads, path };
        let driver = Driver::default();
        let hub = StopsTheRun(driver.hub());
        let mut worker = Worker::new(settings)?;
        // With no directory nothing is kept before the end, and a small count is over as soon as its test.
        let (kernel, stopper) =
            (Kernel::new(algorithm, &run.engine().job().question()), driver.hub());
        let trial =
            self.dir.is_none().then(|| worker.test_meanwhile(kernel, move || stopper.stop()));
        let trial = trial.transpose()?;
        let worker = thread::Builder::new().spawn(move || work(worker, &hub))?;
        let show = self.show();
        let driven = run.drive(driver, &self.control.stop, show);
        let worked = worker.join().unwrap_or(Err(Error::Failed("the worker crashed".into())));
        let ending = run.close(driven.map_err(Error::from).and(worked));
        trial.map_or(Ok(()), Trial::passed)?;
        self.table_of(ending?)
    }

    fn of(job: Option<Job>, dir: Option<PathBuf>) -> Self {
        let (options, path) = (Options { job, ..Options::default() }, VectorPath::best());
        let (control, watch) = (Control::default(), Box::new(drop));
        Self { options, dir, control, asked: None, path, host: None, watch }
    }

    /// Checks all that can be checked before the directory is touched.
    pub(crate) fn open(&self) -> Result<OwnedRun, Error> {
        self.options.job.iter().try_for_each(check_job)?;
        if let Some(asked) = &self.asked {
            let counted = match (&self.options.job, &self.dir) {
                (None, Some(dir)) => seedcount_run::store::job_in(dir)?,
                (job, _) => job.as_ref().map(Job::as_stored),
            };
            counted.iter().try_for_each(|counted| check_answer(counted, asked))?;
        }
        Ok(OwnedRun::open(self.dir.as_deref(), self.options.clone())?)
    }

    pub(crate) fn method_of(&self, run: &OwnedRun) -> &'static str {
        let job = self.options.job.as_ref().unwrap_or(run.engine().job());
        estimate::method(job, &Kernel::new(run.engine().algorithm(), &job.question()))
    }

    pub(crate) fn show(&mut self) -> impl FnMut(Status) + Send + use<> {
        let mut show = std::mem::replace(&mut self.control.show, Box::new(drop));
        let mut watch = std::mem::replace(&mut self.watch, Box::new(drop));
        move |status| {
            show(Progress {
                done: status.progress,
                seconds_left: status.seconds_left,
                semigroups: None,
            });
            watch(status);
        }
    }

    pub(crate) fn table_of(&self, ending: Ending) -> Result<Table, Error> {
        let Ending::Finished(results) = ending else { return Err(Error::Stopped) };
        let asked = self.asked.as_ref().or(self.options.job.as_ref());
        Table::of(&results, asked.unwrap_or(&results.job))
    }
}

/// Refuses a job whose table could not be held or printed, so that nobody finds out after days.
pub fn check_job(job: &Job) -> Result<(), Error> {
    if let Some(Excess { index: genus, at_least }) = LowerBounds::of(job).excess_by_genus() {
        return Err(Error::BadInput(format!(
            "the count would overflow: this job has some {at_least:.1e} or more semigroups of genus \
             {genus}, past the limit of 128 bits (3.4e38). Take a GENUS below {genus}, or keep to \
             fewer Frobenius numbers or multiplicities"
        )));
    }
    // Conditions that are each within the limits may not be so together.
    if let Some(condition) = job.condition() {
        condition.to_string().parse::<crate::Condition>()?;
    }
    check_answer(&job.as_stored(), job)
}

/// This machine, or the one with a given name.
pub fn machine(host: Option<String>) -> Result<Machine, Error> {
    match host {
        Some(name) if !(1..=MAX_NAME_BYTES).contains(&name.len()) => {
            Err(Error::BadInput(format!("a machine's name has 1 to {MAX_NAME_BYTES} bytes")))
        }
        host => Ok(host.map_or_else(this_machine, Machine::named)),
    }
}

/// `HOST:PID`.
pub fn worker_name(machine: &Machine) -> String {
    let (mut host, process) = (machine.host.clone(), format!(":{}", std::process::id()));
    while host.len() + process.len() > MAX_NAME_BYTES {
        host.pop();
    }
    host + &process
}

/// No other worker will come, so the run ends with this one, even if it panics.
struct StopsTheRun(Hub);

impl Drop for StopsTheRun {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// It has a thread and a runtime of its own, so the caller may be inside another runtime.
fn work(mut worker: Worker, StopsTheRun(hub): &StopsTheRun) -> Result<(), Error> {
    let (line, answers) = hub.connect(worker.hello());
    let conversation = worker.converse(|it| line.send(it), answers, std::future::pending());
    tokio::runtime::Builder::new_current_thread().enable_time().build()?.block_on(conversation)?;
    Ok(())
}
