//! Lists a script's faults, one to a line, and saves the middle frame of its episode.
//!
//! `cargo run --release --example thumbnail -- sample-scripts/mvp.foreigners thumbnail.png`

use std::process::ExitCode;

use foreigners::{Diagnostic, Episode, Error, Options, Subtitles};

fn list(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        if let Some(position) = &diagnostic.position {
            eprint!("{}:{}:{}: ", position.file.display(), position.line, position.columns.start);
        }
        eprintln!("{:?}: {}", diagnostic.severity, diagnostic.message);
    }
}

fn save_thumbnail(script: &str, output: &str) -> Result<(), Error> {
    let mut options = Options::default();
    options.size = (1280, 720);
    options.subtitles = Subtitles::None;
    let episode = Episode::load(script, &options)?;
    list(episode.diagnostics());
    episode.frame(episode.duration() / 2)?.save_png(output)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [script, output] = &arguments[..] else {
        eprintln!("usage: thumbnail SCRIPT OUT.png");
        return ExitCode::from(2);
    };
    match save_thumbnail(script, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            list(error.diagnostics());
            ExitCode::FAILURE
        }
    }
}
