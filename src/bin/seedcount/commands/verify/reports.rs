//! `--list-reports`.

use seedcount::Run;
use std::io::{self, BufWriter, Write};

/// No column holds text that a worker chose.
pub fn print(run: &Run) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "id,cpu_seconds,least_frobenius,most_frobenius,units,cells,double_checked")?;
    for report in run.stored().reports() {
        let report = report?;
        let ranges = || report.region.iter().map(|unit| unit.range());
        writeln!(
            out,
            "{},{:.3},{},{},{},{},{}",
            report.id,
            report.cpu_time.as_secs_f64(),
            ranges().map(|range| range.first()).min().unwrap_or(0),
            ranges().map(|range| range.last()).max().unwrap_or(0),
            report.region.len(),
            report.counts.iter().len(),
            report.checked
        )?;
    }
    Ok(out.flush()?)
}
