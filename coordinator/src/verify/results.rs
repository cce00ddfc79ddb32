//! A table with its job and provenance, and the digest that independent runs compare.

use seedcount_common::wide::{Algorithm, Bits, Counts, FrobeniusRange, Job, Node, Word};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::time::Duration;

/// What a run found.
#[derive(Clone, Debug)]
pub struct Results {
    /// What was counted.
    pub job: Job,
    /// The table, with ℕ if the job has it.
    pub counts: Counts,
    /// How it was computed.
    pub provenance: Provenance,
    /// Whether the run is unfinished, so that the counts are sums of some of the work.
    pub partial: bool,
}

/// How a table was computed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Provenance {
    /// The job's algorithm.
    pub algorithm: Algorithm,
    /// The versions of seedcount that took part.
    pub versions: BTreeSet<String>,
    /// The kernels that took part, such as `halves/avx512`.
    pub kernels: BTreeSet<String>,
    /// The time of all threads, checks included.
    pub cpu_time: Duration,
    /// The share of the work that was computed twice, from 0 to 1.
    pub checked_twice: f64,
}

impl Results {
    /// SHA-256 of the job's description and the full table as CSV. Partial sums have none.
    ///
    /// Runs of different releases compare this, so the text that is hashed can never change.
    pub fn digest(&self) -> Option<String> {
        if self.partial {
            return None;
        }
        let mut hash = Sha256::new();
        hash.update(describe_job(&self.job) + "\ngenus,frobenius,multiplicity,count\n");
        for (cell, count) in self.counts.iter() {
            let frobenius = printed_frobenius(cell.frobenius);
            hash.update(format!("{},{frobenius},{},{count}\n", cell.genus, cell.multiplicity));
        }
        Some(format!("sha256:{}", hex::encode(hash.finalize())))
    }
}

/// A cell's Frobenius number as it is written: ℕ has −1.
pub fn printed_frobenius(frobenius: u32) -> i64 {
    if frobenius == 0 { -1 } else { frobenius.into() }
}

/// The gaps of the job's root, in rising order. The whole tree has none.
pub fn root_gaps(job: &Job) -> Vec<u32> {
    job.root().iter().flat_map(|root| root.gap_string().positions()).map(|bit| bit + 1).collect()
}

/// A job in one line, such as `genus=0..30 gaps=1,2,4 frobenius=20..25`.
pub fn describe_job(job: &Job) -> String {
    let mut text = format!("genus=0..{}", job.max_genus());
    if job.root().is_some() {
        let gaps: Vec<String> = root_gaps(job).iter().map(u32::to_string).collect();
        text += &format!(" gaps={}", gaps.join(","));
    }
    if let Some(range) = job.frobenius() {
        text += &format!(" frobenius={}..{}", range.first(), range.last());
    }
    text
}

/// The job that [`describe_job`] gave this text for.
pub(super) fn parse_job(text: &str) -> Option<Job> {
    let (mut max_genus, mut root, mut range) = (None, None, None);
    for field in text.split_whitespace() {
        match field.split_once('=')? {
            ("genus", genera) => max_genus = genera.strip_prefix("0..")?.parse().ok(),
            ("gaps", gaps) => {
                let add = |set, gap: &str| Some(set | Bits::bit(gap.parse::<u8>().ok()?.into()));
                let gaps = gaps.split(',').try_fold(Bits::ZERO, add)?;
                root = Some(Node::from_gap_string(gaps >> 1u32).ok()?);
            }
            ("frobenius", numbers) => {
                let (first, last) = numbers.split_once("..")?;
                range = Some(FrobeniusRange::new(first.parse().ok()?, last.parse().ok()?).ok()?);
            }
            _ => return None,
        }
    }
    Job::new(root, max_genus?, range).ok()
}
