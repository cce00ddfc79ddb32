//! Our own JSON, or just its list of counts.

use super::PARTIAL;
use super::columns::Columns;
use crate::description::parse_job;
use crate::key::{Key, Sequence};
use crate::values::Scope;
use serde_json::Value;

pub(super) fn parse(text: &str) -> Result<(Scope, Vec<(Key, u128)>), String> {
    let document: Value =
        serde_json::from_str(text).map_err(|error| format!("bad JSON: {error}"))?;
    if document["partial"] == true {
        return Err(PARTIAL.into());
    }
    let scope = match &document["job"]["description"] {
        Value::Null => Scope::Unstated,
        job => Scope::Job(job.as_str().and_then(parse_job).ok_or("its job is not one of ours")?),
    };
    let sequence = document["sequence"].as_str().and_then(Sequence::named);
    let entries = document.as_array().or(document["counts"].as_array());
    let mut rows = Vec::new();
    for (at, entry) in entries.ok_or("it has no list named \"counts\"")?.iter().enumerate() {
        rows.extend(row(entry, sequence).map_err(|cause| format!("entry {}: {cause}", at + 1))?);
    }
    Ok((scope, rows))
}

fn row(entry: &Value, sequence: Option<Sequence>) -> Result<Option<(Key, u128)>, String> {
    let fields = entry.as_object().into_iter().flatten();
    let (names, cells): (Vec<String>, Vec<String>) =
        fields.map(|(name, value)| (name.clone(), cell(value))).unzip();
    let columns = Columns::from_header(&names, sequence)?;
    columns.ok_or("it needs a count, and a genus or a Frobenius number")?.read(&cells)
}

/// A bare number past 2⁶⁴ is read as a float. Its exponent has it refused as rounded.
fn cell(value: &Value) -> String {
    match (value.as_str(), value.as_f64()) {
        (Some(text), _) => text.to_owned(),
        (_, Some(float)) if value.is_f64() && float >= 2f64.powi(53) => format!("{float:e}"),
        _ => value.to_string(),
    }
}
