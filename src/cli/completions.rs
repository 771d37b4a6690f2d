//! `foreigners completions`.

use clap::CommandFactory;

use super::{Cli, Outcome, console};

/// Print a script that makes a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners completions bash > ~/.local/share/bash-completion/completions/foreigners
  foreigners completions fish > ~/.config/fish/completions/foreigners.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "foreigners", &mut script);
    console::print(script)
}
