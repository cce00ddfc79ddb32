//! The names of a run's files, and putting a file in place whole or not at all.

use super::Error;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(super) fn log_path(dir: &Path, number: u64) -> PathBuf {
    dir.join(format!("log-{number:08}"))
}

pub(super) fn snapshot_path(dir: &Path, number: u64) -> PathBuf {
    dir.join(format!("snapshot-{number:08}"))
}

/// The numbers of the files that are there.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Listing {
    pub logs: BTreeSet<u64>,
    pub snapshots: BTreeSet<u64>,
}

impl Listing {
    pub fn of(dir: &Path) -> Result<Self, Error> {
        let mut listing = Self::default();
        for name in names(dir)? {
            let number = |prefix| name.strip_prefix(prefix)?.parse::<u32>().ok().map(u64::from);
            listing.logs.extend(number("log-").filter(|&n| log_path(dir, n).ends_with(&name)));
            listing
                .snapshots
                .extend(number("snapshot-").filter(|&n| snapshot_path(dir, n).ends_with(&name)));
        }
        Ok(listing)
    }

    /// The highest number in use, or 0.
    pub fn last(&self) -> u64 {
        self.logs.last().max(self.snapshots.last()).copied().unwrap_or(0)
    }
}

fn names(dir: &Path) -> Result<Vec<String>, Error> {
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into());
    match fs::read_dir(dir).and_then(|entries| entries.map(name).collect()) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        Err(error) if error.kind() == io::ErrorKind::NotADirectory => {
            Err(Error::NotARun(dir.into()))
        }
        other => other.map_err(Error::reading(dir)),
    }
}

const DRAFT_PREFIX: &str = ".seedcount-draft-";

/// A file being written under a name that nobody reads. It is removed when dropped.
pub(super) struct Draft {
    pub file: File,
    draft: PathBuf,
    path: PathBuf,
}

impl Draft {
    pub fn of(path: PathBuf) -> Result<Self, Error> {
        let draft = path.with_file_name(format!("{DRAFT_PREFIX}{:016x}", rand::random::<u64>()));
        let file = File::create_new(&draft).map_err(Error::writing(&path))?;
        Ok(Self { file, draft, path })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).map_err(Error::writing(&self.path))
    }

    /// Gives the file its name, durably, unless another process has taken that name.
    pub fn publish(self) -> Result<File, Error> {
        self.finish(|draft, path| match fs::hard_link(draft, path) {
            Ok(()) => Ok(()),
            Err(_) if path.exists() => Err(io::ErrorKind::AlreadyExists.into()),
            // Some file systems have no hard links.
            Err(_) => fs::rename(draft, path),
        })
    }

    /// Gives the file its name, durably, in place of any other.
    pub fn replace(self) -> Result<File, Error> {
        self.finish(|draft, path| fs::rename(draft, path))
    }

    fn finish(self, name: impl FnOnce(&Path, &Path) -> io::Result<()>) -> Result<File, Error> {
        let dir = self.path.parent().unwrap_or(Path::new("."));
        let named = self.file.sync_all().and_then(|()| name(&self.draft, &self.path));
        // Opened again by its own name, for NFS keeps a removed name while its file is open.
        let open = || File::options().append(true).open(&self.path);
        match named.and_then(|()| sync_dir(dir)).and_then(|()| open()) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Err(Error::TakenOver(dir.into()))
            }
            other => other.map_err(Error::writing(&self.path)),
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.draft);
    }
}

/// Removes what a killed owner left half written.
pub(super) fn remove_drafts(dir: &Path) -> Result<(), Error> {
    for name in names(dir)?.iter().filter(|name| name.starts_with(DRAFT_PREFIX)) {
        let _ = fs::remove_file(dir.join(name));
    }
    Ok(())
}

/// Keeps a damaged file under a name that is never used again.
pub(super) fn set_aside(path: &Path) -> Result<PathBuf, Error> {
    let names = (1..).map(|copy| match copy {
        1 => path.with_extension("damaged"),
        _ => path.with_extension(format!("{copy}.damaged")),
    });
    let kept = names.into_iter().find(|name| !name.exists()).expect("the names never end");
    fs::rename(path, &kept).map_err(Error::writing(&kept))?;
    Ok(kept)
}

pub(super) fn sync_dir(dir: &Path) -> io::Result<()> {
    match File::open(dir)?.sync_all() {
        // Some network file systems cannot sync a directory, and have no need to.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
        other => other,
    }
}
