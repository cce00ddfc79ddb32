//! Narrow bands: makes each set of gaps a graph in one word, and shelves it with its like.

use super::NARROW;
use super::fillings::Fillings;
use super::gaps::{FREE, GapSets, LEFT};
use crate::halves::tuned::frame::{Frame, TOTALS};
use crate::halves::tuned::lanes::{Lanes, Vector};
use crate::halves::tuned::rack::Rack;
use crate::halves::tuned::tally::{Tally, WINDOW, WINDOWS};
use seedcount_common::wide::Word;

// The bytes of a graph, by their lowest bit.
/// The places whose lower number is not struck.
pub const LOWERS: u32 = 0;
pub const UPPERS: u32 = 8;
/// Bit 7 − j is set if the lower number of a place t and the upper of t − j cannot both be members.
pub const DIFFERENCES: u32 = 16;
/// Two bytes. Bit t + u is set if the lower numbers of the places t and u cannot both be members.
pub const SUMS: u32 = 24;
/// The budget that is left if the band has no member, plus [`BIAS`].
pub const SPARE: u32 = 40;
const SHELF_NUMBER: u32 = 48;

/// It keeps a byte of spare budget from falling below 0, and lets 0 stand for no filling.
pub const BIAS: u32 = 2 * NARROW;
/// So many graphs are counted together. Their bytes fill two vectors of 512 bits.
pub const SHELF: usize = 128;
const SIZES: usize = (NARROW as usize + 1).next_power_of_two();
const SHELVES: usize = WINDOWS * SIZES * TOTALS;

/// What the graphs of a shelf share.
#[derive(Clone, Copy)]
pub struct Kind {
    /// The window of the budget that is left if each pair has a member.
    pub window: usize,
    /// How many lower numbers are not struck.
    pub lowers: usize,
    /// The total if no lower number is a member.
    pub total: usize,
}

/// What a gap at an index within the band's reach adds to its graph.
#[inline(always)]
pub fn edges(frame: &Frame, index: u32, pairs: u64) -> u64 {
    // The lower numbers of the places t and u add up to F less this index if t + u is `sum`.
    let sum = index + frame.frobenius % 2;
    let Some(sum) = sum.checked_sub(2) else { return (0x80 >> index) << DIFFERENCES };
    let struck_by_its_double = u64::from(sum.is_multiple_of(2)) << (sum / 2) & pairs;
    (0x80 >> index) << DIFFERENCES | (1 << sum) << SUMS | struck_by_its_double << LOWERS
}

pub struct Graphs {
    rack: Rack<u64, SHELF, SHELVES>,
    fillings: Box<Fillings>,
}

impl Graphs {
    pub fn new() -> Self {
        Self { rack: Rack::new(), fillings: Box::new(Fillings::new()) }
    }

    #[inline(always)]
    pub fn add<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        pairs: u64,
        sets: GapSets,
        tally: &mut Tally,
    ) {
        cov_mark::hit!(narrow_band);
        let number = |value: u32| cpu.splat(value.into());
        let (size, pairs) = (pairs.size(), cpu.splat(pairs));
        for row in (0..sets.len).step_by(C::COUNT) {
            let (upper, lower) = (cpu.load(&sets.uppers[row..]), cpu.load(&sets.lowers[row..]));
            let (left, free) = (lower >> number(LEFT), lower >> number(FREE) & number(0xff));
            let total = number(frame.budget + size) - left + free;
            let (left, lowers) = (left - (upper & !pairs).count_ones(), pairs & !lower);
            let mut shelf = left >> number(WINDOW.ilog2());
            for (values, value) in [(SIZES, lowers.count_ones()), (TOTALS, total)] {
                shelf = shelf << number(values.ilog2()) | value;
            }
            // The two numbers of a pair add up to F, which is the gap at index 0.
            let edges = lower & cpu.splat(u64::below(SPARE) - u64::below(DIFFERENCES))
                | number(0x80 << DIFFERENCES);
            let graph = lowers << number(LOWERS)
                | (pairs & !upper) << number(UPPERS)
                | edges
                | (left + number(BIAS - size)) << number(SPARE)
                | shelf << number(SHELF_NUMBER);
            graph.store(&mut sets.uppers[row..]);
        }
        self.shelve(cpu, &sets.uppers[..sets.len], tally);
    }

    #[inline(never)]
    fn shelve<C: Lanes>(&mut self, cpu: C, graphs: &[u64], tally: &mut Tally) {
        for &graph in graphs {
            let count = |graphs: &[u64]| self.fillings.count(cpu, kind_of(graph), graphs, tally);
            self.rack.put((graph >> SHELF_NUMBER) as usize, graph, count);
        }
    }

    pub fn drain<C: Lanes>(&mut self, cpu: C, tally: &mut Tally) {
        self.rack.drain(|graphs| self.fillings.count(cpu, kind_of(graphs[0]), graphs, tally));
    }
}

fn kind_of(graph: u64) -> Kind {
    let shelf = (graph >> SHELF_NUMBER) as usize;
    Kind { window: shelf / TOTALS / SIZES, lowers: shelf / TOTALS % SIZES, total: shelf % TOTALS }
}
