//! Counting the duals: split the open numbers into connected parts, decide a number in each, and go
//! on (Lemmas 8 and 10). In this file, members and gaps are those of the dual.

use super::{Problem, Stop};
use crate::VectorPath;
use crate::cpu::{Cpu, enter, with_cpu};
use seedcount_common::model::{Bits, Limbs, Overflow, Word};

/// A step takes about half a microsecond.
const STEPS_BETWEEN_POLLS: u32 = 1 << 10;

/// The semigroups by their doubled pairs, up to `budget`. It means nothing once `stop` has been true.
pub(super) fn count(
    path: VectorPath,
    problem: &Problem,
    budget: u32,
    stop: &mut Stop,
) -> Result<Vec<u128>, Overflow> {
    // The code is scalar on every path; this one brings the CPU's bit instructions.
    with_cpu!(path.max(VectorPath::Avx2), |cpu| match problem.frobenius {
        ..128 => count_with::<_, u128>(cpu, problem, budget, stop),
        128..192 => count_with::<_, Limbs<3>>(cpu, problem, budget, stop),
        _ => count_with::<_, Bits>(cpu, problem, budget, stop),
    })
}

/// The logarithm of a guess at the steps of a count.
///
/// A number that is linked to many multiplies the work, unless it also settles many. At F = 99 the
/// guess for a multiplicity is mostly within a factor of two of its microseconds.
pub(super) fn log_steps(problem: &Problem) -> f64 {
    let Some(dual) = Dual::<Bits>::of(problem) else { return 0.0 };
    let open = dual.open();
    let growth = open.positions().map(|number| {
        let linked = f64::from((dual.linked_to(number) & open).size());
        let settled = f64::from((dual.settled_by(number) & open).size());
        0.2 * linked / (linked + 2.0) - 0.17 * settled / (settled + 4.0)
    });
    growth.sum::<f64>()
}

fn count_with<C: Cpu, W: Word>(
    cpu: C,
    problem: &Problem,
    budget: u32,
    stop: &mut Stop,
) -> Result<Vec<u128>, Overflow> {
    let mut ways = Vec::new();
    if let Some(dual) = Dual::<W>::of(problem).filter(|dual| dual.doubled() <= budget) {
        let rest = product(cpu, &dual, dual.open(), budget - dual.doubled(), stop)?;
        add(&mut ways, &rest, 1, dual.doubled(), budget)?;
    }
    Ok(ways)
}

/// The ways to decide some connected parts, by the doubled pairs that they add.
#[inline(always)]
fn product<C: Cpu, W: Word>(
    cpu: C,
    dual: &Dual<W>,
    mut open: W,
    budget: u32,
    stop: &mut Stop,
) -> Result<Vec<u128>, Overflow> {
    enter!(cpu, {
        let mut ways = Vec::with_capacity(open.size() as usize + 1);
        ways.push(1);
        while open != W::EMPTY {
            let (part, busiest) = dual.first_part(open);
            open &= !part;
            if let Some(undoubled) = dual.undoubled_ways_of_a_lone_pair(part) {
                multiply_by_a_pair(&mut ways, undoubled, budget)?;
                continue;
            }
            if stop.step(STEPS_BETWEEN_POLLS) {
                return Ok(Vec::new());
            }
            let mut factor = Vec::with_capacity(part.size() as usize + 1);
            for (members, gaps) in [(W::bit(busiest), W::EMPTY), (W::EMPTY, W::bit(busiest))] {
                let Some(decided) = dual.with(members, gaps) else { continue };
                let doubled = decided.doubled() - dual.doubled();
                if let Some(left) = budget.checked_sub(doubled) {
                    let rest = product(cpu, &decided, part & decided.open(), left, stop)?;
                    add(&mut factor, &rest, 1, doubled, budget)?;
                }
            }
            for (doubled, times) in (0..).zip(std::mem::take(&mut ways)) {
                add(&mut ways, &factor, times, doubled, budget)?;
            }
        }
        Ok(ways)
    })
}

/// Adds `times`·z^`shift`·`terms` to a polynomial, without the powers past `budget`.
#[inline(always)]
fn add(
    sum: &mut Vec<u128>,
    terms: &[u128],
    times: u128,
    shift: u32,
    budget: u32,
) -> Result<(), Overflow> {
    let (start, end) = (shift as usize, (shift as usize + terms.len()).min(budget as usize + 1));
    sum.resize(sum.len().max(end), 0);
    for (sum, term) in sum[start..end].iter_mut().zip(terms) {
        *sum = term.checked_mul(times).and_then(|it| it.checked_add(*sum)).ok_or(Overflow)?;
    }
    Ok(())
}

/// Multiplies by `undoubled` + z.
#[inline(always)]
fn multiply_by_a_pair(ways: &mut Vec<u128>, undoubled: u8, budget: u32) -> Result<(), Overflow> {
    if ways.len() <= budget as usize {
        ways.push(0);
    }
    let mut lower = 0;
    for term in ways {
        let product = term.checked_mul(undoubled.into()).and_then(|it| it.checked_add(lower));
        lower = std::mem::replace(term, product.ok_or(Overflow)?);
    }
    Ok(())
}

/// What is known of the dual between 0 and F, with all consequences drawn.
#[derive(Clone, Copy)]
struct Dual<W> {
    frobenius: u32,
    /// The numbers from 1 to F − 1.
    all: W,
    members: W,
    gaps: W,
    mirrored_members: W,
    mirrored_gaps: W,
}

impl<W: Word> Dual<W> {
    fn of(problem: &Problem) -> Option<Self> {
        let (frobenius, none) = (problem.frobenius, W::EMPTY);
        let all = W::below(frobenius).without_lowest();
        let (members, gaps, mirrored_members, mirrored_gaps) = (none, none, none, none);
        let unknown = Self { frobenius, all, members, gaps, mirrored_members, mirrored_gaps };
        let half = if frobenius.is_multiple_of(2) { W::bit(frobenius / 2) } else { none };
        let mirrored = |numbers| W::narrow(problem.mirrored(numbers)) & all;
        unknown.with(mirrored(problem.prefix_gaps()) | half, mirrored(problem.monoid))
    }

    #[inline(always)]
    fn open(&self) -> W {
        self.all & !(self.members | self.gaps)
    }

    #[inline(always)]
    fn doubled(&self) -> u32 {
        (self.members & self.mirrored_members).size() / 2
    }

    /// With more members and gaps, and their consequences. `None` if those contradict each other.
    #[inline(always)]
    fn with(mut self, mut members: W, mut gaps: W) -> Option<Self> {
        loop {
            members &= self.all & !self.members;
            gaps &= !self.gaps;
            if members & (self.gaps | gaps) | gaps & self.members != W::EMPTY {
                return None;
            }
            if let Some(member) = members.positions().next() {
                self.members |= W::bit(member);
                self.mirrored_members |= W::bit(self.frobenius - member);
                members |= self.members << member;
                gaps |= self.gaps >> member;
            } else if let Some(gap) = gaps.positions().next() {
                self.gaps |= W::bit(gap);
                self.mirrored_gaps |= W::bit(self.frobenius - gap);
                members |= W::bit(self.frobenius - gap);
                gaps |= self.mirrored_members >> (self.frobenius - gap);
                if gap.is_multiple_of(2) {
                    gaps |= W::bit(gap / 2);
                }
            } else {
                return Some(self);
            }
        }
    }

    /// The numbers that may share a constraint with this one, if they are open.
    #[inline(always)]
    fn linked_to(&self, number: u32) -> W {
        let (all, mirror) = (self.all, self.frobenius - number);
        let summands = (all & !self.members) >> number | (all & !self.mirrored_gaps) >> mirror;
        summands | (all & !self.gaps) << number | W::bit(mirror)
    }

    /// The numbers that are settled at once if this one is made a member.
    #[inline(always)]
    fn settled_by(&self, number: u32) -> W {
        self.gaps >> number | self.members << number
    }

    /// The connected part of the least open number, and its number that touches most others.
    #[inline(always)]
    fn first_part(&self, open: W) -> (W, u32) {
        let mut part = W::bit(open.lowest());
        let (mut unseen, mut best) = (part, (0, 0));
        while let Some(number) = unseen.positions().next() {
            let linked = self.linked_to(number) & open;
            unseen = unseen.without_lowest() | linked & !part;
            part |= linked;
            best = best.max((linked.size() + (self.settled_by(number) & open).size(), number));
        }
        (part, best.1)
    }

    /// `None` unless the part lies within one pair x and F − x. There is one way to double that.
    #[inline(always)]
    fn undoubled_ways_of_a_lone_pair(&self, part: W) -> Option<u8> {
        let (lower, others) = (part.lowest(), part.without_lowest());
        let upper = self.frobenius - lower;
        if others == W::EMPTY {
            return Some(1);
        }
        let forces_the_upper = || (self.members | W::bit(lower)).has(upper - lower);
        (others == W::bit(upper)).then(|| if forces_the_upper() { 1 } else { 2 })
    }
}
