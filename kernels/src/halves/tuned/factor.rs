//! Heavy lower halves: branch on a well-connected place until the order falls into pieces, whose
//! polynomials multiply.

use super::frame::{Choice, Frame};
use crate::cpu::{Cpu, enter};
use crate::halves::binomial;
use crate::halves::sweep::Stop;
use seedcount_common::wide::Word;
use std::ops::{AddAssign, Mul};

const BRANCHES_BETWEEN_POLLS: u32 = 1 << 11;
/// A piece with this many sources or fewer is quicker to list than to factor.
const LISTED: u32 = 4;

/// Holds a set of places, and so also any count of its subsets.
trait Width: Word + AddAssign + Mul<Output = Self> + Into<u128> {
    fn cut(wide: u128) -> Self;
}

impl Width for u64 {
    #[inline(always)]
    fn cut(wide: u128) -> Self {
        wide as u64
    }
}

impl Width for u128 {
    #[inline(always)]
    fn cut(wide: u128) -> Self {
        wide
    }
}

/// Counts the upper halves of a choice by their gaps, or gives up on being told to stop.
pub fn count<C: Cpu>(cpu: C, frame: &Frame, choice: &Choice, stop: &mut Stop) -> Option<Vec<u128>> {
    enter!(cpu, {
        let with_targets = |source| match frame.targets(choice, source) {
            0 => 0,
            targets => targets | u128::bit(source + frame.multiplicity),
        };
        let sources = (choice.open >> frame.multiplicity).positions();
        let related = sources.fold(0, |set, source| set | with_targets(source));
        let mut ways = if related.size() < u64::WIDTH {
            cov_mark::hit!(factored_in_one_word);
            Order::<C, u64, 64>::count(cpu, frame, choice, related, stop)?
        } else {
            cov_mark::hit!(factored_in_two_words);
            Order::<C, u128, 128>::count(cpu, frame, choice, related, stop)?
        };
        multiply(&mut ways, binomial::row((choice.open ^ related).size()));
        Some(ways)
    })
}

/// The related places of a choice, numbered from 0. A slice of `W` is a polynomial in the number of
/// gaps, cut off at the budget.
struct Order<'a, 'b, C, W, const N: usize> {
    cpu: C,
    drags: [W; N],
    dragged_by: [W; N],
    branches: u32,
    stop: &'a mut Stop<'b>,
}

impl<C: Cpu, W: Width, const N: usize> Order<'_, '_, C, W, N> {
    #[inline(always)]
    fn count(
        cpu: C,
        frame: &Frame,
        choice: &Choice,
        related: u128,
        stop: &mut Stop,
    ) -> Option<Vec<u128>> {
        let (drags, dragged_by) = ([W::EMPTY; N], [W::EMPTY; N]);
        let mut order = Order { cpu, drags, dragged_by, branches: 0, stop };
        let number = |place| (related & u128::below(place)).size();
        for source in (related >> frame.multiplicity).positions() {
            let from = number(source + frame.multiplicity);
            for to in frame.targets(choice, source).positions().map(number) {
                order.drags[from as usize] |= W::bit(to);
                order.dragged_by[to as usize] |= W::bit(from);
            }
        }
        let mut ways = vec![W::EMPTY; choice.left as usize + 1];
        order.add_product(W::below(related.size()), &mut ways)?;
        Some(ways.into_iter().map(W::into).collect())
    }

    /// Adds the polynomial of any set of open places to `sum`.
    #[inline(always)]
    fn add_product(&mut self, mut open: W, sum: &mut [W]) -> Option<()> {
        self.cpu.enter(
            #[inline(always)]
            move || {
                let (mut sources, mut targets) = (W::EMPTY, W::EMPTY);
                for place in open.positions() {
                    let drags = self.drags[place as usize % N] & open;
                    if drags.size() as usize + 1 >= sum.len().max(2) {
                        open = open ^ W::bit(place);
                    } else if drags != W::EMPTY {
                        sources |= W::bit(place);
                        targets |= drags;
                    }
                }
                if sources.size() <= LISTED {
                    self.list(open, sources, sum);
                    return Some(());
                }
                let mut product = [W::EMPTY; N];
                let product = &mut product[..sum.len().min(open.size() as usize + 1)];
                let mut related = sources | targets;
                add_free(product, (open ^ related).size());
                while related != W::EMPTY {
                    let piece = self.piece_of(related.lowest(), related);
                    related = related ^ piece;
                    let mut factor = [W::EMPTY; N];
                    let factor = &mut factor[..sum.len().min(piece.size() as usize + 1)];
                    self.add_connected(piece, piece & sources, factor)?;
                    multiply(product, factor);
                }
                sum.iter_mut().zip(product).for_each(|(sum, term)| *sum += *term);
                Some(())
            },
        )
    }

    #[inline(always)]
    fn add_connected(&mut self, piece: W, sources: W, sum: &mut [W]) -> Option<()> {
        if sources.size() <= LISTED {
            self.list(piece, sources, sum);
            return Some(());
        }
        self.branches += 1;
        if self.branches.is_multiple_of(BRANCHES_BETWEEN_POLLS) && self.stop.poll() {
            return None;
        }
        cov_mark::hit!(pivot);
        let mut best = 0;
        for place in piece.positions() {
            best = best.max((self.related(place) & piece).size() << 8 | place);
        }
        let pivot = best % 256;
        let gaps = W::bit(pivot) | self.drags[pivot as usize % N] & piece;
        let members = W::bit(pivot) | self.dragged_by[pivot as usize % N] & piece;
        if let Some(sum @ [_, ..]) = sum.get_mut(gaps.size() as usize..) {
            self.add_product(piece ^ gaps, sum)?;
        }
        self.add_product(piece ^ members, sum)
    }

    /// Phase 2 as it stands.
    #[inline(always)]
    fn list(&self, mut open: W, mut sources: W, sum: &mut [W]) {
        self.cpu.enter(
            #[inline(always)]
            move || {
                while sources != W::EMPTY {
                    let place = sources.length() - 1;
                    sources = sources ^ W::bit(place);
                    let targets = self.drags[place as usize % N] & open;
                    if targets != W::EMPTY {
                        open = open ^ W::bit(place);
                        if let Some(sum @ [_, ..]) = sum.get_mut(1 + targets.size() as usize..) {
                            self.list(open ^ targets, sources, sum);
                        }
                    }
                }
                add_free(sum, open.size());
            },
        )
    }

    #[inline(always)]
    fn related(&self, place: u32) -> W {
        self.drags[place as usize % N] | self.dragged_by[place as usize % N]
    }

    #[inline(always)]
    fn piece_of(&self, place: u32, open: W) -> W {
        let (mut piece, mut unvisited) = (W::bit(place), W::bit(place));
        while unvisited != W::EMPTY && piece != open {
            let new = self.related(unvisited.lowest()) & open & !piece;
            piece |= new;
            unvisited = unvisited.without_lowest() | new;
        }
        piece
    }
}

/// Adds (1 + x)^`free`.
#[inline(always)]
fn add_free<W: Width>(sum: &mut [W], free: u32) {
    sum.iter_mut().zip(binomial::row(free)).for_each(|(sum, &term)| *sum += W::cut(term));
}

/// Multiplies by a polynomial that starts with 1.
#[inline(always)]
fn multiply<W: Width>(product: &mut [W], factor: &[W]) {
    for degree in (0..product.len()).rev() {
        let (lower, higher) = product.split_at_mut(degree + 1);
        if lower[degree] != W::EMPTY {
            higher
                .iter_mut()
                .zip(&factor[1..])
                .for_each(|(sum, &term)| *sum += lower[degree] * term);
        }
    }
}
