//! Nodes against semigroups that are worked out from the definitions alone.

use seedcount_common::wide::{Bits, Node, NodeError, SemigroupError, Word};

/// A semigroup as its rising list of gaps.
struct Plain(Vec<u32>);

impl Plain {
    fn contains(&self, number: u32) -> bool {
        self.0.binary_search(&number).is_err()
    }

    fn conductor(&self) -> u32 {
        self.0.last().unwrap() + 1
    }

    /// λ₀ to λ_k, which is the conductor.
    fn lambdas(&self) -> Vec<u32> {
        (0..=self.conductor()).filter(|&number| self.contains(number)).collect()
    }

    /// Whether `number` is a generator once the positive members up to `dropped` are taken out.
    fn generates_without(&self, dropped: u32, number: u32) -> bool {
        let is_left = |member| member > dropped && self.contains(member);
        is_left(number) && !(1..number).any(|part| is_left(part) && is_left(number - part))
    }

    /// The seeds of order i, searched well past the bound that the paper proves.
    fn seeds(&self, lambda_i: u32) -> Vec<u32> {
        let candidates = self.conductor()..2 * self.conductor() + 2;
        candidates.filter(|seed| self.generates_without(lambda_i, seed + lambda_i)).collect()
    }

    fn without(&self, generator: u32) -> Self {
        Self([&self.0[..], &[generator]].concat())
    }
}

fn assert_is(node: &Node, plain: &Plain) {
    let (conductor, lambdas) = (plain.conductor(), plain.lambdas());
    assert_eq!(node.gaps().collect::<Vec<_>>(), plain.0);
    assert_eq!(node.genus() as usize, plain.0.len());
    assert_eq!((node.conductor(), node.multiplicity()), (conductor, lambdas[1]));

    let mut string = Bits::ZERO;
    let mut table = Vec::new();
    for pair in lambdas.windows(2) {
        let mut row = vec![false; (pair[1] - pair[0]) as usize];
        for seed in plain.seeds(pair[0]) {
            row[(seed - conductor) as usize] = true;
            string |= Bits::bit(pair[0] + seed - conductor);
        }
        table.push(row);
    }
    assert_eq!(node.seed_string(), string, "{node}");
    assert_eq!(node.seed_table(), table, "{node}");

    let generators: Vec<_> =
        (1..2 * conductor).filter(|&number| plain.generates_without(0, number)).collect();
    assert_eq!(node.generators().collect::<Vec<_>>(), generators, "{node}");
    assert_eq!(Node::from_generators(generators), Ok(*node));
    assert_eq!(Node::from_gaps(plain.0.iter().rev().copied()), Ok(*node));

    let least =
        |class| (class..).step_by(lambdas[1] as usize).find(|&n| plain.contains(n)).unwrap();
    assert_eq!(node.apery_set(), (0..lambdas[1]).map(least).collect::<Vec<_>>(), "{node}");
    assert_has_the_invariants(node, plain);
}

fn assert_has_the_invariants(node: &Node, plain: &Plain) {
    let (conductor, lambdas) = (plain.conductor(), plain.lambdas());
    let (frobenius, multiplicity, left) = (conductor - 1, lambdas[1], lambdas.len() as u32 - 1);
    let generators: Vec<u32> = node.generators().collect();
    let (below, past) = generators.split_at(generators.partition_point(|&it| it < conductor));
    assert_eq!(
        (node.embedding_dimension() as usize, node.left_elements()),
        (generators.len(), left)
    );
    assert!(node.left_generators().eq(below.iter().copied()), "{node}");

    let mut pseudo_frobenius = plain.0.clone();
    pseudo_frobenius.retain(|gap| lambdas[1..].iter().all(|member| plain.contains(gap + member)));
    assert_eq!(node.semigroup_type() as usize, pseudo_frobenius.len(), "{node}");
    assert_eq!(node.pseudo_frobenius(), pseudo_frobenius, "{node}");

    let unmirrored: Vec<_> =
        plain.0.iter().filter(|&gap| !plain.contains(frobenius - gap)).collect();
    assert_eq!(node.is_symmetric(), unmirrored.is_empty(), "{node}");
    assert_eq!(node.is_pseudo_symmetric(), unmirrored.len() == 1, "{node}");

    let gaps_in = |class| plain.0.iter().filter(|&gap| gap % multiplicity == class).count() as u32;
    assert_eq!(node.kunz_coordinates(), Vec::from_iter((1..multiplicity).map(gaps_in)), "{node}");
    let depth = (1..).find(|depth| depth * multiplicity >= conductor).unwrap();
    assert_eq!(node.depth(), depth, "{node}");

    // Eliahou's own form: the sums in [c, c + m) count against the left generators.
    let [c, m, n, q] = [conductor, multiplicity, left, depth].map(i64::from);
    let (k, sums) = (below.len() as i64, m - past.len() as i64);
    assert_eq!(node.eliahou_number(), k * n - q * sums + (q * m - c), "{node}");
    assert_eq!(node.wilf_number(), generators.len() as i64 * n - c, "{node}");
}

#[test]
fn the_descending_step_gives_the_seeds_of_the_definition_up_to_genus_15() {
    let mut level = vec![(Node::FIRST, Plain(vec![1]))];
    let mut sizes = Vec::new();
    for _ in 1..=15 {
        sizes.push(level.len());
        let mut next = Vec::new();
        for (node, plain) in &level {
            assert_is(node, plain);
            let generators = plain.seeds(0);
            assert_eq!(node.children().count(), generators.len(), "{node}");
            next.extend(node.children().zip(generators.iter().map(|&seed| plain.without(seed))));
        }
        level = next;
    }
    assert_eq!(sizes, [1, 2, 4, 7, 12, 23, 39, 67, 118, 204, 343, 592, 1001, 1693, 2857]);
}

#[test]
fn the_step_holds_up_to_the_end_of_the_strings() {
    #[rustfmt::skip]
    let wide: [&[u32]; 10] = [
        &[2, 257], &[16, 17], &[9, 31, 70], &[3, 97], &[29, 31, 37, 41, 43],
        &[2, 259], &[17, 21], &[3, 163, 323], &[20, 21], &[2, 385],
    ];
    let ordinary = [64, 128, 255, 256, 320, 383, 384].map(|m| Node::from_generators(m..2 * m));
    let wide = wide.map(|generators| Node::from_generators(generators.iter().copied()));
    for node in wide.into_iter().chain(ordinary).map(Result::unwrap) {
        let plain = Plain(node.gaps().collect());
        assert_is(&node, &plain);
        node.children().take(3).for_each(|c| assert_is(&c, &plain.without(c.frobenius())));
    }
}

#[test]
fn a_set_of_gaps_is_accepted_just_when_its_complement_is_closed() {
    for set in 1..1u64 << 12 {
        let plain = Plain((set << 1).positions().collect());
        let is_sum = |a, b| plain.contains(a) && plain.contains(b) && !plain.contains(a + b);
        match Node::from_gaps(plain.0.iter().copied()) {
            Ok(_) => assert!(!(1..12).any(|a| (1..12).any(|b| is_sum(a, b))), "{:?}", plain.0),
            Err(SemigroupError::Node(NodeError::NotClosed(a, b))) => assert!(is_sum(a, b)),
            Err(other) => panic!("{other} for {:?}", plain.0),
        }
    }
}

#[test]
fn what_is_no_node_gets_its_reason() {
    let too_large = Err(NodeError::TooLarge.into());
    assert_eq!(Node::from_gaps([0, 1]), Err(SemigroupError::ZeroGap));
    assert_eq!(Node::from_gaps([]), Err(NodeError::NoGaps.into()));
    assert_eq!(Node::from_gaps(1..=384), too_large);
    assert_eq!(Node::from_generators([0]), Err(SemigroupError::NoGenerators));
    assert_eq!(Node::from_generators([6, 0, 15]), Err(SemigroupError::CommonFactor(3)));
    assert_eq!(Node::from_generators([7, 1]), Err(NodeError::NoGaps.into()));
    for generators in [[2, 387], [2, u32::MAX], [21, 22], [384, 385], [1000, 1001]] {
        assert_eq!(Node::from_generators(generators), too_large);
    }
    assert_eq!(Node::from_generators(384..767), too_large);
    assert_eq!(Node::from_generators([u32::MAX, 3, 2]), Ok(Node::FIRST));
}
