//! Numbers that describe a semigroup.

use super::Node;

impl Node {
    /// e, the number of minimal generators.
    pub fn embedding_dimension(&self) -> u32 {
        self.generators().count() as u32
    }

    /// n, the number of members below the conductor, with 0 among them.
    pub fn left_elements(&self) -> u32 {
        self.conductor() - self.genus()
    }

    /// The minimal generators below the conductor, rising. With the conductor they fix the semigroup.
    pub fn left_generators(&self) -> impl Iterator<Item = u32> + use<> {
        let conductor = self.conductor();
        self.generators().take_while(move |&generator| generator < conductor)
    }

    /// The left generators and the conductor, as in `<14,22,23>_56`.
    pub fn short_form(&self) -> String {
        let generators: Vec<String> = self.left_generators().map(|it| it.to_string()).collect();
        format!("<{}>_{}", generators.join(","), self.conductor())
    }

    /// q = ⌈c/m⌉.
    pub fn depth(&self) -> u32 {
        self.conductor().div_ceil(self.multiplicity())
    }

    /// The gaps x for which x + s is a member for every positive member s, rising.
    pub fn pseudo_frobenius(&self) -> Vec<u32> {
        let generators: Vec<u32> = self.generators().collect();
        self.gaps().filter(|gap| generators.iter().all(|step| self.contains(gap + step))).collect()
    }

    /// t, the number of [pseudo-Frobenius numbers](Self::pseudo_frobenius).
    pub fn semigroup_type(&self) -> u32 {
        self.pseudo_frobenius().len() as u32
    }

    /// k₁ to kₘ₋₁, where kᵢ·m + i is the least member that is congruent to i modulo m.
    pub fn kunz_coordinates(&self) -> Vec<u32> {
        self.apery_set()[1..].iter().map(|member| member / self.multiplicity()).collect()
    }

    /// Whether x or F − x is a member for every x, which makes F = 2g − 1.
    pub fn is_symmetric(&self) -> bool {
        self.frobenius() + 1 == 2 * self.genus()
    }

    /// Whether x or F − x is a member for every x but F/2, which makes F = 2g − 2.
    pub fn is_pseudo_symmetric(&self) -> bool {
        self.frobenius() + 2 == 2 * self.genus()
    }

    /// W = e·n − c. Wilf's conjecture is that it is never negative.
    pub fn wilf_number(&self) -> i64 {
        i64::from(self.embedding_dimension() * self.left_elements()) - i64::from(self.conductor())
    }

    /// E = k·n + q·r − c, where k minimal generators are below the conductor and r are not.
    pub fn eliahou_number(&self) -> i64 {
        let weight = |generator| {
            if generator < self.conductor() { self.left_elements() } else { self.depth() }
        };
        i64::from(self.generators().map(weight).sum::<u32>()) - i64::from(self.conductor())
    }
}
