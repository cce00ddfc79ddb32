//! The join file, which hands a run's address and token to its workers.

use super::{Credentials, Error, set_aside, write_secret};
use crate::store::{self, Store};
use seedcount_proto::{Join, RunId};
use std::fs;
use std::path::Path;

/// A token is 64 hex digits, and damage may cut it in pieces. Shorter ones give little away.
const TELLING_DIGITS: usize = 12;

/// The join file of a directory, if it has a sound one.
pub fn read_join(dir: &Path) -> Option<Join> {
    Join::parse(&fs::read_to_string(dir.join(Join::FILE_NAME)).ok()?).ok()
}

/// Puts a join file in a directory, for its owner's eyes only.
pub fn write_join(dir: &Path, join: &Join) -> Result<(), Error> {
    let path = dir.join(Join::FILE_NAME);
    match read_join(dir) {
        Some(old) if old.token == join.token && old.certificate == join.certificate => {}
        Some(old) if old.run.is_some() && old.run != join.run => return Err(Error::Foreign(path)),
        _ if path.exists() => {
            let bytes = fs::read(&path).map_err(|error| Error::Read(path.clone(), error))?;
            let kept = set_aside(&path)?;
            write_secret(&kept, &without_token(bytes))?;
            tracing::warn!(
                "{path:?} was damaged or had other credentials; it is kept as {kept:?}, less its \
                 token"
            );
        }
        _ => {}
    }
    write_secret(&path, join.to_toml().as_bytes())
}

/// Tells workers that are yet to start, or to reconnect, whether there is nothing to wait for.
/// The join file of another run is left alone.
pub fn set_finished(dir: &Path, finished: bool) -> Result<(), Error> {
    match read_join(dir) {
        Some(join) if join.finished != finished && leads_to_this_run(dir, &join) => {
            write_join(dir, &Join { finished, ..join })
        }
        _ => Ok(()),
    }
}

/// Refuses to start a run, or to make credentials, where a file of the user's has a name that they
/// need. Beside a run such a file is taken for damaged, and set aside.
pub fn refuse_foreign_files(dir: &Path, given: Option<&Credentials>) -> Result<(), Error> {
    if store::holds_a_run(dir) {
        return Ok(());
    }
    let is_foreign =
        |path: &Path, opening| crate::durable::begins_as(path, opening).is_ok_and(|ours| !ours);
    let path = dir.join(Credentials::FILE_NAME);
    let own = Credentials::read(&path).ok();
    if given.is_none() && own.is_none() && is_foreign(&path, Credentials::HEADING) {
        return Err(Error::Foreign(path));
    }
    let path = dir.join(Join::FILE_NAME);
    let is_in_the_way = match read_join(dir) {
        Some(join) => !given.or(own.as_ref()).is_some_and(|credentials| credentials.made(&join)),
        None => is_foreign(&path, Join::HEADING),
    };
    if is_in_the_way { Err(Error::Foreign(path)) } else { Ok(()) }
}

/// Release 0.1 does not name the run in a join file, so there the credentials have to tell.
fn leads_to_this_run(dir: &Path, join: &Join) -> bool {
    match &join.run {
        Some(run) => run_in(dir).is_some_and(|own| own.to_string() == *run),
        None => {
            Credentials::read(&dir.join(Credentials::FILE_NAME)).is_ok_and(|own| own.made(join))
        }
    }
}

fn run_in(dir: &Path) -> Option<RunId> {
    Some(Store::terms_in(dir).ok()??.run)
}

fn without_token(mut bytes: Vec<u8>) -> Vec<u8> {
    let runs = bytes.split_mut(|byte| !matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
    runs.filter(|digits| digits.len() >= TELLING_DIGITS).for_each(|digits| digits.fill(b'x'));
    bytes
}
