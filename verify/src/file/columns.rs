//! Which column holds what.

use super::{PARTIAL, number};
use crate::key::{Key, Sequence};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Column {
    Genus,
    Frobenius,
    Multiplicity,
    /// The n of the OEIS: whatever the sequence runs over.
    Index,
    Count,
    IrreducibleCount,
    PartialCount,
    Other,
    Blank,
}

impl Column {
    fn named(heading: &str) -> Self {
        let name: String = heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
        match name.as_str() {
            "" => Self::Blank,
            "genus" | "g" | "genusg" => Self::Genus,
            "frobenius" | "f" | "frobeniusnumber" => Self::Frobenius,
            "multiplicity" | "m" => Self::Multiplicity,
            "n" | "index" => Self::Index,
            "count" | "counts" | "ng" | "nf" | "an" | "value" | "number" | "total" => Self::Count,
            "irreducible" => Self::IrreducibleCount,
            "partialcount" | "partialirreducible" => Self::PartialCount,
            _ => Self::Other,
        }
    }
}

/// The places of the columns that matter.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    genus: Option<usize>,
    frobenius: Option<usize>,
    multiplicity: Option<usize>,
    count: usize,
    irreducible: bool,
    /// No row may have a cell past these: it would be a number that its commas have split.
    width: usize,
}

impl Columns {
    /// `None` if the cells are no header. `sequence` is what the file is known to hold.
    pub fn from_header(
        cells: &[String],
        sequence: Option<Sequence>,
    ) -> Result<Option<Self>, String> {
        use Column::*;
        let columns: Vec<Column> = cells.iter().map(|cell| Column::named(cell)).collect();
        let place = |wanted| columns.iter().position(|&column| column == wanted);
        let only = |wanted| place(wanted).filter(|&at| !columns[at + 1..].contains(&wanted));
        if place(PartialCount).is_some() {
            return Err(PARTIAL.into());
        }
        let (mut genus, mut frobenius) = (place(Genus), place(Frobenius));
        let mut spare_index = place(Index);
        if genus.or(frobenius).is_none() {
            let by_genus = sequence.unwrap_or_default() == Sequence::Genus;
            *(if by_genus { &mut genus } else { &mut frobenius }) = spare_index.take();
        }
        let count = place(Count).or(place(IrreducibleCount)).or(spare_index).or(only(Other));
        let (Some(count), Some(_)) = (count, genus.or(frobenius)) else { return Ok(None) };
        let repeated = |column| place(column) != only(column);
        if [Genus, Frobenius, Multiplicity, Count].into_iter().any(repeated) {
            return Err("two columns of the header mean the same".into());
        }
        let irreducible =
            columns[count] == IrreducibleCount || sequence == Some(Sequence::Irreducible);
        let multiplicity = place(Multiplicity);
        Ok(Some(Self { genus, frobenius, multiplicity, count, irreducible, width: cells.len() }))
    }

    /// Whether every cell is a heading that we know. A comment must be, to count as the header.
    pub fn are_all_known(cells: &[String]) -> bool {
        cells.iter().all(|cell| Column::named(cell) != Column::Other)
    }

    /// The columns of a file without a header, from its first row.
    pub fn from_row(cells: &[String], sequence: Option<Sequence>) -> Result<Self, String> {
        let filled: Vec<usize> = (0..cells.len()).filter(|&at| !cells[at].is_empty()).collect();
        let (genus, frobenius, multiplicity, count) = match (
            &filled[..],
            sequence.unwrap_or_default(),
        ) {
            (&[g, count], Sequence::Genus) => (Some(g), None, None, count),
            (&[f, count], _) => (None, Some(f), None, count),
            (&[g, f, m, count], _) => (Some(g), Some(f), Some(m), count),
            _ => {
                return Err(format!(
                    "{} columns need a header, made of genus, frobenius, multiplicity and count",
                    filled.len()
                ));
            }
        };
        let irreducible = sequence == Some(Sequence::Irreducible);
        Ok(Self { genus, frobenius, multiplicity, count, irreducible, width: count + 1 })
    }

    /// `None` for a row whose count is left empty.
    pub fn read(&self, cells: &[String]) -> Result<Option<(Key, u128)>, String> {
        if let Some(extra) = cells.iter().skip(self.width).find(|cell| !cell.is_empty()) {
            return Err(format!("{} is one cell too many", number::quote(extra)));
        }
        let cell = |at: usize| cells.get(at).map(String::as_str).ok_or("the count is missing");
        let field = |place: Option<usize>, read: fn(&str) -> Result<u32, String>| {
            place.map(|at| read(cell(at)?)).transpose()
        };
        let mut key = Key {
            genus: field(self.genus, number::index)?,
            frobenius: field(self.frobenius, number::frobenius)?,
            multiplicity: field(self.multiplicity, number::index)?,
        };
        if let (true, None, Some(frobenius)) = (self.irreducible, key.genus, key.frobenius) {
            key.genus = Sequence::Irreducible.key(frobenius).genus;
        }
        match cell(self.count)? {
            "" => Ok(None),
            count => Ok(Some((key, number::count(count)?))),
        }
    }
}
