//! Heavy lower halves: branch on a well-connected place until the order falls into pieces, whose
//! polynomials multiply.

use super::frame::{Choice, Frame};
use crate::halves::binomial;
use crate::halves::sweep::Stop;
use seedcount_common::Word;

const BRANCHES_BETWEEN_POLLS: u32 = 1 << 12;
/// A piece with this many sources or fewer is quicker to list than to factor.
const LISTED: u32 = 5;

/// The numbers of ways to make 0, 1, 2, … gaps. None passes C(127, 63).
type Polynomial = Vec<u128>;

/// Counts the upper halves of a choice by their gaps, or gives up on being told to stop.
pub fn count(frame: &Frame, choice: &Choice, stop: &mut Stop) -> Option<Polynomial> {
    let mut order = Order { drags: [0; 128], dragged_by: [0; 128], branches: 0, stop };
    for source in (choice.open >> frame.multiplicity).positions() {
        let place = source + frame.multiplicity;
        order.drags[place as usize] = frame.targets(choice, source);
        for target in order.drags[place as usize].positions() {
            order.dragged_by[target as usize] |= u128::bit(place);
        }
    }
    order.product(choice.open, choice.left)
}

struct Order<'a, 'b> {
    drags: [u128; 128],
    dragged_by: [u128; 128],
    branches: u32,
    stop: &'a mut Stop<'b>,
}

impl Order<'_, '_> {
    fn product(&mut self, mut open: u128, budget: u32) -> Option<Polynomial> {
        for place in open.positions() {
            if (self.drags[place as usize] & open).size() >= budget.max(1) {
                open &= !(u128::bit(place) | self.dragged_by[place as usize]);
            }
        }
        let (mut product, mut free) = (vec![1], 0);
        while open != 0 {
            let piece = self.piece_of(open.lowest(), open);
            open ^= piece;
            if piece.size() == 1 {
                free += 1;
            } else {
                product = multiply(&product, &self.connected(piece, budget)?, budget);
            }
        }
        Some(multiply(&product, binomial::row(free), budget))
    }

    fn connected(&mut self, piece: u128, budget: u32) -> Option<Polynomial> {
        self.branches += 1;
        if self.branches.is_multiple_of(BRANCHES_BETWEEN_POLLS) && self.stop.poll() {
            return None;
        }
        let terms = budget.min(piece.size()) as usize + 1;
        let drags_any = |place: &u32| self.drags[*place as usize] & piece != 0;
        let sources =
            piece.positions().filter(drags_any).fold(0, |set, place| set | u128::bit(place));
        if sources.size() <= LISTED {
            let mut ways = vec![0; terms];
            self.list(piece, sources, &mut ways);
            return Some(ways);
        }
        let pivot = piece.positions().max_by_key(|&place| (self.related(place) & piece).size())?;
        let [gaps, members] = [self.drags, self.dragged_by]
            .map(|related| u128::bit(pivot) | related[pivot as usize] & piece);
        let mut ways = self.product(piece ^ members, budget)?;
        ways.resize(terms, 0);
        if let Some(left) = budget.checked_sub(gaps.size()) {
            add(&mut ways[gaps.size() as usize..], &self.product(piece ^ gaps, left)?);
        }
        Some(ways)
    }

    /// Phase 2 as it stands, adding to `ways`, whose length is the budget plus one.
    fn list(&self, mut open: u128, mut sources: u128, ways: &mut [u128]) {
        while sources != 0 {
            let place = sources.length() - 1;
            sources ^= u128::bit(place);
            let targets = self.drags[place as usize] & open;
            if targets != 0 {
                open ^= u128::bit(place);
                if let Some(ways @ [_, ..]) = ways.get_mut(1 + targets.size() as usize..) {
                    self.list(open ^ targets, sources, ways);
                }
            }
        }
        add(ways, binomial::row(open.size()));
    }

    fn related(&self, place: u32) -> u128 {
        self.drags[place as usize] | self.dragged_by[place as usize]
    }

    fn piece_of(&self, place: u32, open: u128) -> u128 {
        let (mut piece, mut unvisited) = (u128::bit(place), u128::bit(place));
        while unvisited != 0 {
            let new = self.related(unvisited.lowest()) & open & !piece;
            piece |= new;
            unvisited = unvisited.without_lowest() | new;
        }
        piece
    }
}

fn add(sum: &mut [u128], terms: &[u128]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

fn multiply(first: &[u128], second: &[u128], budget: u32) -> Polynomial {
    let mut product = vec![0; (first.len() + second.len() - 1).min(budget as usize + 1)];
    for (degree, factor) in first.iter().enumerate().take(product.len()) {
        product[degree..].iter_mut().zip(second).for_each(|(sum, term)| *sum += factor * term);
    }
    product
}
