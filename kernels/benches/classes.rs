//! Times the tuned search of each class beside the plain one, and requires the same results.
//!
//! `cargo bench --bench classes` fails if the tuned Eliahou search on AVX2 is not 5 times as fast.

use seedcount_common::wide::{Algorithm, Class, FrobeniusRange, MAX_FROBENIUS, Node, Unit};
use seedcount_kernels::wide::{Kernel, VectorPath};
use std::time::Instant;

/// The kernels take turns and each keeps its best time, so that a busy moment harms neither.
const ROUNDS: usize = 3;

fn main() {
    compare(Class::Eliahou, 239, Some(5.0));
    compare(Class::Irreducible, 199, None);
}

fn compare(class: Class, frobenius: u32, least_ratio_on_avx2: Option<f64>) {
    let unit = Unit::new(Node::FIRST, 0, FrobeniusRange::new(frobenius, frobenius).unwrap());
    let tuned =
        VectorPath::available().map(|path| Kernel::with_path(Algorithm::Halves, path).unwrap());
    let kernels = [Kernel::new(Algorithm::HalvesPlain)].into_iter().chain(tuned);
    let mut times = Vec::from_iter(kernels.map(|kernel| (kernel.only(Some(class)), f64::MAX)));
    let mut first_counts = None;
    for _ in 0..ROUNDS {
        for (kernel, best) in &mut times {
            let start = Instant::now();
            let counts = kernel.count(&unit, MAX_FROBENIUS).unwrap();
            *best = best.min(start.elapsed().as_secs_f64());
            assert_eq!(&counts, first_counts.get_or_insert_with(|| counts.clone()), "{kernel}");
        }
    }
    let total: u128 = first_counts.unwrap().iter().map(|(_, count)| count).sum();
    println!("{class}, F = {frobenius}: {total} semigroups");
    for &(kernel, seconds) in &times {
        let ratio = times[0].1 / seconds;
        println!("  {kernel:<22}{seconds:>8.3} s{ratio:>7.1} times the plain search");
        if (kernel.algorithm(), kernel.path()) == (Algorithm::Halves, VectorPath::Avx2)
            && let Some(least) = least_ratio_on_avx2
        {
            assert!(ratio >= least, "{kernel} is not {least} times as fast");
        }
    }
}
