//! Sets `estimate`, and each time left that a run shows, against what the run really took.
//!
//! `cargo bench --bench forecast -- 76 "57 --algorithm seeds"` takes the jobs to try.

use anyhow::{Context, ensure};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A line of the log, and the wall time and CPU time that the run had taken when it came.
struct Line {
    wall: f64,
    cpu: f64,
    fields: Value,
}

fn seedcount(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_seedcount"));
    command.args(arguments.split_whitespace());
    command
}

fn estimated_cpu_seconds(job: &str) -> anyhow::Result<f64> {
    let output = seedcount(&format!("estimate {job} --time 2s --format json")).output()?;
    let estimate: Value = serde_json::from_slice(&output.stdout)?;
    Ok(3600.0 * estimate["core_hours"]["estimate"].as_f64().context("no estimate")?)
}

/// As Linux counts it, so that the program is not its own witness.
fn cpu_seconds(process: u32) -> anyhow::Result<f64> {
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat"))?;
    let user_and_system = stat.split(' ').skip(13).take(2).map(str::parse::<f64>);
    Ok(user_and_system.sum::<Result<f64, _>>()? / TICKS_PER_SECOND)
}

fn log_of_run(job: &str) -> anyhow::Result<Vec<Line>> {
    let mut command = seedcount(&format!("count {job} -vv --log-format json"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let (start, mut log) = (Instant::now(), Vec::new());
    for line in BufReader::new(child.stderr.take().context("no log")?).lines() {
        let (wall, cpu) = (start.elapsed().as_secs_f64(), cpu_seconds(child.id())?);
        log.push(Line { wall, cpu, fields: serde_json::from_str(&line?)? });
    }
    ensure!(child.wait()?.success(), "`count {job}` failed");
    Ok(log)
}

fn series<'a>(log: &'a [Line], field: &'a str) -> impl Iterator<Item = (&'a Line, f64)> {
    log.iter().filter_map(move |line| Some((line, line.fields[field].as_f64()?)))
}

fn worst(errors: impl Iterator<Item = f64>) -> Option<f64> {
    errors.max_by(|a, b| a.abs().total_cmp(&b.abs()))
}

/// When a forecast was first shown, and its worst error: relative from 10% to 90% of the run, and in seconds after that.
fn errors(log: &[Line], field: &str, clock: fn(&Line) -> f64, end: &Line) -> String {
    let between = |from: f64, to: f64| {
        let shown = series(log, field).map(move |(line, left)| (clock(line), left));
        let inside = shown.filter(move |(moment, _)| (from..to).contains(&(moment / clock(end))));
        inside.map(move |(moment, left)| (left, clock(end) - moment))
    };
    let relative = worst(between(0.1, 0.9).map(|(left, truth)| 100.0 * (left / truth - 1.0)));
    let relative = relative.map_or("none".into(), |error| format!("{error:+.0}%"));
    let absolute = worst(between(0.9, 1.0).map(|(left, truth)| left - truth));
    let absolute = absolute.map_or("none".into(), |error| format!("{error:+.1} s"));
    let first = series(log, field).next().map_or(1.0, |(line, _)| clock(line) / clock(end));
    format!("from {:.0}% on: {relative}, then {absolute}", 100.0 * first)
}

fn measure(job: &str) -> anyhow::Result<String> {
    let estimate = estimated_cpu_seconds(job)?;
    let log = log_of_run(job)?;
    ensure!(series(&log, "progress").is_sorted_by_key(|point| point.1), "progress ran backwards");
    let (end, _) = series(&log, "progress").last().context("no progress was logged")?;
    let sampling = series(&log, "sampling_seconds").last().map_or(0.0, |point| point.1);
    Ok(format!(
        "| `{job}` | {:.1} s | {:.1} s | {:.2} | {} | {} | {:.1}% |",
        end.wall,
        end.cpu,
        estimate / end.cpu,
        errors(&log, "seconds_left", |line| line.wall, end),
        errors(&log, "cpu_seconds_left", |line| line.cpu, end),
        100.0 * sampling / end.cpu
    ))
}

fn main() -> anyhow::Result<()> {
    println!("| job | wall | CPU | estimate / real | time left | CPU time left | sampling |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for job in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        println!("{}", measure(&job)?);
    }
    Ok(())
}
