//! Counts each unit that a line of standard input names, as in `benches/samples`. It answers with
//! the seconds times the unit's weight, and a hash of the counts.
//!
//! `benches/against` also builds this file against older releases, so it keeps to the API of 0.1.

use seedcount_common::{Algorithm, Bits, FrobeniusRange, Unit};
use seedcount_kernels::Kernel;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("usage: time_sample VECTOR_PATH")?;
    let kernel = Kernel::with_path(Algorithm::Halves, path.parse()?)?;
    for line in std::io::stdin().lines() {
        let line = line?;
        let (weight, rest) = line.split_once(' ').ok_or("a line has no unit")?;
        let numbers: Vec<u32> = rest.split(' ').map(str::parse).collect::<Result<_, _>>()?;
        let [genus, first, last, end, ref members @ ..] = numbers[..] else {
            return Err("a line has too few numbers".into());
        };
        let members = members.iter().fold(Bits::ZERO, |set, &member| set | Bits::ONE << member);
        let unit = Unit::from_prefix(members, end, FrobeniusRange::new(first, last)?)?;

        let start = Instant::now();
        let counts = kernel.count(&unit, genus)?;
        let seconds = start.elapsed().as_secs_f64();
        let mut hash = DefaultHasher::new();
        for (cell, count) in counts.iter() {
            (cell.genus, cell.frobenius, cell.multiplicity, count).hash(&mut hash);
        }
        println!("{} {}", weight.parse::<f64>()? * seconds, hash.finish());
    }
    Ok(())
}
