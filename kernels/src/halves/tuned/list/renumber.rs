//! Closes up the bits of some targets, so that they fit in a short lane.
//!
//! Each target moves down by the number of other places below it. It makes that move in rounds, one for
//! each binary digit, and no two ever collide. This is the compression by parallel suffixes in Warren's
//! *Hacker's Delight*.

use super::MAX_TARGETS;
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector, for_each_word};

/// A move by 32 needs no round: the two halves of the word are laid over each other.
const ROUNDS: usize = MAX_TARGETS.ilog2() as usize;

#[derive(Clone, Copy)]
pub struct Renumbering<C: Lanes, const WORDS: usize> {
    cpu: C,
    targets: Sets<C, WORDS>,
    /// For each round, where the targets that it moves have got to.
    moves: [Sets<C, WORDS>; ROUNDS],
    /// False if the targets fit as they are.
    moved: bool,
}

impl<C: Lanes, const WORDS: usize> Renumbering<C, WORDS> {
    /// All targets are below the `span`.
    #[inline(always)]
    pub fn new(cpu: C, targets: Sets<C, WORDS>, span: u32) -> Self {
        debug_assert!(!cpu.splat(MAX_TARGETS.into()).less_than(targets.size()).any());
        let moved = WORDS > 1 || span > MAX_TARGETS;
        let mut moves = [Sets::empty(cpu); ROUNDS];
        if moved {
            cov_mark::hit!(targets_renumbered);
            for_each_word!(WORDS, |WORD| {
                // Each round keeps every second bit of `others`, and so halves the number below each target.
                let (mut places, mut others) = (targets.words[WORD], !targets.words[WORD]);
                for (round, moves) in moves.iter_mut().enumerate() {
                    let mut odd = others;
                    for apart in 0..u64::BITS.ilog2() {
                        odd = odd ^ odd.shl_by(1 << apart);
                    }
                    let moving = odd & places;
                    moves.words[WORD] = moving;
                    places = places ^ moving | moving.shr_by(1 << round);
                    others = others & !odd;
                }
            });
        }
        Self { cpu, targets, moves, moved }
    }

    /// The targets among some places, by their new numbers.
    #[inline(always)]
    pub fn of(&self, places: Sets<C, WORDS>) -> C::Vector {
        let (cpu, places) = (self.cpu, places & self.targets);
        if !self.moved {
            return places.words[0];
        }
        let (mut all, mut below) = (cpu.splat(0), cpu.splat(0));
        for_each_word!(WORDS, |WORD| {
            let mut word = places.words[WORD];
            for (round, moves) in self.moves.iter().enumerate() {
                let moving = word & moves.words[WORD];
                word = word ^ moving | moving.shr_by(1 << round);
            }
            if cfg!(test) && word.meets(cpu.splat(u64::MAX << u32::BITS)).any() {
                cov_mark::hit!(targets_moved_by_half_a_word);
            }
            word = word | word.shr_by(u32::BITS);
            if const { WORD == 0 } {
                all = word;
            } else {
                below = below + self.targets.words[WORD.saturating_sub(1)].count_ones();
                all = all | word << below;
            }
        });
        all & cpu.splat(u32::MAX.into())
    }
}
