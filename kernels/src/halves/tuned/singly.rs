//! Tries every subset of a choice's live sources in scalar code, where a vector would not pay.

use super::frame::Frame;
use super::kind::{Kind, MAX_SOURCES};
use super::rows::Row;
use super::tally::Tally;

/// The targets that each subset drags, and its size.
pub struct Singly {
    covers: Vec<u64>,
    sizes: Vec<u8>,
}

impl Singly {
    pub fn new() -> Self {
        let sizes = (0..1u32 << MAX_SOURCES).map(|subset| subset.count_ones() as u8).collect();
        Self { covers: vec![0; 1 << MAX_SOURCES], sizes }
    }

    #[inline(always)]
    pub fn count(&mut self, frame: &Frame, kind: Kind, mut row: Row, tally: &mut Tally) {
        let (spent, overspent) = (row.spent() as usize, frame.budget as usize + 1);
        tally.add_choice(kind.others, spent);
        for seen in 0..kind.sources {
            let drags = row.take_a_source() & row.targets;
            let (without, with) = self.covers.split_at_mut(1 << seen);
            for ((without, with), &size) in without.iter().zip(with).zip(&self.sizes) {
                *with = without | drags;
                let size = usize::from(size) + 1;
                let cost = spent + size + with.count_ones() as usize;
                tally.add_choice(kind.others + size, cost.min(overspent));
            }
        }
    }
}
