//! A job in one line, and back.

use seedcount_common::wide::{FrobeniusRange, Job, MultiplicityRange, Node};

/// A cell's Frobenius number as it is written: ℕ has −1.
pub fn printed_frobenius(frobenius: u32) -> i64 {
    if frobenius == 0 { -1 } else { frobenius.into() }
}

/// The gaps of the job's root, in rising order. The whole tree has none.
pub fn root_gaps(job: &Job) -> Vec<u32> {
    job.root().iter().flat_map(|root| root.gaps()).collect()
}

/// A job in one line, as it is displayed and as digests hash it.
pub fn describe_job(job: &Job) -> String {
    job.to_string()
}

/// The job that [`describe_job`] gave this text for.
pub(crate) fn parse_job(text: &str) -> Option<Job> {
    let (mut max_genus, mut root, mut frobenius) = (None, None, None);
    let (mut multiplicity, mut class) = (None, None);
    let ends = |range: &str| {
        let (first, last) = range.split_once("..")?;
        Some((first.parse().ok()?, last.parse().ok()?))
    };
    for field in text.split_whitespace() {
        match field.split_once('=')? {
            ("genus", genera) => max_genus = genera.strip_prefix("0..")?.parse().ok(),
            ("gaps", gaps) => {
                // What is no number becomes 0, which is no gap.
                let gaps = gaps.split(',').map(|gap| gap.parse().unwrap_or(0));
                root = Some(Node::from_gaps(gaps).ok()?);
            }
            ("frobenius", range) => {
                let (first, last) = ends(range)?;
                frobenius = Some(FrobeniusRange::new(first, last).ok()?);
            }
            ("multiplicity", range) => {
                let (first, last) = ends(range)?;
                multiplicity = Some(MultiplicityRange::new(first, last).ok()?);
            }
            ("only", name) => class = Some(name.parse().ok()?),
            _ => return None,
        }
    }
    let job = Job::new(root, max_genus?, frobenius).ok()?;
    Some(job.with_multiplicity(multiplicity).with_class(class))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_of_a_job_is_named_and_read_back() {
        let texts = [
            "genus=0..30",
            "genus=0..30 gaps=1,2,4 frobenius=20..25",
            "genus=0..150 multiplicity=5..8",
            "genus=0..320 frobenius=1..319 multiplicity=14..14 only=eliahou",
        ];
        for text in texts {
            assert_eq!(describe_job(&parse_job(text).unwrap()), text);
        }
        let past_255 = Job::new(Node::from_generators([17, 18]).ok(), 150, None).unwrap();
        assert_eq!(parse_job(&describe_job(&past_255)), Some(past_255));
        assert_eq!(parse_job("genus=0..30 depth=3"), None);
    }
}
