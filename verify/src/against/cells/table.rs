//! Files with a row on each line: which lines are headers, rows, totals and prose.

use super::header::{Header, Standing};
use super::separator::{SEARCHED, Separator, Splitter};
use super::{NO_HEADINGS, Row, at_line, latex, prose};
use crate::against::account::Account;
use crate::against::columns::Columns;
use crate::against::heading::is_total;
use crate::against::notes::Notes;
use crate::against::number::{self, looks_numeric};
use crate::against::reader::Reader;
use crate::against::shape::{SAMPLE, Shape};
use crate::against::value::Emit;
use std::borrow::Cow;

/// A line is split in memory. The widest row of a triangle takes 16 KiB.
const MAX_LINE: usize = 64 << 10;

pub(super) fn read(text: &str, notes: &Notes, emit: Emit) -> Result<Account, String> {
    let is_too_long = |line: &str| line.len() > MAX_LINE && !prose::is_comment(line);
    if let Some(at) = text.lines().position(is_too_long) {
        return Err(format!("line {}: it is past the limit of 64 KiB for a row", at + 1));
    }
    let uncommented = || lines(text).filter(|line| !line.is_comment);
    let separator = Separator::of(|| uncommented().map(|line| line.text));
    let mut splitter = Splitter::new(separator);
    let rows = uncommented().flat_map(|line| line.rows(&mut splitter, separator));
    let mut cells = 0;
    let fits = |row: &Row| {
        cells += row.cells.len();
        cells <= MAX_LINE
    };
    let plain_rows = rows.take(SEARCHED).filter(is_plain_row);
    let sample: Vec<Row> = plain_rows.take(SAMPLE).take_while(fits).collect();

    let has_one_column = sample.iter().all(|row| row.cells.len() == 1);
    let account = Account::new(if has_one_column { "lines" } else { separator.description() });
    let mut table = Table { notes, sample, account, header: None, reader: None, stray: None };
    for line in lines(text) {
        let is_comment = line.is_comment;
        if is_comment && (table.reader.is_some() || line.text.len() > MAX_LINE) {
            table.account.other_lines.add(line.place);
            continue;
        }
        for row in line.rows(&mut splitter, separator) {
            if is_comment { table.take_comment(row) } else { table.take(row, emit)? }
        }
    }
    match (table.header, table.stray) {
        (Some(Header { shape: Err(flaw), .. }), _) if table.reader.is_none() => Err(flaw),
        (_, Some(stray)) if table.reader.is_none() => Err(stray),
        _ => Ok(table.account),
    }
}

struct Line<'a> {
    place: usize,
    /// Less its markup, and less its mark if it is a comment.
    text: Cow<'a, str>,
    is_comment: bool,
}

/// The lines that have a letter or a digit, which blank and ruled lines do not.
fn lines<'a>(text: &'a str) -> impl Iterator<Item = Line<'a>> {
    let plain = |(place, line): (usize, &'a str)| -> Vec<Line<'a>> {
        if prose::is_comment(line) {
            return vec![Line { place, text: prose::uncommented(line).into(), is_comment: true }];
        }
        let line = line.split_once(" #").or(line.split_once("\t#")).map_or(line, |(row, _)| row);
        let texts: Vec<Cow<str>> = if latex::has_markup(line) {
            latex::rows(line).into_iter().map(Cow::from).collect()
        } else if line.contains(['│', '┃', '║']) {
            vec![line.replace(['│', '┃', '║'], "|").into()]
        } else {
            vec![line.into()]
        };
        texts.into_iter().map(|text| Line { place, text, is_comment: false }).collect()
    };
    (1..).zip(text.lines()).flat_map(plain).filter(|line| line.text.contains(char::is_alphanumeric))
}

impl<'a> Line<'a> {
    fn rows(self, splitter: &mut Splitter, separator: Separator) -> Vec<Row<'a>> {
        let (place, is_spaced) = (self.place, separator == Separator::Spaces);
        let rows = splitter.rows(&self.text);
        // Several equations share a line, and none of them needs its text.
        let text = if rows.len() == 1 { self.text } else { Cow::default() };
        rows.into_iter().map(|cells| Row { place, text: text.clone(), cells, is_spaced }).collect()
    }
}

fn starts_with_number(row: &Row) -> bool {
    row.filled().next().is_some_and(|cell| looks_numeric(cell) && !prose::is_date(cell))
}

fn is_plain_row(row: &Row) -> bool {
    starts_with_number(row) && row.filled().nth(1).is_none_or(looks_numeric)
}

struct Table<'a> {
    notes: &'a Notes,
    /// The first rows, for a table that has no header.
    sample: Vec<Row<'a>>,
    account: Account,
    /// The header that the next row falls under.
    header: Option<Header>,
    /// `None` until the first row.
    reader: Option<Reader>,
    /// The refusal of a line that is harmless only if no row follows it under the same header.
    stray: Option<String>,
}

impl Table<'_> {
    /// A header may be written as a comment.
    fn take_comment(&mut self, row: Row) {
        match Header::in_row(&row, Standing::Comment, &self.sample, self.notes) {
            Some(header) => self.set_header(header),
            None => self.account.other_lines.add(row.place),
        }
    }

    fn take(&mut self, row: Row, emit: Emit) -> Result<(), String> {
        let at_line = at_line(row.place);
        if !starts_with_number(&row) {
            if let Some(reader) = self.reader.as_ref().filter(|_| is_row_of_totals(&row)) {
                return reader.check_totals(&row, &mut self.account).map_err(at_line);
            }
            let standing =
                if self.reader.is_some() { Standing::AmongRows } else { Standing::AboveRows };
            if let Some(header) = Header::in_row(&row, standing, &self.sample, self.notes) {
                self.set_header(header);
                return Ok(());
            }
        }
        let is_among_rows = self.header.is_some() || self.reader.is_some();
        if !is_among_rows && self.sample.first().is_some_and(|first| first.place == row.place) {
            let shape =
                Shape::under_bare_labels(&self.sample).filter(|_| self.notes.columns.is_none());
            if let Some(shape) = shape.filter(|_| self.stray.is_none()) {
                self.set_header(Header {
                    place: row.place,
                    headings: Vec::new(),
                    shape: Ok(shape),
                });
                return Ok(());
            }
        }
        if self.is_row(&row) {
            self.start_rows(&row)?;
            let reader = self.reader.as_mut().expect("the rows have started");
            return reader.read(&row, &mut self.account, emit).map_err(at_line);
        }
        if prose::looks_like_data(&row.text, is_among_rows) {
            return Err(at_line(prose::stray_data(&row.text)));
        }
        if self.reader.is_some() && self.header.is_none() {
            let text = number::quote(row.text.trim());
            let cause = format!("{text} stands among the rows; mend it, or start it with #");
            self.stray.get_or_insert(at_line(cause));
        } else if !is_among_rows && is_damaged_first_row(&row) {
            self.stray.get_or_insert(at_line(prose::stray_data(&row.text)));
        }
        self.account.other_lines.add(row.place);
        Ok(())
    }

    /// Whether a line is meant as a row, even if it cannot be read as one.
    fn is_row(&self, row: &Row) -> bool {
        let shape = match (&self.header, &self.reader) {
            (Some(Header { shape, .. }), _) => shape.as_ref().ok(),
            (None, Some(reader)) => Some(&reader.shape),
            (None, None) => {
                let has_numbers = |columns: &Columns| {
                    row.cells.len() >= columns.width() && columns.has_only_numbers(row)
                };
                // A title may be one number, such as a year.
                let is_title = row.filled().nth(1).is_none()
                    && self.sample.iter().any(|it| it.filled().nth(1).is_some())
                    && !matches!(Shape::of_rows(&self.sample, self.notes), Ok(Shape::List));
                return is_plain_row(row) && !is_title
                    || self.notes.columns.as_ref().is_some_and(has_numbers);
            }
        };
        let is_note = row.filled().next().is_some_and(|label| label.ends_with(':'));
        starts_with_number(row)
            || match shape {
                Some(Shape::Columns(columns)) => {
                    let is_as_wide = row.cells.len() == columns.width();
                    is_as_wide
                        && !is_note
                        && columns.has_a_number(row)
                        && (!row.is_spaced || row.cells.last().is_some_and(|it| looks_numeric(it)))
                        || columns.has_only_numbers(row) && !row.is_spaced
                }
                Some(Shape::Grid(grid)) => grid.has_row(row) && (!is_note || row.cells.len() > 2),
                Some(Shape::Across(_) | Shape::List) | None => false,
            }
    }

    /// Makes the reader for a row, if it is the first of the file or the first under a header.
    fn start_rows(&mut self, row: &Row) -> Result<(), String> {
        if let Some(stray) = self.stray.take() {
            return Err(stray);
        }
        if let Some(Header { headings, shape, .. }) = self.header.take() {
            self.reader = Some(Reader::new(shape?, &headings, &mut self.account));
        } else if self.reader.is_none() {
            self.sample.retain(|sampled| sampled.place >= row.place);
            let shape = Shape::of_rows(&self.sample, self.notes)?;
            self.reader = Some(Reader::new(shape, NO_HEADINGS, &mut self.account));
        }
        Ok(())
    }

    fn set_header(&mut self, header: Header) {
        self.stray = None;
        if let Some(unused) = self.header.replace(header) {
            self.account.other_lines.add(unused.place);
        }
    }
}

fn is_row_of_totals(row: &Row) -> bool {
    let mut cells = row.filled();
    let (is_labelled, mut numbers) = (cells.next().is_some_and(is_total), cells.peekable());
    is_labelled && numbers.peek().is_some() && numbers.all(looks_numeric)
}

/// `0 l` or `O 1`, at the top of a table that has no header.
fn is_damaged_first_row(row: &Row) -> bool {
    let cells: Vec<&str> = row.filled().collect();
    starts_with_number(row)
        || matches!(cells[..], [index, count] if index.len() <= 2 && looks_numeric(count))
}
