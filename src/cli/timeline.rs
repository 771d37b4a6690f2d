//! `foreigners timeline`.

use std::path::PathBuf;

use super::options::Options;
use super::{Failure, Outcome, console};
use crate::episode::{AssetStores, Episode};

/// List an episode's shots
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  foreigners timeline pilot.foreigners\n  foreigners timeline pilot.foreigners --json --seed 7"
)]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// Print the whole timeline as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let mut report = args.options.script.report();
    let episode = Episode::schedule(&args.path, &args.options.episode()?, &mut AssetStores::default(), &mut report);
    console::show(&report)?;
    let timeline = episode.ok_or(Failure::Reported)?.timeline;
    if args.json { console::print_json(&timeline) } else { console::print(timeline.to_string()) }
}
