//! `foreigners lsp`.

use super::options::Options;
use super::{Failure, Outcome};
use crate::tools::lsp::{self, Ending, Setup};

/// Serve an editor: live errors, completion and more, over the Language Server Protocol
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners lsp
  foreigners lsp --stand-ins

An editor starts this, and talks to it on standard input and output. The options mean what they do for `check`.")]
pub struct Args {
    /// Some editors pass this. There is no other way to connect
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let options = args.options;
    let setup = Setup { episode: options.episode()?, strict: options.script.strict, picture: options.settings() };
    match lsp::serve(setup) {
        Ending::Orderly => Ok(()),
        Ending::Abrupt => Err(Failure::Reported),
    }
}
