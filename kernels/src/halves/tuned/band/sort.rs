//! Sorts the sets of gaps above a band by their graphs.
//!
//! Three in four have no edges but the pairs. Each pair is then a factor of its own, and the set is one record.

use super::NARROW;
use super::graph::{self, BIAS, LOWERS, NEAR, UPPERS};
use super::shelves::Shelves;
use super::strikes::{BYTE, least_spent};
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Mask, Shorts};
use crate::halves::tuned::list::{SPENT, TOTAL};
use crate::halves::tuned::tally::{Paired, Tally};

/// Tallies those, and shelves the others. The choices fill whole vectors, and are overwritten.
#[inline(never)]
pub fn sort<C: Lanes>(
    cpu: C,
    frame: &Frame,
    [labels, marks, entries]: [&mut [u32]; 3],
    shelves: &mut Shelves,
    tally: &mut Tally,
) {
    enter!(cpu, {
        let (short, budget) = (|value| cpu.splat_short(value), frame.budget);
        let ([by_total, by_pair], mut graphs, mut paired) = (Paired::strides(frame), 0, 0);
        // Most lists have no gap near F at all.
        let has_near = marks.iter().fold(0, |all, marks| all | marks) >> NEAR != 0;
        for row in (0..labels.len()).step_by(2 * C::COUNT) {
            let (label, struck) = (cpu.load_shorts(&labels[row..]), cpu.load_shorts(&marks[row..]));
            let low = struck ^ short(BYTE << LOWERS | BYTE << UPPERS);
            let (lowers, uppers) =
                (low.shr_by(LOWERS) & short(BYTE), low.shr_by(UPPERS) & short(BYTE));
            let (spent, total) = (
                least_spent(cpu, label, struck) - short(NARROW),
                label.shr_by(TOTAL) & short(BYTE),
            );
            // Blanks overspend.
            let mut is_paired = spent.less_than(short(budget + 1));
            if has_near {
                let has_edges = sums(cpu, frame, lowers, uppers).meets(low.shr_by(NEAR));
                let spare = short(budget + BIAS) - label.shr_by(SPENT);
                let high =
                    graph::high_half::<C>(spare, short(budget) - spent, lowers.count_ones(), total);
                high.compress(has_edges).store(&mut labels[graphs..]);
                low.compress(has_edges).store(&mut marks[graphs..]);
                graphs += has_edges.count();
                is_paired = is_paired & !has_edges;
            }
            let entry =
                spent + total * short(by_total) + (lowers & uppers).count_ones() * short(by_pair);
            entry.compress(is_paired).store(&mut entries[paired..]);
            paired += is_paired.count();
        }
        if paired > 0 {
            cov_mark::hit!(narrow_band_of_pairs);
        }
        let records = tally.paired.entries(frame, NARROW);
        entries[..paired].iter().for_each(|&entry| records[entry as usize] += 1);
        shelves.add(cpu, frame, &labels[..graphs], &marks[..graphs], tally);
    })
}

/// Bit j − 1 is set if two different numbers of the band add up to F − j.
#[inline(always)]
fn sums<C: Lanes>(cpu: C, frame: &Frame, lowers: C::Shorts, uppers: C::Shorts) -> C::Shorts {
    let (mut of_lowers, mut mixed) = (cpu.splat_short(0), cpu.splat_short(0));
    for place in 0..NARROW - 1 {
        let (outer, here) = (lowers.shr_by(place + 1), cpu.splat_short(1 << place));
        of_lowers = of_lowers | outer.shl_by(2 * place + 2).only(lowers.meets(here));
        mixed = mixed | outer.only(uppers.meets(here));
    }
    // The lower numbers of the places t and u add up to F − j if j − 1 is t + u + 1 − F mod 2.
    of_lowers.shr_by(frame.frobenius % 2) | mixed
}
