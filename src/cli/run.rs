//! `foreigners run`.

use std::io::{self, BufRead, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use super::options::ScriptOptions;
use super::{Outcome, console};
use crate::base::report::Error;
use crate::script::{self, Language};

/// Run an NFSPL play on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners run countdown.nfspl
  echo 20 | foreigners run primes.nfspl")]
pub struct Args {
    /// The program
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// The number of steps after which a loop is taken to be endless
    #[arg(long, value_name = "N", default_value_t = script::MOST_STEPS)]
    max_steps: u64,
    #[command(flatten)]
    script: ScriptOptions,
}

pub fn run(args: Args) -> Outcome {
    let mut options = args.script.resolve()?;
    // Nothing else can be run, so an unknown extension is taken to be NFSPL.
    if let Some(other) = options.language.or(Language::of(&args.path)).filter(|&found| found != Language::Nfspl) {
        let message = format!("`{}` is {other}, and only NFSPL can be run", args.path.display());
        return Err(Error::new(message).help("to watch it, use `foreigners preview` or `foreigners render`").into());
    }
    options.language = Some(Language::Nfspl);
    let mut input: Box<dyn BufRead> =
        if args.script.input.is_some() { Box::new(options.input.as_slice()) } else { Box::new(io::stdin().lock()) };
    let out = io::stdout().lock();
    let mut output: Box<dyn Write> = if out.is_terminal() { Box::new(out) } else { Box::new(BufWriter::new(out)) };
    let mut report = args.script.report();
    let written = script::execute(&args.path, &options, &mut input, &mut output, args.max_steps, &mut report);
    console::show(&report)?;
    written.map_err(console::unwritable)
}
