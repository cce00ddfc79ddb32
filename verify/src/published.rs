//! The published counts. They are only ever compared with, never printed as results.

use super::check::{Check, Tally, several};
use super::values::Values;
use seedcount_common::wide::{Counts, Job};

const TABLES: [(&str, &str); 4] = [
    ("A007323 (by genus)", include_str!("published/genus.txt")),
    ("A124506 (by Frobenius number)", include_str!("published/frobenius.txt")),
    ("A158206 (irreducible)", include_str!("published/irreducible.txt")),
    ("A199711 (by multiplicity)", include_str!("published/multiplicity.txt")),
];

pub(crate) fn check(job: &Job, table: &Counts) -> Check {
    let mut tally = Tally::default();
    let mut parts = Vec::new();
    for (name, text) in TABLES {
        let values =
            Values::parse(name, text.as_bytes(), None).expect("the tables are well formed");
        match values.compare(job, table, &mut tally) {
            0 => {}
            compared => parts.push(format!("{} of {name}", several(compared, "value"))),
        }
    }
    let coverage =
        if parts.is_empty() { "none overlaps this job".into() } else { parts.join("; ") };
    tally.finish("published", coverage)
}
