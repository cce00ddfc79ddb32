//! Finds the live sources of choices: those that have a target, and leave some budget as gaps.
//!
//! A source's cost can fall only by as much as is spent on its targets. One that overspends now
//! therefore always does, and is made a member. So is one that spends the budget exactly, after the
//! single semigroup in which it is a gap has been counted.

use super::choices::{Choices, shared_sources};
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
                scale.take_any_source();
            }
        }
    }
    while is_any(first.choices.sources | second.choices.sources) {
        first.take_any_source();
        second.take_any_source();
    }
    [first.finish(), second.finish()]
}

/// The same, for choices with much the same sources. All lanes take one source at a time.
#[inline(always)]
pub fn weigh_alike<C: Lanes>(cpu: C, budget: u32, choices: [Choices<C>; 2]) -> [Weighed<C>; 2] {
    if C::COUNT == 1 {
        return weigh(cpu, budget, choices);
    }
    let mut scales = [Scale::new(cpu, budget, choices[0]), Scale::new(cpu, budget, choices[1])];
    for &[source, above] in shared_sources(&choices) {
        let (source, above) = (cpu.splat(source), cpu.splat(above));
        for scale in &mut scales {
            let Choices { sources, targets, .. } = scale.choices;
            scale.take(source, above, targets.only(sources.meets(source)));
        }
    }
    let [first, second] = scales;
    [first.finish(), second.finish()]
}

#[inline(always)]
fn is_any(sources: impl Vector) -> bool {
    sources.meets(sources).bits() != 0
}

struct Scale<C: Lanes> {
    cpu: C,
    choices: Choices<C>,
    /// A live source has at most this many targets.
    most: C::Vector,
    /// One with this many spends the budget exactly. It is -1 where none can.
    exact_size: C::Vector,
    exact: C::Vector,
    live: C::Vector,
    /// The targets of the live sources.
    related: C::Vector,
    reached: C::Vector,
}

impl<C: Lanes> Scale<C> {
    #[inline(always)]
    fn new(cpu: C, budget: u32, choices: Choices<C>) -> Self {
        let (zero, one) = (cpu.splat(0), cpu.splat(1));
        let exact_size = cpu.splat(budget.into()) - choices.spent - one;
        let can_pay = zero.less_than(exact_size);
        let most = (exact_size - one).only(can_pay);
        let exact_size = (!zero).replace(can_pay, exact_size);
        let [exact, live, related, reached] = [zero; 4];
        Self { cpu, choices, most, exact_size, exact, live, related, reached }
    }

    #[inline(always)]
    fn take_any_source(&mut self) {
        let (source, above) = self.choices.sources.any_bit();
        self.choices.sources = self.choices.sources ^ source;
        self.take(source, above, self.choices.targets);
    }

    #[inline(always)]
    fn take(&mut self, source: C::Vector, above: C::Vector, targets: C::Vector) {
        let reach = self.choices.pattern >> above;
        let drags = reach & targets;
        let size = drags.count_ones();
        let is_dead = self.most.less_than(size);
        if (is_dead & self.exact_size.less_than(size)).bits() != 0 {
            cov_mark::hit!(source_over_budget);
        }
        let drags = drags.only(!is_dead);
        self.reached = self.reached | reach;
        self.related = self.related | drags;
        self.live = self.live | source.only(drags.meets(drags));
        // On AVX2 a mask is -1 already.
        let minus_one = self.cpu.splat(u64::MAX);
        self.choices.total = self.choices.total + minus_one.only(is_dead);
        self.exact = self.exact - minus_one.only(size.equals(self.exact_size));
    }

    #[inline(always)]
    fn finish(self) -> Weighed<C> {
        let choices = Choices { sources: self.live, targets: self.related, ..self.choices };
        Weighed { choices, exact: self.exact, reached: self.reached }
    }
}
