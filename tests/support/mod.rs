//! Runs the `seedcount` binary, to its end or in the background.

#![allow(dead_code, reason = "each test program uses its own part")]

use rustix::process::{Pid, Signal, kill_process};
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

pub const BINARY: &str = env!("CARGO_BIN_EXE_seedcount");

/// Only a hang meets this limit, even on a machine under heavy load.
pub const PATIENCE: Duration = Duration::from_secs(240);

/// The binary with arguments that are split at white space, and none of the user's settings.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments.split_whitespace());
    without_settings(command)
}

/// The same, started by a shell after `preparation`, such as `ulimit -n 64`.
pub fn command_after(preparation: &str, arguments: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{preparation} && exec \"$0\" \"$@\""), BINARY]);
    command.args(arguments.split_whitespace());
    without_settings(command)
}

fn without_settings(mut command: Command) -> Command {
    for name in ["RUST_LOG", "SEEDCOUNT_VECTOR_PATH", "SEEDCOUNT_LOG_FORMAT", "SEEDCOUNT_HOST"] {
        command.env_remove(name);
    }
    command
}

/// Runs the binary to its end.
pub fn run(arguments: &str) -> Output {
    Process::spawn(&mut command(arguments)).wait()
}

/// Runs the binary to its end in a working directory, so that paths can be short and relative.
pub fn run_in(dir: impl AsRef<Path>, arguments: &str) -> Output {
    start_in(dir, arguments).wait()
}

/// Starts the binary in a working directory.
pub fn start_in(dir: impl AsRef<Path>, arguments: &str) -> Process {
    Process::spawn(command(arguments).current_dir(dir))
}

/// Polls until `probe` gives a value.
#[track_caller]
pub fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(started.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// What a process left behind.
#[derive(Debug)]
pub struct Output {
    /// The exit status, or minus the signal that killed it.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// The standard output of a process that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, 0, "{}", self.stderr);
        self.stdout
    }

    /// Checks the exit status, that the message names `cause`, and that no result was printed.
    #[track_caller]
    pub fn failure(&self, code: i32, cause: &str) {
        assert_eq!(self.code, code, "{}", self.stderr);
        assert!(self.stderr.contains(cause), "no {cause:?} in:\n{}", self.stderr);
        assert_eq!(self.stdout, "");
    }
}

/// A process in the background. It is killed when this is dropped.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        Self::spawn_logging_to(command, None)
    }

    /// With a standard error of the caller's, the [`log`](Self::log) stays empty.
    pub fn spawn_logging_to(command: &mut Command, log: Option<Stdio>) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        command.stdin(Stdio::null()).stdout(stdout.reopen().unwrap());
        let log = log.unwrap_or_else(|| stderr.reopen().unwrap().into());
        Self { child: command.stderr(log).spawn().unwrap(), stdout, stderr }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Its standard output so far.
    pub fn stdout(&self) -> String {
        text_of(&self.stdout)
    }

    /// Its standard error so far.
    pub fn log(&self) -> String {
        text_of(&self.stderr)
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// Waits for a line with `text` on standard error, and gives that line.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        self.wait_for_nth(1, text)
    }

    /// Waits until `count` lines have `text`, and gives the last of them.
    #[track_caller]
    pub fn wait_for_nth(&mut self, count: usize, text: &str) -> String {
        eventually(text, || {
            let (is_running, log) = (self.is_running(), self.log());
            let whole_lines = log.split_inclusive('\n').filter(|line| line.ends_with('\n'));
            let line = whole_lines.filter(|line| line.contains(text)).nth(count - 1);
            assert!(is_running || line.is_some(), "it ended without saying {text:?}:\n{log}");
            line.map(|line| line.trim_end().to_owned())
        })
    }

    #[track_caller]
    pub fn wait(mut self) -> Output {
        let status = eventually("a process to end", || self.child.try_wait().unwrap());
        let code = status.code().or(status.signal().map(|signal| -signal)).unwrap();
        Output { code, stdout: self.stdout(), stderr: self.log() }
    }

    /// Sends a signal and waits for the end.
    #[track_caller]
    pub fn stop(self, signal: Signal) -> Output {
        self.signal(signal);
        self.wait()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("--- log of process {} ---\n{}", self.id(), self.log());
        }
    }
}

fn text_of(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&fs::read(file.path()).unwrap()).into_owned()
}
