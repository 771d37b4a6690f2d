//! `foreigners man`.

use std::path::PathBuf;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Outcome, console};
use crate::base::output;
use crate::base::report::Error;

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  foreigners man | man -l -\n  foreigners man -o ~/.local/share/man/man1")]
pub struct Args {
    /// Write it into this folder, with a page for each command
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Outcome {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let page = |command: &clap::Command| {
        let man = Man::new(command.clone());
        let mut roff = Vec::new();
        man.render(&mut roff).map_err(|error| Error::new(format!("cannot write the manual: {error}")))?;
        Ok::<_, Error>((man.get_filename(), roff))
    };
    let Some(folder) = args.output else { return console::print(page(&program)?.1) };
    for command in std::iter::once(&program).chain(program.get_subcommands().filter(|command| !command.is_hide_set())) {
        let (name, roff) = page(command)?;
        output::write(&folder.join(name), &roff)?;
    }
    console::conclude(format_args!("wrote the manual to {}", folder.display()))
}
