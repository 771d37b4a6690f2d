//! `foreigners check`.

use std::path::PathBuf;

use serde_json::json;

use super::console::{self, counted};
use super::options::Options;
use super::{Failure, Outcome};
use crate::base::report::Severity;
use crate::base::units::clock;
use crate::episode::{AssetStores, Episode};

/// Find every fault in scripts and the assets they use, without rendering
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  foreigners check pilot.foreigners\n  foreigners check --strict episodes/*.foreigners"
)]
pub struct Args {
    /// The scripts to check
    #[arg(required = true, value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// Print the diagnostics as JSON, for an editor
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let options = args.options.episode_to_check()?;
    let mut stores = AssetStores::default();
    let mut diagnostics = Vec::new();
    let mut errors = 0;
    let mut warnings = 0;
    for script in &args.scripts {
        let mut report = args.options.script.report();
        let episode = Episode::load(script, &options, &mut stores, &mut report);
        errors += report.count(Severity::Error);
        warnings += report.count(Severity::Warning);
        if args.json {
            diagnostics.extend(report.to_json().into_iter().map(|mut diagnostic| {
                diagnostic["script"] = script.to_string_lossy().into();
                diagnostic
            }));
            continue;
        }
        console::tell(report.to_text(true));
        match episode.map(|episode| episode.timeline) {
            Some(timeline) => {
                let shots = counted(timeline.shots.len(), "shot");
                let length = clock(timeline.fps.duration(timeline.frames));
                console::conclude(format_args!("{}: ok, {shots}, {length}", script.display()))?;
            }
            None => {
                console::news(format_args!("{}: {}", script.display(), counted(report.count(Severity::Error), "error")))
            }
        }
    }
    if args.json {
        console::print_json(
            &json!({ "ok": errors == 0, "errors": errors, "warnings": warnings, "diagnostics": diagnostics }),
        )?;
    }
    if errors == 0 { Ok(()) } else { Err(Failure::Reported) }
}
