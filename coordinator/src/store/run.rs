//! Reading a run directory without owning or changing it.

use super::files::{Listing, log_path};
use super::history::History;
use super::load::{Loaded, Survey};
use super::{Error, Summary, results_of};
use crate::ledger::{Book, Entry, Work, entries};
use crate::verify::{Report, Results};
use seedcount_common::wide::{Algorithm, Counts, Job, Unit};
use seedcount_proto::RunId;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A run as its files had it at one moment. It may be live, stopped or finished.
pub struct Run {
    dir: PathBuf,
    loaded: Loaded,
    last_checkpoint: Option<SystemTime>,
    warnings: Vec<String>,
}

impl Run {
    /// Reads the newest snapshot and the log after it.
    pub fn read(dir: &Path) -> Result<Self, Error> {
        loop {
            let survey = Survey::of(dir)?;
            let run = survey.load().map(|loaded| Self::new(dir, loaded));
            let sound = run.as_ref().is_ok_and(|run| run.warnings.is_empty());
            // A live owner may have replaced a file since it was listed.
            if sound || Listing::of(dir)? == survey.listing {
                return run;
            }
        }
    }

    fn new(dir: &Path, loaded: Loaded) -> Self {
        let log = log_path(dir, loaded.header.number);
        let damaged = loaded.passed_over.iter();
        let mut warnings: Vec<_> = damaged
            .map(|(path, how)| format!("{path:?} is damaged, and not used: {how}"))
            .collect();
        if loaded.torn > 0 && super::owner(dir).is_none() {
            warnings.push(format!("{log:?} ends in {} torn or damaged bytes", loaded.torn));
        }
        let last_checkpoint = log.metadata().and_then(|it| it.modified()).ok();
        Self { dir: dir.into(), loaded, last_checkpoint, warnings }
    }

    /// What tells this run from others of the same job.
    pub fn id(&self) -> RunId {
        self.loaded.book.terms.run
    }

    /// What is counted.
    pub fn job(&self) -> Job {
        self.loaded.book.terms.job
    }

    /// How it is counted.
    pub fn algorithm(&self) -> Algorithm {
        self.loaded.book.terms.algorithm
    }

    /// Whether all is counted and no check is open.
    pub fn is_finished(&self) -> bool {
        self.loaded.book.is_finished()
    }

    /// The table so far, with what the job counts apart.
    pub fn counts(&self) -> &Counts {
        &self.loaded.book.counts
    }

    /// The units that are not yet counted, queued or leased.
    pub fn pending(&self) -> impl Iterator<Item = &Unit> {
        self.loaded.book.pending()
    }

    /// The units that are counted and await their check.
    pub fn under_check(&self) -> impl Iterator<Item = &Unit> {
        self.loaded.book.under_check()
    }

    /// The run in figures.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.loaded.book)
    }

    /// The table so far with its provenance. No check has been run on it.
    pub fn results(&self) -> Results {
        results_of(&self.loaded.book)
    }

    /// When the log was last written.
    pub fn last_checkpoint(&self) -> Option<SystemTime> {
        self.last_checkpoint
    }

    /// The damaged files that the other files made up for.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn book(&self) -> &Book {
        &self.loaded.book
    }

    /// Whether no file that the run needs is damaged.
    pub(crate) fn is_sound(&self) -> bool {
        let history = History::new(&self.dir, self.loaded.header, self.loaded.length);
        self.warnings.is_empty() && history.check().is_ok()
    }

    /// Streams every report that stands, from the whole history.
    pub fn reports(&self) -> impl Iterator<Item = Result<Report, Error>> {
        let Loaded { book, header, length, .. } = &self.loaded;
        let stands = |entry: &Entry| entry.stands(|worker| book.barred.contains_key(worker));
        let history = entries(History::new(&self.dir, *header, *length));
        history.filter(move |entry| entry.as_ref().map_or(true, stands)).map(|entry| {
            let entry = entry?;
            let checked = entry.is_confirmed();
            let Work { lease, name, code, cpu_time, region, counts, .. } = entry.work;
            Ok(Report {
                id: lease.to_string(),
                region,
                counts,
                worker: name,
                machine: None,
                algorithm: code.algorithm,
                path: code.path,
                cpu_time,
                checked,
            })
        })
    }
}
