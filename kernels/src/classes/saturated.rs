//! Saturated semigroups: each is a chain of the members at which the gcd so far falls (Lemma 12).
//!
//! Neither count can be stopped, since no problem takes more than some milliseconds.

use super::listing::{self, ByGenus, Rule};
use super::{Problem, Search, Stop, Style};
use crate::VectorPath;
use crate::cells::Outcome;
use num_integer::gcd;
use seedcount_common::model::{Bits, Overflow, Word};
use std::collections::BTreeMap;

pub(super) struct Saturated;

impl Search for Saturated {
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
        let count = if style == Style::Tuned { count_chains } else { sweep };
        listing::count_in_parts(rule(style), problem, stop, outcome, |it, _| Ok(Some(count(it))))
    }

    fn log_steps(&self, problem: &Problem) -> f64 {
        let span = f64::from(problem.frobenius - problem.prefix_end);
        (1.0 + guess_chains(problem.frobenius, last_gcd(problem), span) / 32.0).ln()
    }
}

fn rule(style: Style) -> Rule {
    if style == Style::Tuned { multiples_of_each_gcd } else { plus_the_gcd }
}

fn count_chains(problem: &Problem) -> ByGenus {
    let genus = problem.frobenius + 1 - problem.monoid.size();
    let mut by_genus = vec![0; genus as usize + 1];
    add_chains(problem.frobenius, last_gcd(problem), problem.prefix_end, &mut by_genus);
    (0..).zip(by_genus).collect()
}

/// Counts the semigroup whose members from `start` to F are the multiples of `step`, and those whose
/// chains go on from there. The last place of `by_genus` is its own.
fn add_chains(frobenius: u32, step: u32, start: u32, by_genus: &mut [u128]) {
    let genus = by_genus.len() - 1;
    by_genus[genus] += 1;
    for next in next_steps(frobenius, step) {
        let mut gained = 0;
        // From the top down, so that `gained` counts the new members from the link on.
        for link in (start.div_ceil(next)..=frobenius / next).rev().map(|times| times * next) {
            let common = gcd(step, link);
            gained += usize::from(common != step);
            if common == next {
                add_chains(frobenius, next, link + 1, &mut by_genus[..=genus - gained]);
            }
        }
    }
}

fn next_steps(frobenius: u32, step: u32) -> impl Iterator<Item = u32> {
    (2..=step / 2).filter(move |&it| step.is_multiple_of(it) && !frobenius.is_multiple_of(it))
}

/// A link leaves half of the span on average.
fn guess_chains(frobenius: u32, step: u32, span: f64) -> f64 {
    let through = |next| span / f64::from(next) * guess_chains(frobenius, next, span / 2.0);
    1.0 + next_steps(frobenius, step).map(through).sum::<f64>()
}

fn last_gcd(problem: &Problem) -> u32 {
    problem.monoid.positions().fold(0, gcd)
}

fn multiples_of_each_gcd(problem: &Problem) -> Bits {
    let (mut members, mut step) = (Bits::ONE, 0);
    while let Some(link) = (problem.monoid & !members).positions().next() {
        step = gcd(step, link);
        let multiples = (link..=problem.frobenius).step_by(step as usize);
        members = multiples.fold(members, |members, number| members | Bits::bit(number));
    }
    members
}

/// The plain count. It takes one number at a time, and merges the prefixes that have the same gcd.
fn sweep(problem: &Problem) -> ByGenus {
    let Problem { frobenius, prefix_end, monoid, .. } = *problem;
    let members = Vec::from_iter((1..prefix_end).filter(|&number| monoid.has(number)));
    // For each gcd, the prefixes by their members past the problem's.
    let mut prefixes = BTreeMap::from([(members.iter().copied().fold(0, gcd), vec![1])]);
    for number in prefix_end..frobenius {
        // From the least gcd up, so that no prefix takes the number twice.
        for step in Vec::from_iter(prefixes.keys().copied()) {
            let next = gcd(step, number);
            if frobenius.is_multiple_of(next) {
                continue;
            }
            let with_it = [&[0], &prefixes[&step][..]].concat();
            let merged = prefixes.entry(next).or_default();
            if next == step {
                merged.clear();
            }
            merged.resize(merged.len().max(with_it.len()), 0);
            merged.iter_mut().zip(with_it).for_each(|(sum, more)| *sum += more);
        }
    }
    let genus = frobenius - members.len() as u32;
    prefixes.into_values().flat_map(|ways| (0..=genus).rev().zip(ways)).collect()
}

/// The definition: a member plus the gcd of the members up to it is a member.
fn plus_the_gcd(problem: &Problem) -> Bits {
    let (mut members, mut step) = (problem.monoid, 0);
    for number in 1..problem.frobenius {
        if members.has(number) {
            step = gcd(step, number);
            if number + step <= problem.frobenius {
                members |= Bits::bit(number + step);
            }
        }
    }
    members
}
