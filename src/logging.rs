//! Logs, on standard error: lines of text or of JSON, written round the progress bar.

use indicatif::ProgressBar;
use seedcount_coordinator::status::printable;
use std::env;
use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::SystemTime;
use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

/// The target of progress lines. Their fields repeat the message, so only JSON carries them.
pub const PROGRESS: &str = "seedcount::progress";

static BAR: OnceLock<ProgressBar> = OnceLock::new();

#[derive(clap::Args)]
#[command(next_help_heading = "Logging")]
pub struct LogArgs {
    /// Show only warnings and errors, and no progress
    #[arg(short, long, global = true, overrides_with = "verbose")]
    quiet: bool,
    /// Show more detail; twice for still more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
    /// The form of log lines
    #[arg(long, global = true, value_name = "FORMAT", env = "SEEDCOUNT_LOG_FORMAT")]
    #[arg(value_enum, default_value_t)]
    log_format: LogFormat,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum LogFormat {
    #[default]
    Text,
    Json,
}

impl LogArgs {
    /// A flag goes before `RUST_LOG`, which may have been set for another program.
    fn filter(&self) -> EnvFilter {
        let from_environment = env::var("RUST_LOG").ok().filter(|text| !text.trim().is_empty());
        EnvFilter::new(match (self.quiet, self.verbose) {
            (true, _) => "warn",
            (_, 0) => from_environment.as_deref().unwrap_or("warn,seedcount=info"),
            (_, 1) => "warn,seedcount=debug",
            _ => "info,seedcount=trace",
        })
    }
}

pub fn init(args: &LogArgs) {
    let logs = tracing_subscriber::fmt()
        .with_env_filter(args.filter())
        .log_internal_errors(false)
        .with_writer(|| RoundTheBar);
    match args.log_format {
        LogFormat::Json => logs.json().flatten_event(true).init(),
        LogFormat::Text => {
            let terminal = takes_control_codes(&io::stderr());
            let colour = terminal && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
            logs.event_format(TextLine { colour }).init();
            if terminal && tracing::enabled!(target: PROGRESS, Level::INFO) {
                BAR.get_or_init(ProgressBar::hidden);
            }
        }
    }
}

pub fn takes_control_codes(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_some_and(|name| name != "dumb")
}

/// The one progress bar, hidden at first, or `None` where progress is to be logged in lines.
pub fn bar() -> Option<&'static ProgressBar> {
    BAR.get()
}

/// Standard error. Each write is a whole line, for which the bar makes way.
struct RoundTheBar;

impl Write for RoundTheBar {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let write = || io::stderr().write_all(line).map(|()| line.len());
        bar().map_or_else(write, |bar| bar.suspend(write))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One event a line, whatever its fields hold.
struct TextLine {
    colour: bool,
}

impl<S, N> FormatEvent<S, N> for TextLine
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        _: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let time = humantime::format_rfc3339_seconds(SystemTime::now());
        let level = *event.metadata().level();
        let text = printable(&text_of(event));
        if !self.colour {
            return writeln!(out, "{time} {level:>5} {text}");
        }
        let colour = match level {
            Level::ERROR => "1;31",
            Level::WARN => "33",
            Level::INFO => "32",
            _ => "34",
        };
        writeln!(out, "\x1b[2m{time}\x1b[0m \x1b[{colour}m{level:>5}\x1b[0m {text}")
    }
}

fn text_of(event: &Event<'_>) -> String {
    let (mut message, mut fields) = (String::new(), String::new());
    event.record(&mut |field: &Field, value: &dyn fmt::Debug| match field.name() {
        "message" => message = format!("{value:?}"),
        _ if event.metadata().target() == PROGRESS => {}
        name => fields += &format!(" {name}={value:?}"),
    });
    message + &fields
}
