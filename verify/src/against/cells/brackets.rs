//! Lists as Python, Sage, GAP, Mathematica and JSON write them: of counts, of tuples, or keyed.

use super::{NO_HEADINGS, Row, at_line, prose};
use crate::against::account::Account;
use crate::against::heading::Role;
use crate::against::notes::{Notes, oeis_number};
use crate::against::number;
use crate::against::reader::Reader;
use crate::against::shape::{SAMPLE, Shape};
use crate::against::value::Emit;

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];
const KEY_MARKS: [&str; 4] = [":", "->", "=>", "→"];
/// A tuple is a row of a table, and no table has so many columns.
const MAX_TUPLE: usize = 1_000;
/// Lists of tuples need two.
const MAX_DEPTH: usize = 8;

/// The byte at which a list starts, if only comments and prose stand before it.
pub(super) fn start(text: &str) -> Option<usize> {
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let end = at + line.len();
        if !prose::is_comment(line) {
            let (name, rest) = named(line);
            let rest = rest.trim_start();
            let start = end - rest.len();
            // A list with no brackets needs a name that says it has counts.
            let is_bare = Role::named(name).is_count()
                && rest.starts_with(|c: char| c.is_ascii_digit())
                && rest.matches(',').nth(2).is_some();
            if is_bare || rest.starts_with(OPENING) && opens_a_list(&text[start..]) {
                return Some(start);
            }
            if prose::may_continue_a_list(line) && !prose::is_prompt(line) {
                return None;
            }
        }
        at = end;
    }
    None
}

/// Takes off `ng := `, `counts = `, `n_g: `, `A007323 ,`, `Out[3]=` or the `array(` of `array([`.
fn named(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    let end = line.find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(line.len());
    let (name, mut rest) = line.split_at(end);
    if let Some(list) = rest.strip_prefix('(').filter(|it| end > 0 && it.starts_with(['[', '{'])) {
        return ("", list);
    }
    if name == "Out" {
        rest = rest.split_once(']').map_or(rest, |(_, after)| after);
    }
    let mark = if oeis_number(name).is_some() { &[":", "=", ","] } else { &[":=", "=", ":"] };
    let rest = mark.iter().find_map(|mark| rest.trim_start().strip_prefix(mark));
    rest.filter(|_| name.starts_with(char::is_alphabetic)).map_or(("", line), |rest| (name, rest))
}

/// Whether brackets are followed by a number and then by another, unlike those of "\[1\] A book".
fn opens_a_list(text: &str) -> bool {
    // This is asked at each line, so it must not read far.
    let text = text.char_indices().nth(2 * number::LONGEST).map_or(text, |(at, _)| &text[..at]);
    let is_filler = |c: char| c.is_whitespace() || "\"'".contains(c);
    let first = text.trim_start_matches(|c| is_filler(c) || OPENING.contains(&c));
    let rest = first.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-');
    let next = rest.trim_start_matches(|c: char| is_filler(c) || "])}".contains(c));
    let is_in_the_list = !rest[..rest.len() - next.len()].contains(CLOSING);
    rest.len() < first.len()
        && (next.starts_with(',')
            || is_in_the_list
                && next.starts_with(|c: char| c.is_ascii_digit() || ":->=→".contains(c)))
}

pub(super) fn read(text: &str, start: usize, notes: &Notes, emit: Emit) -> Result<Account, String> {
    let mut account = Account::new("a list in brackets");
    if !text[start..].starts_with(OPENING) {
        account.syntax = "a named list";
    }
    let line = 1 + text[..start].matches('\n').count();
    let above = (1..line).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    above.for_each(|(place, _)| account.other_lines.add(place));

    let (mut sample, mut scratch) = (Vec::new(), Account::default());
    let mut rows = Rows::new(&text[start..], line);
    while sample.len() < SAMPLE {
        let Some(row) = rows.next(&mut scratch)? else { break };
        sample.push(row);
    }
    let shape = Shape::of_rows(&sample, notes)?;
    let mut reader = Reader::new(shape, NO_HEADINGS, &mut account);
    let mut rows = Rows::new(&text[start..], line);
    while let Some(row) = rows.next(&mut account)? {
        reader.read(&row, &mut account, emit).map_err(at_line(row.place))?;
    }
    Ok(account)
}

/// The items of a list. An item is a count, a key with its count, or a tuple.
struct Rows<'a> {
    rest: &'a str,
    line: usize,
    depth: usize,
    /// The depth of the list's own commas: 0 if it is bare, or a series of tuples such as `(0, 1)`.
    list_depth: usize,
    is_closed: bool,
    /// Whether a comma here would leave a hole.
    needs_item: bool,
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, line: usize) -> Self {
        let after_first = text.split_once(CLOSING).map_or("", |(_, rest)| rest);
        let is_series = text.starts_with(OPENING)
            && !text[1..].trim_start().starts_with(OPENING)
            && after_first.trim_start_matches([',', ' ', '\n']).starts_with(OPENING);
        let list_depth = usize::from(text.starts_with(OPENING) && !is_series);
        Self { rest: text, line, depth: 0, list_depth, is_closed: false, needs_item: true }
    }

    fn next(&mut self, account: &mut Account) -> Result<Option<Row<'a>>, String> {
        self.item(account).map_err(at_line(self.line))
    }

    fn item(&mut self, account: &mut Account) -> Result<Option<Row<'a>>, String> {
        let mut row = Row::default();
        let mut is_keyed = false;
        loop {
            self.skip_filler(account);
            let Some(next) = self.rest.chars().next() else {
                if self.depth > 0 {
                    return Err("the list is not closed; is the file cut short?".into());
                }
                return Ok((!row.cells.is_empty()).then_some(row));
            };
            let key_mark = KEY_MARKS.into_iter().find(|mark| self.rest.starts_with(mark));
            let is_in_tuple = self.depth > self.list_depth;
            let is_whole = !row.cells.is_empty() && !is_in_tuple && !is_keyed;
            if is_whole && key_mark.is_none() {
                return Ok(Some(row));
            }
            if self.is_closed {
                let line = self.rest.lines().next().unwrap_or_default();
                if prose::may_continue_a_list(line) {
                    return Err(format!("{} follows the end of the list", number::quote(line)));
                }
                if line.contains(char::is_alphanumeric) {
                    account.other_lines.add(self.line);
                }
                self.rest = &self.rest[line.len()..];
                continue;
            }
            let mut length = next.len_utf8();
            if let Some(mark) = key_mark {
                (length, is_keyed) = (mark.len(), true);
            } else if OPENING.contains(&next) {
                (self.depth, self.needs_item) = (self.depth + 1, true);
            } else if CLOSING.contains(&next) {
                self.depth = self.depth.checked_sub(1).ok_or("a bracket closes nothing")?;
                self.is_closed = self.depth < self.list_depth;
                (self.needs_item, is_keyed) = (false, false);
            } else if next == ',' || next == ';' {
                if std::mem::replace(&mut self.needs_item, true) {
                    return Err("the list has a hole".into());
                }
            } else {
                length = self.word_length();
                let word = &self.rest[..length];
                row.place = if row.cells.is_empty() { self.line } else { row.place };
                row.cells.push(number::term_text(word)?);
                self.line += word.matches('\n').count();
                (self.needs_item, is_keyed) = (false, false);
            }
            if self.depth > MAX_DEPTH || row.cells.len() > MAX_TUPLE {
                return Err("the list is nested too deeply, or a tuple in it is too long".into());
            }
            self.rest = &self.rest[length..];
        }
    }

    /// Passes over white space and comments.
    fn skip_filler(&mut self, account: &mut Account) {
        loop {
            let rest = self.rest.trim_start();
            self.line += self.rest[..self.rest.len() - rest.len()].matches('\n').count();
            self.rest = rest;
            if !prose::is_comment(rest.get(..2).unwrap_or(rest)) {
                return;
            }
            account.other_lines.add(self.line);
            self.rest = rest.trim_start_matches(|c| c != '\n');
        }
    }

    /// GAP breaks a long number with a backslash at the end of the line.
    fn word_length(&self) -> usize {
        let ends = |&(at, c): &(usize, char)| {
            let is_broken = c == '\n' && self.rest[..at].ends_with('\\');
            c.is_ascii_whitespace() && !is_broken
                || "[](){},;:#→".contains(c)
                || KEY_MARKS.iter().any(|mark| self.rest[at..].starts_with(mark))
        };
        let end = self.rest.char_indices().skip(1).find(|it| it.0 >= number::LONGEST || ends(it));
        end.map_or(self.rest.len(), |(at, _)| at)
    }
}
