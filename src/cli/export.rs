//! `foreigners export`.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::console::{self, counted};
use super::options::Options;
use super::progress_bar::ProgressDisplay;
use super::{Outcome, interrupt};
use crate::base::output;
use crate::base::report::{Diagnostic, Error, Result};
use crate::base::units::{Frames, clock};
use crate::episode::Episode;
use crate::media::output_format::OutputFormat;
use crate::render::{Renderer, Settings, Subtitles, sidecars};
use crate::tools::export::{self, Layout};

/// Hand an episode to a video editor: an OpenTimelineIO file, a clip for each shot, sound stems and subtitles
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners export pilot.foreigners -o edit/
  foreigners export pilot.foreigners -o edit/ --prores

The clips have no subtitles, whatever `--subtitles` says.")]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Write the clips as ProRes, for an editor that cannot read H.264
    #[arg(long)]
    prores: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(mut args: Args) -> Outcome {
    args.options.subtitles = Subtitles::None;
    let started = Instant::now();
    let (episode, _) = args.options.load(&args.path)?;
    let timeline = &episode.timeline;
    let stop = interrupt::catch();
    let format = if args.prores { OutputFormat::Mov } else { OutputFormat::Mp4 };
    let layout = Layout::new(&args.output, &args.path, timeline.shots.len(), format);
    args.check_outputs(&layout, &episode)?;

    let length = timeline.fps.duration(timeline.frames);
    let mut setup = args.options.script.report();
    let settings = Settings { output: format, ..args.options.settings() };
    settings.check_format(length, &mut setup)?;
    OutputFormat::Wav.check(length).map_err(|error| error.help("split the script, and export each part"))?;
    let renderer = Renderer::new(settings, stop, &mut setup)?;
    console::show(&setup)?;
    let plan = renderer.plan(&episode, Frames(0)..timeline.frames)?;
    let label = format!("exporting to {}", args.output.display());
    let reuse = export::write(&renderer, &plan, &layout, &ProgressDisplay::new(label))?;

    let backend = renderer.compositor.backend();
    if let Err(error) = renderer.close() {
        console::show_one(Diagnostic::warning(format!("the cache is over its size: {}", error.message)));
    }
    let seconds = started.elapsed().as_secs_f64();
    if args.json {
        return console::print_json(&json!({
            "output": layout.timeline().to_string_lossy(), "clips": layout.clips.len(), "frames": timeline.frames,
            "seed": timeline.seed, "backend": backend, "segments_rendered": reuse.rendered,
            "segments_reused": reuse.reused, "seconds": (seconds * 1e3).round() / 1e3,
        }));
    }
    console::conclude(format_args!(
        "{}: {}, {} long, in {seconds:.1} s; {} rendered and {} reused",
        layout.timeline().display(),
        counted(layout.clips.len(), "clip"),
        clock(length),
        counted(reuse.rendered, "segment"),
        reuse.reused
    ))
}

impl Args {
    fn check_outputs(&self, layout: &Layout, episode: &Episode) -> Result<()> {
        if self.output.as_os_str() == "-" {
            return Err(Error::new("`-` does not stand for standard output here").help("name a folder"));
        }
        output::check_folder(&layout.media_folder())?;
        self.options.check_output(&layout.timeline(), episode)?;
        for file in sidecars::paths(&layout.subtitles(), episode) {
            self.options.check_output(&file, episode)?;
        }
        let inputs = episode.inputs();
        let media = layout.media_files().into_iter().map(|name| layout.media_folder().join(name));
        output::check_replaceable(media, &inputs)
    }
}
