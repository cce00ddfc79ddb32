//! Reads a file of counts as people save it: a b-file, our own output, a spreadsheet's export.

mod columns;
mod json;
mod number;
#[cfg(test)]
mod tests;
mod text;

use super::key::Sequence;
use super::values::Values;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Several times the full table of the largest job, in UTF-16.
const MAX_BYTES: u64 = 1 << 30;
const PARTIAL: &str = "it holds the partial sums of an unfinished run, which prove nothing";

/// A file cannot be read as counts.
#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot use {file}: {cause}")]
pub struct FileError {
    file: String,
    cause: String,
}

impl Values {
    /// Reads a file. `sequence` says what two unnamed columns are, if the file itself does not.
    pub fn read(path: &Path, sequence: Option<Sequence>) -> Result<Self, FileError> {
        let name = format!("{path:?}");
        let refuse = |cause: String| FileError { file: name.clone(), cause };
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| refuse(error.to_string()))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(refuse("it is past the limit of 1 GiB".into()));
        }
        Self::parse(&name, &bytes, sequence)
    }

    pub(super) fn parse(
        name: &str,
        bytes: &[u8],
        sequence: Option<Sequence>,
    ) -> Result<Self, FileError> {
        let parsed = decode(bytes).and_then(|text| {
            if text.trim_start().starts_with(['{', '[']) {
                json::parse(&text)
            } else {
                text::parse(name, &text, sequence)
            }
        });
        let (scope, rows) = parsed.map_err(|cause| FileError { file: name.to_owned(), cause })?;
        Ok(Self { source: name.to_owned(), scope, rows })
    }
}

/// Gives text with `\n` line ends. Digits are the same in every code page, so any will do for
/// bytes that are not Unicode.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (_, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..]) => {
            return Err("it is a workbook or an archive; export the sheet as CSV".into());
        }
        (_, [0, _, ..]) => UTF_16BE,
        (_, [_, 0, ..]) => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, ..) = encoding.decode(bytes);
    if text.contains('\0') {
        return Err("it is not text in UTF-8 or UTF-16".into());
    }
    // Files that were joined have byte-order marks inside, and DOS ends a file with Ctrl-Z.
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{200b}', '\x1a'], ""))
}
