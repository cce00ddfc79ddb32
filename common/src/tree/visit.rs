//! Meeting the semigroups of a subtree one by one.

use super::{Bits, FrobeniusRange, Node, Unit, Word};

impl Node {
    /// Calls `visitor` on this semigroup and on each descendant up to `max_genus`, in the order of
    /// [`Unit::semigroups`]. Descendants with F past the limit are left out.
    pub fn visit(&self, max_genus: u32, mut visitor: impl FnMut(&Node)) {
        let subtree = Unit::new(*self, 0, FrobeniusRange::ALL);
        subtree.semigroups(max_genus).for_each(|node| visitor(&node));
    }
}

impl Unit {
    /// The unit's semigroups up to `max_genus`: depth first, each before its children, and those by
    /// rising F. Only the path to the current one is held in memory.
    pub fn semigroups(&self, max_genus: u32) -> impl Iterator<Item = Node> + use<> {
        let range = self.range();
        let mut path = vec![*self];
        let descendants = std::iter::from_fn(move || {
            loop {
                let unit = path.pop()?;
                if unit.may_have_descendants(max_genus)
                    && let Some((child, rest)) = unit.split_at_child()
                {
                    path.extend([rest, child]);
                    return Some(*child.node());
                }
            }
        });
        let top = Some(*self.node()).filter(|node| node.genus() <= max_genus);
        top.into_iter().chain(descendants).filter(move |node| range.contains(node.frobenius()))
    }

    /// Whether going down can lead into the range. Without this, a high range would cost a walk of
    /// the whole tree below it.
    fn may_have_descendants(&self, max_genus: u32) -> bool {
        if self.node().genus() >= max_genus || self.prefix_end() > self.range().last() {
            return false;
        }
        if self.prefix_end() >= self.range().first() {
            return true;
        }
        let generated = self.generated_by_prefix();
        let mut possible = self.range().numbers().filter(|&frobenius| !generated.has(frobenius));
        possible.any(|frobenius| self.least_genus(frobenius) <= max_genus)
    }

    fn generated_by_prefix(&self) -> Bits {
        let mut generated = Bits::ONE;
        for member in self.prefix_members().positions() {
            if !generated.has(member) {
                let doublings = (0..9).map(|power| member << power);
                for multiple in doublings.take_while(|&multiple| multiple < Bits::WIDTH) {
                    generated |= generated << multiple;
                }
            }
        }
        generated
    }

    /// Of two numbers that add up to F, one at least is a gap. The prefix may have both.
    fn least_genus(&self, frobenius: u32) -> u32 {
        let node = self.node();
        let lower_gaps = node.gaps().take_while(|gap| 2 * gap < frobenius);
        frobenius / 2 + 1 + lower_gaps.filter(|gap| !node.contains(frobenius - gap)).count() as u32
    }
}
