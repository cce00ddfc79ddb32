//! The records of bands whose only edges are the pairs: by whole pairs, by total and by gaps spent.

use crate::halves::binomial;
use crate::halves::tuned::frame::Frame;

#[derive(Default)]
pub struct Paired {
    /// No run lives to count 2⁶⁴ records of a kind.
    records: Vec<u64>,
    /// The entries from here on are 0.
    used: usize,
}

impl Paired {
    /// How far apart the entries are for one more in total, and for one more whole pair.
    #[inline(always)]
    pub fn strides(frame: &Frame) -> [u32; 2] {
        [frame.budget + 1, (frame.budget + 1) * frame.half]
    }

    /// The entries for the records with up to so many whole pairs.
    #[inline(always)]
    pub fn entries(&mut self, frame: &Frame, pairs: u32) -> &mut [u64] {
        self.used = self.used.max(((pairs + 1) * Self::strides(frame)[1]) as usize);
        if self.records.len() < self.used {
            self.records.resize(self.used, 0);
        }
        &mut self.records
    }

    /// Empties it. Hands over gaps spent, free places, and the polynomial of the whole pairs, each a factor 2 + x.
    pub fn take(&mut self, frame: &Frame, mut add: impl FnMut(u32, u32, &[u128])) {
        let ([by_total, by_pair], mut power) = (Self::strides(frame), Vec::new());
        let used = &mut self.records[..std::mem::take(&mut self.used)];
        for (entry, times) in (0..).zip(used).filter(|(_, times)| **times != 0) {
            let (whole, total, spent) =
                (entry / by_pair, entry % by_pair / by_total, entry % by_total);
            // At most 2⁶⁴ · 3³².
            let times = u128::from(std::mem::take(times));
            let terms = (0..=frame.budget - spent).zip(binomial::row(whole));
            power.clear();
            power.extend(terms.map(|(gaps, ways)| (times * ways) << (whole - gaps)));
            add(spent, total - spent - whole, &power);
        }
    }
}
