//! Logs, on standard error.

#[derive(clap::Args)]
pub struct LogArgs {}

pub fn init(_args: &LogArgs) {
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_ansi(false).init();
}
