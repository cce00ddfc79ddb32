//! OUTPUT: how results are printed.

#[derive(clap::Args, Clone, Debug)]
pub struct OutputArgs {}

impl OutputArgs {
    pub fn print(
        &self,
        job: &seedcount_common::Job,
        counts: &seedcount_common::Counts,
    ) -> anyhow::Result<()> {
        for (genus, count) in counts.by_genus(job.max_genus())?.iter().enumerate() {
            println!("{genus} {count}");
        }
        Ok(())
    }
}
