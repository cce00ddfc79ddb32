//! Tries all subsets of many choices at once, on vectors that work best on bytes.
//!
//! Each choice has a byte. Its targets are spread over *planes* of as many as one instruction can
//! count. A look-up then turns the budget that a subset leaves into one bit, within a *window* of
//! eight values, and a [`BitCounter`] adds those up.

use super::SHELF;
use super::groups::{self, GROUP_SUBSETS, MAX_SOURCES};
use super::kind::Kind;
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Vector};
use crate::halves::tuned::split::Row;
use crate::halves::tuned::tally::{BitCounter, Tally, WINDOW};
use seedcount_common::wide::Word;
use std::sync::LazyLock;

/// A choice has up to 64 targets, and a plane at least four.
const PLANES: usize = 16;
/// The words that hold a byte for each choice on a shelf.
const WORDS: usize = SHELF / size_of::<u64>();
/// Less than no budget. Less a subset and seven windows it is at least −131, and so as a byte it
/// falls in no window.
const NO_CHOICE: i8 = -1;

/// The subsets of one size, four at a time. Each is a word's index in either group's [`Covers`].
struct Quartets {
    all: Vec<[[u8; 2]; 4]>,
    /// How many at the end only fill the last quartet.
    padding: usize,
}

static QUARTETS: LazyLock<Vec<Vec<Quartets>>> = LazyLock::new(|| {
    groups::tabulate(|mut subsets| {
        let padding = subsets.len().next_multiple_of(4) - subsets.len();
        subsets.resize(subsets.len() + padding, [0; 2]);
        let index = |part| u8::try_from(part * WORDS).expect("a group has few subsets");
        let all = subsets.as_chunks().0.iter().map(|four| four.map(|parts| parts.map(index)));
        Quartets { all: all.collect(), padding }
    })
});

/// One plane of the targets that each subset of a group drags. The slack spares a bounds check.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Covers([u64; GROUP_SUBSETS * WORDS + MAX_LANES]);

/// Two bytes for each choice on a shelf.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column([u64; 2 * WORDS]);

impl Column {
    #[inline(always)]
    fn rows(&mut self) -> &mut [i16] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    /// Some bits of each row, as bytes. All columns shuffle their rows in the same way.
    #[inline(always)]
    fn bytes<C: Lanes>(&self, cpu: C, lowest: u32, bits: u32) -> [C::Vector; 2] {
        let mask = cpu.splat(u64::MAX / u64::from(u16::MAX) * u64::below(bits));
        let mut quarters = [mask; 4];
        for (index, quarter) in quarters.iter_mut().enumerate() {
            *quarter = cpu.load(&self.0[index * C::COUNT..]) >> cpu.splat(lowest.into()) & mask;
        }
        let [first, second, third, fourth] = quarters;
        [first | second << cpu.splat(8), third | fourth << cpu.splat(8)]
    }
}

pub struct Bytes {
    lefts: Column,
    drags: [Column; MAX_SOURCES],
    planes: Box<[[Covers; 2]; PLANES]>,
}

impl Bytes {
    pub fn new() -> Self {
        let planes = Box::new([[Covers([0; _]); 2]; PLANES]);
        Self { lefts: Column([0; _]), drags: [Column([0; _]); MAX_SOURCES], planes }
    }

    /// Tallies every subset of the live sources of up to a [`SHELF`] of choices. Lemma 8.
    pub fn count<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        kind: Kind,
        rows: &[Row],
        tally: &mut Tally,
    ) {
        assert_eq!(2 * C::COUNT, WORDS, "a shelf fills two vectors");
        let planes = enter!(cpu, self.unpack(cpu, frame, kind.sources, rows));
        self.count_in_planes(cpu, kind, rows.len(), planes, tally);
    }

    #[inline(never)]
    fn count_in_planes<C: Lanes>(
        &mut self,
        cpu: C,
        kind: Kind,
        rows: usize,
        planes: usize,
        tally: &mut Tally,
    ) {
        enter!(cpu, {
            let lefts = self.lefts.rows()[..rows].iter();
            let (least, most) =
                lefts.fold((i16::MAX, 0), |(least, most), &left| (least.min(left), most.max(left)));
            let lefts = self.lefts.bytes(cpu, 0, u8::BITS);
            for (size, quartets) in QUARTETS[kind.sources].iter().enumerate() {
                // A subset with a source drags at least one target, and at most all.
                let (fewest, all) =
                    if size == 0 { (0, 0) } else { (1, planes * C::PLANE as usize) };
                let Some(highest) = (most as usize).checked_sub(size + fewest) else {
                    cov_mark::hit!(subsets_too_large_to_fit);
                    break;
                };
                let first = (least as usize).saturating_sub(size + all) / WINDOW;
                let counters = &mut tally.windows(kind.others + size)[first..=highest / WINDOW];
                if first > 0 && counters.len() > 1 {
                    cov_mark::hit!(several_high_windows);
                }
                let taken = splat_byte(cpu, (size + first * WINDOW) as i8);
                let lefts = [lefts[0].sub_bytes(taken), lefts[1].sub_bytes(taken)];
                // With their number known, the loop over the planes unrolls.
                match planes {
                    1 => add_costs(cpu, &self.planes[..1], lefts, quartets, counters),
                    2 => add_costs(cpu, &self.planes[..2], lefts, quartets, counters),
                    3 => add_costs(cpu, &self.planes[..3], lefts, quartets, counters),
                    4 => add_costs(cpu, &self.planes[..4], lefts, quartets, counters),
                    _ => add_costs(cpu, &self.planes[..planes], lefts, quartets, counters),
                }
            }
        })
    }

    /// Fills the column of lefts and as many planes as the rows need, and gives that number.
    #[inline(always)]
    fn unpack<C: Lanes>(&mut self, cpu: C, frame: &Frame, sources: usize, rows: &[Row]) -> usize {
        self.lefts.rows()[rows.len()..].fill(NO_CHOICE.into());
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
        let planes = unrolled!(1 2 3 4 5 6 7 8 9).length().div_ceil(C::PLANE) as usize;
        for plane in 0..planes {
            let first_target = plane as u32 * C::PLANE;
            let within = first_target % u16::BITS;
            if within == 0 && plane > 0 {
                cov_mark::hit!(targets_past_one_column);
                self.unpack_rows(cpu, frame, sources, rows, first_target, renumber);
            }
            for (covers, group) in self.planes[plane].iter_mut().zip(groups::groups(sources)) {
                covers.fill(cpu, &self.drags[group], within);
            }
        }
        planes
    }

    /// Fills the columns, with the targets after those `skipped`. Gives the bits that targets use.
    #[inline(always)]
    fn unpack_rows<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        sources: usize,
        rows: &[Row],
        skipped: u32,
        renumber: bool,
    ) -> u64 {
        let (ceiling, mut used) = (frame.ceiling(), 0);
        for (index, &(mut row)) in (0..SHELF).zip(rows) {
            self.lefts.rows()[index] = (ceiling - row.spent()) as i16;
            for drags in &mut self.drags[..sources] {
                drags.rows()[index] = (row.take_a_source(cpu, renumber) >> skipped) as i16;
            }
            used |= row.all_targets(cpu, renumber);
        }
        used
    }
}

impl Covers {
    /// Takes the plane that starts at a given bit of the columns.
    #[inline(always)]
    fn fill<C: Lanes>(&mut self, cpu: C, drags: &[Column], lowest: u32) {
        let covers = self.0.as_chunks_mut::<WORDS>().0;
        for (seen, drags) in drags.iter().enumerate() {
            let drags = drags.bytes(cpu, lowest, C::PLANE);
            groups::double(
                covers,
                seen,
                #[inline(always)]
                |without, with| {
                    (cpu.load(without) | drags[0]).store(with);
                    (cpu.load(&without[C::COUNT..]) | drags[1]).store(&mut with[C::COUNT..]);
                },
            );
        }
    }
}

/// `lefts` counts from the start of the first counter's window.
#[inline(always)]
fn add_costs<C: Lanes>(
    cpu: C,
    planes: &[[Covers; 2]],
    [low, high]: [C::Vector; 2],
    quartets: &Quartets,
    counters: &mut [BitCounter],
) {
    let whole = [low, high, low, high, low, high, low, high];
    let mut padded = whole;
    padded[8 - 2 * quartets.padding..].fill(splat_byte(cpu, NO_CHOICE));
    let (first, later) = counters.split_first_mut().expect("a window is in reach");
    let mut adder = first.open(cpu);
    let start = |index| if index + 1 == quartets.all.len() { &padded } else { &whole };
    // The usual case has a loop of its own, which keeps all in registers.
    if later.is_empty() {
        for (index, quartet) in quartets.all.iter().enumerate() {
            adder.add(first_window::<C>(pay(cpu, planes, quartet, *start(index))));
        }
        return adder.close();
    }
    for (index, quartet) in quartets.all.iter().enumerate() {
        let mut lefts = pay(cpu, planes, quartet, *start(index));
        adder.add(first_window::<C>(lefts));
        for counter in &mut *later {
            for left in &mut lefts {
                *left = left.sub_bytes(splat_byte(cpu, WINDOW as i8));
            }
            let mut adder = counter.open(cpu);
            adder.add(first_window::<C>(lefts));
            adder.close();
        }
    }
    adder.close();
}

/// Takes the number of each subset's targets from its two vectors of `lefts`.
#[inline(always)]
fn pay<C: Lanes>(
    cpu: C,
    planes: &[[Covers; 2]],
    quartet: &[[u8; 2]; 4],
    mut lefts: [C::Vector; 8],
) -> [C::Vector; 8] {
    for (parts, lefts) in quartet.iter().zip(lefts.as_chunks_mut::<2>().0) {
        for [first, second] in planes {
            for (left, side) in lefts.iter_mut().zip([0, C::COUNT]) {
                let cover = cpu.load(&first.0[usize::from(parts[0]) + side..])
                    | cpu.load(&second.0[usize::from(parts[1]) + side..]);
                *left = left.sub_bytes(cover.count_ones_in_planes());
            }
        }
    }
    lefts
}

#[inline(always)]
fn first_window<C: Lanes>(mut lefts: [C::Vector; 8]) -> [C::Vector; 8] {
    for left in &mut lefts {
        *left = left.bit_in_window();
    }
    lefts
}

#[inline(always)]
fn splat_byte<C: Lanes>(cpu: C, byte: i8) -> C::Vector {
    cpu.splat(u64::from_ne_bytes([byte as u8; 8]))
}
