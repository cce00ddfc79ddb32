//! Files that hold secrets.

use super::Error;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

/// Replaces a file in one step. At no time can anyone but its owner read the text.
pub(super) fn write_secret(path: &Path, text: &str) -> Result<(), Error> {
    let draft = with_suffix(path, "tmp");
    let write = || -> io::Result<()> {
        // A draft that a crash left behind might have another mode.
        let _ = fs::remove_file(&draft);
        let mut file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(&draft)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&draft, path)
    };
    write().map_err(|error| Error::Write(path.into(), error))?;
    // Some file systems cannot sync a directory. At worst, the next start writes the file again.
    let _ = path.parent().map(|dir| File::open(dir)?.sync_all());
    Ok(())
}

/// Moves a damaged file out of the way, and gives its new name.
pub(super) fn set_aside(path: &Path) -> Result<PathBuf, Error> {
    let mut names = (1u32..).map(|number| with_suffix(path, &format!("damaged-{number}")));
    let kept = names.find(|name| !name.exists()).expect("some number is free");
    fs::rename(path, &kept).map_err(|error| Error::Write(kept.clone(), error))?;
    Ok(kept)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}
