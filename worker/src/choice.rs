//! Which kernel counts a lease.

use seedcount_common::wide::Algorithm;
use seedcount_kernels::wide::{Kernel, VectorPath};
use seedcount_proto::Code;

/// `own`, unless it is among the code that has counted the units before. Then the fastest kernel
/// that is not, or if this CPU has no such kernel, at least one unlike the last of them.
pub(crate) fn kernel_unlike(own: Kernel, earlier: &[Code]) -> Kernel {
    let second = own.second_opinion();
    let other_paths = |algorithm| {
        VectorPath::available().filter_map(move |path| Kernel::with_path(algorithm, path).ok())
    };
    // No tree walk is among these: it could not finish a lease that was sized for halves.
    let candidates = || {
        let fallbacks = [Algorithm::Halves, Algorithm::HalvesPlain];
        [own, second].into_iter().chain(fallbacks.into_iter().flat_map(other_paths))
    };
    let unlike = |codes: &[Code]| {
        candidates().find(|kernel| !codes.iter().any(|code| is_same_code(kernel, code)))
    };
    (0..earlier.len()).find_map(|first| unlike(&earlier[first..])).unwrap_or(own)
}

/// A tree walk is one source on every path, and `halves` is both unlike it and faster.
fn is_same_code(kernel: &Kernel, code: &Code) -> bool {
    let has_vector_paths = code.algorithm == Algorithm::Halves;
    kernel.algorithm() == code.algorithm && (!has_vector_paths || kernel.path().name() == code.path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn code(kernel: Kernel) -> Code {
        Code { algorithm: kernel.algorithm(), path: kernel.path().to_string() }
    }

    #[test]
    fn a_second_opinion_differs_from_the_first_whichever_path_gave_that() {
        let with_each = |own| VectorPath::available().map(move |first| (own, first));
        for (own, first) in VectorPath::available().flat_map(with_each) {
            let own = Kernel::with_path(Algorithm::Halves, own).unwrap();
            let first = Kernel::with_path(Algorithm::Halves, first).unwrap();
            assert_eq!(kernel_unlike(own, &[]), own);
            assert_eq!(kernel_unlike(own, &[code(own)]), own.second_opinion());
            assert_eq!(kernel_unlike(own, &[code(first)]) == own, first != own);
        }
    }

    #[test]
    fn a_path_alone_is_no_other_code_for_a_tree_walk() {
        let own = Kernel::new(Algorithm::Seeds);
        let elsewhere = Code { algorithm: Algorithm::Seeds, path: "neon".into() };
        assert_eq!(kernel_unlike(own, &[elsewhere]).algorithm(), Algorithm::Halves);
    }

    #[test]
    fn each_further_opinion_differs_from_the_one_before() {
        for &algorithm in Algorithm::ALL {
            let mut earlier = Vec::new();
            for _ in 0..8 {
                let next = kernel_unlike(Kernel::new(algorithm), &earlier);
                assert!(!earlier.last().is_some_and(|last| is_same_code(&next, last)));
                earlier.push(code(next));
            }
        }
    }
}
