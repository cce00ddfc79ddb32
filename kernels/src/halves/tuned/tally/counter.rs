//! Counts how often each bit is set in a stream of vectors, at two logical operations a vector.
//!
//! Every bit has a binary counter of its own, with one digit in each of a row of vectors. Carry-save
//! adders, after Harley and Seal, put eight vectors into three digits and give one carry.

use crate::cpu::enter;
use crate::halves::tuned::lanes::{Lanes, Line, Vector};

/// Three digits, and the carries out of them that wait for the next three.
#[derive(Clone, Default)]
struct Level {
    digits: [Line; 3],
    carries: [Line; 8],
    waiting: usize,
}

/// It grows by a level whenever it must, so it cannot overflow.
#[derive(Clone, Default)]
pub struct BitCounter {
    levels: Vec<Level>,
}

/// A counter whose lowest digits are in registers.
pub struct Adder<'a, C: Lanes> {
    cpu: C,
    counter: &'a mut BitCounter,
    level: usize,
    digits: [C::Vector; 3],
}

impl BitCounter {
    #[inline(always)]
    pub fn open<C: Lanes>(&mut self, cpu: C) -> Adder<'_, C> {
        self.open_level(cpu, 0)
    }

    /// Empties the counter. The counts of the highest bits of each `field` go to the last `sums`.
    pub fn take<C: Lanes>(&mut self, cpu: C, field: u32, sums: &mut [u64]) {
        if self.levels.is_empty() {
            return;
        }
        let lowest_bits = u64::MAX / (u64::MAX >> (u64::BITS - field));
        enter!(cpu, {
            for (index, level) in self.levels.iter().enumerate() {
                for (position, sum) in (0..field).rev().zip(sums.iter_mut().rev()) {
                    let bits = cpu.splat(lowest_bits << position);
                    let mut count = cpu.splat(0);
                    for carry in &level.carries[..level.waiting] {
                        count = count + (cpu.load(&carry.0) & bits).count_ones();
                    }
                    for digit in level.digits.iter().rev() {
                        count = count + count + (cpu.load(&digit.0) & bits).count_ones();
                    }
                    debug_assert!(count.sum().leading_zeros() as usize >= 3 * index);
                    *sum += count.sum() << (3 * index);
                }
            }
        });
        self.levels.clear();
    }

    #[inline(always)]
    fn open_level<C: Lanes>(&mut self, cpu: C, level: usize) -> Adder<'_, C> {
        if level == self.levels.len() {
            self.grow();
        }
        let [ones, twos, fours] = &self.levels[level].digits;
        let digits = [cpu.load(&ones.0), cpu.load(&twos.0), cpu.load(&fours.0)];
        Adder { cpu, counter: self, level, digits }
    }

    #[cold]
    fn grow(&mut self) {
        self.levels.push(Level::default());
    }

    /// Adds the eight carries of a level to the next.
    #[inline(never)]
    fn carry<C: Lanes>(&mut self, cpu: C, level: usize) {
        enter!(cpu, {
            if level >= 3 {
                cov_mark::hit!(counter_grows_deep);
            }
            let mut carries = [cpu.splat(0); 8];
            for (carry, line) in carries.iter_mut().zip(&self.levels[level].carries) {
                *carry = cpu.load(&line.0);
            }
            self.levels[level].waiting = 0;
            let mut adder = self.open_level(cpu, level + 1);
            adder.add(carries);
            adder.close();
        })
    }
}

impl<C: Lanes> Adder<'_, C> {
    #[inline(always)]
    pub fn add(&mut self, [a, b, c, d, e, f, g, h]: [C::Vector; 8]) {
        let [ones, twos, fours] = &mut self.digits;
        let (first, second) = (ones.carry_save(a, b), ones.carry_save(c, d));
        let early = twos.carry_save(first, second);
        let (third, fourth) = (ones.carry_save(e, f), ones.carry_save(g, h));
        let late = twos.carry_save(third, fourth);
        let level = &mut self.counter.levels[self.level];
        debug_assert!(level.waiting < 8, "a carry would be written over");
        fours.carry_save(early, late).store(&mut level.carries[level.waiting % 8].0);
        level.waiting += 1;
        if level.waiting == 8 {
            self.counter.carry(self.cpu, self.level);
        }
    }

    #[inline(always)]
    pub fn close(self) {
        for (digit, line) in self.digits.iter().zip(&mut self.counter.levels[self.level].digits) {
            digit.store(&mut line.0);
        }
    }
}
