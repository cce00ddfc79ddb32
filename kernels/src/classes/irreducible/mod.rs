//! Irreducible semigroups: one for each lower half, so the lower halves are counted.
//!
//! Either search can [`factor`] a branch. The tuned one mostly makes its [`monoids`] instead, and counts
//! the independent sets of their [`graphs`]. The terms and lemmas are those of `docs/classes.md`.

mod factor;
mod graphs;
mod monoids;
mod part;
#[cfg(test)]
mod tests;

use super::{Problem, Rule, Search, Stop, Style};
use crate::VectorPath;
use crate::cells::Outcome;
use seedcount_common::model::{Bits, Cell, Overflow, Word, adjoin};

/// A branch of the factoring is no unit, so a stop loses the whole of it. With at most this many
/// open numbers that is some milliseconds. Larger problems are first split as units are.
const MOST_OPEN: u32 = 64;
/// The same for the monoids, of which about 2 to this power are made at a time.
const MOST_GENERATORS: u32 = 18;
/// With fewer open numbers below the cut, the monoids would not fill the lanes.
const LEAST_GENERATORS: u32 = 4;

pub(super) struct Irreducible;

impl Search for Irreducible {
    /// F less a gap is a member, unless it is that gap.
    fn rule(&self, style: Style) -> Option<Rule> {
        Some(match style {
            Style::Tuned => |problem| {
                let lower_gaps = problem.prefix_gaps() & Bits::below(problem.frobenius.div_ceil(2));
                let upper_gaps = problem.prefix_gaps() & !Bits::below(problem.frobenius / 2 + 1);
                problem.mirrored(lower_gaps | upper_gaps)
            },
            Style::Plain => |problem| {
                let gaps = problem.prefix_gaps().positions();
                let gaps = gaps.filter(|gap| 2 * gap != problem.frobenius);
                gaps.fold(Bits::ZERO, |members, gap| members | Bits::bit(problem.frobenius - gap))
            },
        })
    }

    fn count(
        &self,
        style: Style,
        path: VectorPath,
        problem: &Problem,
        stop: &mut Stop,
        outcome: &mut Outcome,
    ) -> Result<(), Overflow> {
        let Problem { frobenius, multiplicity, .. } = *problem;
        let cell = Cell { genus: genus(frobenius), frobenius, multiplicity };
        let mut pending = Vec::from_iter(Branch::new(problem));
        while let Some(branch) = pending.pop() {
            match count_if_small(style, path, multiplicity, &branch, stop) {
                Some(count) => outcome.counts.add(cell, count)?,
                None => pending.extend(branch.split().expect("counting nothing cannot be stopped")),
            }
            if stop.poll() {
                let units = pending.iter().map(|it| problem.unit_of(it.members, it.prefix_end));
                outcome.remaining.extend(units);
                break;
            }
        }
        Ok(())
    }

    fn log_steps(&self, problem: &Problem) -> f64 {
        let Some(branch) = Branch::new(problem) else { return 0.0 };
        // The graphs gain up to ten times, and the more the shallower the problem is.
        let gain = (f64::from(shallowness(&branch, problem.multiplicity)) / 44.0).min(2.3);
        let has_graphs = generators_for_graphs(&branch, problem.multiplicity).is_some();
        factor::log_steps(&branch) - if has_graphs { gain } else { 0.0 }
    }
}

/// `None` if the branch must be split first, or the count was stopped.
fn count_if_small(
    style: Style,
    path: VectorPath,
    multiplicity: u32,
    branch: &Branch,
    stop: &mut Stop,
) -> Option<u128> {
    if let Some(generators) = generators_for_graphs(branch, multiplicity)
        && style == Style::Tuned
    {
        // With m below F/4, ever fewer sets of generators miss F.
        let thinned = generators.min(generators * 4 * multiplicity / branch.frobenius);
        let count = (thinned <= MOST_GENERATORS)
            .then(|| monoids::count(path, multiplicity, branch, stop))?;
        if count.is_some() || stop.stopped() {
            return count;
        }
        cov_mark::hit!(graphs_given_up);
    }
    (branch.open.size() <= MOST_OPEN).then(|| factor::count(style, path, branch, stop))?
}

/// How many open numbers are below the cut, unless the branch is better factored.
fn generators_for_graphs(branch: &Branch, multiplicity: u32) -> Option<u32> {
    let below_cut = branch.open & Bits::below(monoids::cut(branch.frobenius, multiplicity));
    let generators = below_cut.size();
    (generators >= LEAST_GENERATORS && shallowness(branch, multiplicity) > 0).then_some(generators)
}

/// Found by timing: where this is 0, factoring takes fewer steps than there are monoids.
fn shallowness(branch: &Branch, multiplicity: u32) -> u32 {
    (4 * multiplicity + 140).saturating_sub(branch.frobenius)
}

fn genus(frobenius: u32) -> u32 {
    frobenius / 2 + 1
}

/// The lower halves with a given prefix. There is at least one.
#[derive(Clone, Copy)]
struct Branch {
    frobenius: u32,
    prefix_end: u32,
    /// The monoid of the prefix, up to F.
    members: Bits,
    /// The numbers from the end of the prefix to h that are no members, but could be.
    open: Bits,
}

impl Branch {
    /// `None` if the prefix has both x and F − x as gaps, and x is not F/2.
    fn new(problem: &Problem) -> Option<Self> {
        let Problem { frobenius, prefix_end, monoid, .. } = *problem;
        let branch = Self::with(frobenius, prefix_end, monoid);
        (branch.completed() & Bits::below(prefix_end) & !monoid == Bits::ZERO).then_some(branch)
    }

    fn with(frobenius: u32, prefix_end: u32, members: Bits) -> Self {
        let missing = Bits::below(frobenius.div_ceil(2)) & !Bits::below(prefix_end) & !members;
        let reaches_frobenius = |number: u32| {
            (1..=frobenius / number).any(|times| members.has(frobenius - times * number))
        };
        let open = missing.positions().filter(|&number| !reaches_frobenius(number));
        let open = open.fold(Bits::ZERO, |set, number| set | Bits::bit(number));
        Self { frobenius, prefix_end, members, open }
    }

    /// The branches where the least open number is a gap and a member, if there is one.
    fn split(&self) -> Option<[Self; 2]> {
        let number = self.open.positions().next()?;
        let gap = Self { prefix_end: number + 1, open: self.open.without_lowest(), ..*self };
        let members = adjoin(self.members, number, self.frobenius);
        let members = members & Bits::below(self.frobenius + 1);
        Some([gap, Self::with(self.frobenius, number + 1, members)])
    }

    /// F less each of some numbers up to F.
    fn mirrored(&self, numbers: Bits) -> Bits {
        numbers.reverse_bits() >> (Bits::WIDTH - 1 - self.frobenius)
    }

    /// The members below F of the irreducible semigroup in which every open number is a gap.
    fn completed(&self) -> Bits {
        let below_half = Bits::below(self.frobenius.div_ceil(2));
        self.members & below_half | self.mirrored(below_half & !self.members)
    }
}
