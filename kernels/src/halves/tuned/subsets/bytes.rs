//! Tries the subsets of many choices at once, on vectors that work best on bytes.
//!
//! Each choice has a byte. Its low group drags only targets of the first *plane*, which are as many as
//! one instruction can count. So the other targets are paid for once for each subset of the high group.
//! A look-up turns the budget that a subset leaves into one bit, within a *window* of eight values, and
//! a [`BitCounter`](crate::halves::tuned::tally::BitCounter) adds those up.

use super::SHELF;
use super::kind::Kind;
use super::plan::{EMPTY, ENTRIES, Group, MAX_SOURCES, NOTHING, Plan};
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Line, Vector};
use crate::halves::tuned::split::Row;
use crate::halves::tuned::tally::{Tally, WINDOW};
use seedcount_common::wide::Word;

/// Less than no budget, as a byte. Such a row drags nothing, so it stays below every window.
const NO_CHOICE: u8 = u8::MAX;

/// A byte for each choice on a shelf.
type Pair<C> = [<C as Lanes>::Vector; 2];

/// Four bytes for each choice on a shelf.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column([u64; SHELF / 2]);

impl Column {
    #[inline(always)]
    fn rows(&mut self) -> &mut [u32] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    /// Some bits of each row, as bytes. All columns shuffle their rows in the same way.
    #[inline(always)]
    fn bytes<C: Lanes>(&self, cpu: C, lowest: u32, bits: u32) -> Pair<C> {
        let mask = u64::below(bits.min(u32::BITS - lowest)) * (1 << u32::BITS | 1);
        let mut bytes = [cpu.splat(0); 2];
        for part in 0..8 {
            let rows = cpu.load(&self.0[part * C::COUNT..]) >> cpu.splat(lowest.into());
            let moved = (rows & cpu.splat(mask)) << cpu.splat(8 * (part as u64 % 4));
            bytes[part / 4] = bytes[part / 4] | moved;
        }
        bytes
    }
}

/// What a subset of one group comes to.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// Its targets in the first plane.
    cover: Line,
    /// The budget that its other targets leave. Only the high group has those.
    left: Line,
}

pub struct Bytes {
    lefts: Column,
    drags: [Column; MAX_SOURCES + 1],
    tables: Box<[[Entry; ENTRIES]; 2]>,
    /// For each subset of the high group, eight of its other targets.
    others: Box<[Line; ENTRIES]>,
}

impl Bytes {
    pub fn new() -> Self {
        let mut tables = Box::new([[Entry::default(); _]; 2]);
        tables[1][NOTHING].left = Line([u64::from_ne_bytes([NO_CHOICE; 8]); _]);
        let (empty, others) = (Column([0; _]), Box::new([Line::default(); _]));
        Self { lefts: empty, drags: [empty; _], tables, others }
    }

    /// Tallies the subsets of the live sources of up to a [`SHELF`] of choices. Lemma 8.
    pub fn count<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        kind: Kind,
        rows: &[Row],
        tally: &mut Tally,
    ) {
        assert_eq!(16 * C::COUNT, SHELF, "a shelf fills two vectors");
        let plan = Plan::get(kind.sources, kind.low_sources());
        let (targets, allowance) = enter!(cpu, self.unpack(cpu, frame, kind.sources, rows));
        let largest = kind.largest(allowance);
        if kind.low_sources() > 0 {
            cov_mark::hit!(low_group);
        }
        enter!(cpu, {
            self.tabulate(cpu, plan, kind.sources, largest);
            let mut skipped = 0;
            for first in (C::PLANE + u8::BITS..targets).step_by(8) {
                cov_mark::hit!(more_targets);
                if targets.min(first + u8::BITS) > skipped + u32::BITS {
                    cov_mark::hit!(targets_past_one_column);
                    skipped = first;
                    let (sources, renumber) = (kind.sources, cpu.can_extract());
                    enter!(cpu, self.unpack_rows(cpu, frame, sources, rows, skipped, renumber));
                }
                self.pay_for_more(cpu, &plan.groups[1], kind, largest, first - skipped);
            }
        });
        self.add_up(cpu, kind, rows, allowance, tally);
    }

    /// Tallies each subset from its two entries, once for each window that it may fall in.
    #[inline(always)]
    fn add_up<C: Lanes>(
        &mut self,
        cpu: C,
        kind: Kind,
        rows: &[Row],
        allowance: u32,
        tally: &mut Tally,
    ) {
        let (plan, largest) =
            (Plan::get(kind.sources, kind.low_sources()), kind.largest(allowance));
        enter!(cpu, {
            let lefts = &self.lefts.rows()[..rows.len()];
            let most = lefts.iter().fold(0, |most, &left| most.max(left));
            // No subset leaves less than this, but for its sources. It matters only past the first window.
            let mut least = lefts[0].saturating_sub(WINDOW as u32 + 2);
            if least > 0 {
                let all_paid = |(left, row): (&u32, &Row)| {
                    left.saturating_sub(row.all_targets(cpu, false).size())
                };
                least = lefts.iter().zip(rows).map(all_paid).fold(most, u32::min);
            }
            for (size, quartets) in (0..).zip(&plan.quartets[..=largest]) {
                // A subset with a source drags at least one target. The other bound is Lemma 6.
                let highest = (most - size - size.min(1)).min(allowance - 2 * size) as usize;
                let windows = least.saturating_sub(size) as usize / WINDOW..=highest / WINDOW;
                if *windows.start() > 0 && windows.end() > windows.start() {
                    cov_mark::hit!(several_high_windows);
                }
                for window in windows {
                    let taken = cpu.splat_byte((size as usize + window * WINDOW) as u8);
                    tally.windows(kind.others + size as usize)[window].add(
                        cpu,
                        quartets,
                        #[inline(always)]
                        |[low, high]| {
                            let low = &self.tables[0][usize::from(low) % ENTRIES];
                            let high = &self.tables[1][usize::from(high) % ENTRIES];
                            let (low, cover) = (load(cpu, &low.cover), load(cpu, &high.cover));
                            let mut bits = load(cpu, &high.left);
                            for side in 0..2 {
                                let cost = (low[side] | cover[side]).count_ones_in_planes(taken);
                                bits[side] = bits[side].sub_bytes(cost).bit_in_window();
                            }
                            bits
                        },
                    );
                }
            }
        })
    }

    /// Fills the tables, as far as the first plane and eight more targets go.
    #[inline(always)]
    fn tabulate<C: Lanes>(&mut self, cpu: C, plan: &Plan, sources: usize, largest: usize) {
        let mut drags = [[[cpu.splat(0); 2]; 2]; MAX_SOURCES + 1];
        for (drags, column) in drags.iter_mut().zip(&self.drags[..sources]) {
            *drags = [column.bytes(cpu, 0, C::PLANE), column.bytes(cpu, C::PLANE, u8::BITS)];
        }
        let ([low, high], lefts) = (&mut *self.tables, self.lefts.bytes(cpu, 0, u8::BITS));
        for [entry, without, source] in plan.groups[0].steps(largest) {
            debug_assert!((drags[source][1][0] | drags[source][1][1]).union() == 0);
            store::<C>(with(cpu, &low[without].cover, drags[source][0]), &mut low[entry].cover);
        }
        store::<C>(lefts, &mut high[EMPTY].left);
        for [entry, without, source] in plan.groups[1].steps(largest) {
            store::<C>(with(cpu, &high[without].cover, drags[source][0]), &mut high[entry].cover);
            let others = with(cpu, &self.others[without], drags[source][1]);
            store::<C>(others, &mut self.others[entry]);
            store::<C>(paid::<C>(lefts, others), &mut high[entry].left);
        }
    }

    /// Takes eight more targets, from a given bit of the columns on, out of what the subsets leave.
    #[inline(always)]
    fn pay_for_more<C: Lanes>(
        &mut self,
        cpu: C,
        high: &Group,
        kind: Kind,
        largest: usize,
        lowest: u32,
    ) {
        let mut drags = [[cpu.splat(0); 2]; MAX_SOURCES + 1];
        let columns = drags.iter_mut().zip(&self.drags[..kind.sources]);
        for (drags, column) in columns.skip(kind.low_sources()) {
            *drags = column.bytes(cpu, lowest, u8::BITS);
        }
        for [entry, without, source] in high.steps(largest) {
            let others = with(cpu, &self.others[without], drags[source]);
            store::<C>(others, &mut self.others[entry]);
            let left = &mut self.tables[1][entry].left;
            store::<C>(paid::<C>(load(cpu, left), others), left);
        }
    }

    /// Fills the columns. Gives how many bits the targets take, and the highest allowance.
    #[inline(always)]
    fn unpack<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        sources: usize,
        rows: &[Row],
    ) -> (u32, u32) {
        self.lefts.rows()[rows.len()..].fill(NO_CHOICE.into());
        for drags in &mut self.drags[..sources] {
            drags.rows()[rows.len()..].fill(0);
        }
        let renumber = cpu.can_extract();
        // The usual case is unrolled for each number of sources.
        macro_rules! unrolled {
            ($($count:literal)*) => {
                match sources {
                    $($count if renumber => self.unpack_rows(cpu, frame, $count, rows, 0, true),)*
                    _ => self.unpack_rows(cpu, frame, sources, rows, 0, renumber),
                }
            };
        }
        unrolled!(1 2 3 4 5 6 7 8 9 10 11)
    }

    /// The same, with the targets after those `skipped`.
    #[inline(always)]
    fn unpack_rows<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        sources: usize,
        rows: &[Row],
        skipped: u32,
        renumber: bool,
    ) -> (u32, u32) {
        let (ceiling, mut used, mut allowance) = (frame.ceiling(), 0, 0);
        for (index, &(mut row)) in (0..SHELF).zip(rows) {
            self.lefts.rows()[index] = ceiling - row.spent();
            for drags in &mut self.drags[..sources] {
                drags.rows()[index] = (row.take_a_source(cpu, renumber) >> skipped) as u32;
            }
            used |= row.all_targets(cpu, renumber);
            allowance = allowance.max(row.allowance());
        }
        (used.length(), allowance)
    }
}

#[inline(always)]
fn load<C: Lanes>(cpu: C, line: &Line) -> Pair<C> {
    [cpu.load(&line.0), cpu.load(&line.0[C::COUNT..])]
}

#[inline(always)]
fn store<C: Lanes>([first, second]: Pair<C>, line: &mut Line) {
    first.store(&mut line.0);
    second.store(&mut line.0[C::COUNT..]);
}

#[inline(always)]
fn with<C: Lanes>(cpu: C, cover: &Line, drags: Pair<C>) -> Pair<C> {
    let [first, second] = load(cpu, cover);
    [first | drags[0], second | drags[1]]
}

#[inline(always)]
fn paid<C: Lanes>([first, second]: Pair<C>, cover: Pair<C>) -> Pair<C> {
    [
        first.sub_bytes(cover[0].count_ones_in_bytes()),
        second.sub_bytes(cover[1].count_ones_in_bytes()),
    ]
}
