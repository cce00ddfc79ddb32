//! A file's bytes as text, in about as much memory as they take.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Several times the full table of the largest job, in UTF-16.
const MAX_BYTES: u64 = 1 << 30;
const TOO_LARGE: &str = "it is past the limit of 1 GiB";
const NO_MEMORY: &str = "it does not fit in memory";
/// How much is read between two requests for memory.
const CHUNK: u64 = 4 << 20;

pub(super) fn file(path: &Path) -> Result<Vec<u8>, String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    if file.metadata().is_ok_and(|it| it.len() > MAX_BYTES) {
        return Err(TOO_LARGE.into());
    }
    read_all(file)
}

pub(super) fn standard_input() -> Result<Vec<u8>, String> {
    read_all(io::stdin().lock())
}

/// Grows by a chunk at a time, since doubling would ask for twice the input's size.
fn read_all(mut source: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    loop {
        bytes.try_reserve_exact(CHUNK as usize).map_err(|_| NO_MEMORY)?;
        let read = source.by_ref().take(CHUNK).read_to_end(&mut bytes);
        let is_at_end = (read.map_err(|error| error.to_string())? as u64) < CHUNK;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(TOO_LARGE.into());
        }
        if is_at_end {
            return Ok(bytes);
        }
    }
}

/// Gives text with `\n` line ends. Digits are the same in every code page, so any will do for
/// bytes that are not Unicode.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let mut text = match (Encoding::for_bom(&bytes), &bytes[..]) {
        (Some((marked, _)), _) if marked != UTF_8 => convert(marked, &bytes)?,
        (_, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..]) => {
            return Err("it is a workbook or an archive; export the sheet as CSV".into());
        }
        (_, [0x1f, 0x8b, ..]) => return Err("it is compressed; unpack it first".into()),
        (_, [0, _, ..]) => convert(UTF_16BE, &bytes)?,
        (_, [_, 0, ..]) => convert(UTF_16LE, &bytes)?,
        _ => String::from_utf8(bytes).or_else(|it| convert(WINDOWS_1252, it.as_bytes()))?,
    };
    if text.contains('\0') {
        return Err("it is not text in UTF-8 or UTF-16".into());
    }
    // Files that were joined have byte-order marks inside, and DOS ends a file with Ctrl-Z.
    for invisible in ['\u{feff}', '\u{200b}', '\x1a'] {
        if text.contains(invisible) {
            text.retain(|c| c != invisible);
        }
    }
    Ok(if text.contains('\r') { with_plain_line_ends(text) } else { text })
}

/// Decodes a chunk at a time, since the worst case for the whole is three times its size.
fn convert(encoding: &'static Encoding, mut bytes: &[u8]) -> Result<String, String> {
    let (mut decoder, mut text) = (encoding.new_decoder(), String::new());
    while !bytes.is_empty() {
        text.try_reserve_exact(CHUNK as usize).map_err(|_| NO_MEMORY)?;
        let (_, read, _) = decoder.decode_to_string(bytes, &mut text, true);
        bytes = &bytes[read..];
    }
    Ok(text)
}

fn with_plain_line_ends(text: String) -> String {
    let mut bytes = text.into_bytes();
    let mut previous = 0;
    bytes.retain_mut(|byte| {
        let ends_a_pair = (std::mem::replace(&mut previous, *byte), *byte) == (b'\r', b'\n');
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !ends_a_pair
    });
    String::from_utf8(bytes).expect("only ASCII was changed")
}
