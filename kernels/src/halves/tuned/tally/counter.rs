//! Counts how often each bit is set in a stream of vectors, at two logical operations a vector.
//!
//! Every bit has a binary counter of its own, with one digit in each of a row of vectors. Carry-save
//! adders, after Harley and Seal, put eight vectors into three digits and give one carry.

use crate::cpu::enter;
use crate::halves::tuned::lanes::{Lanes, Line, Vector};

/// Carries are passed on after a run of steps, and only from this many. To test for them at each
/// step would be a branch that no CPU foresees.
const MANY_CARRIES: usize = 32;

/// Three digits, and the carries out of them that wait for the next three.
#[derive(Clone, Default)]
struct Level {
    digits: [Line; 3],
    /// Only the first `waiting` count.
    carries: Vec<Line>,
    waiting: usize,
}

/// It grows by a level whenever it must, so it cannot overflow.
#[derive(Clone, Default)]
pub struct BitCounter {
    levels: Vec<Level>,
    /// The levels from here on are empty.
    used: usize,
}

impl BitCounter {
    /// Adds the two vectors that each item gives. The items come in fours.
    #[inline(always)]
    pub fn add<C: Lanes, T: Copy>(
        &mut self,
        cpu: C,
        items: &[[T; 4]],
        vectors: impl Fn(T) -> [C::Vector; 2],
    ) {
        if self.used == 0 {
            self.grow();
        }
        self.levels[0].add(
            cpu,
            items,
            #[inline(always)]
            |items, index| vectors(items[index]),
        );
        if self.levels[0].waiting >= MANY_CARRIES {
            self.carry(cpu, MANY_CARRIES);
        }
    }

    /// Empties the counter, unless it is empty. Gives the counts of each bit of the bytes, the highest first.
    #[inline(always)]
    pub fn take<C: Lanes>(&mut self, cpu: C) -> Option<[u64; 8]> {
        if self.used == 0 {
            return None;
        }
        self.carry(cpu, 8);
        let mut sums = [0; 8];
        enter!(cpu, {
            for (index, level) in self.levels[..self.used].iter_mut().enumerate() {
                for (position, sum) in sums.iter_mut().enumerate() {
                    let (bits, mut count) = (cpu.splat_byte(0x80 >> position), cpu.splat(0));
                    for carry in &level.carries[..level.waiting] {
                        count = count + (cpu.load(&carry.0) & bits).count_ones();
                    }
                    for digit in level.digits.iter().rev() {
                        count = count + count + (cpu.load(&digit.0) & bits).count_ones();
                    }
                    debug_assert!(count.sum().leading_zeros() as usize >= 3 * index);
                    *sum += count.sum() << (3 * index);
                }
                (level.digits, level.waiting) = Default::default();
            }
        });
        self.used = 0;
        Some(sums)
    }

    #[cold]
    fn grow(&mut self) {
        self.used += 1;
        self.levels.resize_with(self.levels.len().max(self.used), Level::default);
    }

    /// Adds the carries of each level that has `many` to the next, eight at a time.
    #[inline(never)]
    fn carry<C: Lanes>(&mut self, cpu: C, many: usize) {
        enter!(cpu, {
            let mut next = 1;
            while next <= self.used {
                if self.levels[next - 1].waiting >= many {
                    if next == self.used {
                        self.grow();
                    }
                    if next > 2 {
                        cov_mark::hit!(counter_grows_deep);
                    }
                    let ([.., low], [high, ..]) = self.levels.split_at_mut(next) else {
                        unreachable!("both levels are in use");
                    };
                    let (rest, eights) = low.carries[..low.waiting].as_rchunks::<8>();
                    low.waiting = rest.len();
                    high.add(
                        cpu,
                        eights,
                        #[inline(always)]
                        |lines, index| {
                            [cpu.load(&lines[2 * index].0), cpu.load(&lines[2 * index + 1].0)]
                        },
                    );
                }
                next += 1;
            }
        })
    }
}

impl Level {
    /// Each step gives four pairs of vectors.
    #[inline(always)]
    fn add<C: Lanes, T>(
        &mut self,
        cpu: C,
        steps: &[T],
        pair: impl Fn(&T, usize) -> [C::Vector; 2],
    ) {
        let (start, end) = (self.waiting, self.waiting + steps.len());
        if self.carries.len() < end {
            self.make_room(end);
        }
        let [ones, twos, fours] = &self.digits;
        let [mut ones, mut twos, mut fours] =
            [cpu.load(&ones.0), cpu.load(&twos.0), cpu.load(&fours.0)];
        for (step, carry) in steps.iter().zip(&mut self.carries[start..end]) {
            let ([a, b], [c, d]) = (pair(step, 0), pair(step, 1));
            let (first, second) = (ones.carry_save(a, b), ones.carry_save(c, d));
            let early = twos.carry_save(first, second);
            let ([e, f], [g, h]) = (pair(step, 2), pair(step, 3));
            let (third, fourth) = (ones.carry_save(e, f), ones.carry_save(g, h));
            let late = twos.carry_save(third, fourth);
            fours.carry_save(early, late).store(&mut carry.0);
        }
        for (digit, line) in [ones, twos, fours].iter().zip(&mut self.digits) {
            digit.store(&mut line.0);
        }
        self.waiting = end;
    }

    #[cold]
    fn make_room(&mut self, carries: usize) {
        self.carries.resize(carries, Line::default());
    }
}
