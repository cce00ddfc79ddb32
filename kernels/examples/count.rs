//! Prints n_g, counted on one thread with no clock, so that it always takes the same instructions.
//!
//!     cargo run --release -p seedcount-kernels --example count -- 50 halves portable

use seedcount_common::wide::Job;
use seedcount_kernels::wide::Kernel;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [genus, algorithm, path] = &arguments[..] else {
        return Err("usage: count GENUS ALGORITHM VECTOR_PATH".into());
    };
    let genus = genus.parse()?;
    let kernel = Kernel::with_path(algorithm.parse()?, path.parse()?)?;

    let job = Job::new(None, genus, None)?;
    let mut counts = job.counts_apart();
    for unit in job.units() {
        counts.merge(&kernel.count(&unit, genus)?)?;
    }
    println!("{genus} {}", counts.by_genus(genus)?[genus as usize]);
    Ok(())
}
