//! `foreigners import`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::progress_bar::ProgressDisplay;
use super::{Outcome, console, interrupt, values};
use crate::assets::catalog::Catalog;
use crate::base::report::{Error, Report, Result};
use crate::base::units::Frames;
use crate::tools::import::{Crop, Destination, Key, Progress, Request, Trim, import};

/// File a recording in the asset folder
#[derive(clap::Args)]
#[command(after_help = "What --as takes (add /NAME to choose the file's name):
  CHARACTER/STATE/front-34   or back-34, side, voice
  LOCATION/left              or right, wide, exposition
  music                      or sfx, jingles, cards, clips

Examples:
  foreigners import take.mov --as mario/happy/front-34 --key auto --from 1s --to 5s
  foreigners import take.mov --as mario/happy/voice
  foreigners import kitchen.jpg --as kitchen/left
  foreigners import song.mp3 --as music/theme")]
pub struct Args {
    /// A video, a picture or a sound
    file: PathBuf,
    /// What it is, such as mario/happy/front-34
    #[arg(long = "as", value_name = "PLACE")]
    place: Destination,
    /// Cut the figure out of a green or blue screen, or out of a screen of this colour
    #[arg(long, value_name = "auto|COLOUR")]
    key: Option<Key>,
    /// How much counts as screen: more clears shadows, less keeps hair [default: measured]
    #[arg(long, value_name = "PERCENT", requires = "key", value_parser = tolerance)]
    tolerance: Option<f32>,
    /// Where the before-and-after picture goes [default: NAME-before-after.png]
    #[arg(long, value_name = "OUT.png", requires = "key")]
    compare: Option<PathBuf>,
    /// Start at this time of the recording
    #[arg(long, alias = "start", value_name = "TIME", value_parser = seconds)]
    from: Option<Duration>,
    /// End at this time of the recording
    #[arg(long, alias = "end", value_name = "TIME", value_parser = seconds)]
    to: Option<Duration>,
    /// The percentages to take off the left, top, right and bottom
    #[arg(long, value_name = "L,T,R,B")]
    crop: Option<Crop>,
    /// Replace a file of the same name
    #[arg(long)]
    force: bool,
    /// The asset folder [default: the nearest `assets/` from here upward]
    #[arg(long, value_name = "DIR")]
    assets: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f32, String> {
    let percent = text.trim_end_matches('%').parse::<f32>().ok().filter(|percent| (1.0..=80.0).contains(percent));
    percent.map(|percent| percent / 100.0).ok_or("write a percentage from 1 to 80".to_owned())
}

/// A recording has no lines, so a bare number can only be seconds.
fn seconds(text: &str) -> Result<Duration, String> {
    values::time(text).or_else(|wrong| values::time(&format!("{text}s")).map_err(|_| wrong))
}

struct Watcher {
    meter: ProgressDisplay,
    stop: Arc<AtomicBool>,
}

impl Progress for Watcher {
    fn reached(&self, done: Frames, total: Frames) {
        if done.is_zero() { self.meter.start(total.0) } else { self.meter.add(1) }
    }

    fn may_go_on(&self) -> Result<()> {
        if self.stop.load(Ordering::Relaxed) { Err(Error::new("interrupted; nothing was imported")) } else { Ok(()) }
    }
}

pub fn run(args: Args) -> Outcome {
    let Args { file, place, key, tolerance, compare, from, to, crop, force, assets } = args;
    let assets = assets.or_else(|| Catalog::nearest_root(Path::new("."))).ok_or_else(|| {
        Error::new("there is no `assets` folder here or above")
            .help("go to your show's folder, start one with `foreigners init DIR`, or name one with `--assets DIR`")
    })?;
    let trim = Trim { from: from.unwrap_or_default(), to };
    let crop = crop.unwrap_or_default();
    let request = Request { file, place, assets: from_here(assets), key, tolerance, trim, crop, compare, force };

    let mut report = Report::default();
    let imported =
        import(&request, &mut report, &Watcher { meter: ProgressDisplay::new("importing"), stop: interrupt::catch() });
    console::show(&report)?;
    let imported = imported?;
    console::conclude(format_args!("{}: {}", imported.file.display(), imported.about))?;
    imported.comparison.map_or(Ok(()), |path| console::conclude(format_args!("{}: before and after", path.display())))
}

/// Shortens a path below the working folder, for the messages.
fn from_here(path: PathBuf) -> PathBuf {
    let below = std::env::current_dir().ok().and_then(|here| Some(path.strip_prefix(here).ok()?.to_owned()));
    below.filter(|below| below.is_dir()).unwrap_or(path)
}
