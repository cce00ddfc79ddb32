//! The `seedcount` command line.

mod args;
mod commands;
mod exit;
mod logging;

use clap::Parser;
use std::process::ExitCode;

/// Counts numerical semigroups by genus, on one machine or on thousands.
#[derive(Parser)]
#[command(name = "seedcount", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    log: logging::LogArgs,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    logging::init(&cli.log);
    exit::report(cli.command.run())
}
