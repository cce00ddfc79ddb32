//! The second and third computation of one report, and what follows from them.
//!
//! Any number of workers may share the second computation. The third is one referee's, and goes
//! share by share, so that it shows which of them was wrong.

use super::queue::Queue;
use super::record::{Holding, Work};
use seedcount_common::wide::{Counts, Overflow, Unit};
use seedcount_proto::{Code, WorkerId};
use std::collections::BTreeSet;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Check {
    pub first: Opinion,
    /// What the first computation took.
    pub cpu_time: Duration,
    /// The second computation: one share for each worker that took part.
    pub second: Vec<Opinion>,
    /// The referee's counts for each of those shares. Empty while there is no dispute.
    pub third: Vec<Counts>,
    pub referee: Option<WorkerId>,
    pub queue: Queue,
    /// How many leases are out.
    pub leases: u32,
}

/// What one worker says of a region.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Opinion {
    pub worker: WorkerId,
    pub name: String,
    pub code: Code,
    pub region: Vec<Unit>,
    pub counts: Counts,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verdict {
    Agreed,
    Disagreed,
    /// Two computations agree, and these workers differ from them.
    Wrong(BTreeSet<WorkerId>),
    /// As `Wrong`, but the two that agree are in part by the same worker.
    Alleged(BTreeSet<WorkerId>),
    /// The third computation agrees with neither.
    Undecided,
}

impl Check {
    pub fn of(work: &Work) -> Self {
        Self {
            first: Opinion::of(work),
            cpu_time: work.cpu_time,
            second: Vec::new(),
            third: Vec::new(),
            referee: None,
            queue: work.region.iter().copied().collect(),
            leases: 0,
        }
    }

    pub fn is_disputed(&self) -> bool {
        !self.third.is_empty()
    }

    pub fn opinions(&self) -> impl Iterator<Item = &Opinion> {
        std::iter::once(&self.first).chain(&self.second)
    }

    pub fn involves(&self, worker: WorkerId) -> bool {
        self.opinions().any(|opinion| opinion.worker == worker)
    }

    /// The code that `worker` is to avoid: its own in a dispute it is party to, else the report's.
    pub fn unlike(&self, worker: WorkerId) -> Code {
        let own = self.opinions().find(|opinion| self.is_disputed() && opinion.worker == worker);
        own.unwrap_or(&self.first).code.clone()
    }

    pub fn lease(&mut self, holding: &Holding) -> bool {
        let taken = self.queue.take(&holding.units);
        if taken {
            self.leases += 1;
            self.referee = self.is_disputed().then_some(holding.worker);
        }
        taken
    }

    pub fn take_back(&mut self, units: &[Unit]) {
        self.leases -= 1;
        self.queue.extend(units.iter().copied());
    }

    pub fn add(&mut self, work: &Work, leftover: &[Unit]) -> Result<(), Overflow> {
        if let Some(sum) = self.third.last_mut() {
            sum.merge(&work.counts)?;
        } else if let Some(share) = self.second.iter_mut().find(|it| it.worker == work.worker) {
            share.counts.merge(&work.counts)?;
            share.region.extend(&work.region);
        } else {
            self.second.push(Opinion::of(work));
        }
        self.take_back(leftover);
        if self.is_disputed() && self.is_computed() {
            self.queue_next_share();
        }
        Ok(())
    }

    pub fn start_third(&mut self) {
        self.third.clear();
        self.referee = None;
        self.queue = Queue::default();
        self.queue_next_share();
    }

    /// The outcome, once the computation under way is complete.
    pub fn verdict(&self) -> Option<Verdict> {
        if !self.is_computed() {
            return None;
        }
        Some(match self.referee {
            Some(referee) => self.ruling(referee),
            None if self.second_sum().as_ref() == Some(&self.first.counts) => Verdict::Agreed,
            None => Verdict::Disagreed,
        })
    }

    pub fn second_sum(&self) -> Option<Counts> {
        sum(self.second.iter().map(|share| &share.counts))
    }

    fn ruling(&self, referee: WorkerId) -> Verdict {
        let shares = self.second.iter().zip(&self.third);
        let differing = shares.filter(|(share, third)| share.counts != **third);
        let mut wrong: BTreeSet<_> = differing.map(|(share, _)| share.worker).collect();
        // With the others' shares borne out, the fault can only be the first worker's.
        let repeats_itself = if wrong.iter().all(|&worker| worker == self.first.worker) {
            wrong.insert(self.first.worker);
            self.second.iter().any(|share| share.worker == referee)
        } else if sum(&self.third).as_ref() == Some(&self.first.counts) {
            self.first.worker == referee
        } else {
            return Verdict::Undecided;
        };
        // A worker that repeats itself proves nothing against others: a broken one may do that too.
        let concedes = wrong == BTreeSet::from([referee]);
        if repeats_itself && !concedes { Verdict::Alleged(wrong) } else { Verdict::Wrong(wrong) }
    }

    fn is_computed(&self) -> bool {
        self.queue.is_empty() && self.leases == 0
    }

    fn queue_next_share(&mut self) {
        if let Some(share) = self.second.get(self.third.len()) {
            self.queue.extend(share.region.iter().copied());
            self.third.push(Counts::new());
        }
    }
}

impl Opinion {
    fn of(work: &Work) -> Self {
        let Work { worker, name, code, region, counts, .. } = work.clone();
        Self { worker, name, code, region, counts }
    }
}

fn sum<'a>(tables: impl IntoIterator<Item = &'a Counts>) -> Option<Counts> {
    let mut sum = Counts::new();
    tables.into_iter().try_for_each(|table| sum.merge(table)).ok()?;
    Some(sum)
}

#[cfg(test)]
mod tests {
    use super::*;
    use seedcount_common::wide::{Algorithm, Cell};

    fn counts(count: u128) -> Counts {
        let mut counts = Counts::new();
        counts.add(Cell::TRIVIAL, count).unwrap();
        counts
    }

    /// Worker 1 counted 10 in all. Workers 2 and 3 counted 4 and 7.
    fn verdict(referee: u64, third: [u128; 2]) -> Option<Verdict> {
        let [first, second, other] = [(1, 10), (2, 4), (3, 7)].map(|(worker, count)| Opinion {
            worker: WorkerId(worker),
            name: String::new(),
            code: Code { algorithm: Algorithm::Halves, path: "avx2".into() },
            region: Vec::new(),
            counts: counts(count),
        });
        let (second, third) = (vec![second, other], third.map(counts).into());
        let (cpu_time, referee, queue) =
            (Duration::ZERO, Some(WorkerId(referee)), Queue::default());
        Check { first, cpu_time, second, third, referee, queue, leases: 0 }.verdict()
    }

    #[test]
    fn it_takes_two_workers_or_its_own_word_to_show_a_worker_wrong() {
        let only = |worker| BTreeSet::from([WorkerId(worker)]);
        assert_eq!(verdict(9, [4, 6]), Some(Verdict::Wrong(only(3))));
        assert_eq!(verdict(9, [4, 7]), Some(Verdict::Wrong(only(1))));
        assert_eq!(verdict(9, [4, 5]), Some(Verdict::Undecided));
        assert_eq!(verdict(2, [4, 6]), Some(Verdict::Wrong(only(3))));
        assert_eq!(verdict(3, [4, 6]), Some(Verdict::Wrong(only(3))));
        assert_eq!(verdict(1, [4, 7]), Some(Verdict::Wrong(only(1))));
        assert_eq!(verdict(1, [4, 6]), Some(Verdict::Alleged(only(3))));
        assert_eq!(verdict(3, [4, 7]), Some(Verdict::Alleged(only(1))));
    }
}
