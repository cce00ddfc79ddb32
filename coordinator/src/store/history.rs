//! Streaming the whole log, from its first file to its last.

use super::Error;
use super::encoding::Stored;
use super::format::{Header, is_history};
use super::frame::Frames;
use super::load::{closed_log, log_up_to};
use crate::ledger::Record;
use std::path::{Path, PathBuf};

/// The records that make up the history. It ends at the first error.
pub(super) struct History {
    dir: PathBuf,
    /// The header and sound length of the last log.
    last: (Header, u64),
    next_log: u64,
    frames: Option<Frames>,
}

impl History {
    pub fn new(dir: &Path, last: Header, length: u64) -> Self {
        Self { dir: dir.into(), last: (last, length), next_log: last.base, frames: None }
    }

    /// Checks every checksum, and decodes nothing.
    pub fn check(mut self) -> Result<(), Error> {
        while let Some(frames) = self.frames()? {
            frames.payload()?;
        }
        Ok(())
    }

    /// The log that has the next frame.
    fn frames(&mut self) -> Result<Option<&mut Frames>, Error> {
        let (last, length) = &self.last;
        while self.frames.as_ref().is_none_or(Frames::at_end) {
            self.frames = Some(match self.next_log {
                number if number < last.number => closed_log(&self.dir, number, last)?,
                number if number == last.number => log_up_to(&self.dir, number, last, *length)?,
                _ => return Ok(None),
            });
            self.next_log += 1;
        }
        Ok(self.frames.as_mut())
    }

    fn next_record(&mut self) -> Result<Option<Record>, Error> {
        while let Some(frames) = self.frames()? {
            let payload = frames.payload()?;
            if is_history(payload) {
                return Record::decode(payload).map(Some).ok_or_else(|| frames.senseless());
            }
        }
        Ok(None)
    }
}

impl Iterator for History {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.next_record();
        if next.is_err() {
            (self.next_log, self.frames) = (u64::MAX, None);
        }
        next.transpose()
    }
}
