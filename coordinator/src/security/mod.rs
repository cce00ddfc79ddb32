//! Who gets in: the run's credentials, and the join file that hands them to workers.

mod credentials;
mod files;

pub use credentials::Credentials;

use seedcount_proto::Join;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Why credentials or a join file cannot be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    #[error("cannot read {0:?}")]
    Read(PathBuf, #[source] io::Error),
    /// A file cannot be written.
    #[error("cannot write {0:?}")]
    Write(PathBuf, #[source] io::Error),
    /// A file of credentials is not as it was written.
    #[error("{0:?} is damaged, or is not a file of seedcount's credentials")]
    Damaged(PathBuf),
    /// A later release wrote it.
    #[error("{0:?} has a newer format than this release of seedcount reads")]
    Newer(PathBuf),
    /// A key or a certificate cannot be made.
    #[error("cannot make a certificate")]
    Certificate(#[from] rcgen::Error),
}

/// The join file of a directory, if it has a sound one.
pub fn read_join(dir: &Path) -> Option<Join> {
    Join::parse(&fs::read_to_string(dir.join(Join::FILE_NAME)).ok()?).ok()
}

/// Puts a join file in a directory, for its owner's eyes only.
pub fn write_join(dir: &Path, join: &Join) -> Result<(), Error> {
    let path = dir.join(Join::FILE_NAME);
    let fits = |old: Join| old.token == join.token && old.certificate == join.certificate;
    if path.exists() && !read_join(dir).is_some_and(fits) {
        let kept = files::set_aside(&path)?;
        tracing::warn!("{path:?} was damaged or had other credentials; it is kept as {kept:?}");
    }
    files::write_secret(&path, &join.to_toml())
}

/// Tells workers that are yet to start, or to reconnect, that there is nothing to wait for.
pub fn mark_finished(dir: &Path) -> Result<(), Error> {
    match read_join(dir) {
        Some(join) if !join.finished => write_join(dir, &Join { finished: true, ..join }),
        _ => Ok(()),
    }
}
