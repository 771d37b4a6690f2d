//! `foreigners import`.

mod shoot;
mod watcher;

use std::path::{Path, PathBuf};
use std::time::Duration;

use self::watcher::Watcher;
use super::{Outcome, console, interrupt, values};
use crate::assets::catalog::Catalog;
use crate::base::report::{Error, Report, Result};
use crate::media::input::local_file;
use crate::tools::import::shoot::{Shoot, place_by_name};
use crate::tools::import::{Crop, Destination, Key, Request, Treatment, Trim, import};

/// File a recording, or a folder of them, in the asset folder
#[derive(clap::Args)]
#[command(after_help = "What --as takes (add /NAME to choose the file's name):
  CHARACTER/STATE/front-34   or back-34, side, voice
  LOCATION/left              or right, wide, exposition
  music                      or sfx, jingles, cards, clips

Without --as, a recording's name or its folders say where it goes: ana_happy_front.mov, ana/happy/back.mp4.

Examples:
  foreigners import shoot --dry-run
  foreigners import shoot --key auto --sync
  foreigners import take.mov --as mario/happy/front-34 --key auto --from 1s --to 5s
  foreigners import take.mov --as mario/happy/voice
  foreigners import kitchen.jpg --as kitchen/left
  foreigners import song.mp3 --as music/theme")]
pub struct Args {
    /// A video, a picture or a sound, or a folder of them
    #[arg(value_name = "FILE|DIR")]
    file: PathBuf,
    /// What it is, such as mario/happy/front-34 [default: what its name says]
    #[arg(long = "as", value_name = "PLACE")]
    place: Option<Destination>,
    /// Cut the figure out of any strongly coloured screen, or out of a screen of this colour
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
    /// Keep a character's own sound in their clip, and set `sync = true` for them
    #[arg(long)]
    sync: bool,
    /// Print where each recording would go, and change nothing
    #[arg(long)]
    dry_run: bool,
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

pub fn run(args: Args) -> Outcome {
    let Args { file, place, key, tolerance, compare, from, to, crop, sync, dry_run, force, assets } = args;
    let assets = assets.or_else(|| Catalog::nearest_root(Path::new("."))).ok_or_else(|| {
        Error::new("there is no `assets` folder here or above")
            .help("go to your show's folder, start one with `foreigners init DIR`, or name one with `--assets DIR`")
    })?;
    let assets = from_here(assets);
    let trim = Trim { from: from.unwrap_or_default(), to };
    let treatment = Treatment { key, tolerance, trim, crop: crop.unwrap_or_default(), sync };
    if file.is_dir() {
        if place.is_some() || compare.is_some() {
            let message = format!("`{}` is a folder, and `--as` and `--compare` are for one file", file.display());
            return Err(Error::new(message).help("leave them out: each recording's name says where it goes").into());
        }
        let shoot = Shoot { folder: file, assets, treatment, force };
        return if dry_run { shoot::print_plan(&shoot) } else { shoot::run(&shoot) };
    }

    local_file(&file)?;
    let place = match place {
        Some(place) => place,
        None => place_by_name(&file, &assets)?,
    };
    if dry_run {
        return console::print(format!("{} -> {place}\n", file.display()));
    }
    let request = Request { file, place, assets, treatment, compare, force, in_shoot: false };
    let mut report = Report::default();
    let imported = import(&request, &mut report, &Watcher::new("importing", interrupt::catch()));
    console::show(&report)?;
    watcher::tell_of(&imported?)
}

/// Shortens a path below the working folder, for the messages.
fn from_here(path: PathBuf) -> PathBuf {
    let below = std::env::current_dir().ok().and_then(|here| Some(path.strip_prefix(here).ok()?.to_owned()));
    below.filter(|below| below.is_dir()).unwrap_or(path)
}
