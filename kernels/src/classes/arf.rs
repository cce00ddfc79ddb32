//! Arf semigroups: each step between neighbouring members forces one more member (Lemma 11).
//!
//! Both counts go from member to member. The tuned one merges the prefixes that have the same closure.
//! The plain one remembers its answer for each set of repeated steps. No count comes near 2⁶⁴.

use super::listing::{self, ByGenus, Rule};
use super::{Problem, Search, Stop, Style};
use crate::VectorPath;
use crate::cells::Outcome;
use seedcount_common::model::{Bits, Overflow, Word};
use std::collections::{BTreeMap, HashMap};

/// A step takes some microseconds.
const STEPS_BETWEEN_POLLS: u32 = 64;

pub(super) struct Arf;

impl Search for Arf {
    fn rule(&self, style: Style) -> Option<Rule> {
        Some(rule(style))
    }

    fn count(
        &self,
        style: Style,
        _: VectorPath,
        problem: &Problem,
        stop: &mut Stop,
        outcome: &mut Outcome,
    ) -> Result<(), Overflow> {
        let count = if style == Style::Tuned { sweep } else { recurse };
        listing::count_in_parts(rule(style), problem, stop, outcome, |it, stop| Ok(count(it, stop)))
    }

    fn log_steps(&self, problem: &Problem) -> f64 {
        let Some(problem) = listing::narrowed(repeated_steps, *problem) else { return 0.0 };
        let (tail, least_step) = Tail::of(&problem);
        f64::from(1 + tail.next(least_step).map(|next| next.frobenius).sum::<u32>()).ln()
    }
}

fn rule(style: Style) -> Rule {
    if style == Style::Tuned { repeated_steps } else { reflections }
}

/// What a prefix asks of the numbers from its last member to F, with that member moved to 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tail {
    /// First, so that a tail comes after all those that it leads to.
    frobenius: u32,
    /// Closed under Lemma 11, and without F.
    members: Bits,
}

impl Tail {
    /// The tail of a narrowed problem, and the least step that leaves its prefix.
    fn of(problem: &Problem) -> (Self, u32) {
        let last = (problem.monoid & Bits::below(problem.prefix_end)).length() - 1;
        let tail = Self { frobenius: problem.frobenius - last, members: problem.monoid >> last };
        (tail, problem.prefix_end - last)
    }

    /// The longest step that passes no member and stays below F.
    fn reach(&self) -> u32 {
        self.members.without_lowest().lowest().min(self.frobenius - 1)
    }

    /// The tails at each number that can be the next member.
    fn next(self, least_step: u32) -> impl Iterator<Item = Self> {
        (least_step..=self.reach()).filter_map(move |step| {
            let frobenius = self.frobenius - step;
            let members = self.members >> step | Bits::ONE | Bits::bit(step);
            Some(Self { frobenius, members: closure(members, frobenius)? })
        })
    }
}

/// The tuned count, or `None` if it was stopped.
fn sweep(problem: &Problem, stop: &mut Stop) -> Option<ByGenus> {
    let (first, mut least_step) = Tail::of(problem);
    let genus = problem.frobenius + 1 - (problem.monoid & Bits::below(problem.prefix_end)).size();
    // For each tail, its prefixes by their genus if all later numbers up to F were gaps.
    let mut prefixes = BTreeMap::from([(first, BTreeMap::from([(genus, 1)]))]);
    let mut by_genus = Vec::new();
    while let Some((tail, ways)) = prefixes.pop_last() {
        for next in tail.next(least_step) {
            let merged = prefixes.entry(next).or_default();
            ways.iter().for_each(|(genus, ways)| *merged.entry(genus - 1).or_default() += ways);
        }
        if tail.members == Bits::ONE {
            by_genus.extend(ways);
        }
        if !prefixes.is_empty() && stop.step(STEPS_BETWEEN_POLLS) {
            return None;
        }
        least_step = 1;
    }
    Some(by_genus)
}

/// The least Arf monoid with some members, below F. `None` if it holds F.
fn closure(members: Bits, frobenius: u32) -> Option<Bits> {
    let mut members = members & Bits::below(frobenius + 1);
    let (mut previous, mut later) = (0, members.without_lowest());
    while let Some(member) = later.positions().next() {
        // After a step of 1 every number is a member.
        if member == frobenius || member == previous + 1 {
            return None;
        }
        let forced = 2 * member - previous;
        if forced <= frobenius {
            later |= Bits::bit(forced);
        }
        members |= later;
        (previous, later) = (member, later.without_lowest());
    }
    Some(members)
}

fn repeated_steps(problem: &Problem) -> Bits {
    closure(problem.monoid, problem.frobenius).unwrap_or(Bits::bit(problem.frobenius))
}

/// The repeated steps that a prefix has not yet passed, and F, each less its last member.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Debts {
    owed: Bits,
    frobenius: u32,
}

impl Debts {
    fn after(self, step: u32) -> Self {
        let frobenius = self.frobenius - step;
        let owed = (self.owed >> step | Bits::bit(step)) & Bits::below(frobenius + 1) & !Bits::ONE;
        Self { owed, frobenius }
    }

    /// Whether F is missed by going to the nearest debt each time.
    fn can_be_paid(mut self) -> bool {
        while (2..self.frobenius).contains(&self.owed.lowest()) {
            self = self.after(self.owed.lowest());
        }
        self.owed == Bits::ZERO
    }

    /// The ways to go on, by their members below F. It means nothing once `stop` has been true.
    fn ways(self, least: u32, known: &mut HashMap<Self, Vec<u128>>, stop: &mut Stop) -> Vec<u128> {
        let mut ways = vec![u128::from(self.owed == Bits::ZERO)];
        for next in (least..self.frobenius.min(self.owed.lowest() + 1)).map(|it| self.after(it)) {
            if !next.can_be_paid() || stop.step(STEPS_BETWEEN_POLLS) {
                continue;
            }
            if !known.contains_key(&next) {
                let later = next.ways(1, known, stop);
                known.insert(next, later);
            }
            let later = &known[&next];
            ways.resize(ways.len().max(later.len() + 1), 0);
            ways[1..].iter_mut().zip(later).for_each(|(sum, more)| *sum += more);
        }
        ways
    }
}

/// The plain count, or `None` if it was stopped.
fn recurse(problem: &Problem, stop: &mut Stop) -> Option<ByGenus> {
    let Problem { frobenius, prefix_end, monoid, .. } = *problem;
    let (mut debts, mut last, mut genus) = (Debts { owed: Bits::ZERO, frobenius }, 0, frobenius);
    for member in (1..prefix_end).filter(|&number| monoid.has(number)) {
        (debts, last, genus) = (debts.after(member - last), member, genus - 1);
    }
    let ways = debts.ways(prefix_end - last, &mut HashMap::new(), stop);
    (!stop.stopped()).then(|| (0..=genus).rev().zip(ways).collect())
}

/// From the definition: with x ≥ y, 2x − y is a member.
fn reflections(problem: &Problem) -> Bits {
    let mirrored = problem.mirrored(problem.monoid);
    let mut members = problem.monoid;
    for number in 1..problem.frobenius {
        if members.has(number) {
            members |= mirrored >> (problem.frobenius - number) << number;
        }
    }
    members
}
