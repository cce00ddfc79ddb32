//! The lines that say what a table is and where it came from.

use super::sheet::Sheet;
use seedcount_coordinator::verify::Sequence;
use std::collections::BTreeSet;

/// `verify --against` knows partial sums by the first word.
pub fn warning(sheet: &Sheet) -> Option<String> {
    let text = "PARTIAL: the run is unfinished, and these sums of the work so far are not results";
    sheet.results.partial.then(|| text.to_owned())
}

/// `verify --against` reads the job and the sequence back from these lines.
pub fn provenance(sheet: &Sheet) -> Vec<String> {
    let (results, provenance) = (sheet.results, &sheet.results.provenance);
    let mut notes = vec![format!("job: {}", results.job)];
    if sheet.layout.sequence != Sequence::Genus {
        notes.push(format!("sequence: {}", sheet.layout.sequence.name()));
        notes.extend(cut_off(sheet));
    }
    notes.extend([
        format!("algorithm: {}", provenance.algorithm),
        format!("kernels: {}", list(&provenance.kernels)),
        format!("versions: {}", list(&provenance.versions)),
        format!("CPU time: {:.2} s", provenance.cpu_time.as_secs_f64()),
        // Rounded down, so that 100% means all.
        format!("checked twice: {:.1}%", (provenance.checked_twice * 1000.0).floor() / 10.0),
    ]);
    notes.extend(results.digest().map(|digest| format!("digest: {digest}")));
    notes
}

/// Says where a sequence by Frobenius number stops, if the job counts some semigroups past that.
fn cut_off(sheet: &Sheet) -> Option<String> {
    let job = &sheet.results.job;
    let last = sheet.rows.last()?.indices[0];
    let asked = job.frobenius().or(job.enclosing_unit().map(|unit| unit.range()))?;
    (last < asked.last().into()).then(|| {
        format!("left out: F above {last}, which genus {} does not complete", job.max_genus())
    })
}

/// Workers choose these words, so none may start a line or reach the terminal as a control code.
fn list(words: &BTreeSet<String>) -> String {
    let escaped: Vec<String> = words.iter().map(|word| word.escape_default().to_string()).collect();
    if escaped.is_empty() { "none".into() } else { escaped.join(", ") }
}
