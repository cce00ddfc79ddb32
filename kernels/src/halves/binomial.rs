//! Binomial coefficients, for choices that are free.

use std::sync::LazyLock;

/// No more than 127 indices are ever free, and C(127, 63) < 2¹²⁴.
const ROWS: usize = 128;

static PASCAL: LazyLock<Vec<Vec<u128>>> = LazyLock::new(|| {
    let next = |row: &Vec<u128>| {
        let inner = row.windows(2).map(|pair| pair[0] + pair[1]);
        Some([1].into_iter().chain(inner).chain([1]).collect())
    };
    std::iter::successors(Some(vec![1]), next).take(ROWS).collect()
});

/// C(n, 0) to C(n, n).
pub(super) fn row(n: u32) -> &'static [u128] {
    &PASCAL[n as usize]
}
