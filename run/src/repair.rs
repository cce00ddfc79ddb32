//! What the operator can change in a run that no process is working on.

use crate::engine::Options;
use crate::ledger::{Author, Ledger, Record, ReportId, Selection};
use crate::security;
use crate::store::{self, Doubts, Run, Store};
use seedcount_proto::{LeaseId, WorkerId};
use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

/// A message lists at most this many of the names that a run does have.
const NAMES_SHOWN: usize = 8;

/// Whose work to revoke.
#[derive(Clone, Debug, Default)]
pub struct Targets {
    /// Machines, by name.
    pub hosts: Vec<String>,
    /// Workers, by name or id.
    pub workers: Vec<String>,
    /// Reports, by id.
    pub reports: Vec<String>,
}

/// What was taken out of the table, and queued again.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Revoked {
    /// How many reports.
    pub reports: u64,
    /// What they took to count.
    pub cpu_time: Duration,
}

/// Why a run cannot be changed as asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The run directory cannot be used.
    #[error(transparent)]
    Store(#[from] store::Error),
    /// A name is not one of the run's. Nothing has been changed.
    #[error("{0}")]
    Unknown(String),
    /// The log and the table do not fit together.
    #[error("{0}")]
    Failed(String),
}

impl Error {
    /// Whether the user asked for something wrong, as opposed to something having failed.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Store(error) => error.is_bad_input(),
            Self::Unknown(_) => true,
            Self::Failed(_) => false,
        }
    }
}

/// Takes back the reports that are named, and those that only the named workers vouch for.
/// Nobody is barred: a new worker on the same machine may take part.
pub fn revoke(dir: &Path, targets: &Targets) -> Result<Revoked, Error> {
    let run = read_unowned(dir)?;
    let (workers, reports) = (targets.workers_in(&run)?, targets.reports_in(&run)?);
    let trust = &run.book().trust;
    if workers.is_subset(&trust.void_workers) && reports.is_subset(&trust.void_reports) {
        return Ok(Revoked::default());
    }
    amend(&run, |ledger, store| settle(ledger, store, workers, reports))
}

/// Lifts the bars on a machine. What it had counted stays revoked.
pub fn readmit(dir: &Path, host: &str) -> Result<(), Error> {
    let run = read_unowned(dir)?;
    let barred = || run.book().trust.bars.iter().filter_map(|bar| bar.host());
    if !barred().any(|name| name == host) {
        return Err(unknown("barred machine", host, barred()));
    }
    amend(&run, |ledger, store| {
        if !ledger.book().trust.unsettled.is_empty() {
            settle(ledger, store, BTreeSet::new(), BTreeSet::new())?;
        }
        ledger.readmit(host);
        Ok(())
    })
}

fn read_unowned(dir: &Path) -> Result<Run, store::Error> {
    match store::owner(dir) {
        Some(owner) => Err(store::Error::InUse(dir.into(), owner)),
        None => Run::read(dir),
    }
}

/// Owns a run for the time of one change.
fn amend<T>(
    run: &Run,
    change: impl FnOnce(&mut Ledger, &Store) -> Result<T, Error>,
) -> Result<T, Error> {
    let (mut store, book) = Store::open(run.dir(), run.book().terms.clone())?;
    let mut ledger = Ledger::new(book, Options::default().settings(), rand::random());
    store.append(&ledger.take_records(), ledger.book())?;
    let outcome = change(&mut ledger, &store)?;
    if let Some(reason) = ledger.failure() {
        return Err(Error::Failed(reason.into()));
    }
    store.append(&ledger.take_records(), ledger.book())?;
    store.snapshot(ledger.book())?;
    // Workers of release 0.1 take the join file's word. The next coordinator writes it anew.
    let _ = security::set_finished(run.dir(), ledger.book().is_finished());
    Ok(outcome)
}

/// Revokes these, and all that falls with the bars that are not yet settled.
fn settle(
    ledger: &mut Ledger,
    store: &Store,
    workers: BTreeSet<WorkerId>,
    reports: BTreeSet<ReportId>,
) -> Result<Revoked, Error> {
    let (book, history) = (ledger.book(), store.history());
    let doubted = Doubts::read(store.dir(), book)?.reports(book);
    let selection = Selection::new(history.index()?, &book.trust, workers, reports);
    let taken = history.reports(|report| selection.takes(report));
    let revocation = selection.revocation(&book.terms, &doubted, taken)?;
    let weight = revocation.as_ref().map(|it| it.weight).unwrap_or_default();
    ledger.revoke(revocation);
    Ok(Revoked { reports: weight.reports, cpu_time: weight.time })
}

impl Targets {
    fn workers_in(&self, run: &Run) -> Result<BTreeSet<WorkerId>, Error> {
        let mut found = BTreeSet::new();
        if self.hosts.is_empty() && self.workers.is_empty() {
            return Ok(found);
        }
        let index = run.history().index()?;
        for host in &self.hosts {
            let named: Vec<_> = index.authors().filter(|it| it.host() == Some(host)).collect();
            if named.is_empty() {
                return Err(unknown("machine", host, index.authors().filter_map(Author::host)));
            }
            // The containers of one machine have many names.
            let is_there = |author: &&Author| named.iter().any(|it| it.shares_machine(author));
            found.extend(index.authors().filter(is_there).map(|author| author.worker));
        }
        for name in &self.workers {
            let is_named = |it: &&Author| it.name == *name || it.worker.to_string() == *name;
            let named: Vec<_> = index.authors().filter(is_named).map(|it| it.worker).collect();
            if named.is_empty() {
                return Err(unknown("worker", name, index.authors().map(|it| it.name.as_str())));
            }
            found.extend(named);
        }
        Ok(found)
    }

    fn reports_in(&self, run: &Run) -> Result<BTreeSet<ReportId>, Error> {
        let no_such = |id: &str| {
            Error::Unknown(format!(
                "the run has no report {id:?}. `seedcount verify --list-reports` prints the ids"
            ))
        };
        let parse = |id: &String| u64::from_str_radix(id, 16).map(LeaseId).map_err(|_| no_such(id));
        let ids: BTreeSet<_> = self.reports.iter().map(parse).collect::<Result<_, _>>()?;
        // A doubt must be able to end even if its report has since been lost.
        let doubted = Doubts::read(run.dir(), run.book())?.reports(run.book());
        let mut missing = &(&ids - &doubted) - &run.book().trust.void_reports;
        let mut outlines = run.history().outlines();
        while let Some(first) = missing.first() {
            let record = outlines.next().ok_or_else(|| no_such(&first.to_string()))?;
            if let Record::Counted { report, .. } = record? {
                missing.remove(&report.id);
            }
        }
        Ok(ids)
    }
}

fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: BTreeSet<_> = known.filter(|name| !name.is_empty()).collect();
    let shown: Vec<_> = known.iter().take(NAMES_SHOWN).map(|name| format!("{name:?}")).collect();
    let others = match known.len() {
        0 => "none".into(),
        1..=NAMES_SHOWN => shown.join(", "),
        all => format!("{} and {} more", shown.join(", "), all - NAMES_SHOWN),
    };
    Error::Unknown(format!("the run has no {kind} named {name:?}. It has {others}"))
}
