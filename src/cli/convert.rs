//! `foreigners convert`.

use std::path::{Path, PathBuf};

use super::convert_target::Target;
use super::options::ScriptOptions;
use super::{Outcome, console, output_guard};
use crate::base::output;
use crate::base::report::Error;
use crate::episode;
use crate::script::{self, Format};

/// Write a script in another language, or as a Word document
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners convert story.fey --to fsl --choose 2,1 -o story.foreigners
  foreigners convert story.fey --to renpy -o script.rpy
  foreigners convert story.fey --to docx -o story.docx
  foreigners convert pilot.foreigners --to fountain -o pilot.fountain
  foreigners convert pilot.foreigners --to pot -o pilot.pot
  foreigners convert quest.fui --to lua
  foreigners convert play.nfspl --to spl --seed 7")]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// The language to write
    #[arg(long, value_enum, ignore_case = true, value_name = "LANGUAGE")]
    to: Target,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    script: ScriptOptions,
    /// The asset folder, for names, emphasis and a template [default: the nearest assets/ from the script's folder upward]
    #[arg(long, value_name = "DIR")]
    assets: Option<PathBuf>,
    // Nothing is drawn, but a writer may change the command and keep the rest of the line.
    #[arg(long = "stand-ins", hide = true)]
    _stand_ins: bool,
}

pub fn run(args: Args) -> Outcome {
    if args.to == Target::Script(Format::Docx) && args.output.is_none() {
        let name = args.path.with_extension("docx");
        let error = Error::new("a Word document is not text, so it cannot be printed");
        return Err(error.help(format!("name a file for it, as in `-o {}`", name.display())).into());
    }
    let mut report = args.script.report();
    let options = args.script.resolve()?;
    let converted = match args.to {
        Target::Script(format) => script::convert(&args.path, format, &options, args.assets.as_deref(), &mut report),
        Target::Template => episode::template(&args.path, options, args.assets, &mut report).into_bytes(),
    };
    console::show(&report)?;
    let Some(target) = &args.output else { return console::print(converted) };
    let inputs: Vec<_> = report.sources.paths().map(Path::to_owned).chain(args.script.input).collect();
    output::check(target, &inputs)?;
    output_guard::check(target, Some(args.to))?;
    Ok(output::write(target, &converted)?)
}
