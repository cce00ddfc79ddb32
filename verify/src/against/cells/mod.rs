//! The syntaxes that counts are written in, each split into rows of cells.

mod brackets;
mod header;
mod json;
mod latex;
mod oeis;
mod prose;
mod separator;
mod table;

use super::account::Account;
use super::notes::Notes;
use super::value::Emit;
use std::borrow::Cow;

/// The cells of one line of a table, one tuple of a list or one entry of JSON.
#[derive(Clone, Debug, Default)]
pub(super) struct Row<'a> {
    /// Its line, or its entry in JSON.
    pub place: usize,
    /// The line, less any markup and any comment at its end.
    pub text: Cow<'a, str>,
    /// Trimmed, and without quotes.
    pub cells: Vec<String>,
    /// Whether spaces set the cells apart, so that an empty cell leaves no trace, and a space
    /// between groups of digits splits a number.
    pub is_spaced: bool,
}

impl Row<'_> {
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// The cells, if single spaces are taken to be inside them.
    pub fn between_wide_gaps(&self) -> impl Iterator<Item = &str> {
        let parts = self.text.split(['\t', '|']).flat_map(|part| part.split("  "));
        parts.map(str::trim).filter(|cell| !cell.is_empty())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Syntax {
    /// An entry of the OEIS in its internal format.
    Oeis,
    /// A list as Python, Sage, GAP, Mathematica or JSON write it, from this byte on.
    Brackets(usize),
    /// Records with named fields.
    Json,
    /// A row on each line.
    Table,
}

impl Syntax {
    pub fn of(text: &str) -> Self {
        if oeis::is_entry(text) {
            Self::Oeis
        } else if json::is_records(text) {
            Self::Json
        } else {
            brackets::start(text).map_or(Self::Table, Self::Brackets)
        }
    }

    pub fn notes(self, source: &str, text: &str) -> Result<Notes, String> {
        match self {
            Self::Oeis => oeis::notes(text),
            Self::Json => json::notes(text),
            Self::Brackets(_) | Self::Table => Notes::of_text(source, text),
        }
    }

    pub fn read(self, text: &str, notes: &Notes, emit: Emit) -> Result<Account, String> {
        match self {
            Self::Oeis => oeis::read(text, notes, emit),
            Self::Brackets(start) => brackets::read(text, start, notes, emit),
            Self::Json => json::read(text, notes, emit),
            Self::Table => table::read(text, notes, emit),
        }
    }
}

fn at_line(line: usize) -> impl Fn(String) -> String {
    move |cause| format!("line {line}: {cause}")
}

const NO_HEADINGS: &[&str] = &[];
