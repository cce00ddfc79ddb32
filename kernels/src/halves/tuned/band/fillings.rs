//! Counts the independent sets of many graphs at once, a graph in each byte.
//!
//! Upper numbers have no edges among them. So it is enough to try each subset of the lower numbers,
//! and to count the upper ones that it leaves free. That is one record.

use super::NARROW;
use super::graph::{BIAS, Kind, LOWERS, NEAR, SPARE, UPPERS};
use crate::cpu::enter;
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Line, Vector};
use crate::halves::tuned::tally::{Tally, WINDOW};
use std::sync::LazyLock;

const SUBSETS: usize = 1 << NARROW;

/// The subsets of each number of lower numbers, by size, four at a time. [`SUBSETS`] fills the last four.
static QUARTETS: LazyLock<Vec<Vec<Vec<[u16; 4]>>>> = LazyLock::new(|| {
    let of_size = |lowers: u32, size: u32| {
        let mut subsets: Vec<u16> =
            (0..1 << lowers).filter(|it: &u16| it.count_ones() == size).collect();
        subsets.resize(subsets.len().next_multiple_of(4), SUBSETS as u16);
        subsets.as_chunks().0.to_vec()
    };
    (0..=NARROW).map(|lowers| (0..=lowers).map(|size| of_size(lowers, size)).collect()).collect()
});

/// Tables for two vectors of graphs. Bit r of a subset stands for the r-th lower number that is not struck.
pub struct Fillings {
    /// The lower numbers that can join a subset. None can if it has an edge.
    lowers: [[Line; 2]; SUBSETS / 2],
    /// The upper numbers that can.
    uppers: [[Line; 2]; SUBSETS / 2],
    /// The graph's spare budget plus the number of those, or 0 if the subset has an edge. The second
    /// half stays 0.
    spare: [[Line; 2]; 2 * SUBSETS],
}

impl Fillings {
    pub fn new() -> Self {
        let none = [Line::default(); 2];
        Self { lowers: [none; _], uppers: [none; _], spare: [none; _] }
    }

    /// Tallies some graphs, whose bytes fill an even number of vectors. Lemma 8.
    #[inline(never)]
    pub fn count<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        kind: Kind,
        graphs: &[u64],
        tally: &mut Tally,
    ) {
        enter!(cpu, {
            for graphs in graphs.chunks_exact(16 * C::COUNT) {
                for (side, graphs) in (0..2).zip(graphs.chunks_exact(8 * C::COUNT)) {
                    self.try_subsets(cpu, frame, transposed(cpu, graphs), kind.lowers, side);
                }
                // Pairs with no member spend at most a window's width.
                for window in kind.window.saturating_sub(1)..=kind.window {
                    if window > 0 {
                        cov_mark::hit!(band_in_a_high_window);
                    }
                    for (size, quartets) in QUARTETS[kind.lowers].iter().enumerate() {
                        let start = cpu.splat_byte((BIAS as usize - size + WINDOW * window) as u8);
                        tally.windows(kind.total - size)[window].add(
                            cpu,
                            quartets,
                            #[inline(always)]
                            |subset| {
                                let [first, second] =
                                    &self.spare[usize::from(subset) % (2 * SUBSETS)];
                                let (first, second) = (cpu.load(&first.0), cpu.load(&second.0));
                                [
                                    first.sub_bytes(start).bit_in_window(),
                                    second.sub_bytes(start).bit_in_window(),
                                ]
                            },
                        );
                    }
                }
            }
        })
    }

    /// Fills one side of the tables, which double with each of `count` lower numbers.
    #[inline(always)]
    fn try_subsets<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        graphs: [C::Vector; 8],
        count: usize,
        side: usize,
    ) {
        let byte = |bit: u32| graphs[bit as usize / 8];
        let (mut untried, uppers, spare) = (byte(LOWERS), byte(UPPERS), byte(SPARE));
        let neighbours = neighbours(cpu, frame, [byte(NEAR), byte(NEAR + 8)]);
        untried.store(&mut self.lowers[0][side].0);
        uppers.store(&mut self.uppers[0][side].0);
        (spare + uppers.count_ones_in_bytes()).store(&mut self.spare[0][side].0);
        for rank in 0..count {
            let next = untried & cpu.splat(0).sub_bytes(untried);
            untried = untried ^ next;
            let (mut lower, mut upper) = (cpu.splat(0), cpu.splat(0));
            for (place, neighbours) in
                (rank..).zip(&neighbours[rank..=rank + NARROW as usize - count])
            {
                let is_here = (next ^ cpu.splat(0x0101_0101_0101_0101 << place)).zero_bytes();
                (lower, upper) = (lower | neighbours[0] & is_here, upper | neighbours[1] & is_here);
            }
            // The remainders spare tests of bounds.
            for without in 0..(1 << rank).min(SUBSETS / 2) {
                let with = ((1 << rank) + without) % SUBSETS;
                let lowers = cpu.load(&self.lowers[without][side].0);
                let uppers = cpu.load(&self.uppers[without][side].0) & !upper;
                let clashes = (lowers & next).zero_bytes();
                ((spare + uppers.count_ones_in_bytes()) & !clashes)
                    .store(&mut self.spare[with][side].0);
                if rank + 1 < count {
                    (lowers & !(lower | clashes))
                        .store(&mut self.lowers[with % (SUBSETS / 2)][side].0);
                    uppers.store(&mut self.uppers[with % (SUBSETS / 2)][side].0);
                }
            }
        }
    }
}

/// For each place, the lower and the upper numbers that its lower number has an edge to.
#[inline(always)]
fn neighbours<C: Lanes>(
    cpu: C,
    frame: &Frame,
    [near, later]: [C::Vector; 2],
) -> [[C::Vector; 2]; NARROW as usize] {
    let mut neighbours = [[cpu.splat(0); 2]; NARROW as usize];
    // Bit 7 − j of each byte says whether F − j is a gap, as F is.
    let mut differences = cpu.splat_byte(0x80);
    for index in 1..NARROW {
        let gaps = near.shr_by(index - 1) & cpu.splat_byte(1);
        differences = differences | gaps.shl_by(7 - index);
    }
    for (place, [lower, upper]) in (0..NARROW).zip(&mut neighbours) {
        // The lower numbers of the places t and u add up to F − j if j − 1 is t + u + 1 − F mod 2.
        let by = place + 1 - frame.frobenius % 2;
        let low = cpu.splat_byte((0xff_u32 >> by) as u8);
        *lower = near.shr_by(by) & low | later.shl_by(8 - by) & !low;
        *upper = differences.shr_by(7 - place) & cpu.splat_byte(0xff >> (7 - place));
    }
    neighbours
}

/// Eight vectors of words, as a vector for each of their bytes. All shuffle the words in the same way.
#[inline(always)]
fn transposed<C: Lanes>(cpu: C, words: &[u64]) -> [C::Vector; 8] {
    let mut vectors = [cpu.splat(0); 8];
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = cpu.load(&words[index * C::COUNT..]);
    }
    swap_parts::<C, 4>(cpu, &mut vectors);
    swap_parts::<C, 2>(cpu, &mut vectors);
    swap_parts::<C, 1>(cpu, &mut vectors);
    vectors
}

/// One round of a transposition: vectors that are `APART` from each other trade runs of so many bytes.
#[inline(always)]
fn swap_parts<C: Lanes, const APART: usize>(cpu: C, vectors: &mut [C::Vector; 8]) {
    let by = u8::BITS * APART as u32;
    let low = cpu.splat(u64::MAX / ((1 << by) + 1));
    for index in 0..4 {
        let first = index / APART * 2 * APART + index % APART;
        let swapped = (vectors[first].shr_by(by) ^ vectors[first + APART]) & low;
        vectors[first] = vectors[first] ^ swapped.shl_by(by);
        vectors[first + APART] = vectors[first + APART] ^ swapped;
    }
}
