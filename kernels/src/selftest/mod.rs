//! The known-answer test, which a worker passes before it gets work.

mod cases;
#[cfg(test)]
mod tests;

use crate::wide::Kernel;
use cases::{Case, LARGE, PUBLISHED, SMALL};
use seedcount_common::wide::{
    Bits, Counts, FrobeniusRange, MAX_FROBENIUS, Node, Overflow, Unit, Word,
};

/// The genus to which a kernel that visits each semigroup counts the whole tree.
const WALKED_GENUS: usize = 19;

/// A kernel gave a wrong answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kernel} failed its known-answer test: {cause}")]
pub struct SelfTestError {
    kernel: Kernel,
    cause: String,
}

/// Has a kernel count units whose answers are known, in some tens of milliseconds at the most.
///
/// The answers are published or come from the definition of a numerical semigroup, and the units
/// have Frobenius numbers on both sides of 64, 128 and 192. Returns the number of units.
pub fn self_test(kernel: Kernel) -> Result<usize, SelfTestError> {
    let count = |unit: &Unit, max_genus| kernel.count(unit, max_genus);
    run(&count, kernel.algorithm().walks_the_tree())
        .map_err(|cause| SelfTestError { kernel, cause })
}

type Count<'a> = &'a dyn Fn(&Unit, u32) -> Result<Counts, Overflow>;

fn run(count: Count, walks_the_tree: bool) -> Result<usize, String> {
    let count = |unit: &Unit, max_genus| count(unit, max_genus).map_err(|error| error.to_string());
    let mut cases: Vec<&Case> = SMALL.iter().collect();
    let mut published = &PUBLISHED[..WALKED_GENUS];
    let mut passed = 1;
    if !walks_the_tree {
        cases.extend(LARGE);
        published = PUBLISHED;
        past_64_bits(&count(&all_choices_free(), MAX_FROBENIUS)?)?;
        passed += 1;
    }
    let whole_tree = Unit::new(Node::FIRST, 0, FrobeniusRange::ALL);
    as_published(&count(&whole_tree, published.len() as u32)?, published)?;
    for case in &cases {
        let unit = case.unit();
        if fingerprint(&count(&unit, case.max_genus)?) != case.fingerprint {
            return Err(format!("the counts of {unit} to genus {} are wrong", case.max_genus));
        }
    }
    Ok(passed + cases.len())
}

fn as_published(counts: &Counts, published: &[u64]) -> Result<(), String> {
    let totals = counts.by_genus(published.len() as u32).map_err(|error| error.to_string())?;
    for (genus, (&found, &known)) in (1..).zip(totals[1..].iter().zip(published)) {
        if found != u128::from(known) {
            return Err(format!("n_{genus} is {known}, not {found}"));
        }
    }
    Ok(())
}

/// With m = 128 and F = 255 no sum of members is F or less, so each of 129 to 254 is a free choice.
fn all_choices_free() -> Unit {
    let range = FrobeniusRange::new(255, 255).expect("255 is within the limit");
    Unit::from_prefix(Bits::ONE | Bits::bit(128), 129, range).expect("{0, 128, →} is a semigroup")
}

fn past_64_bits(counts: &Counts) -> Result<(), String> {
    let total = counts.iter().try_fold(0u128, |sum, (_, count)| sum.checked_add(count));
    if total == Some(1 << 126) {
        Ok(())
    } else {
        Err("the semigroups with m = 128 and F = 255 do not add up to 2^126".into())
    }
}

/// Each step is a bijection of the hash and of the word, so no single wrong word goes unseen.
fn fingerprint(counts: &Counts) -> u64 {
    let words = counts.iter().flat_map(|(cell, count)| {
        let place = cell.genus << 20 | cell.frobenius << 10 | cell.multiplicity;
        [place.into(), count as u64, (count >> 64) as u64]
    });
    words.fold(0, |hash: u64, word| {
        (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
    })
}
