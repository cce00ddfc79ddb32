//! Jobs, units and counts as bytes. The last two are nearly all of a log, so they are packed.

use super::encoding::{Stored, get, get_bytes, put_bytes, stored_as};
use crate::ledger::cover::tree_order;
use crate::ledger::{Cover, Queue};
use seedcount_common::wide::{Bits, Cell, Class, Counts, FrobeniusRange, Job, MultiplicityRange};
use seedcount_common::wide::{Node, Unit, Word};

stored_as!(Class, String, |class| class.name().into(), |name| name.parse().ok());
stored_as!(FrobeniusRange, (u32, u32), |range| (range.first(), range.last()), |(first, last)| {
    FrobeniusRange::new(first, last).ok()
});
stored_as!(MultiplicityRange, (u32, u32), |range| (range.first(), range.last()), |(
    first,
    last,
)| {
    MultiplicityRange::new(first, last).ok()
});
stored_as!(Queue, Vec<Unit>, |queue| queue.iter().copied().collect(), |units| {
    Some(units.into_iter().collect())
});
stored_as!(Cover, Vec<Unit>, Cover::units, |units| Some(Cover::of(&units)));
stored_as!(Box<Unit>, Vec<Unit>, |unit| vec![**unit], |units| {
    <[Unit; 1]>::try_from(units).ok().map(|[unit]| Box::new(unit))
});

impl Stored for Job {
    fn put(&self, out: &mut Vec<u8>) {
        ((self.root().copied(), self.max_genus()), self.frobenius()).put(out);
        (self.multiplicity(), self.class()).put(out);
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        let job = Job::new(get(bytes)?, get(bytes)?, get(bytes)?).ok()?;
        Some(job.with_multiplicity(get(bytes)?).with_class(get(bytes)?))
    }
}

/// A node is its string of gaps, lowest byte first.
impl Stored for Node {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(&self.gap_string().to_le_vec(), out);
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        Node::from_gap_string(Bits::from_le_slice(get_bytes(bytes)?)?).ok()
    }
}

/// The units of a report lie along one or two paths, so each is stored as a change to the end of
/// the one before: about four bytes. Their order is not kept.
impl Stored for Vec<Unit> {
    fn put(&self, out: &mut Vec<u8>) {
        let mut units: Vec<_> = self.iter().collect();
        units.sort_by_cached_key(|unit| tree_order(unit));
        let groups = || units.chunk_by(|one, other| one.range() == other.range());
        groups().count().put(out);
        let mut before = Node::FIRST.gap_string();
        for group in groups() {
            (group[0].range(), group.len()).put(out);
            for unit in group {
                let gaps = unit.node().gap_string();
                let kept = (gaps ^ before).lowest().min(before.length());
                (before.length() - kept).put(out);
                put_bytes(&(gaps >> kept).to_le_vec(), out);
                unit.skip().put(out);
                before = gaps;
            }
        }
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        // The last node and its ancestors, so that the next takes only the steps that are new.
        let (mut units, mut line) = (Vec::new(), vec![Node::FIRST]);
        for _ in 0..get::<usize>(bytes)? {
            let (range, length): (_, usize) = get(bytes)?;
            for _ in 0..length {
                let kept = line.last()?.frobenius().checked_sub(get(bytes)?)?;
                while line.last()?.frobenius() > kept {
                    line.pop();
                }
                for position in Bits::from_le_slice(get_bytes(bytes)?)?.positions() {
                    let parent = line.last()?;
                    line.push(parent.child(kept + position + 1 - parent.conductor())?);
                }
                units.push(Unit::new(*line.last()?, get(bytes)?, range));
            }
        }
        Some(units)
    }
}

/// Runs of consecutive genera with one F and one multiplicity, and then the finds.
impl Stored for Counts {
    fn put(&self, out: &mut Vec<u8>) {
        let mut cells: Vec<_> = self.iter().collect();
        cells.sort_by_key(|(cell, _)| (cell.frobenius, cell.multiplicity));
        let runs = || {
            cells.chunk_by(|(cell, _), (next, _)| *next == Cell { genus: cell.genus + 1, ..*cell })
        };
        runs().count().put(out);
        for run in runs() {
            let Cell { genus, frobenius, multiplicity } = run[0].0;
            ((frobenius, multiplicity), (genus, run.len())).put(out);
            run.iter().for_each(|(_, count)| count.put(out));
        }
        Vec::from_iter(self.finds().copied()).put(out);
    }

    fn get(bytes: &mut &[u8]) -> Option<Self> {
        let mut counts = Counts::new();
        for _ in 0..get::<usize>(bytes)? {
            let ((frobenius, multiplicity), (first, length)): (_, (u32, u32)) = get(bytes)?;
            for genus in first..first.checked_add(length)? {
                counts.add(Cell { genus, frobenius, multiplicity }, get(bytes)?).ok()?;
            }
        }
        get::<Vec<Node>>(bytes)?.into_iter().for_each(|node| counts.keep_find(node));
        Some(counts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ledger::cover::tests::random_tiling;

    fn bytes_of(value: &impl Stored) -> Vec<u8> {
        let mut bytes = Vec::new();
        value.put(&mut bytes);
        bytes
    }

    #[test]
    fn units_of_either_width_come_back_and_take_a_few_bytes_each() {
        for seed in 0..24 {
            let (whole, mut units) = random_tiling(seed);
            units.extend([whole, units[0]]);
            let bytes = bytes_of(&units);
            units.sort_by_key(tree_order);
            assert!(bytes.len() < 64 + 10 * units.len(), "seed {seed}: {} bytes", bytes.len());
            assert_eq!(Vec::<Unit>::decode(&bytes), Some(units), "seed {seed}");
            assert!((0..bytes.len()).all(|end| Vec::<Unit>::decode(&bytes[..end]).is_none()));
        }
    }

    #[test]
    fn counts_come_back_with_their_holes_and_their_finds() {
        let mut counts = Job::new(None, 1, None).unwrap().counts_apart();
        for (genus, multiplicity) in [(150, 60), (151, 60), (153, 60), (152, 61)] {
            let cell = Cell { genus, frobenius: 299, multiplicity };
            counts.add(cell, u128::MAX - u128::from(genus)).unwrap();
        }
        counts.keep_find(Node::from_generators([17, 18]).unwrap());
        assert_eq!(Counts::decode(&bytes_of(&counts)), Some(counts));
    }
}
