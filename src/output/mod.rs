//! Results on standard output, in four formats.

mod json;
mod notes;
mod sheet;
mod table;

use seedcount_coordinator::verify::Results;
pub use sheet::Layout;
use sheet::Sheet;
use std::io::{self, BufWriter, Write};

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// Aligned columns, for reading
    #[default]
    Table,
    /// The form of the OEIS: an index and a count on each line
    Bfile,
    /// Comma-separated values under a header
    Csv,
    /// One object, with counts as strings
    Json,
}

pub fn print(results: &Results, layout: Layout, format: Format) -> anyhow::Result<()> {
    let sheet = Sheet::new(results, layout)?;
    let mut out = BufWriter::new(io::stdout().lock());
    match format {
        Format::Table => table::write(&mut out, &sheet)?,
        Format::Bfile => write_bfile(&mut out, &sheet)?,
        Format::Csv => write_csv(&mut out, &sheet)?,
        Format::Json => json::write(&mut out, &sheet)?,
    }
    Ok(out.flush()?)
}

fn write_bfile(out: &mut impl Write, sheet: &Sheet) -> io::Result<()> {
    for note in notes::warning(sheet).into_iter().chain(notes::provenance(sheet)) {
        writeln!(out, "# {note}")?;
    }
    sheet.rows.iter().try_for_each(|row| writeln!(out, "{}", row.cells().join(" ")))
}

/// CSV has no place for notes, so they go to the log.
fn write_csv(out: &mut impl Write, sheet: &Sheet) -> io::Result<()> {
    if let Some(warning) = notes::warning(sheet) {
        tracing::warn!("{warning}");
    }
    tracing::info!("{}", notes::provenance(sheet).join("; "));
    writeln!(out, "{}", sheet.headings().join(","))?;
    sheet.rows.iter().try_for_each(|row| writeln!(out, "{}", row.cells().join(",")))
}
