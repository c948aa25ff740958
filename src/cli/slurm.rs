//! `harqsim slurm`.

use std::path::PathBuf;

use clap::ValueHint;

use super::options::StudyArgs;
use super::print;
use crate::error::Error;
use crate::study::Shard;
use crate::study::slurm::Jobs;

/// Submit a study as a Slurm job array, with a job that merges its shards
///
/// Submitting again runs only the shards that have not finished, from where they stopped.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  harqsim slurm study.json --shards 20 -- --cpus-per-task=8 --time=2:00:00
  harqsim slurm study.json --shards 20 --print")]
pub(super) struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// The number of tasks in the array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MOST)))]
    shards: u32,
    /// The output folder, which every node has to see [default: results/ and the file's stem]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Write and print the scripts, and submit nothing
    #[arg(long)]
    print: bool,
    /// Options for sbatch, given to both jobs
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch: Vec<String>,
}

pub(super) fn run(args: Args) -> Result<(), Error> {
    let plan = args.study.plan()?;
    let jobs = Jobs::prepare(
        &plan,
        &args.study.out_or_default(args.out),
        args.shards,
        &args.sbatch,
    )?;
    if args.print {
        return print(&jobs.listing());
    }
    let (array, merge) = jobs.submit()?;
    let array = array.map_or("every shard has finished".to_owned(), |id| {
        format!(
            "job {id} runs {} of {} shards",
            jobs.shards_to_run, args.shards
        )
    });
    print(&format!(
        "{array}\njob {merge} merges them\nlogs are in {}",
        jobs.folder.display()
    ))
}
