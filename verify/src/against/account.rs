//! How a file was read, and what was left out of it.

use super::number::quote;
use std::fmt;

/// A report stays readable with this many items in a list. The rest are only counted.
const LISTED: usize = 24;

#[derive(Debug, Default)]
pub(super) struct Account {
    /// Whether places are the entries of a JSON list, and not lines.
    pub has_entries: bool,
    /// What sets the cells apart.
    pub syntax: &'static str,
    pub shapes: Names,
    /// Comments, titles and notes.
    pub other_lines: Places,
    pub other_columns: Names,
    /// Rows in which a count is left empty.
    pub without_count: Places,
    /// Rows of totals that match the counts above them.
    pub totals: Places,
    /// The first total that does not. It is reported only if no count is wrong, since a wrong count
    /// is the likelier cause.
    pub wrong_total: Option<String>,
}

impl Account {
    pub fn new(syntax: &'static str) -> Self {
        Self { syntax, ..Self::default() }
    }

    pub fn leave_out_column(&mut self, heading: &str) {
        self.other_columns.add(quote(heading));
    }

    /// "line 3", "lines 1-4, 9".
    pub fn name(&self, places: &Places) -> String {
        let is_one = matches!(places.runs[..], [(first, last)] if first == last);
        let noun = match (self.has_entries, is_one) {
            (false, true) => "line",
            (false, false) => "lines",
            (true, true) => "entry",
            (true, false) => "entries",
        };
        format!("{noun} {places}")
    }

    /// The lines of the report that follow the one on the shape.
    pub fn remarks(&self) -> Vec<String> {
        let places = [
            ("totals that match their rows", &self.totals),
            ("left out, as comments or prose", &self.other_lines),
            ("left out, for an empty count", &self.without_count),
        ];
        let places = places.into_iter().filter(|(_, places)| !places.runs.is_empty());
        let columns = (!self.other_columns.names.is_empty())
            .then(|| format!("left out, as unknown columns: {}", self.other_columns));
        places.map(|(why, places)| format!("{why}: {}", self.name(places))).chain(columns).collect()
    }
}

/// Line numbers, as runs from a first to a last.
#[derive(Debug, Default)]
pub(super) struct Places {
    runs: Vec<(usize, usize)>,
    unlisted: usize,
}

impl Places {
    pub fn add(&mut self, place: usize) {
        let at = self.runs.partition_point(|&(_, last)| last + 1 < place);
        let is_full = self.runs.len() == LISTED;
        match self.runs.get_mut(at) {
            Some((first, last)) if *first <= place + 1 => {
                (*first, *last) = (place.min(*first), place.max(*last));
            }
            _ if is_full => self.unlisted += 1,
            _ => self.runs.insert(at, (place, place)),
        }
    }
}

impl fmt::Display for Places {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let run = |&(first, last): &(usize, usize)| {
            if first == last { first.to_string() } else { format!("{first}-{last}") }
        };
        f.write_str(&Vec::from_iter(self.runs.iter().map(run)).join(", "))?;
        if self.unlisted > 0 { write!(f, " and {} more", self.unlisted) } else { Ok(()) }
    }
}

/// Distinct names, in the order in which they were met.
#[derive(Debug, Default)]
pub(super) struct Names {
    names: Vec<String>,
    has_more: bool,
}

impl Names {
    pub fn add(&mut self, name: String) {
        match self.names.len() {
            _ if self.names.contains(&name) => {}
            LISTED => self.has_more = true,
            _ => self.names.push(name),
        }
    }
}

impl fmt::Display for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.names.join(", "), if self.has_more { " and more" } else { "" })
    }
}
