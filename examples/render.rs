//! Renders a draft and shows its progress. Enter cancels it.
//!
//! `cargo run --release --example render -- sample-scripts/mvp.foreigners draft.mp4`

use std::process::ExitCode;

use foreigners::{Cancel, Episode, Error, Options, Quality};

fn render(script: &str, output: &str) -> Result<(), Error> {
    let mut options = Options::default();
    options.quality = Quality::Draft;
    options.size = (960, 540);
    let episode = Episode::load(script, &options)?;
    eprint!("{}", episode.warnings());

    let cancel = Cancel::new();
    let on_enter = cancel.clone();
    std::thread::spawn(move || {
        if let Some(Ok(_)) = std::io::stdin().lines().next() {
            on_enter.cancel();
        }
    });

    let rendered =
        episode.render_with(output, &cancel, |progress| eprint!("\r{:3.0}%", 100.0 * progress.fraction()))?;
    eprintln!("\r{output}: {} segments rendered, {} reused", rendered.segments_rendered, rendered.segments_reused);
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [script, output] = &arguments[..] else {
        eprintln!("usage: render SCRIPT OUT.mp4");
        return ExitCode::from(2);
    };
    match render(script, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is_cancelled() => {
            eprintln!("Cancelled. Run it again to go on from where it stopped.");
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
