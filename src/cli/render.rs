//! `foreigners render`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use serde_json::json;

use super::console::{self, counted};
use super::options::Options;
use super::progress_bar::ProgressDisplay;
use super::values::{self, Point};
use super::{Failure, Outcome, interrupt};
use crate::assets::catalog::Catalog;
use crate::base::output::{self, Draft};
use crate::base::report::{Diagnostic, Error, Report, Result, Sources};
use crate::base::units::{Frames, clock};
use crate::episode::{self, AssetStores, Episode};
use crate::media::output_format::OutputFormat;
use crate::render::{Renderer, Settings, sidecars};
use crate::script::Language;
use crate::text::sidecar;
use crate::tools::watch::Watcher;

/// Extensions that promise a format that is not written: of video, sound, pictures, subtitles, timelines and documents.
const OTHER_FORMATS: &str = "asf avi flv m2ts m3u8 mkv mpeg mpg mts mxf ogv ts vob wmv \
    aac ac3 aif aiff caf flac m4a m4b mka mp2 mp3 oga ogg opus wma \
    apng avif bmp heic jpeg jpg png svg tif tiff webp \
    ass srt ssa ttml vtt \
    aaf edl fcpxml otio otioz xml \
    doc docx fdx html json lua md mo odt pdf po pot rpy rtf spl toml txt zip";

/// Render a script to an MP4, or to a WebM, MOV, GIF, WAV or Y4M
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners render pilot.foreigners
  foreigners render pilot.foreigners -o out/pilot.mp4 --subtitles soft --srt out/pilot.srt
  foreigners render pilot.foreigners --quality draft --from 12 --to 20 --watch
  foreigners render pilot.foreigners -o teaser.gif --to 5s")]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// The file to write: .mp4, .webm, .mov, .gif, .wav or .y4m [default: the script's name with .mp4, in the current folder]
    #[arg(short, long, value_name = "OUT.mp4")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Start at this line of the script (12) or this time (3.5s, 1:20)
    #[arg(long, value_name = "LINE|TIME", value_parser = values::point)]
    from: Option<Point>,
    /// End after this line, or at this time
    #[arg(long, value_name = "LINE|TIME", value_parser = values::point)]
    to: Option<Point>,
    /// Also write the subtitles as SubRip
    #[arg(long, value_name = "FILE")]
    srt: Option<PathBuf>,
    /// Also write the subtitles as WebVTT
    #[arg(long, value_name = "FILE")]
    vtt: Option<PathBuf>,
    /// Render again whenever the script or an asset is saved
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let options = args.options.episode()?;
    let mut name = args.path.file_stem().unwrap_or_default().to_owned();
    name.push(".mp4");
    let output = args.output.clone().unwrap_or(name.into());
    if args.watch {
        watch(&args, &options, &output)
    } else {
        once(&args, &options, &output, &mut args.options.script.report())
    }
}

fn watch(args: &Args, options: &episode::Options, output: &Path) -> Outcome {
    let stop = interrupt::catch();
    let mut watcher = Watcher::new(&args.outputs(output))?;
    let assets = || options.assets.clone().or_else(|| Catalog::nearest_root(output::folder_of(&args.path)));
    let mut given = options.translations_of(&args.path);
    given.extend([&args.path].into_iter().chain(&options.fonts).chain(&args.options.script.input).cloned());
    watcher.follow(&given, assets().as_deref(), false)?;
    loop {
        let mut report = args.options.script.report();
        match once(args, options, output, &mut report) {
            Err(Failure::Error(error)) => console::show_one(error),
            Err(Failure::ClosedPipe) => return Err(Failure::ClosedPipe),
            Ok(()) | Err(Failure::Reported) => {}
        }
        let files: Vec<PathBuf> = given.iter().cloned().chain(report.sources.paths().map(Path::to_owned)).collect();
        watcher.follow(&files, assets().as_deref(), report.has_errors())?;
        console::news("Watching for saves. Ctrl-C ends it.");
        while !stop.load(Ordering::Relaxed) && !watcher.saved(Duration::from_millis(100)) {}
        if stop.load(Ordering::Relaxed) {
            return Ok(());
        }
    }
}

fn once(args: &Args, options: &episode::Options, output: &Path, report: &mut Report) -> Outcome {
    let started = Instant::now();
    let episode = Episode::load(&args.path, options, &mut AssetStores::default(), report);
    console::show(report)?;
    let episode = episode.ok_or(Failure::Reported)?;
    let timeline = &episode.timeline;
    let stop = interrupt::catch();
    let frames = range(&episode, &report.sources, args.from, args.to)?;
    args.check_outputs(output, &episode)?;

    let mut setup = args.options.script.report();
    let settings = args.settings(output);
    settings.check_format(timeline.fps.duration(frames.end - frames.start), &mut setup)?;
    let renderer = Renderer::new(settings, stop, &mut setup)?;
    console::show(&setup)?;
    let plan = renderer.plan(&episode, frames)?;
    let mut sidecars = sidecars::drafts(args.srt.as_deref(), sidecar::srt, &plan)?;
    sidecars.extend(sidecars::drafts(args.vtt.as_deref(), sidecar::vtt, &plan)?);
    let reuse = renderer.render(&plan, output, &ProgressDisplay::new(format!("rendering {}", output.display())))?;
    sidecars.into_iter().try_for_each(Draft::publish)?;

    let backend = renderer.compositor.backend();
    if let Err(error) = renderer.close() {
        console::show_one(Diagnostic::warning(format!("the cache is over its size: {}", error.message)));
    }
    let length = timeline.fps.duration(plan.length());
    let seconds = started.elapsed().as_secs_f64();
    if args.json {
        return console::print_json(&json!({
            "output": output.to_string_lossy(), "frames": plan.length(), "seed": timeline.seed, "backend": backend,
            "segments_rendered": reuse.rendered, "segments_reused": reuse.reused, "seconds": (seconds * 1e3).round() / 1e3,
        }));
    }
    let segments = format!("{} rendered and {} reused", counted(reuse.rendered, "segment"), reuse.reused);
    console::conclude(format_args!(
        "{}: {} long, in {seconds:.1} s on the {}; {segments}",
        output.display(),
        clock(length),
        backend.to_uppercase()
    ))
}

impl Args {
    fn settings(&self, output: &Path) -> Settings {
        let mut settings = Settings { output: OutputFormat::of(output), ..self.options.settings() };
        if settings.output == OutputFormat::Gif && self.options.size.is_none() {
            settings.size = settings.gif_size();
        }
        settings
    }

    fn outputs<'a>(&'a self, output: &'a Path) -> Vec<&'a Path> {
        [output].into_iter().chain(self.srt.as_deref()).chain(self.vtt.as_deref()).collect()
    }

    fn check_outputs(&self, output: &Path, episode: &Episode) -> Result<()> {
        let extension = output.extension().unwrap_or_default();
        if OTHER_FORMATS.split(' ').any(|other| extension.eq_ignore_ascii_case(other)) {
            let message = format!("`{}` names a format that `render` does not write", output.display());
            let mp4 = output.with_extension("mp4");
            let help = format!("write `-o {}`, or end the name in .webm, .mov, .gif or .wav", mp4.display());
            return Err(Error::new(message).help(help));
        }
        let mut outputs = vec![output.to_owned()];
        outputs.extend(self.srt.iter().chain(&self.vtt).flat_map(|named| sidecars::paths(named, episode)));
        for (index, path) in outputs.iter().enumerate() {
            self.options.check_output(path, episode)?;
            let refuse = |why: &str| {
                Err(Error::new(format!("`{}` {why}", path.display())).help("choose another name for the output"))
            };
            if outputs[..index].iter().any(|other| output::resolved(other) == output::resolved(path)) {
                return refuse("is named for two outputs");
            }
            if Language::of(path).is_some() {
                return refuse("is a script's name");
            }
        }
        Ok(())
    }
}

/// The frames that `--from` and `--to` ask for. An included file's shots count as the line that includes it.
fn range(episode: &Episode, sources: &Sources, from: Option<Point>, to: Option<Point>) -> Result<Range<Frames>> {
    let timeline = &episode.timeline;
    let shots: Vec<_> = sources.script_lines(&episode.causes).zip(&timeline.shots).collect();
    let start = from.map_or(Frames(0), |point| point.start(episode, sources));
    let end = match to {
        None => timeline.frames,
        Some(Point::Time(time)) => timeline.fps.frame_at(time).min(timeline.frames),
        Some(Point::Line(line)) => shots.iter().rfind(|(on, _)| *on <= line).map_or(Frames(0), |(_, shot)| shot.end),
    };
    if start < end {
        return Ok(start..end);
    }
    let help = format!(
        "the episode lasts {}; `foreigners timeline` lists its lines and times",
        clock(timeline.fps.duration(timeline.frames))
    );
    Err(Error::new("there is nothing between `--from` and `--to`").help(help))
}
