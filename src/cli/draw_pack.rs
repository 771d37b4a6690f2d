//! `foreigners draw-pack`.

use std::path::PathBuf;

use super::{Outcome, console};

/// Draw the demo pack
#[derive(clap::Args)]
#[command(after_help = "Example:\n  foreigners draw-pack assets")]
pub struct Args {
    /// The asset folder. Files with the pack's names are replaced, and all others are kept
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: Args) -> Outcome {
    console::news("drawing the demo pack, which takes a few minutes");
    crate::assets::puppet::write_pack(&args.folder)?;
    console::conclude(format_args!("{}: the demo pack", args.folder.display()))
}
