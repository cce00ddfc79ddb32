//! Rebuilding a run whose log is damaged, from every report in it that is still sound.
//!
//! Those reports are copied to a new log, where the history then starts. What they do not cover is
//! queued again. The old logs stay as they are, and are not read any more.

use super::Error;
use super::encoding::Stored;
use super::files::{Draft, log_path};
use super::format::{Header, is_history};
use super::frame::{Frames, put_frame, put_header};
use super::load::{Survey, header_of, log_up_to, open};
use crate::ledger::{Book, Entry, Queue, Record, Revoked, Standing, entries};
use seedcount_common::wide::{NotDisjointParts, Unit};
use std::fs::File;
use std::path::{Path, PathBuf};
use tracing::warn;

/// Writes the new log. `damaged` is the file to name if that cannot be done.
pub(super) fn rebuild(survey: &Survey, damaged: &Path) -> Result<(Book, Header, File), Error> {
    let number = survey.listing.last() + 1;
    let header = Header { number, base: number, previous_length: 0, ..survey.newest };
    let beyond = || Error::Beyond(damaged.into(), "the reports that are left overlap".into());
    let mut log = NewLog::start(log_path(&survey.dir, number), &header)?;
    name_other_damage(survey, damaged);
    let mut book = what_is_known(survey)?;
    log.write(&Record::Barred { workers: book.barred.clone(), revoked: Revoked::default() })?;

    let spent = std::mem::take(&mut book.totals.cpu_time);
    let mut covered =
        Covered { root: book.terms.job.enclosing_unit(), parts: Vec::new(), merged: 0 };
    for entry in entries(sound_records(survey)) {
        let entry = entry?;
        if entry.stands(|worker| book.barred.contains_key(worker)) {
            covered.add(&entry.work.region).map_err(|_| beyond())?;
            for record in keep(&mut book, entry).ok_or_else(beyond)? {
                log.write(&record)?;
            }
        } else if entry.standing == Standing::UnderCheck {
            book.suspect.extend(entry.work.region);
        }
    }
    book.totals.cpu_time = book.totals.cpu_time.max(spent);
    book.queue = Queue::cut(covered.rest().map_err(|_| beyond())?, book.terms.algorithm);
    let file = log.draft.publish()?;
    warn!(
        "rebuilt the run from the {} reports that are sound; {} units are left to count, lost ones \
         included. The old logs are kept",
        book.totals.reports,
        book.queue.len()
    );
    Ok((book, header, file))
}

/// Reading stopped at the first damaged file, and the user should hear of them all.
fn name_other_damage(survey: &Survey, first: &Path) {
    let Survey { dir, listing, newest } = survey;
    let check = |number| {
        let mut frames = match header_of(dir, number + 1) {
            Ok(next) => log_up_to(dir, number, newest, next.previous_length)?,
            Err(_) => open(&log_path(dir, number), number, newest)?.0,
        };
        while !frames.at_end() {
            frames.payload()?;
        }
        Ok(())
    };
    for outcome in (newest.base..=listing.last()).map(check) {
        if let Err(Error::Damaged(path, how)) = outcome
            && path != first
        {
            warn!("{path:?} is damaged: {how}");
        }
    }
}

/// A book with no reports, that knows who was barred and what has been spent.
fn what_is_known(survey: &Survey) -> Result<Book, Error> {
    let mut book = Book::new(survey.newest.terms);
    for known in survey.listing.snapshots.iter().filter_map(|&it| survey.snapshot(it).ok()) {
        book.barred.extend(known.barred);
        book.suspect = known.suspect;
        book.totals.cpu_time = known.totals.cpu_time;
        book.totals.versions = known.totals.versions;
        book.totals.kernels = known.totals.kernels;
    }
    for record in sound_records(survey) {
        if let Record::Barred { workers, .. } = record? {
            book.barred.extend(workers);
        }
    }
    Ok(book)
}

/// Enters a report in the book, and gives the records that say so.
fn keep(book: &mut Book, Entry { work, standing }: Entry) -> Option<Vec<Record>> {
    let (report, to_check) = (work.lease, standing != Standing::Unchecked);
    book.enter(&work, to_check).ok()?;
    let mut records = vec![Record::Counted { work, leftover: Vec::new(), to_check }];
    if let Standing::ConfirmedBy(by) = standing {
        records.push(Record::Confirmed { report, by });
        book.apply(&records[1]).ok()?;
    }
    Some(records)
}

fn sound_records(survey: &Survey) -> impl Iterator<Item = Result<Record, Error>> {
    survey.listing.logs.range(survey.newest.base..).flat_map(|&number| {
        let (mut log, failure) = match open_leniently(survey, number) {
            Ok(log) => (log, None),
            Err(error) => (None, Some(Err(error))),
        };
        let records = std::iter::from_fn(move || next_sound(log.as_mut()?).transpose());
        failure.into_iter().chain(records)
    })
}

/// Opens a log, with or without its header, unless it is another run's.
fn open_leniently(survey: &Survey, number: u64) -> Result<Option<Frames>, Error> {
    let mut frames = Frames::open(&log_path(&survey.dir, number))?;
    match frames.header() {
        Ok(header) if header.terms.run != survey.newest.terms.run => return Ok(None),
        Ok(_) => {}
        Err(Error::Damaged(..)) => frames.skip_damage()?,
        Err(error) => return Err(error),
    }
    if let Ok(next) = header_of(&survey.dir, number + 1) {
        frames.end = frames.end.min(next.previous_length);
    }
    Ok(Some(frames))
}

fn next_sound(frames: &mut Frames) -> Result<Option<Record>, Error> {
    while !frames.at_end() {
        match frames.payload().map(|it| is_history(it).then(|| Record::decode(it)).flatten()) {
            Ok(Some(record)) => return Ok(Some(record)),
            Ok(None) => {}
            Err(Error::Damaged(..)) => frames.skip_damage()?,
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}

struct NewLog {
    path: PathBuf,
    draft: Draft,
}

impl NewLog {
    fn start(path: PathBuf, header: &Header) -> Result<Self, Error> {
        let (mut draft, mut bytes) = (Draft::of(path.clone())?, Vec::new());
        put_header(header, &mut bytes).map_err(Error::writing(&path))?;
        draft.write(&bytes)?;
        Ok(Self { path, draft })
    }

    fn write(&mut self, record: &Record) -> Result<(), Error> {
        let mut bytes = Vec::new();
        put_frame(record, &mut bytes).map_err(Error::writing(&self.path))?;
        self.draft.write(&bytes)
    }
}

/// A union of disjoint regions, kept small by merging neighbours from time to time.
struct Covered {
    root: Option<Unit>,
    parts: Vec<Unit>,
    /// How many parts the last merge left.
    merged: usize,
}

impl Covered {
    fn add(&mut self, region: &[Unit]) -> Result<(), NotDisjointParts> {
        self.parts.extend(region);
        if self.parts.len() > 2 * self.merged + 64 {
            // The complement of the complement is the same region in the fewest units.
            self.parts = self.rest()?;
            self.parts = self.rest()?;
            self.merged = self.parts.len();
        }
        Ok(())
    }

    fn rest(&self) -> Result<Vec<Unit>, NotDisjointParts> {
        self.root.map_or(Ok(Vec::new()), |root| root.without(&self.parts))
    }
}
