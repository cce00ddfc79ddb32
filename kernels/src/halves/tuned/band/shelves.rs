//! Graphs wait on shelves with others of their kind, so that all lanes take the same steps.

use super::fillings::Fillings;
use super::graph::{KINDS, Kind};
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Line, MAX_LANES};
use crate::halves::tuned::tally::Tally;

/// So many graphs are counted together. Their bytes fill two vectors of 512 bits.
const SHELF: usize = 128;
/// The last row of the first shelf. A kind with no shelf puts its graph there, and so is found to be full.
const NO_SHELF: u32 = SHELF as u32 - 1;

pub struct Shelves {
    lines: Vec<Line>,
    /// For each kind, the row for its next graph.
    next: Box<[u32; KINDS]>,
    /// The kinds of the shelves after the first.
    kinds: Vec<usize>,
    fillings: Box<Fillings>,
}

impl Shelves {
    pub fn new() -> Self {
        let lines = vec![Line::default(); SHELF / MAX_LANES];
        let next = vec![NO_SHELF; KINDS].try_into().expect("the length");
        Self { lines, next, kinds: Vec::new(), fillings: Box::new(Fillings::new()) }
    }

    /// Takes graphs as their high and low halves.
    #[inline(never)]
    pub fn add<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        highs: &[u32],
        lows: &[u32],
        tally: &mut Tally,
    ) {
        let (mut rows, mut next): (&mut [u64], _) =
            (bytemuck::cast_slice_mut(&mut self.lines), &mut *self.next);
        for (&high, &low) in highs.iter().zip(lows) {
            let kind = Kind::number(high);
            let row = next[kind];
            rows[row as usize] = u64::from(high) << u32::BITS | u64::from(low);
            next[kind] = row + 1;
            if (row + 1).is_multiple_of(SHELF as u32) {
                self.make_room(cpu, frame, kind, tally);
                (rows, next) = (bytemuck::cast_slice_mut(&mut self.lines), &mut *self.next);
            }
        }
    }

    /// Counts a kind's full shelf, or gives it its first.
    #[cold]
    fn make_room<C: Lanes>(&mut self, cpu: C, frame: &Frame, kind: usize, tally: &mut Tally) {
        let start = self.next[kind] as usize - SHELF;
        if start > 0 {
            self.fillings.count(
                cpu,
                frame,
                Kind::of(kind),
                &bytemuck::cast_slice(&self.lines)[start..][..SHELF],
                tally,
            );
            self.next[kind] = start as u32;
        } else {
            self.kinds.push(kind);
            let start = self.kinds.len() * SHELF;
            self.lines.resize(self.lines.len().max((start + SHELF) / MAX_LANES), Line::default());
            let rows: &mut [u64] = bytemuck::cast_slice_mut(&mut self.lines);
            rows[start] = rows[NO_SHELF as usize];
            self.next[kind] = start as u32 + 1;
        }
    }

    /// Counts all that is waiting.
    pub fn drain<C: Lanes>(&mut self, cpu: C, frame: &Frame, tally: &mut Tally) {
        let rows: &mut [u64] = bytemuck::cast_slice_mut(&mut self.lines);
        for (shelf, kind) in rows.chunks_mut(SHELF).skip(1).zip(self.kinds.drain(..)) {
            let len = std::mem::replace(&mut self.next[kind], NO_SHELF) as usize % SHELF;
            // A graph of zeros has nothing spare, and so counts for nothing.
            let padded = len.next_multiple_of(16 * C::COUNT);
            shelf[len..padded].fill(0);
            self.fillings.count(cpu, frame, Kind::of(kind), &shelf[..padded], tally);
        }
    }
}
