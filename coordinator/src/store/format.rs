//! Format 1: what is stored of each type, and in which order. `docs/run-directory.md` describes it.
//!
//! Every release must read it, so a change here needs a new [`VERSION`] beside this one.

use super::encoding::{Stored, get, get_all, get_bytes, put_all, put_bytes, stored_as};
use crate::ledger::{Book, Check, Holding, Opinion, Queue, Record, Revoked, Terms, Totals, Work};
use seedcount_common::wide::{Algorithm, Bits, Cell, Counts, FrobeniusRange, Job, Node, Unit};
use seedcount_proto::{Code, LeaseId, RunId, WorkerId};

pub(super) const VERSION: u32 = 1;

/// What log n and snapshot n both start with, after the version.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Header {
    pub terms: Terms,
    pub number: u64,
    /// The log at which the history starts: 1, unless the run was rebuilt.
    pub base: u64,
    /// How many bytes of the log before this one count. A crash may leave more.
    pub previous_length: u64,
}

macro_rules! stored_structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Stored for $name {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn get(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: get(bytes)?),* })
            }
        }
    )*};
}

stored_structs! {
    Header { terms, number, base, previous_length }
    Terms { run, job, algorithm, double_check }
    Book { terms, counts, queue, leases, checks, suspect, barred, totals }
    Totals { reports, counting_time, checked_time, cpu_time, versions, kernels }
    Holding { worker, checks, units }
    Work { lease, worker, name, version, code, cpu_time, region, counts }
    Check { first, cpu_time, second, third, referee, queue, leases }
    Opinion { worker, name, code, region, counts }
    Revoked { reports, counting_time, checked_time, region, suspect, counts }
    Code { algorithm, path }
    Cell { genus, frobenius, multiplicity }
}

macro_rules! stored_records {
    ($($tag:literal => $kind:ident { $($field:ident),* })*) => {
        impl Stored for Record {
            fn put(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$kind { $($field),* } => {
                        out.push($tag);
                        $($field.put(out);)*
                    })*
                }
            }

            fn get(bytes: &mut &[u8]) -> Option<Self> {
                match bytes.split_off_first()? {
                    $($tag => Some(Self::$kind { $($field: get(bytes)?),* }),)*
                    _ => None,
                }
            }
        }
    };
}

stored_records! {
    1 => Split { unit }
    2 => Granted { id, holding }
    3 => Released { id }
    4 => Counted { work, leftover, to_check }
    5 => Recounted { work, leftover }
    6 => Confirmed { report, by }
    7 => Disputed { report }
    8 => Barred { workers, revoked }
}

/// Whether a stored record is `Counted`, `Confirmed` or `Barred`. The history needs no others.
pub(super) fn is_history(record: &[u8]) -> bool {
    matches!(record.first(), Some(4 | 6 | 8))
}

stored_as!(RunId, u64, |id| id.0, |id| Some(RunId(id)));
stored_as!(LeaseId, u64, |id| id.0, |id| Some(LeaseId(id)));
stored_as!(WorkerId, u64, |id| id.0, |id| Some(WorkerId(id)));
stored_as!(Algorithm, String, |algorithm| algorithm.name().into(), |name| name.parse().ok());
stored_as!(FrobeniusRange, (u32, u32), |range| (range.first(), range.last()), |(first, last)| {
    FrobeniusRange::new(first, last).ok()
});
stored_as!(
    Unit,
    ((Node, u32), FrobeniusRange),
    |unit| ((*unit.node(), unit.skip()), unit.range()),
    |((node, skip), range)| Some(Unit::new(node, skip, range))
);
stored_as!(
    Job,
    ((Option<Node>, u32), Option<FrobeniusRange>),
    |job| ((job.root().copied(), job.max_genus()), job.frobenius()),
    |((root, max_genus), range)| Job::new(root, max_genus, range).ok()
);

/// A node is its string of gaps, lowest byte first.
impl Stored for Node {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(&self.gap_string().to_le_vec(), out);
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        Node::from_gap_string(Bits::from_le_slice(get_bytes(bytes)?)?).ok()
    }
}

impl Stored for Counts {
    fn put(&self, out: &mut Vec<u8>) {
        self.iter().len().put(out);
        self.iter().for_each(|entry| entry.put(out));
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        let mut counts = Counts::new();
        for _ in 0..get::<usize>(bytes)? {
            counts.add(get(bytes)?, get(bytes)?).ok()?;
        }
        Some(counts)
    }
}

impl Stored for Queue {
    fn put(&self, out: &mut Vec<u8>) {
        put_all(self.len(), self.iter(), out);
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        get_all(bytes)
    }
}
