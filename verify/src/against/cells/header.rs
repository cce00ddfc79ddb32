//! Telling a table's header from its titles and its rows.

use super::{Row, at_line, prose};
use crate::against::columns::Columns;
use crate::against::grid::Grid;
use crate::against::heading::Role;
use crate::against::notes::{Notes, PARTIAL};
use crate::against::number::looks_numeric;
use crate::against::shape::Shape;

pub(super) struct Header {
    pub place: usize,
    pub headings: Vec<String>,
    /// A flaw matters only once a row falls under the header.
    pub shape: Result<Shape, String>,
}

/// Where a line stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Comment,
    AboveRows,
    AmongRows,
}

impl Header {
    /// `sample` has the first rows of the table.
    pub fn in_row(row: &Row, standing: Standing, sample: &[Row], notes: &Notes) -> Option<Self> {
        let headings = headings(row, sample.first().map_or(0, |first| first.cells.len()));
        let roles: Vec<Role> = headings.iter().map(|heading| Role::named(heading)).collect();
        let is_comment = standing == Standing::Comment;
        let has_numbers = headings.iter().any(|heading| looks_numeric(heading));
        let is_data = has_numbers
            && (standing == Standing::AmongRows || prose::looks_like_data(&row.text, true));
        // Between spaces a title has cells too, and a word of it may well be "genus".
        let is_title =
            (is_comment || row.is_spaced) && !reads_as_header(&roles, sample, is_comment);

        let columns = Columns::from_header(&headings, notes.series);
        let shape = match (Grid::from_header(&headings), columns) {
            (_, Err(flaw)) if flaw == PARTIAL => Err(flaw),
            _ if notes.columns.is_some() => {
                let is_header = !has_numbers && roles.iter().any(|role| role.is_index());
                Ok(Shape::of_rows(&[], notes).ok().filter(|_| is_header)?)
            }
            (Some(grid), _) if !is_comment || grid.is_named() => Ok(Shape::Grid(grid)),
            _ if is_title || is_data => return None,
            (_, Err(_)) if is_comment && roles.contains(&Role::Other) => return None,
            (_, columns) => columns.transpose()?.map(Shape::Columns),
        };
        Some(Self { place: row.place, headings, shape: shape.map_err(at_line(row.place)) })
    }
}

/// Words are a header if the first two are known, or if there is one for each cell of a row.
fn reads_as_header(roles: &[Role], sample: &[Row], is_comment: bool) -> bool {
    let signs = [roles[0].is_index(), roles.iter().any(|role| role.is_count())];
    let names_enough = if is_comment { signs == [true; 2] } else { signs.contains(&true) };
    roles.iter().take(2).all(|&role| role != Role::Other)
        || names_enough && sample.iter().any(|row| row.cells.len() == roles.len())
}

/// The cells of a header. Between spaces, a heading may have several words.
fn headings(row: &Row, width: usize) -> Vec<String> {
    if !row.is_spaced {
        return row.cells.clone();
    }
    let apart: Vec<String> = row.between_wide_gaps().map(str::to_owned).collect();
    let is_phrase = |it: &String| !it.contains(' ') || !it.contains(|c: char| c.is_ascii_digit());
    if apart.len() == width && row.cells.len() > width && apart.iter().all(is_phrase) {
        return apart;
    }
    let mut words = row.cells.clone();
    if words.len() > width.max(2) {
        // Joins "Frobenius number" and "number of numerical semigroups".
        words.dedup_by(|word, heading| {
            let continues = match &*word.to_lowercase() {
                "number" => heading.eq_ignore_ascii_case("frobenius"),
                "of" | "numerical" | "semigroups" => Role::named(heading).is_count(),
                _ => false,
            };
            if continues {
                *heading += &format!(" {word}");
            }
            continues
        });
    }
    words
}
