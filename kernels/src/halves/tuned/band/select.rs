//! Picks the monoids whose bands pay, and makes them roots.

use super::NARROW;
use super::strikes::PAIRS;
use crate::halves::tuned::frame::{Frame, Places};
use crate::halves::tuned::lanes::{Lanes, Sets, Vector};
use crate::halves::tuned::list::{MAX_STEPS, MAX_TARGETS, Queue, Roots, SPENT, TOTAL};
use crate::halves::tuned::lower::Columns;
use crate::halves::tuned::tally::TOTALS;
use crate::halves::tuned::weigh::{OffsetRoom, Offsets, weigh};
use seedcount_common::model::Word;

/// Moves them from the rows from `first` on to the queue. The indices of their sources take `WORDS` words.
#[inline(always)]
pub fn take<C: Lanes, const SPAN: usize, const WORDS: usize>(
    cpu: C,
    frame: &Frame,
    columns: &mut Columns,
    first: usize,
    room: &mut OffsetRoom,
    queue: &mut Queue,
) {
    let (number, width) = (|value: u32| cpu.splat(value.into()), frame.narrow_band());
    // The band's first upper number is m plus this. A gap strikes with m as far down as the band's edge.
    let to_band = frame.first_upper() - frame.multiplicity;
    let last_index = to_band + width - 1;
    let (past, unused) = (last_index + 1 - frame.span, 64 * WORDS as u32 - 1 - last_index);
    let band = Sets::<C, SPAN>::splat(cpu, Places::below(width));
    let mut offsets = Offsets::<C, SPAN>::new(cpu, frame, room, columns, first);
    if const { WORDS > SPAN } {
        cov_mark::hit!(band_takes_another_word);
    }
    let (end, mut kept) = (columns.len, first);
    for row in (first..end).step_by(C::COUNT) {
        let present = cpu.first(end - row);
        let lower = columns.lower::<C, SPAN>(cpu, row).only(present);
        let (open, all_sources, total) =
            columns.open::<C, SPAN, WORDS>(cpu, frame, row, frame.multiplicity - past);
        let (pairs, above) = ((open & band).words[0], open & !band);
        offsets.read(lower);
        // A gap that spends the budget exactly leaves a band to fill, so it stays.
        let weighed =
            weigh(cpu, frame.budget + 1, &offsets, all_sources.down(past).only(present), above);
        let sources = all_sources & !weighed.dead.up(past);
        let targets = offsets.reached(weighed.live) & above;
        let (size, steps) = (pairs.count_ones(), sources.size());

        let fits = targets.size().less_than(number(MAX_TARGETS + 1))
            & steps.less_than(number(MAX_STEPS))
            & total.less_than(number(TOTALS as u32));
        // Each pair doubles the lower halves that a band saves. Against that stand its sets of gaps, which
        // grow with the sources and the budget, and shrink as each source drags more. Sources near F make
        // edges, and those that drag nothing make most sets. The weights were fitted to the times of the
        // samples in `benches/`.
        let near = sources.up::<WORDS>(unused).words[WORDS - 1].shr_by(u64::BITS - 2 * NARROW);
        let dear = near.count_ones() + steps - weighed.live.size();
        let gain = size.shl_by(4) + size.shl_by(3) + weighed.relations(cpu) + number(56);
        let pays = ((steps + number(frame.budget)).shl_by(3) + dear + dear).less_than(gain);
        let is_taken = present & fits & pays;

        let members = columns.offsets::<C, SPAN>(cpu, frame, row).resized::<WORDS>()
            | (columns.upper(cpu, row) & band).up(to_band);
        let label =
            size.shl_by(SPENT) | (total - weighed.dead.size()).shl_by(TOTAL) | pairs.shl_by(PAIRS);
        let roots = Roots::<C, WORDS> {
            lower: lower.resized(),
            sources: sources.up(unused),
            targets: targets.resized(),
            other: members.up(64 * WORDS as u32 - NARROW - to_band),
            label,
        };
        queue.push(&roots, is_taken);
        kept += columns.move_selected::<C, SPAN>(cpu, frame, row, present & !is_taken, kept);
    }
    columns.len = kept;
}
