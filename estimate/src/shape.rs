//! What can be told about a unit in a microsecond: numbers that its cost is likely to depend on.
//!
//! They only steer the sampling. A poor guess widens an estimate's range and does not bias it.
//! The constants are such guesses too. The divisors in a shape bring each feature to about
//! one, where the model expects it.

use seedcount_common::model::{Bits, Class, Limbs, Unit, Word};
use seedcount_kernels::model::log_steps;

/// A set of numbers that spans at most half of the largest Frobenius number.
type Half = Limbs<3>;

/// A triple that adds up to F rules out a candidate only if both others are taken, and few are.
const TRIPLES_PER_CONFLICT: f64 = 10.0;
/// For the smallest budgets, the share of the numbers below F/2 whose choices the kernel counts
/// without making them.
const UNMADE: [f64; 6] = [0.25, 0.16, 0.1, 0.05, 0.03, 0.01];
/// Some places stay open however many candidates are taken, as their sums overlap.
const MOST_CLOSED: f64 = 0.9;
/// A gap that is chosen drags others along, so it spends two or three of the budget.
const BUDGET_PER_SOURCE: f64 = 2.5;
/// The same for a higher seed, which needs one generator at least.
const GENERATIONS_PER_SEED: f64 = 3.0;
/// Free choices are shared among the sets that are listed, so the work grows about as their root.
const SHARING: f64 = 0.5;
/// The shares of a node's children that are tried as gaps. Half gives the most subsets; more leaves
/// more of the later numbers free.
const GAP_SHARES: [f64; 3] = [0.5, 0.65, 0.8];
/// With more children than this many for each generation left, the genus limits their share.
const CHILDREN_PER_GENERATION: f64 = 1.2;

pub(crate) const FEATURES: usize = 8;

/// The first is the logarithm of a guess at the number of steps. The rest are of order one.
pub(crate) type Shape = [f64; FEATURES];

/// The shape of a unit with one Frobenius number, for the halves method. `None` if it is empty.
pub(crate) fn for_halves(unit: &Unit, max_genus: u32) -> Option<Shape> {
    let (frobenius, end) = (unit.range().last(), unit.prefix_end());
    let half = frobenius.div_ceil(2);
    let budget = max_genus.checked_sub(frobenius / 2 + 1)?.min(half - 1);
    let monoid = unit.prefix_monoid(frobenius);
    if end > frobenius || monoid.has(frobenius) || unit.node().genus() >= max_genus {
        return None;
    }
    // Bit j is set when F − j is in the monoid.
    let mirror = monoid.reverse_bits() >> (Bits::WIDTH - 1 - frobenius);
    let open = Half::below(half) & !Half::narrow(monoid | mirror);
    let candidates = (open & !Half::below(end)).positions();
    let candidates = candidates
        .filter(|x| !mirror.has(2 * x) && !mirror.has(3 * x))
        .fold(Half::ZERO, |set, x| set | Half::bit(x));

    // The lower halves are about the sets of candidates with no two in conflict.
    let (mut lower_halves, mut taken) = (0.0, 0.0);
    let unmade = UNMADE.get(budget as usize).map_or(0.0, |share| share * f64::from(half));
    for x in (candidates & Half::below(half - unmade as u32)).positions() {
        let conflicts = (Half::narrow(mirror >> x) | Half::narrow(monoid) << x) & candidates;
        let triples = f64::from((frobenius - x).saturating_sub(2 * end)) / TRIPLES_PER_CONFLICT;
        let degree = f64::from(conflicts.size()) + triples;
        lower_halves += (degree + 2.0).ln() / (degree + 1.0);
        taken += 1.0 / (degree + 2.0);
    }

    // Over each, the work is to choose gaps, within the budget, among indices that drag others.
    let multiplicity = unit.node().multiplicity().min(half);
    let unsettled = open & Half::below(frobenius - end + 1);
    let sources = unsettled & Half::below(half - multiplicity);
    let [unsettled, sources] = [unsettled, sources].map(|set| f64::from(set.size()));
    let stays_open = 1.0 - (2.0 * taken / unsettled.max(1.0)).min(MOST_CLOSED);
    let upper_halves = log_subsets(sources * stays_open, f64::from(budget) / BUDGET_PER_SOURCE);
    Some([
        lower_halves + SHARING * upper_halves,
        upper_halves / 5.0,
        f64::from(budget + 1).ln(),
        f64::from(budget) / 10.0,
        f64::from(multiplicity) / f64::from(frobenius) * 6.0,
        (unsettled * stays_open) / 10.0,
        f64::from(frobenius) / f64::from(max_genus),
        1.0,
    ])
}

/// The shape of a unit with one Frobenius number, for the search of a class. `None` if it is empty.
pub(crate) fn for_class(class: Class, unit: &Unit, max_genus: u32) -> Option<Shape> {
    let steps = log_steps(class, unit, max_genus)?;
    let share = |number: u32| f64::from(number) / f64::from(unit.range().last());
    let (multiplicity, end) = (share(unit.node().multiplicity()), share(unit.prefix_end()));
    Some([steps, steps / 10.0, 6.0 * multiplicity, 3.0 * end, 0.0, 0.0, 0.0, 1.0])
}

/// The shape of a unit for a walk of the tree. `None` if it holds nothing but its node.
///
/// A walk that `stops_halfway` visits only the choices below half the last Frobenius number.
pub(crate) fn for_walk(unit: &Unit, max_genus: u32, stops_halfway: bool) -> Option<Shape> {
    let depth = f64::from(max_genus.checked_sub(unit.node().genus() + 1)? + 1);
    let (end, multiplicity) = (unit.prefix_end(), unit.node().multiplicity());
    let last = unit.range().last().min(2 * max_genus - 1);
    if end > last || unit.skip() == multiplicity {
        return None;
    }
    let monoid = unit.prefix_monoid(last);
    // Bit i stands for end + i, and is set if that may yet become a gap.
    let free = Half::narrow((!monoid & Bits::below(last + 1)) >> end);
    let reach = if stops_halfway { (last / 2 + 1).saturating_sub(end) } else { Half::WIDTH };
    let visited = free & Half::below(reach);
    let children = f64::from((visited & Half::below(multiplicity)).size());

    // How many later numbers can be gaps depends on the share of the children that are. The share
    // with the most semigroups dominates.
    let shares =
        GAP_SHARES.map(|share| share * (CHILDREN_PER_GENERATION * depth / children).min(1.0));
    let mirror = (Half::narrow(monoid) & !Half::ONE).reverse_bits();
    let expected_gaps = |numbers: Half| {
        numbers.positions().fold([0.0; 3], |sums, i| {
            let partners = (visited << (Half::WIDTH - 1 - i) & mirror).size();
            let summands =
                i.checked_sub(end).map(|sum| (sum + 1).min((2 * reach).saturating_sub(sum)));
            let pairs = summands.unwrap_or(0).div_ceil(2);
            [0, 1, 2].map(|index| sums[index] + chance_of_no_sum(shares[index], partners, pairs))
        })
    };
    let later = expected_gaps(visited & !Half::below(multiplicity));
    let listed = expected_gaps(free & !Half::below(reach + multiplicity));
    let outcomes = [0, 1, 2].map(|index| {
        let left = depth - shares[index] * children;
        let visits = children * entropy(shares[index]) + log_subsets(later[index], left);
        let left = (left - later[index] / 2.0).max(0.0);
        let sets = log_subsets(listed[index], left / GENERATIONS_PER_SEED);
        (visits + SHARING * sets, sets, left)
    });
    let (steps, sets, left) = outcomes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let second_row = free >> multiplicity & Half::below(multiplicity);
    Some([
        steps,
        sets / 3.0,
        left.ln_1p(),
        depth.ln(),
        later[1].ln_1p(),
        f64::from(second_row.size()).ln_1p(),
        f64::from(multiplicity) / f64::from(max_genus) * 3.0,
        1.0,
    ])
}

/// The chance that a number is no sum of two members, if each unsettled one is a gap by `share`.
///
/// It is the sum of a settled member and each of some `partners`, and of some unsettled `pairs`.
fn chance_of_no_sum(share: f64, partners: u32, pairs: u32) -> f64 {
    share.powi(partners as i32) * (1.0 - (1.0 - share).powi(2)).powi(pairs as i32)
}

fn entropy(share: f64) -> f64 {
    -(share * share.ln() + (1.0 - share) * (1.0 - share).ln())
}

/// About the logarithm of the number of subsets of `size` things that have `most` members or fewer.
fn log_subsets(size: f64, most: f64) -> f64 {
    if most <= 0.0 || size <= 0.0 {
        return 0.0;
    }
    size * entropy((most / size).min(0.5))
}
