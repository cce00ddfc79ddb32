//! Sets `estimate`, and each time left that a run shows, against what the run really took.
//!
//! `cargo bench --bench forecast -- "76" "54 --algorithm seeds"` takes the jobs to try.

use anyhow::{Context, ensure};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A line of the log, and the seconds into the run at which it came.
type Line = (f64, Value);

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

fn log_of_run(job: &str) -> anyhow::Result<Vec<Line>> {
    let mut command = seedcount(&format!("count {job} -vv --log-format json"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let start = Instant::now();
    let lines = BufReader::new(child.stderr.take().context("no log")?).lines();
    let log = lines.map(|line| Ok((start.elapsed().as_secs_f64(), serde_json::from_str(&line?)?)));
    let log = log.collect();
    ensure!(child.wait()?.success(), "`count {job}` failed");
    log
}

/// The values of a field, each with its moment.
fn series(log: &[Line], field: &str) -> Vec<(f64, f64)> {
    log.iter().filter_map(|(moment, line)| Some((*moment, line[field].as_f64()?))).collect()
}

fn worst(errors: impl Iterator<Item = f64>) -> f64 {
    errors.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN)
}

fn measure(job: &str) -> anyhow::Result<String> {
    let estimate = estimated_cpu_seconds(job)?;
    let log = log_of_run(job)?;
    ensure!(series(&log, "progress").is_sorted_by_key(|point| point.1), "progress ran backwards");
    let &(wall, cpu) = series(&log, "cpu_seconds").last().context("no progress")?;
    let sampling = series(&log, "sampling_seconds").last().map_or(0.0, |point| point.1);

    let shown = series(&log, "seconds_left");
    let between = |from: f64, to: f64| {
        let inside = shown.iter().filter(move |point| (from..to).contains(&(point.0 / wall)));
        inside.map(|(moment, left)| (*left, wall - moment))
    };
    let relative = 100.0 * worst(between(0.1, 0.9).map(|(left, truth)| left / truth - 1.0));
    let at_the_end = worst(between(0.9, 1.0).map(|(left, truth)| left - truth));
    Ok(format!(
        "| `{job}` | {wall:.1} s | {:.2} | {relative:+.0}% | {at_the_end:+.1} s | {:.1}% |",
        estimate / cpu,
        100.0 * sampling / cpu
    ))
}

fn main() -> anyhow::Result<()> {
    println!(
        "| job | wall time | estimate / real | worst error, 10% to 90% | after 90% | sampling |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for job in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        println!("{}", measure(&job)?);
    }
    Ok(())
}
