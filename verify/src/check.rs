//! What a check found, and the tally that keeps a check that compared nothing from passing.

use seedcount_common::wide::{Cell, Counts};
use std::fmt;

/// The mismatches that one check names. The rest are only counted.
const NAMED: usize = 10;

/// How a check ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It compared something, and all of it agreed.
    Passed,
    /// It found a mismatch.
    Failed,
    /// It compared nothing.
    Skipped,
}

/// One check of a run.
#[derive(Clone, Debug)]
pub struct Check {
    /// What was checked, in one word.
    pub name: &'static str,
    /// How it ended.
    pub verdict: Verdict,
    /// How much it covered.
    pub coverage: String,
    /// What was wrong.
    pub mismatches: Vec<String>,
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match self.verdict {
            Verdict::Passed => "passed",
            Verdict::Failed => "FAILED",
            Verdict::Skipped => "skipped",
        };
        write!(f, "{verdict:<8}{:<12}{}", self.name, self.coverage)?;
        self.mismatches.iter().try_for_each(|mismatch| write!(f, "\n{:20}{mismatch}", ""))
    }
}

/// The comparisons that a check has made so far.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// Only comparisons that could have failed count.
    pub compared: usize,
    named: Vec<String>,
    unnamed: usize,
}

impl Tally {
    pub fn mismatch(&mut self, description: impl fmt::Display) {
        if self.named.len() < NAMED {
            self.named.push(description.to_string());
        } else {
            self.unnamed += 1;
        }
    }

    pub fn finish(mut self, name: &'static str, coverage: String) -> Check {
        let verdict = match (self.named.is_empty(), self.compared) {
            (false, _) => Verdict::Failed,
            (true, 0) => Verdict::Skipped,
            (true, _) => Verdict::Passed,
        };
        if self.unnamed > 0 {
            self.named.push(format!("and {} more", self.unnamed));
        }
        Check { name, verdict, coverage, mismatches: self.named }
    }
}

/// The cells in which two tables differ, each with its two counts.
pub(crate) fn differences<'a>(
    left: &'a Counts,
    right: &'a Counts,
) -> impl Iterator<Item = (Cell, u128, u128)> + 'a {
    let only_right = right.iter().filter(|&(cell, _)| left.get(cell) == 0);
    left.iter()
        .map(|(cell, count)| (cell, count, right.get(cell)))
        .chain(only_right.map(|(cell, count)| (cell, 0, count)))
        .filter(|(_, left, right)| left != right)
}

/// "1 report", "2 reports".
pub(crate) fn several(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
