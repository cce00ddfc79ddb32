//! Finds the live sources of choices: those that have a target, and leave some budget as gaps.
//!
//! A source's cost can fall only by as much as is spent on its targets. One that overspends now
//! therefore always does, and is made a member. So is one that spends the budget exactly, after the
//! single semigroup in which it is a gap has been counted. This is Lemma 5.

use super::choices::{Choices, shared_sources};
use crate::halves::tuned::lanes::{Lanes, Mask, Sets, Vector, for_each_word};

#[derive(Clone, Copy)]
pub struct Weighed<C: Lanes, const SPAN: usize> {
    /// With only the live sources, and only their targets.
    pub choices: Choices<C, SPAN>,
    /// How many sources spent the budget exactly.
    pub exact: C::Vector,
    /// Every place that one of the sources reached, open or not.
    pub reached: Sets<C, SPAN>,
}

/// Weighs two vectors in one loop, whose end is then mispredicted half as often. Lemma 5.
#[inline(always)]
pub fn weigh<C: Lanes, const SPAN: usize>(
    cpu: C,
    budget: u32,
    [first, second]: [Choices<C, SPAN>; 2],
) -> [Weighed<C, SPAN>; 2] {
    let (mut first, mut second) = (Scale::new(cpu, budget, first), Scale::new(cpu, budget, second));
    for_each_word!(SPAN, |WORD| {
        const REACH: usize = WORD + 1;
        if const { C::COUNT == 1 } {
            // With one lane each, too many steps would be spent waiting for the other.
            while is_any(first.sources::<REACH>()) {
                first.take_any_source::<REACH>();
            }
            while is_any(second.sources::<REACH>()) {
                second.take_any_source::<REACH>();
            }
        } else {
            while is_any(first.sources::<REACH>() | second.sources::<REACH>()) {
                first.take_any_source::<REACH>();
                second.take_any_source::<REACH>();
            }
        }
    });
    [first.finish(), second.finish()]
}

/// The same, for choices with much the same sources. All lanes take one source at a time.
#[inline(always)]
pub fn weigh_alike<C: Lanes, const SPAN: usize>(
    cpu: C,
    budget: u32,
    choices: [Choices<C, SPAN>; 2],
) -> [Weighed<C, SPAN>; 2] {
    if const { C::COUNT == 1 } {
        return weigh(cpu, budget, choices);
    }
    let (mut first, mut second) =
        (Scale::new(cpu, budget, choices[0]), Scale::new(cpu, budget, choices[1]));
    for_each_word!(SPAN, |WORD| {
        const REACH: usize = WORD + 1;
        for &[source, above] in shared_sources(&choices, WORD) {
            let (source, above) = (cpu.splat(source), cpu.splat(above));
            first.take_if_there::<REACH>(source, above);
            second.take_if_there::<REACH>(source, above);
        }
    });
    [first.finish(), second.finish()]
}

#[inline(always)]
fn is_any(sources: impl Vector) -> bool {
    sources.meets(sources).any()
}

/// Choices, and what is known of the sources that have been weighed so far.
struct Scale<C: Lanes, const SPAN: usize> {
    cpu: C,
    choices: Choices<C, SPAN>,
    /// A live source has at most this many targets.
    most: C::Vector,
    /// One with this many spends the budget exactly. It is -1 where none can.
    exact_size: C::Vector,
    exact: C::Vector,
    live: Sets<C, SPAN>,
    /// The targets of the live sources.
    related: Sets<C, SPAN>,
    reached: Sets<C, SPAN>,
}

impl<C: Lanes, const SPAN: usize> Scale<C, SPAN> {
    #[inline(always)]
    fn new(cpu: C, budget: u32, choices: Choices<C, SPAN>) -> Self {
        let (zero, one) = (cpu.splat(0), cpu.splat(1));
        let exact_size = cpu.splat(budget.into()) - choices.spent - one;
        debug_assert!(
            !(choices.sources.is_not_empty() & exact_size.less_than(zero)).any(),
            "a choice with a source has spent its whole budget"
        );
        let can_pay = zero.less_than(exact_size);
        let most = (exact_size - one).only(can_pay);
        let exact_size = (!zero).replace(can_pay, exact_size);
        let [live, related, reached] = [Sets::empty(cpu); 3];
        Self { cpu, choices, most, exact_size, exact: zero, live, related, reached }
    }

    /// The sources of one word. They reach only `REACH` words of places, and cost only so much.
    #[inline(always)]
    fn sources<const REACH: usize>(&self) -> C::Vector {
        self.choices.sources.words[REACH - 1]
    }

    #[inline(always)]
    fn take_any_source<const REACH: usize>(&mut self) {
        let (source, above) = self.sources::<REACH>().any_bit();
        self.choices.sources.words[REACH - 1] = self.sources::<REACH>() ^ source;
        let mut reach = self.choices.pattern.top_down::<REACH>(above);
        // A lane that has run out shifts by 64 or more, which empties only a set of one word.
        if REACH > 1 {
            reach = reach.only(source.meets(source));
        }
        self.reached = self.reached | reach.resized();
        self.take(source, reach & self.choices.targets.resized());
    }

    #[inline(always)]
    fn take_if_there<const REACH: usize>(&mut self, source: C::Vector, above: C::Vector) {
        let reach = self.choices.pattern.top_down::<REACH>(above);
        let targets = self.choices.targets.resized().only(self.sources::<REACH>().meets(source));
        self.reached = self.reached | reach.resized();
        self.take(source, reach & targets);
    }

    #[inline(always)]
    fn take<const REACH: usize>(&mut self, source: C::Vector, drags: Sets<C, REACH>) {
        let size = drags.size();
        let is_dead = self.most.less_than(size);
        if cfg!(test) && (is_dead & self.exact_size.less_than(size)).any() {
            cov_mark::hit!(source_over_budget);
        }
        let drags = drags.only(!is_dead);
        self.related = self.related | drags.resized();
        self.live.words[REACH - 1] = self.live.words[REACH - 1] | source.only(drags.is_not_empty());
        // Where masks are vectors, a selected lane is -1 already.
        let minus_one = self.cpu.splat(u64::MAX);
        self.choices.total = self.choices.total + minus_one.only(is_dead);
        self.exact = self.exact - minus_one.only(size.equals(self.exact_size));
    }

    #[inline(always)]
    fn finish(self) -> Weighed<C, SPAN> {
        let choices = Choices { sources: self.live, targets: self.related, ..self.choices };
        Weighed { choices, exact: self.exact, reached: self.reached }
    }
}
