//! The command line: one file for each command, and the few things that they share.

mod assets;
mod cache;
mod check;
mod completions;
mod console;
mod convert;
mod convert_target;
mod doctor;
mod draw_pack;
mod export;
mod frame;
mod import;
mod init;
mod interrupt;
mod lsp;
mod man;
mod options;
mod output_guard;
mod paths;
mod preview;
mod progress_bar;
mod render;
mod run;
mod season;
mod storyboard;
mod timeline;
mod values;

use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{Parser, Subcommand};

use crate::base::report::Error;

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (FFmpeg {})", crate::base::digest::BUILD, crate::media::version()));

/// Turns a plain-text screenplay and a folder of character clips into a finished MP4 episode
#[derive(Parser)]
#[command(name = "foreigners", version = VERSION.as_str(), max_term_width = 120)]
#[command(after_help = "Examples:
  foreigners init my-show               start a show, with a cast and a first script
  foreigners preview pilot.foreigners   watch it as you write
  foreigners render pilot.foreigners    make pilot.mp4
  foreigners season episodes/ -o out/   render every episode

`foreigners COMMAND --help` tells more.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no progress and no summary
    #[arg(short, long, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Args),
    Render(render::Args),
    Check(check::Args),
    Preview(preview::Args),
    Timeline(timeline::Args),
    Frame(frame::Args),
    Storyboard(storyboard::Args),
    Season(season::Args),
    Export(export::Args),
    Import(import::Args),
    Assets(assets::Args),
    Convert(convert::Args),
    Paths(paths::Args),
    Run(run::Args),
    Lsp(lsp::Args),
    Cache(cache::Args),
    Doctor(doctor::Args),
    Completions(completions::Args),
    Man(man::Args),
    #[command(hide = true)]
    DrawPack(draw_pack::Args),
}

type Outcome = Result<(), Failure>;

#[derive(Debug)]
enum Failure {
    Error(Error),
    /// The errors have been shown.
    Reported,
    /// Whoever read standard output has stopped, as `head` does. That is no fault.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Runs the `foreigners` program on the process's own arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    console::set_quiet(cli.quiet);
    // A file that outgrows the process's limit is then an error like a full disk, and not a crash.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        std::sync::Arc::<std::sync::atomic::AtomicBool>::default(),
    );

    let outcome = match cli.command {
        Command::Init(args) => init::run(args),
        Command::Render(args) => render::run(args),
        Command::Check(args) => check::run(args),
        Command::Preview(args) => preview::run(args),
        Command::Timeline(args) => timeline::run(args),
        Command::Frame(args) => frame::run(args),
        Command::Storyboard(args) => storyboard::run(args),
        Command::Season(args) => season::run(args),
        Command::Export(args) => export::run(args),
        Command::Import(args) => import::run(args),
        Command::Assets(args) => assets::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Paths(args) => paths::run(args),
        Command::Run(args) => run::run(args),
        Command::Lsp(args) => lsp::run(args),
        Command::Cache(args) => cache::run(args),
        Command::Doctor(args) => doctor::run(args),
        Command::Completions(args) => completions::run(args),
        Command::Man(args) => man::run(args),
        Command::DrawPack(args) => draw_pack::run(args),
    };
    let status = match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Error(error)) => {
            console::show_one(error);
            ExitCode::FAILURE
        }
    };
    interrupt::pass_on();
    status
}
