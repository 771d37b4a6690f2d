//! `foreigners convert`.

use std::path::{Path, PathBuf};

use super::options::ScriptOptions;
use super::{Outcome, console};
use crate::base::output;
use crate::script::{self, Format};

/// Write a script in another language
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners convert story.fey --to fsl --choose 2,1 -o story.foreigners
  foreigners convert story.fey --to renpy -o script.rpy
  foreigners convert quest.fui --to lua
  foreigners convert play.nfspl --to spl --seed 7")]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// The language to write
    #[arg(long, value_enum, ignore_case = true, value_name = "LANGUAGE")]
    to: Format,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    script: ScriptOptions,
    // No asset is read, but a writer may change the command and keep the rest of the line.
    #[arg(long = "assets", hide = true)]
    _assets: Option<PathBuf>,
    #[arg(long = "stand-ins", hide = true)]
    _stand_ins: bool,
}

pub fn run(args: Args) -> Outcome {
    let mut report = args.script.report();
    let text = script::convert(&args.path, args.to, &args.script.resolve()?, &mut report);
    console::show(&report)?;
    let Some(target) = &args.output else { return console::print(text) };
    let inputs: Vec<_> = report.sources.paths().map(Path::to_owned).chain(args.script.input).collect();
    output::check(target, &inputs)?;
    Ok(output::write(target, text.as_bytes())?)
}
