//! Times the tuned search of each class beside the plain one, and requires the same results.
//!
//! `cargo bench --bench classes` fails if on AVX2 the tuned Eliahou search is not 5 times as fast or the
//! irreducible one 3 times, or if counting the almost symmetric semigroups is not 50 times as fast as listing them.

use seedcount_common::model::{Algorithm, Class, FrobeniusRange, MAX_FROBENIUS};
use seedcount_common::model::{Node, Question, Unit};
use seedcount_kernels::model::{Kernel, VectorPath};
use std::time::Instant;

/// The kernels take turns and each keeps its best time, so that a busy moment harms neither.
const ROUNDS: usize = 3;

fn main() {
    compare(Class::Eliahou, 239, Some(5.0));
    compare(Class::Irreducible, 251, Some(3.0));
    compare(Class::Arf, 199, None);
    compare(Class::Saturated, 383, None);
    let (total, counting) = compare(Class::AlmostSymmetric, Pairs::FROBENIUS, None);
    let start = Instant::now();
    assert_eq!(std::hint::black_box(Pairs::NONE).list(1), total);
    let seconds = start.elapsed().as_secs_f64();
    let ratio = seconds / counting;
    println!("  {:<22}{seconds:>8.3} s, {ratio:.0} times as long as the tuned search", "listing");
    assert!(ratio >= 50.0, "counting is not 50 times as fast as listing");
}

/// Returns the number of semigroups, and the seconds of the tuned search on the best path.
fn compare(class: Class, frobenius: u32, least_ratio_on_avx2: Option<f64>) -> (u128, f64) {
    let unit = Unit::new(Node::FIRST, 0, FrobeniusRange::new(frobenius, frobenius).unwrap());
    let kernel = |algorithm| Kernel::new(algorithm, &Question::plain(MAX_FROBENIUS, Some(class)));
    let tuned = VectorPath::available().map(|path| kernel(Algorithm::Halves).on(path).unwrap());
    let kernels = [kernel(Algorithm::HalvesPlain)].into_iter().chain(tuned);
    let mut times = Vec::from_iter(kernels.map(|kernel| (kernel, f64::MAX)));
    let mut first_counts = None;
    for _ in 0..ROUNDS {
        for (kernel, best) in &mut times {
            let start = Instant::now();
            let counts = kernel.count(&unit).unwrap();
            *best = best.min(start.elapsed().as_secs_f64());
            assert_eq!(&counts, first_counts.get_or_insert_with(|| counts.clone()), "{kernel}");
        }
    }
    let total: u128 = first_counts.unwrap().iter().map(|(_, count)| count).sum();
    println!("{class}, F = {frobenius}: {total} semigroups");
    for (kernel, seconds) in &times {
        let ratio = times[0].1 / seconds;
        println!("  {kernel:<22}{seconds:>8.3} s{ratio:>7.1} times the plain search");
        if (kernel.algorithm(), kernel.path()) == (Algorithm::Halves, VectorPath::Avx2)
            && let Some(least) = least_ratio_on_avx2
        {
            assert!(ratio >= least, "{kernel} is not {least} times as fast");
        }
    }
    (total, times[1].1)
}

/// The leanest listing of the almost symmetric semigroups: it decides the sets L and T of
/// `docs/classes.md` in single words, and does nothing with a semigroup but count it.
#[derive(Clone, Copy)]
struct Pairs {
    l: u64,
    t: u64,
    not_l: u64,
    not_t: u64,
    /// Bit `HALF` − x is set for each x that was put in the set.
    l_reversed: u64,
    t_reversed: u64,
}

impl Pairs {
    const FROBENIUS: u32 = 99;
    const HALF: u32 = Self::FROBENIUS / 2;
    const NONE: Self = Self { l: 0, t: 0, not_l: 0, not_t: 0, l_reversed: 0, t_reversed: 0 };

    fn list(self, number: u32) -> u128 {
        if number > Self::HALF {
            return 1;
        }
        let has = |set: u64| set >> number & 1 == 1;
        let put = |in_l| self.put(number, in_l).map_or(0, |next| next.list(number + 1));
        let outside = if has(self.t) { 0 } else { self.list(number + 1) };
        let doubled = if has(self.l | self.not_t) { 0 } else { put(false) };
        outside + doubled + if has(self.not_l) { 0 } else { put(true) }
    }

    #[inline(always)]
    fn put(mut self, number: u32, in_l: bool) -> Option<Self> {
        let (so_far, half) = ((2 << number) - 1, (2 << Self::HALF) - 1);
        self.t |= 1 << number;
        self.t_reversed |= 1 << (Self::HALF - number);
        self.l |= u64::from(in_l) << number;
        self.l_reversed |= u64::from(in_l) << (Self::HALF - number);
        let (mixed, reversed) =
            if in_l { (self.t, self.t_reversed) } else { (self.l, self.l_reversed) };
        let to_thirds = Self::FROBENIUS - Self::HALF - number;
        self.l |= (mixed & so_far) << number & half;
        self.t |= (self.t & so_far) << number & half;
        self.not_t |= reversed << to_thirds;
        self.not_l |= self.not_t | self.t_reversed << to_thirds;
        (self.t & self.not_t | self.l & self.not_l == 0).then_some(self)
    }
}
