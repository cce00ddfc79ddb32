//! Deciding the pairs x and F − x by rising x, under the conditions of Lemma 10.
//!
//! A pair that constrains no later one is not decided. It is a factor of whatever follows.

use super::{Problem, Stop};
use seedcount_common::model::{Bits, Limbs, Overflow, Word};
use std::collections::HashMap;

/// A step takes about a tenth of a microsecond.
const STEPS_BETWEEN_POLLS: u32 = 1 << 12;

/// The semigroups by their doubled pairs, up to `budget`. It means nothing once `stop` has been true.
pub(super) fn count(
    problem: &Problem,
    budget: u32,
    stop: &mut Stop,
) -> Result<Vec<u128>, Overflow> {
    let mut search = Search { frobenius: problem.frobenius, budget, records: HashMap::new() };
    match problem.frobenius / 2 {
        ..64 => search.start::<u64>(problem, stop),
        64..128 => search.start::<u128>(problem, stop),
        _ => search.start::<Limbs<3>>(problem, stop),
    }
    let mut total = vec![0u128; budget as usize + 1];
    for (Record { doubled, twofold, threefold }, times) in search.records {
        let mut ways = vec![times];
        for is_threefold in (0..twofold + threefold).map(|index| index < threefold) {
            let mut next = [&[0], &ways[..]].concat();
            for _ in 0..1 + u32::from(is_threefold) {
                add_to(&mut next, &ways)?;
            }
            ways = next;
        }
        add_to(&mut total[doubled as usize..], &ways)?;
    }
    Ok(total)
}

fn add_to(sums: &mut [u128], terms: &[u128]) -> Result<(), Overflow> {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = sum.checked_add(*term).ok_or(Overflow)?;
    }
    Ok(())
}

/// The polynomial z^`doubled` · (1 + z)^`twofold` · (2 + z)^`threefold`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Record {
    doubled: u32,
    twofold: u32,
    threefold: u32,
}

/// What is known of L or of T, up to F/2.
#[derive(Clone, Copy)]
struct Set<W> {
    has: W,
    may_have: W,
}

#[derive(Clone, Copy)]
struct Sets<W> {
    l: Set<W>,
    t: Set<W>,
}

struct Search {
    frobenius: u32,
    budget: u32,
    records: HashMap<Record, u128>,
}

impl Search {
    fn start<W: Word>(&mut self, problem: &Problem, stop: &mut Stop) {
        let set = |has: Bits, lacks: Bits, end: u32| {
            let positive = |numbers: Bits| W::narrow(numbers & Bits::below(end) & !Bits::ONE);
            Set { has: positive(has), may_have: positive(!lacks) }
        };
        let (members, gaps) = (problem.monoid, problem.prefix_gaps());
        let l = set(members, gaps, self.frobenius.div_ceil(2));
        let (dual, not_dual) = (members | problem.mirrored(gaps), problem.mirrored(members));
        let t = set(dual, not_dual, self.frobenius / 2 + 1);
        self.decide(Sets { l, t }, 1, Record::default(), stop);
    }

    fn decide<W: Word>(&mut self, sets: Sets<W>, from: u32, mut record: Record, stop: &mut Stop) {
        let rest = W::below(self.frobenius.div_ceil(2)) & !W::below(from);
        for number in (sets.t.may_have & rest).positions() {
            let outside = (!sets.t.has.has(number)).then_some(sets);
            let doubled = if sets.l.has.has(number) { None } else { self.put(sets, number, false) };
            let member = self.put(sets, number, true);
            if doubled.is_some() && !self.constrains_later(&sets, number, member.is_some()) {
                match (outside, member) {
                    (None, None) => record.doubled += 1,
                    (Some(_), Some(_)) => record.threefold += 1,
                    _ => record.twofold += 1,
                }
                continue;
            }
            for (sets, cost) in [(outside, 0), (doubled, 1), (member, 0)] {
                let record = Record { doubled: record.doubled + cost, ..record };
                if let Some(sets) = sets.filter(|_| record.doubled <= self.budget)
                    && !stop.step(STEPS_BETWEEN_POLLS)
                {
                    self.decide(sets, number + 1, record, stop);
                }
            }
            return;
        }
        if record.doubled <= self.budget {
            *self.records.entry(record).or_default() += 1;
        }
    }

    /// Puts a number in T, and perhaps in L. `None` if that breaks a condition.
    #[inline(always)]
    fn put<W: Word>(
        &self,
        Sets { mut l, mut t }: Sets<W>,
        number: u32,
        in_l: bool,
    ) -> Option<Sets<W>> {
        t.has |= W::bit(number);
        if in_l {
            l.has |= W::bit(number);
        }
        let (so_far, half) = (W::below(number + 1), W::below(self.frobenius / 2 + 1));
        let (all, mixed) = (t.has & so_far, if in_l { t.has } else { l.has } & so_far);
        t.has |= all << number & half;
        l.has |= mixed << number & half;
        t.may_have &= !self.thirds(mixed, number);
        l.may_have &= t.may_have & !self.thirds(all, number);
        (t.has & !t.may_have | l.has & !l.may_have == W::EMPTY).then_some(Sets { l, t })
    }

    /// Whether the number may be in a sum with a later one whose condition could still fail.
    #[inline(always)]
    fn constrains_later<W: Word>(&self, sets: &Sets<W>, number: u32, may_be_in_l: bool) -> bool {
        let Sets { l, t } = sets;
        let possible = |set: &Set<W>| set.has | set.may_have & !W::below(number);
        let (all, mixed) = (possible(t), possible(if may_be_in_l { t } else { l }));
        let forced = all << number & !t.has | mixed << number & !l.has;
        let barred =
            self.thirds(mixed, number) & t.may_have | self.thirds(all, number) & l.may_have;
        (forced | barred) & W::below(self.frobenius / 2 + 1) & !W::below(number + 1) != W::EMPTY
    }

    /// F − `number` − a for each a of a set, as far as that fits in a word.
    #[inline(always)]
    fn thirds<W: Word>(&self, set: W, number: u32) -> W {
        let half = self.frobenius / 2;
        let reversed = W::narrow(set.widen().reverse_bits() >> (Bits::WIDTH - W::WIDTH));
        reversed >> (W::WIDTH - 1 - half) << (self.frobenius - half - number)
    }
}
