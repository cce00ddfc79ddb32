//! Finds the live sources of choices: those that have a target, and leave some budget as gaps.
//!
//! A source's cost can fall only by as much as is spent on its targets. One that overspends now
//! therefore always does, and is made a member. So is one that spends the budget exactly, after the
//! single semigroup in which it is a gap has been counted.

use super::choices::Choices;
use super::lanes::{Lanes, Mask, Vector};

#[derive(Clone, Copy)]
pub struct Weighed<C: Lanes> {
    /// With only the live sources, and only their targets.
    pub choices: Choices<C>,
    /// How many sources spent the budget exactly.
    pub exact: C::Vector,
    /// Every place that one of the sources reached, open or not.
    pub reached: C::Vector,
}

/// Weighs two vectors in one loop, whose end is then mispredicted half as often.
#[inline(always)]
pub fn weigh<C: Lanes>(cpu: C, budget: u32, [first, second]: [Choices<C>; 2]) -> [Weighed<C>; 2] {
    let (mut first, mut second) = (Scale::new(cpu, budget, first), Scale::new(cpu, budget, second));
    if C::COUNT == 1 {
        // With one lane each, too many steps would be spent waiting for the other.
        for scale in [&mut first, &mut second] {
            while is_any(scale.choices.sources) {
                scale.take_a_source();
            }
        }
    }
    while is_any(first.choices.sources | second.choices.sources) {
        first.take_a_source();
        second.take_a_source();
    }
    [first.finish(), second.finish()]
}

#[inline(always)]
fn is_any(sources: impl Vector) -> bool {
    sources.meets(sources).bits() != 0
}

struct Scale<C: Lanes> {
    /// With the sources that are not yet seen.
    choices: Choices<C>,
    /// A source with this many targets spends the budget exactly.
    exact_size: C::Vector,
    /// The sources with some target, with fewer than the exact size, and with that size.
    forking: C::Vector,
    fitting: C::Vector,
    exact: C::Vector,
    /// The targets of those that fit.
    related: C::Vector,
    reached: C::Vector,
}

impl<C: Lanes> Scale<C> {
    #[inline(always)]
    fn new(cpu: C, budget: u32, choices: Choices<C>) -> Self {
        let exact_size = cpu.splat(budget.into()) - choices.spent - cpu.splat(1);
        let [forking, fitting, exact, related, reached] = [cpu.splat(0); 5];
        Self { choices, exact_size, forking, fitting, exact, related, reached }
    }

    #[inline(always)]
    fn take_a_source(&mut self) {
        let (source, above) = self.choices.sources.any_bit();
        self.choices.sources = self.choices.sources ^ source;
        let reach = self.choices.pattern >> above;
        let drags = reach & self.choices.targets;
        let size = drags.count_ones();
        let fits = size.less_than(self.exact_size);
        self.reached = self.reached | reach;
        self.related = self.related.replace(fits, self.related | drags);
        self.fitting = self.fitting.replace(fits, self.fitting | source);
        self.forking = self.forking.replace(drags.meets(drags), self.forking | source);
        self.exact = self.exact.replace(size.equals(self.exact_size), self.exact | source);
    }

    #[inline(always)]
    fn finish(self) -> Weighed<C> {
        let (dead, exact) = (self.forking & !self.fitting, self.forking & self.exact);
        if dead.meets(!exact).bits() != 0 {
            cov_mark::hit!(source_over_budget);
        }
        let choices = Choices {
            sources: self.forking & self.fitting,
            targets: self.related,
            total: self.choices.total - dead.count_ones(),
            ..self.choices
        };
        Weighed { choices, exact: exact.count_ones(), reached: self.reached }
    }
}
