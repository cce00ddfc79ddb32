//! The owner's side of a run directory: appending to the log, and snapshots.

use super::Error;
use super::files::{Draft, log_path, remove_drafts, set_aside, snapshot_path, sync_dir};
use super::format::Header;
use super::frame::{put_frame, put_header};
use super::history::History;
use super::load::{Loaded, Survey};
use super::owner::Ownership;
use super::rebuild::rebuild;
use crate::ledger::{Book, Entry, Record, Terms, entries};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use tracing::warn;

/// A log is closed at this length, or at twice the snapshot's if that is more. So a resume reads
/// little, and snapshots add at most half to what is written.
const LOG_LENGTH: u64 = 8 << 20;

pub(crate) struct Store {
    dir: PathBuf,
    ownership: Ownership,
    log: Log,
}

struct Log {
    file: File,
    header: Header,
    length: u64,
    full_at: u64,
}

impl Store {
    /// The terms of the run in a directory, or `None` if there is none yet.
    pub fn terms_in(dir: &Path) -> Result<Option<Terms>, Error> {
        match Survey::of(dir) {
            Ok(survey) => Ok(Some(survey.newest.terms)),
            Err(Error::NotARun(_)) if !dir.is_file() => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Takes a directory and starts a run in it, or resumes and if need be repairs the one there.
    pub fn open(dir: &Path, terms: Terms) -> Result<(Self, Book), Error> {
        fs::create_dir_all(dir).map_err(Error::writing(dir))?;
        let ownership = Ownership::take(dir)?;
        remove_drafts(dir)?;
        let (log, book) = match Survey::of(dir) {
            Err(Error::NotARun(_)) => create(dir, terms)?,
            Ok(survey) if survey.newest.terms.run != terms.run => {
                return Err(Error::TakenOver(dir.into()));
            }
            survey => resume(survey?, terms)?,
        };
        Ok((Self { dir: dir.into(), ownership, log }, book))
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Makes records durable. `book` is the book with all of them applied.
    pub fn append(&mut self, records: &[Record], book: &Book) -> Result<(), Error> {
        let Log { file, header, length, .. } = &mut self.log;
        let mut bytes = Vec::new();
        let encoded = records.iter().try_for_each(|record| put_frame(record, &mut bytes));
        let written = encoded.and_then(|()| file.write_all(&bytes)).and_then(|()| file.sync_data());
        written.map_err(Error::writing(&log_path(&self.dir, header.number)))?;
        *length += bytes.len() as u64;
        // After the write: whoever takes over from here on will read it.
        self.ownership.confirm()?;
        if self.log.length >= self.log.full_at { self.snapshot(book) } else { Ok(()) }
    }

    /// Closes the log, and starts the next with a snapshot.
    pub fn snapshot(&mut self, book: &Book) -> Result<(), Error> {
        self.log = Log::after(&self.dir, self.log.header, self.log.length, book)?;
        Ok(())
    }

    pub fn history(&self) -> impl Iterator<Item = Result<Entry, Error>> {
        entries(History::new(&self.dir, self.log.header, self.log.length))
    }

    /// Fails if any of the history is damaged. A resume reads only its end.
    pub fn check_history(&self) -> Result<(), Error> {
        History::new(&self.dir, self.log.header, self.log.length).check()
    }

    /// The book of what is left after damage. Any other error is passed on.
    pub fn repair(&mut self, damage: Error) -> Result<Book, Error> {
        let book;
        (self.log, book) = repair(&Survey::of(&self.dir)?, damage)?;
        Ok(book)
    }
}

fn create(dir: &Path, terms: Terms) -> Result<(Log, Book), Error> {
    let book = Book::new(terms);
    let log = Log::start(dir, Header { terms, number: 1, base: 1, previous_length: 0 }, &book)?;
    // The parent may be closed to us, and then the directory is not new.
    let _ = sync_dir(&dir.join(".."));
    Ok((log, book))
}

/// Always goes on in a new log, so no file that a crash may have torn is written again.
fn resume(mut survey: Survey, terms: Terms) -> Result<(Log, Book), Error> {
    survey.newest.terms = terms;
    let Loaded { mut book, header, length, torn, .. } = match survey.load() {
        Ok(loaded) => loaded,
        Err(error) => return repair(&survey, error),
    };
    if torn > 0 {
        let path = log_path(&survey.dir, header.number);
        warn!(
            "{path:?} ends in {torn} bytes that are torn or damaged; they are left as they are, \
             and any work in them is done again"
        );
    }
    book.terms = terms;
    Ok((Log::after(&survey.dir, header, length, &book)?, book))
}

fn repair(survey: &Survey, damage: Error) -> Result<(Log, Book), Error> {
    let Error::Damaged(path, how) = damage else { return Err(damage) };
    warn!("{path:?} is damaged: {how}");
    let (book, header, file) = rebuild(survey, &path)?;
    let length = file.metadata().map_err(Error::writing(&survey.dir))?.len();
    Ok((Log::after(&survey.dir, header, length, &book)?, book))
}

impl Log {
    fn after(dir: &Path, last: Header, previous_length: u64, book: &Book) -> Result<Self, Error> {
        let header = Header { terms: book.terms, number: last.number + 1, previous_length, ..last };
        Self::start(dir, header, book)
    }

    /// The log comes first: it claims the number, and a snapshot is of no use without it.
    fn start(dir: &Path, header: Header, book: &Book) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        put_header(&header, &mut bytes).map_err(Error::writing(dir))?;
        let length = bytes.len() as u64;
        let mut log = Draft::of(log_path(dir, header.number))?;
        log.write(&bytes)?;
        put_frame(book, &mut bytes).map_err(Error::writing(dir))?;
        let mut snapshot = Draft::of(snapshot_path(dir, header.number))?;
        snapshot.write(&bytes)?;
        let file = log.publish()?;
        snapshot.publish()?;
        prune_snapshots(dir)?;
        Ok(Self { file, header, length, full_at: LOG_LENGTH.max(2 * bytes.len() as u64) })
    }
}

/// Keeps the two newest sound snapshots, and every damaged one.
fn prune_snapshots(dir: &Path) -> Result<(), Error> {
    let survey = Survey::of(dir)?;
    let mut sound = 0;
    for &number in survey.listing.snapshots.iter().rev() {
        match survey.open_snapshot(number) {
            Ok(_) if sound < 2 => sound += 1,
            Ok(_) => fs::remove_file(snapshot_path(dir, number)).map_err(Error::writing(dir))?,
            Err(Error::Damaged(path, how)) => {
                let kept = set_aside(&path)?;
                warn!(
                    "{path:?} is damaged: {how}. The other files make up for it; it is kept as \
                     {kept:?}"
                );
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
