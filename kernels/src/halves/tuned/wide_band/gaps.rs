//! Lists the sets of gaps above a band, in breadth: all sets so far try the same source.

use super::graph::Graph;
use super::sources::{Band, NEAR};
use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, MAX_LANES, Mask, Vector, Zeros};
use seedcount_common::model::Word;

/// A band with more sets than this for each subset of its pairs is given up. Only so many pairs count.
const MOST_FOR_EACH: usize = 32;
const MOST_PAIRS: u32 = 10;
const MOST: usize = MOST_FOR_EACH << MOST_PAIRS;
/// A source may double the list before its length is tested.
const ROOM: usize = 2 * MOST + MAX_LANES;
/// Where a set's lower word counts the free numbers, and the budget that its sources leave.
const FREE: u32 = 48;
const LEFT: u32 = 56;

pub struct Gaps(Zeros<u64, { 2 * ROOM }>);

impl Gaps {
    pub fn new() -> Self {
        Self(Zeros::new())
    }

    /// Gives the graph of each set. A source that forces nothing new is free in that set, and makes no other.
    #[inline(always)]
    pub fn list<C: Lanes>(
        &mut self,
        cpu: C,
        frame: &Frame,
        band: &Band,
    ) -> Option<impl Iterator<Item = Graph>> {
        let (uppers, lowers) = self.0.split_at_mut(ROOM);
        let (most, mut len) = (MOST_FOR_EACH << band.pairs.size().min(MOST_PAIRS), 1);
        cpu.splat(0).store(uppers);
        cpu.splat(u64::from(frame.budget) << LEFT | u64::from(band.free) << FREE).store(lowers);
        let (outside, to_left) = (cpu.splat(!band.pairs), cpu.splat(LEFT.into()));
        for source in band.sources {
            let (upper, lower) = (cpu.splat(source.upper), cpu.splat(source.lower));
            // The last vector goes first, since storing it back would spoil what was added.
            let mut row = (len - 1) / C::COUNT * C::COUNT;
            let mut present = cpu.first(len - row);
            loop {
                let (old_upper, old_lower) =
                    (cpu.load(&uppers[row % MOST..]), cpu.load(&lowers[row % MOST..]));
                let news = upper & !old_upper | lower & !old_lower;
                let changes = news.meets(news);
                (old_lower + cpu.splat(1 << FREE).only(!changes)).store(&mut lowers[row % MOST..]);
                let (upper, lower) = (old_upper | upper, old_lower | lower);
                let fits = (upper & (lower | outside)).count_ones().less_than(lower >> to_left);
                let keep = present & changes & fits;
                upper.compress(keep).store(&mut uppers[len..]);
                (lower - cpu.splat(1 << LEFT)).compress(keep).store(&mut lowers[len..]);
                len += keep.count();
                if row == 0 {
                    break;
                }
                row -= C::COUNT;
                present = cpu.first(C::COUNT);
            }
            if len > most {
                cov_mark::hit!(band_given_up);
                return None;
            }
        }
        let (pairs, budget) = (band.pairs, frame.budget);
        Some(uppers[..len].iter().zip(&*lowers).map(
            #[inline(always)]
            move |(&upper, &lower)| {
                let dragged = (upper & !pairs).size();
                Graph {
                    near: ((lower >> NEAR) as u8).into(),
                    lowers: (pairs & !lower) as u32,
                    uppers: (pairs & !upper) as u32,
                    spent: budget - (lower >> LEFT) as u32 + dragged,
                    free: u32::from((lower >> FREE) as u8) - dragged,
                }
            },
        ))
    }
}
