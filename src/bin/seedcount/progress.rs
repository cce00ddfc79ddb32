//! Shows a run's progress: as a bar on a terminal, as lines in a log, and over HTTP.

use crate::exit::bad_input;
use crate::logging::PROGRESS;
use crate::stderr;
use anyhow::Context;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use seedcount::Progress;
use seedcount_coordinator::http::Server;
use seedcount_coordinator::service::{Address, listen_at};
use seedcount_run::watch::status::{State, Status, counted, percent, span};
use std::collections::BTreeSet;
use std::net::ToSocketAddrs;
use std::time::{Duration, Instant};

const FIRST_LINE: Duration = Duration::from_secs(4);
const LONGEST_SILENCE: Duration = Duration::from_secs(3600);
/// A run that is over sooner shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 1000;

#[derive(clap::Args)]
pub struct WatchArgs {
    /// Serve a read-only status page and /metrics at HOST:PORT. A PORT alone is for this machine only
    #[arg(long, value_name = "ADDR")]
    http: Option<String>,
}

/// Where progress goes.
pub struct Display {
    server: Option<Server>,
}

impl WatchArgs {
    /// Takes the port at once, so that a wrong one is refused before any work is done.
    pub fn display(&self) -> anyhow::Result<Display> {
        Ok(Display { server: self.http.as_deref().map(serve).transpose()? })
    }
}

fn serve(address: &str) -> anyhow::Result<Server> {
    let refuse =
        |error| bad_input(format!("--http takes PORT or HOST:PORT, not {address:?}: {error}"));
    let place = match address.strip_prefix(':').and_then(|port| port.parse().ok()) {
        Some(port) => Address { host: None, port },
        None => {
            let complete =
                if address.contains(':') { address.into() } else { format!("127.0.0.1:{address}") };
            let port = complete.to_socket_addrs().map_err(refuse)?.next().map_or(0, |it| it.port());
            let host = complete.rsplit_once(':').map(|(host, _)| host.trim_matches(['[', ']']));
            Address { host: host.map(Into::into), port }
        }
    };
    let listener = listen_at(&place)
        .with_context(|| format!("cannot serve the status page at {:?}", place.to_string()))?;
    tracing::info!("the status page is at http://{}/", listener.local_addr()?);
    Server::start(listener).context("cannot serve the status page")
}

impl Display {
    /// Tells any open page how the run has ended.
    pub fn end(&self, error: Option<&seedcount::Error>) {
        if let Some(server) = &self.server {
            server.end(error.map(ToString::to_string));
        }
    }

    pub fn show(&self) -> impl FnMut(Status) + Send + use<> {
        let (server, started) = (self.server.clone(), Instant::now());
        let (mut next_line, mut raised) = (FIRST_LINE, BTreeSet::new());
        move |status| {
            for alarm in status.alarms().filter(|alarm| raised.insert(alarm.clone())) {
                tracing::error!("{alarm}");
            }
            let age = started.elapsed();
            let is_due = match (stderr::has_bar(), status.state) {
                (true, _) => {
                    draw(&status, age);
                    false
                }
                (false, State::Live) => age >= next_line,
                (false, _) => next_line > FIRST_LINE,
            };
            log(&status, is_due || status.state == State::Stopped);
            if is_due {
                next_line = line_after(age);
            }
            if let Some(server) = &server {
                server.publish(status);
            }
        }
    }
}

/// Shows the progress of some work that is no run.
pub fn watch<T>(name: &'static str, work: impl FnOnce(Box<dyn FnMut(Progress) + Send>) -> T) -> T {
    let (started, mut next_line) = (Instant::now(), FIRST_LINE);
    let result = work(Box::new(move |Progress { done, .. }| {
        let (age, share) = (started.elapsed(), done.unwrap_or(0.0));
        let message = format!("{name}: {} done", percent(share));
        if stderr::has_bar() {
            draw_bar(share, message, age);
        } else if age >= next_line {
            next_line = line_after(age);
            tracing::info!(target: PROGRESS, progress = done, "{message}");
        }
    }));
    stderr::draw(ProgressBar::finish_and_clear);
    stderr::flush(BAR_DELAY);
    result
}

fn line_after(age: Duration) -> Duration {
    age + (age / 2).clamp(FIRST_LINE, LONGEST_SILENCE)
}

/// Every status is logged, but only those that are due at a level that shows by default.
fn log(status: &Status, is_due: bool) {
    let (workers, threads) = status.fleet_size();
    macro_rules! log_at {
        ($level:ident) => {
            tracing::$level!(
                target: PROGRESS,
                progress = status.progress,
                seconds_left = status.seconds_left,
                cpu_seconds = status.cpu_seconds,
                cpu_seconds_left = status.cpu_seconds_left,
                workers,
                threads,
                checkpoint_age = checkpoint_age(status),
                "{}",
                line(status)
            )
        };
    }
    if is_due { log_at!(info) } else { log_at!(trace) }
}

fn draw(status: &Status, age: Duration) {
    if status.state != State::Live {
        return stderr::draw(ProgressBar::finish_and_clear);
    }
    draw_bar(status.progress.unwrap_or(0.0), line(status), age);
}

fn draw_bar(done: f64, message: String, age: Duration) {
    stderr::draw(move |bar| {
        if bar.is_hidden() && age >= BAR_DELAY {
            let style = ProgressStyle::with_template("{wide_bar:.cyan} {msg:66}");
            bar.set_style(style.expect("the template is sound"));
            bar.set_length(BAR_STEPS);
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.set_position((done * BAR_STEPS as f64) as u64);
        bar.set_message(message);
    });
}

fn line(status: &Status) -> String {
    let checkpoint = match checkpoint_age(status) {
        Some(age) => format!("checkpoint {} ago", span(age)),
        None => "no checkpoints".into(),
    };
    // In a log of weeks a single line would scroll away, so every line says it.
    let alarm = if status.alarms().next().is_some() { "WILF COUNTEREXAMPLE FOUND; " } else { "" };
    let outlook = outlook(status);
    match status.state {
        State::Live => format!("{alarm}{outlook}, {}, {checkpoint}", fleet(status)),
        _ => format!("{alarm}{outlook}, {} of CPU time", span(status.cpu_seconds)),
    }
}

/// How much is done, and how much is left.
pub fn outlook(status: &Status) -> String {
    let Some(done) = status.progress.map(percent) else {
        return "progress not yet estimated".into();
    };
    match (status.state, status.seconds_left, status.cpu_seconds_left) {
        (State::Finished, ..) => format!("{done} done"),
        (_, Some(left), _) => format!("{done} done, {} left", span(left)),
        (_, None, _) if status.rate > 0.0 => format!("{done} done"),
        (_, None, Some(left)) => format!("{done} done, {} left on one core", span(left)),
        (_, None, None) => format!("{done} done, time left not yet estimated"),
    }
}

pub fn fleet(status: &Status) -> String {
    let (workers, threads) = status.fleet_size();
    format!("{}, {}", counted(workers, "worker"), counted(threads, "thread"))
}

fn checkpoint_age(status: &Status) -> Option<f64> {
    Some((status.updated? - status.last_checkpoint?).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use seedcount_run::watch::status::Finds;
    use std::io::{Read, Seek};
    use std::sync::Arc;

    #[test]
    fn a_counterexample_is_logged_once_as_an_error_and_marks_each_line_after() {
        let mut file = Arc::new(tempfile::tempfile().unwrap());
        let logs = tracing_subscriber::fmt().with_ansi(false).with_writer(Arc::clone(&file));
        let finds = Finds { counterexamples: vec!["<14,22,23>_56".into()], ..Finds::default() };
        let found = Status { finds: Some(finds), ..Status::default() };
        tracing::subscriber::with_default(logs.finish(), || {
            [Status::default(), found.clone(), found].map(Display { server: None }.show())
        });
        let mut log = String::new();
        file.rewind().and_then(|()| file.read_to_string(&mut log)).unwrap();
        let marks = log.lines().map(|line| {
            (line.contains("ERROR") && line.ends_with(": <14,22,23>_56"), line.contains("FOUND;"))
        });
        assert!(marks.eq([(false, false), (true, false), (false, true), (false, true)]), "{log}");
    }

    #[test]
    fn a_week_logs_under_two_hundred_lines_ever_more_rarely() {
        let week = Duration::from_secs(7 * 86_400);
        let ages = std::iter::successors(Some(FIRST_LINE), |&age| Some(line_after(age)));
        let ages: Vec<_> = ages.take_while(|&age| age < week).collect();
        assert!((168..200).contains(&ages.len()), "{}", ages.len());
        assert!(ages.windows(2).map(|pair| pair[1] - pair[0]).is_sorted());
    }
}
