//! The algorithms that walk the semigroup tree.

mod paper;
mod tally;

use crate::{Outcome, VectorPath};
use seedcount_common::{Algorithm, Bits, Overflow, Unit};
use tally::Tally;

pub(crate) fn run(
    algorithm: Algorithm,
    _path: VectorPath,
    unit: &Unit,
    max_genus: u32,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Outcome, Overflow> {
    let Some(mut tally) = Tally::new(unit, max_genus) else { return Ok(Outcome::default()) };
    // Nothing past the last Frobenius number is ever removed, so nothing past it is stored.
    match tally.last_frobenius() {
        0..64 => paper::walk::<u64, 64>(algorithm, unit, &mut tally, stop),
        64..128 => paper::walk::<u128, 128>(algorithm, unit, &mut tally, stop),
        _ => paper::walk::<Bits, 256>(algorithm, unit, &mut tally, stop),
    }
    tally.finish()
}
