//! The internal format of the OEIS: the terms on lines `%S`, `%T` and `%U`, the offset on `%O`.

use super::{NO_HEADINGS, Row, at_line, prose};
use crate::against::account::Account;
use crate::against::notes::{Notes, oeis_number};
use crate::against::reader::Reader;
use crate::against::shape::Shape;
use crate::against::value::Emit;
use crate::against::{Series, number};
use crate::scope::Scope;

/// One line of an entry, such as `%O A007323 0,3`.
struct Field<'a> {
    letter: char,
    /// The digits of the entry's number, which some exports leave out.
    entry: Option<&'a str>,
    text: &'a str,
}

impl<'a> Field<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let mut chars = line.trim().strip_prefix('%')?.chars();
        let letter = chars.next().filter(char::is_ascii_alphabetic)?;
        let rest = chars.as_str().strip_prefix([' ', '\t'])?.trim_start();
        let (entry, text) = oeis_number(rest).map_or((None, rest), |it| (Some(it.0), it.1.trim()));
        Some(Self { letter, entry, text })
    }

    fn starts_the_terms(&self) -> bool {
        self.letter == 'S' && self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

pub(super) fn is_entry(text: &str) -> bool {
    text.contains("%S") && text.lines().filter_map(Field::of).any(|it| it.starts_the_terms())
}

/// An entry cites its neighbours, so only its own number says what it is.
pub(super) fn notes(text: &str) -> Result<Notes, String> {
    let fields = || text.lines().filter_map(Field::of);
    if fields().filter(|field| field.letter == 'S').count() > 1 {
        return Err("it has several entries of the OEIS; give each its own --against".into());
    }
    let offset = fields().find(|field| field.letter == 'O').map(|field| {
        let first = field.text.split(',').next().unwrap_or_default();
        number::index(first).map_err(|cause| format!("its offset {cause}"))
    });
    Ok(Notes {
        scope: Some(Scope::EVERYTHING),
        series: entry(text).and_then(Series::numbered),
        offset: offset.transpose()?,
        ..Notes::default()
    })
}

fn entry(text: &str) -> Option<&str> {
    text.lines().filter_map(Field::of).find(Field::starts_the_terms)?.entry
}

pub(super) fn read(text: &str, notes: &Notes, emit: Emit) -> Result<Account, String> {
    if let (Some(digits), None) = (entry(text), notes.series) {
        return Err(format!("A{digits} is no sequence that we know; name it with --sequence"));
    }
    let mut account = Account::new("an entry of the OEIS");
    let mut reader = Reader::new(Shape::List, NO_HEADINGS, &mut account);
    for (place, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        match Field::of(line) {
            Some(Field { letter: 'S' | 'T' | 'U', text, .. }) => {
                for term in text.strip_suffix(',').unwrap_or(text).split(',') {
                    let term = number::term_text(term).map_err(at_line(place))?;
                    let row = Row { place, cells: vec![term], ..Row::default() };
                    reader.read(&row, &mut account, emit).map_err(at_line(place))?;
                }
            }
            Some(Field { letter: 'O', .. }) => {}
            None if !prose::is_comment(line) && prose::may_continue_a_list(line) => {
                return Err(at_line(place)(prose::stray_data(line)));
            }
            _ => account.other_lines.add(place),
        }
    }
    Ok(account)
}
