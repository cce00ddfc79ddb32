//! Files of rows: b-files, CSV with any delimiter, and our own tables.

use super::columns::Columns;
use super::{PARTIAL, number};
use crate::description::parse_job;
use crate::key::{Key, Sequence};
use crate::values::Scope;
use std::path::Path;

/// In order of trust: a comma or a space may also stand inside a number.
const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];
const COMMENT_MARKS: [char; 3] = ['#', '%', '/'];
/// The OEIS triangle by genus and multiplicity.
const TRIANGLE: &str = "A199711";

pub(super) fn parse(
    name: &str,
    text: &str,
    sequence: Option<Sequence>,
) -> Result<(Scope, Vec<(Key, u128)>), String> {
    let lines: Vec<&str> = text.lines().collect();
    let found = lines.iter().enumerate().find_map(|(at, line)| Some((at, delimiter_of_row(line)?)));
    let (first, delimiter) = found.ok_or("it has no row with an index and a count")?;
    let at_line = |at: usize| move |cause: String| format!("line {}: {cause}", at + 1);

    // A damaged row at either end must not pass for a title or a note.
    let width = split(lines[first], delimiter).len();
    let is_row = |line: &&str| is_meant_as_row(&split(line, delimiter), width);
    let last = lines.iter().rposition(is_row).unwrap_or(first);
    let notes = Notes::read(name, lines[..first].iter().chain(&lines[last + 1..]), sequence)?;
    let header = header(&lines[..first], delimiter, &notes)?;
    let (columns, damaged) = match &header {
        Some((at, columns)) => (columns.clone(), (at + 1..first).find(|&at| is_row(&lines[at]))),
        None => (
            notes.columns(&split(lines[first], delimiter)).map_err(at_line(first))?,
            (0..first).find(|&at| starts_with_number(&split(lines[at], delimiter))),
        ),
    };
    let first = damaged.unwrap_or(first);

    let mut rows = Vec::new();
    for (at, line) in lines.iter().enumerate().take(last + 1).skip(first) {
        let cells = split(line, delimiter);
        let repeats_header = header.as_ref().is_some_and(|&(at, _)| lines[at] == *line);
        if !is_decoration(&cells) && !repeats_header {
            rows.extend(columns.read(&cells).map_err(at_line(at))?);
        }
    }
    Ok((notes.scope, rows))
}

/// What the file's name and the text around its rows say about them.
struct Notes {
    scope: Scope,
    sequence: Option<Sequence>,
    is_triangle: bool,
}

impl Notes {
    fn read<'a>(
        name: &str,
        lines: impl Iterator<Item = &'a &'a str>,
        asked: Option<Sequence>,
    ) -> Result<Self, String> {
        let mut prose =
            Path::new(name).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (mut job, mut stated) = (None, None);
        for line in lines {
            let note = line.trim_matches(|c: char| !c.is_alphanumeric());
            match note.split_once(':').map(|(label, value)| (label, value.trim())) {
                Some(("PARTIAL", _)) => return Err(PARTIAL.into()),
                Some(("job", value)) => job = job.or(parse_job(value)),
                Some(("sequence", value)) => stated = stated.or(Sequence::named(value)),
                _ => prose = prose + "\n" + note,
            }
        }
        // The b-file of A007323 is named b007323.txt.
        let prose = prose.to_uppercase();
        let cites = |entry: &str| prose.contains(entry) || prose.contains(&entry.replace('A', "B"));
        let cited: Vec<Sequence> = Sequence::ALL.into_iter().filter(|s| cites(s.oeis())).collect();
        let sequence = match (asked.or(stated), &cited[..]) {
            (None, [_, _, ..]) => {
                return Err("it cites several sequences; choose with --sequence".into());
            }
            (sequence, cited) => sequence.or(cited.first().copied()),
        };
        let is_triangle = cites(TRIANGLE);
        let unstated =
            if is_triangle || !cited.is_empty() { Scope::Everything } else { Scope::Unstated };
        Ok(Self { scope: job.map_or(unstated, Scope::Job), sequence, is_triangle })
    }

    fn columns(&self, first_row: &[String]) -> Result<Columns, String> {
        if self.is_triangle && self.sequence.is_none() {
            let header = ["genus", "multiplicity", "count"].map(String::from);
            return Ok(Columns::from_header(&header, None)?.expect("these headings are known"));
        }
        Columns::from_row(first_row, self.sequence)
    }
}

/// The header nearest above the rows, with its place. It may be written as a comment.
fn header(
    above: &[&str],
    delimiter: char,
    notes: &Notes,
) -> Result<Option<(usize, Columns)>, String> {
    for (at, line) in above.iter().enumerate().rev() {
        let uncommented = line.trim_start_matches(COMMENT_MARKS);
        let cells = split(uncommented, delimiter);
        // Between spaces a title has cells too, and a word of it may well be "genus".
        let may_be_prose = uncommented.len() < line.len() || delimiter == ' ';
        if may_be_prose && !Columns::are_all_known(&cells[..cells.len().min(2)]) {
            continue;
        }
        if let Some(columns) = Columns::from_header(&cells, notes.sequence)? {
            return Ok(Some((at, columns)));
        }
        if !may_be_prose
            && !is_decoration(&cells)
            && cells.len() > 1
            && Columns::are_all_known(&cells)
        {
            return Err(format!("line {}: the header needs count, and genus or frobenius", at + 1));
        }
    }
    Ok(None)
}

/// The delimiter that makes a line start with two numbers.
fn delimiter_of_row(line: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&delimiter| {
        let cells = split(line, delimiter);
        let filled = cells.iter().filter(|cell| !cell.is_empty()).take(2);
        filled.filter(|cell| number::looks_numeric(cell)).count() == 2
    })
}

fn starts_with_number(cells: &[String]) -> bool {
    cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| number::looks_numeric(cell))
}

/// Whether a line starts as a row does, or has a row's width and ends in a number.
fn is_meant_as_row(cells: &[String], width: usize) -> bool {
    let label = cells.iter().find(|cell| !cell.is_empty()).map(|cell| cell.to_lowercase());
    let is_note =
        label.is_some_and(|label| label.ends_with(':') || label == "total" || label == "sum");
    let ends_in_number = cells.last().is_some_and(|cell| number::looks_numeric(cell));
    starts_with_number(cells)
        || cells.len() == width && ends_in_number && !is_note && !is_decoration(cells)
}

/// An empty row, a comment or a ruled line.
fn is_decoration(cells: &[String]) -> bool {
    cells.iter().find(|cell| !cell.is_empty()).is_none_or(|cell| is_comment(cell))
        || !cells.iter().any(|cell| cell.contains(char::is_alphanumeric))
}

/// A spreadsheet's errors, such as `#REF!` and `#N/A`, only look like comments.
fn is_comment(cell: &str) -> bool {
    let is_error =
        cell == "#N/A" || cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    cell.starts_with(COMMENT_MARKS) && !is_error
}

/// The trimmed cells of a line, less a comment at its end.
fn split(line: &str, delimiter: char) -> Vec<String> {
    let line = line.split_once(" #").or(line.split_once("\t#")).map_or(line, |(row, _)| row);
    if delimiter == ' ' {
        return line.split_ascii_whitespace().map(str::to_owned).collect();
    }
    let mut cells = vec![String::new()];
    let mut quoted = false;
    for c in line.chars() {
        match c {
            '"' => quoted = !quoted,
            _ if c == delimiter && !quoted => cells.push(String::new()),
            _ => cells.last_mut().expect("there is always a cell").push(c),
        }
    }
    cells.iter().map(|cell| cell.trim().to_owned()).collect()
}
