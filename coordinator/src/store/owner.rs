//! One writer at a time, without trusting file locks to reach other hosts.
//!
//! The owner names itself in a file and touches it every two seconds. On its own machine its lock
//! on that file tells at once whether it lives; from another, only the touches can. An owner that
//! was wrongly taken for dead finds another name in the file, and acknowledges nothing more.

use super::Error;
use super::files::{Draft, set_aside};
use serde::{Deserialize, Serialize};
use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant, SystemTime};
use std::{fmt, thread};
use tracing::{info, warn};

const BEAT: Duration = Duration::from_secs(2);
/// An owner whose file has not changed for this long is dead.
const PATIENCE: Duration = Duration::from_secs(15);
/// A reader compares the last beat with its own clock, which may be somewhat off.
const READERS_PATIENCE: Duration = Duration::from_secs(60);

/// The process that writes to a run directory.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owner {
    /// The name of its host.
    pub host: String,
    /// Its process id there.
    pub pid: u32,
    format: u32,
    /// Tells apart machines of the same name, and one boot from the next.
    boot: String,
    /// Tells this claim from any other.
    claim: String,
}

impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "process {} on {:?}", self.pid, self.host)
    }
}

/// The live owner of a run directory, if it has one.
pub fn owner(dir: &Path) -> Option<Owner> {
    let sighting = Sighting::of(&dir.join("owner")).ok()??;
    let fresh = sighting.touched.elapsed().unwrap_or_default() < READERS_PATIENCE;
    sighting.owner.filter(|_| sighting.alive.unwrap_or(fresh))
}

impl Owner {
    fn this_process() -> Self {
        Self {
            host: this_host(),
            pid: std::process::id(),
            format: super::format::VERSION,
            boot: this_boot(),
            claim: format!("{:016x}", rand::random::<u64>()),
        }
    }

    /// For a file system with no locks at all. A process that is there may be another by now.
    fn is_known_dead(&self) -> bool {
        let pid = self.pid.try_into().ok().and_then(rustix::process::Pid::from_raw);
        let probe = pid.map(rustix::process::test_kill_process);
        probe == Some(Err(rustix::io::Errno::SRCH))
    }
}

fn this_host() -> String {
    gethostname::gethostname().to_string_lossy().into()
}

fn this_boot() -> String {
    fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default().trim().into()
}

/// One look at the owner's file.
struct Sighting {
    /// `None` if the file is damaged.
    owner: Option<Owner>,
    touched: SystemTime,
    /// `None` if only the heartbeat can tell.
    alive: Option<bool>,
}

impl Sighting {
    fn of(path: &Path) -> io::Result<Option<Self>> {
        let mut file = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other?,
        };
        let mut text = Vec::new();
        file.read_to_end(&mut text)?;
        let owner: Option<Owner> = toml::from_slice(&text).ok();
        let local = owner.as_ref().filter(|it| it.host == this_host() && it.boot == this_boot());
        let alive = match file.try_lock_shared() {
            Err(TryLockError::WouldBlock) => local.map(|_| true),
            Err(TryLockError::Error(_)) => local.filter(|it| it.is_known_dead()).map(|_| false),
            Ok(()) => local.map(|_| false),
        };
        Ok(Some(Self { owner, touched: file.metadata()?.modified()?, alive }))
    }

    /// Watches the file until it changes or has been still for long enough. `now` is by the file
    /// system's clock, so the hosts' clocks need not agree.
    fn shows_life(&self, path: &Path, now: SystemTime) -> io::Result<bool> {
        if let Some(alive) = self.alive {
            return Ok(alive);
        }
        let still = now.duration_since(self.touched).unwrap_or_default();
        // A live owner rewrites its file with each beat, so damage that stays is a sign of death.
        let wait = if self.owner.is_some() { PATIENCE } else { 2 * BEAT }.saturating_sub(still);
        if let Some(owner) = self.owner.as_ref().filter(|_| !wait.is_zero()) {
            info!("waiting up to {} s to see if {owner} still owns the run", wait.as_secs() + 1);
        }
        let start = Instant::now();
        while start.elapsed() < wait {
            thread::sleep(BEAT / 8);
            match Self::of(path)? {
                Some(later) if later.touched == self.touched => {}
                later => return Ok(later.is_some()),
            }
        }
        Ok(false)
    }
}

/// This process's hold on a run directory, given up when dropped.
pub(super) struct Ownership {
    dir: PathBuf,
    text: String,
    heart: Option<(mpsc::Sender<()>, thread::JoinHandle<()>)>,
}

impl Ownership {
    pub fn take(dir: &Path) -> Result<Self, Error> {
        let path = dir.join("owner");
        let text = toml::to_string(&Owner::this_process()).expect("strings and numbers are TOML");
        let mut draft = Draft::of(path.clone())?;
        draft.write(text.as_bytes())?;
        // Locked before it has its name, and for as long as the heart beats.
        let file = draft.file.try_clone().map_err(Error::writing(&path))?;
        let _ = file.try_lock();
        let now = file.metadata().and_then(|it| it.modified()).map_err(Error::writing(&path))?;
        match Sighting::of(&path).map_err(Error::reading(&path))? {
            None => draft.publish()?,
            Some(sighting) => {
                succeed(&sighting, dir, now)?;
                draft.replace()?
            }
        };
        let heart = Some(start_heart(file, text.clone()).map_err(Error::writing(&path))?);
        Ok(Self { dir: dir.into(), text, heart })
    }

    /// Fails if another process has taken the directory.
    pub fn confirm(&self) -> Result<(), Error> {
        let path = self.dir.join("owner");
        let text = fs::read(&path).map_err(|error| Error::Read(path, error))?;
        let ours = text.starts_with(self.text.as_bytes());
        ours.then_some(()).ok_or_else(|| Error::TakenOver(self.dir.clone()))
    }
}

impl Drop for Ownership {
    fn drop(&mut self) {
        if self.confirm().is_ok() {
            let _ = fs::remove_file(self.dir.join("owner"));
        }
        if let Some((stop, heart)) = self.heart.take() {
            drop(stop);
            let _ = heart.join();
        }
    }
}

/// Makes sure that the owner before is dead.
fn succeed(sighting: &Sighting, dir: &Path, now: SystemTime) -> Result<(), Error> {
    let path = dir.join("owner");
    let alive = sighting.shows_life(&path, now).map_err(Error::reading(&path))?;
    match (alive, owner(dir).or(sighting.owner.clone())) {
        (true, Some(owner)) => return Err(Error::InUse(dir.into(), owner)),
        (true, None) => return Err(Error::TakenOver(dir.into())),
        (false, Some(owner)) => info!("taking over the run from {owner}, which is gone"),
        (false, None) if path.exists() => {
            let kept = set_aside(&path)?;
            warn!("{path:?} is damaged and nobody keeps it up; it is kept as {kept:?}");
        }
        (false, None) => {}
    }
    Ok(())
}

fn start_heart(file: File, text: String) -> io::Result<(mpsc::Sender<()>, thread::JoinHandle<()>)> {
    let (stop, stopped) = mpsc::channel();
    let heart = thread::Builder::new().name("owner".into()).spawn(move || {
        while stopped.recv_timeout(BEAT) == Err(RecvTimeoutError::Timeout) {
            // A disk that refuses this refuses the log too, and that is reported.
            let _ = file.write_all_at(text.as_bytes(), 0).and_then(|()| file.sync_all());
        }
    })?;
    Ok((stop, heart))
}
