//! The format for programs. Counts are strings, since they pass 2⁵³.

use super::sheet::Sheet;
use seedcount_coordinator::verify::root_gaps;
use serde_json::json;
use std::io::{self, Write};

/// Written by hand, a row a line, since a full table has up to a million rows.
pub fn write(out: &mut impl Write, sheet: &Sheet) -> io::Result<()> {
    let (results, job, provenance) = (sheet.results, &sheet.results.job, &sheet.results.provenance);
    let range =
        job.frobenius().map(|range| json!({ "first": range.first(), "last": range.last() }));
    let multiplicity =
        job.multiplicity().map(|range| json!({ "first": range.first(), "last": range.last() }));
    let job = json!({
        "description": job.to_string(),
        "max_genus": job.max_genus(),
        "root_gaps": root_gaps(job),
        "frobenius": range,
        "multiplicity": multiplicity,
        "only": job.class().map(|class| class.name()),
    });
    let provenance = json!({
        "algorithm": provenance.algorithm.name(),
        "kernels": provenance.kernels,
        "versions": provenance.versions,
        "cpu_seconds": provenance.cpu_time.as_millis() as f64 / 1000.0,
        "checked_twice": provenance.checked_twice,
    });
    writeln!(out, "{{")?;
    for (name, value) in [
        ("partial", json!(results.partial)),
        ("job", job),
        ("sequence", json!(sheet.layout.sequence.name())),
        ("provenance", provenance),
        ("digest", json!(results.digest())),
    ] {
        writeln!(out, "  \"{name}\": {value},")?;
    }
    write!(out, "  \"counts\": [")?;
    let headings = sheet.headings();
    for (at, row) in sheet.rows.iter().enumerate() {
        write!(out, "{}\n    {{", if at == 0 { "" } else { "," })?;
        for (name, index) in headings.iter().zip(&row.indices) {
            write!(out, "\"{name}\":{index},")?;
        }
        write!(out, "\"count\":\"{}\"}}", row.count)?;
    }
    writeln!(out, "\n  ]\n}}")
}
