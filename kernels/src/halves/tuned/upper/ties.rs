//! The rule of phase 2. A source that has one open target is not branched on, but tied to that target, by
//! Lemma 6. A choice's marks are its tied targets, and may keep those that have become gaps.

use crate::halves::tuned::frame::Frame;
use crate::halves::tuned::lanes::{Lanes, Mask, Shorts};
use crate::halves::tuned::list::{Choices, Renumbering, RootRule, Roots, Rule, SPENT, Step, TOTAL};
use crate::halves::tuned::tally::{NO_ROW, TOTAL_BITS, Tally};

#[derive(Clone, Copy)]
pub struct Ties<C: Lanes> {
    cpu: C,
    budget: u32,
    /// How many gaps spent the budget exactly.
    exact: u64,
    /// The union of the numbers of the records' rows.
    rows: C::Shorts,
}

impl<C: Lanes> Ties<C> {
    #[inline(always)]
    pub fn new(cpu: C, frame: &Frame) -> Self {
        Self { cpu, budget: frame.budget, exact: 0, rows: cpu.splat_short(0) }
    }

    #[inline(always)]
    pub fn close(self, tally: &mut Tally) {
        tally.add_exact(self.exact);
        tally.tied.note_rows(self.rows.union());
    }
}

impl<C: Lanes> Rule<C> for Ties<C> {
    const MAKES_MARKS: bool = false;

    #[inline(always)]
    fn blank_label(&self) -> u32 {
        NO_ROW << TOTAL
    }

    #[inline(always)]
    fn blank(&self) -> Choices<C> {
        let none = self.cpu.splat_short(0);
        Choices { open: none, marks: none, label: self.cpu.splat_short(self.blank_label()) }
    }

    #[inline(always)]
    fn decide(
        &mut self,
        _: &Step,
        drags: C::Shorts,
        choices: &mut Choices<C>,
    ) -> (Choices<C>, C::ShortMask) {
        let (cpu, Choices { open, marks: tied, label }) = (self.cpu, *choices);
        let size = drags.count_ones();
        // It has a second target, or one that is tied already.
        let branches = drags.meets((drags - cpu.splat_short(1)) | tied);
        choices.marks = tied | drags.only(!branches);
        choices.label = label - cpu.splat_short(1 << TOTAL).only(branches);
        let label = label + (size + cpu.splat_short(1)).shl_by(SPENT);
        let leaves_some = branches & label.less_than(cpu.splat_short(self.budget << SPENT));
        let fits = branches & label.less_than(cpu.splat_short((self.budget + 1) << SPENT));
        self.exact += (fits.count() - leaves_some.count()) as u64;
        if cfg!(test) {
            mark_cases::<C>(cpu, drags, tied, branches, fits & !leaves_some);
        }
        (Choices { open: open ^ drags, marks: tied, label }, leaves_some)
    }

    /// The number of the record's entry in the tally.
    #[inline(always)]
    fn conclude(&mut self, choices: &Choices<C>) -> C::Shorts {
        let (cpu, Choices { open, marks: tied, label }) = (self.cpu, *choices);
        let row = label.shr_by(TOTAL) & cpu.splat_short((1 << (SPENT - TOTAL)) - 1);
        let row = row + (tied & open).count_ones().shl_by(TOTAL_BITS);
        self.rows = self.rows | row;
        row * cpu.splat_short(self.budget) + label.shr_by(SPENT)
    }
}

/// Shows the tests which cases of the lemma they reach.
#[inline(always)]
fn mark_cases<C: Lanes>(
    cpu: C,
    drags: C::Shorts,
    tied: C::Shorts,
    branches: C::ShortMask,
    is_exact: C::ShortMask,
) {
    let has_several = drags.meets(drags - cpu.splat_short(1));
    if (drags.meets(drags) & !branches).any() {
        cov_mark::hit!(tied_in_a_step);
    }
    if (branches & !has_several).any() {
        cov_mark::hit!(target_tied_already);
    }
    if (drags.meets(tied) & has_several).any() {
        cov_mark::hit!(tied_target_dragged);
    }
    if is_exact.any() {
        cov_mark::hit!(gap_spends_the_rest);
    }
}

/// A root's other set is the places that are tied from the start.
impl<C: Lanes, const SPAN: usize> RootRule<C, SPAN> for Ties<C> {
    #[inline(always)]
    fn first_marks(&self, roots: &Roots<C, SPAN>, renumbering: &Renumbering<C, SPAN>) -> C::Vector {
        renumbering.of(roots.other)
    }

    #[inline(always)]
    fn marks_of(&self, _: &Roots<C, SPAN>, _: C::Vector, _: C::Vector) -> C::Vector {
        self.cpu.splat(0)
    }
}
