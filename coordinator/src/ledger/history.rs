//! The reports in a log, each with what became of its check.

use super::record::{Record, ReportId, Revoked, Work};
use seedcount_common::wide::Overflow;
use seedcount_proto::WorkerId;
use std::collections::BTreeMap;

/// A first computation.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub work: Work,
    pub standing: Standing,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Standing {
    Unchecked,
    UnderCheck,
    ConfirmedBy(Vec<WorkerId>),
}

impl Entry {
    /// Whether a whole computation of it is by workers that are not barred.
    pub fn stands(&self, is_barred: impl Fn(&WorkerId) -> bool) -> bool {
        !is_barred(&self.work.worker)
            || matches!(&self.standing, Standing::ConfirmedBy(by) if !by.iter().any(is_barred))
    }

    pub fn is_confirmed(&self) -> bool {
        matches!(self.standing, Standing::ConfirmedBy(_))
    }
}

impl Revoked {
    pub fn add(&mut self, entry: &Entry) -> Result<(), Overflow> {
        self.counts.merge(&entry.work.counts)?;
        self.reports += 1;
        self.counting_time += entry.work.cpu_time;
        self.region.extend(&entry.work.region);
        match entry.standing {
            Standing::Unchecked => {}
            Standing::UnderCheck => self.suspect.extend(&entry.work.region),
            Standing::ConfirmedBy(_) => self.checked_time += entry.work.cpu_time,
        }
        Ok(())
    }
}

/// Turns records into entries. It holds only the reports whose check is open at that point.
pub(crate) fn entries<E>(
    records: impl Iterator<Item = Result<Record, E>>,
) -> impl Iterator<Item = Result<Entry, E>> {
    let mut records = records.fuse();
    let mut open = BTreeMap::<ReportId, Work>::new();
    std::iter::from_fn(move || {
        for record in records.by_ref() {
            let (work, standing) = match record {
                Err(error) => return Some(Err(error)),
                Ok(Record::Counted { work, to_check: false, .. }) => {
                    (Some(work), Standing::Unchecked)
                }
                // A report that is in the log twice comes out twice, for the audit to see.
                Ok(Record::Counted { work, .. }) => {
                    (open.insert(work.lease, work), Standing::UnderCheck)
                }
                Ok(Record::Confirmed { report, by }) => {
                    (open.remove(&report), Standing::ConfirmedBy(by))
                }
                Ok(_) => continue,
            };
            if let Some(work) = work {
                return Some(Ok(Entry { work, standing }));
            }
        }
        open.pop_first().map(|(_, work)| Ok(Entry { work, standing: Standing::UnderCheck }))
    })
}
