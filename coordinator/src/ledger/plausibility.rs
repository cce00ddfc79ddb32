//! What can be seen to be wrong with a report without counting anything.

use super::Lease;
use seedcount_common::wide::{Cell, Class, Counts, FrobeniusRange, Job, Node, Unit};
use seedcount_proto::Report;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// No lease takes a thousand years, and sums of such times cannot overflow.
const MOST_CPU_TIME: Duration = Duration::from_secs(1 << 35);

#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error("it names other units than its lease")]
    OtherUnits,
    #[error("its leftover units overlap or lie outside its lease")]
    StrayLeftover,
    #[error(
        "its region has no semigroup of the job with g = {}, F = {} and m = {}",
        .0.genus, .0.frobenius, .0.multiplicity
    )]
    ImpossibleCell(Cell),
    #[error("it found {0}, which is outside its region or the job's class")]
    StrayFind(Box<Node>),
    #[error("the semigroups that it found are not those that it counted")]
    UncountedFinds,
    #[error("its CPU time is too large to be true")]
    TooSlow,
    #[error("with its counts, a sum does not fit in 128 bits")]
    Overflow,
}

/// The region that a plausible report covers.
pub(super) fn region_of(report: &Report, lease: &Lease, job: &Job) -> Result<Vec<Unit>, Refusal> {
    // The log does not keep the order of a lease's units.
    let has_same_units = || {
        report.units.len() == lease.units.len()
            && BTreeSet::from_iter(&report.units) == BTreeSet::from_iter(&lease.units)
    };
    if report.units != lease.units && !has_same_units() {
        return Err(Refusal::OtherUnits);
    }
    if report.cpu_time > MOST_CPU_TIME {
        return Err(Refusal::TooSlow);
    }
    let region = report.region().map_err(|_| Refusal::StrayLeftover)?;
    let reach = Reach::of(&region);
    let is_possible = |cell| job_has(job, cell) && reach.holds(cell);
    if let Some((cell, _)) = report.counts.iter().find(|&(cell, _)| !is_possible(cell)) {
        return Err(Refusal::ImpossibleCell(cell));
    }
    check_finds(&report.counts, &region, job.class())?;
    Ok(region)
}

fn job_has(job: &Job, Cell { genus, frobenius, multiplicity }: Cell) -> bool {
    genus <= job.max_genus()
        && (genus..2 * genus).contains(&frobenius)
        && multiplicity <= genus + 1
        && job.multiplicity().is_none_or(|range| range.contains(multiplicity))
        && match job.class() {
            Some(Class::Irreducible) => frobenius + 2 >= 2 * genus,
            Some(Class::Symmetric) => frobenius + 1 == 2 * genus,
            Some(Class::PseudoSymmetric) => frobenius + 2 == 2 * genus,
            _ => true,
        }
}

/// A class that keeps its finds has one for each semigroup counted, and other jobs have none.
fn check_finds(counts: &Counts, region: &[Unit], class: Option<Class>) -> Result<(), Refusal> {
    let class = class.filter(|class| class.keeps_finds());
    let mut found = BTreeMap::new();
    for node in counts.finds() {
        let only_its_f = FrobeniusRange::new(node.frobenius(), node.frobenius());
        let alone = Unit::new(*node, node.multiplicity(), only_its_f.expect("a node has a gap"));
        if !class.is_some_and(|it| it.contains(node))
            || !region.iter().any(|it| it.contains(&alone))
        {
            return Err(Refusal::StrayFind(Box::new(*node)));
        }
        *found.entry(node.cell()).or_insert(0) += 1;
    }
    match class {
        Some(_) if !counts.iter().eq(found) => Err(Refusal::UncountedFinds),
        _ => Ok(()),
    }
}

/// A bound on the cells in which a region can have semigroups: for the least and greatest
/// multiplicity and a range of F, the least genus.
struct Reach(BTreeMap<(u32, u32, FrobeniusRange), u32>);

impl Reach {
    fn of(region: &[Unit]) -> Self {
        let mut least_genus = BTreeMap::new();
        for unit in region {
            let (genus, least) = (unit.node().genus(), unit.node().multiplicity());
            let greatest = if unit.prefix_end() > least { least } else { u32::MAX };
            let known = least_genus.entry((least, greatest, unit.range())).or_insert(genus);
            *known = genus.min(*known);
        }
        Self(least_genus)
    }

    fn holds(&self, Cell { genus, frobenius, multiplicity }: Cell) -> bool {
        self.0.iter().any(|(&(least, greatest, range), &least_genus)| {
            (least..=greatest).contains(&multiplicity)
                && range.contains(frobenius)
                && least_genus <= genus
        })
    }
}
