//! `foreigners storyboard`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use super::options::Options;
use super::progress_bar::ProgressDisplay;
use super::{Failure, Outcome, console, interrupt};
use crate::base::picture_file;
use crate::base::report::{Diagnostic, Error};
use crate::episode::{AssetStores, Episode};
use crate::tools::storyboard::{Storyboard, Take};

const MOST_SEEDS: usize = 8;

/// Draw a contact sheet: a frame for each shot, with its time, line and words
#[derive(clap::Args)]
#[command(after_help = "Examples:
  foreigners storyboard pilot.foreigners -o board.png
  foreigners storyboard pilot.foreigners -o takes.png --seeds 1,2,3")]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// A .png or .jpg. Further pages are OUT-2.png, OUT-3.png and so on
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// Put the takes that these seeds give side by side
    #[arg(long, value_name = "1,2,3", value_parser = seeds, conflicts_with = "seed")]
    seeds: Option<Seeds>,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone)]
struct Seeds(Vec<u64>);

fn seeds(text: &str) -> Result<Seeds, String> {
    let seeds = text.split(',').map(|seed| seed.trim().parse().ok()).collect::<Option<Vec<_>>>();
    let seeds = seeds.filter(|seeds| seeds.len() <= MOST_SEEDS).map(Seeds);
    seeds.ok_or(format!("write up to {MOST_SEEDS} whole numbers with commas between them, such as 1,2,3"))
}

pub fn run(args: Args) -> Outcome {
    let Some(format) = picture_file::format_of(&args.output) else {
        let error = Error::new(format!("`{}` is not a picture's name", args.output.display()));
        return Err(error.help("end it in .png or .jpg").into());
    };
    let takes = takes(&args)?;
    let title = args.path.file_name().unwrap_or_default().to_string_lossy();
    let settings = args.options.settings();
    let board = Storyboard::new(&title, &takes, settings.size, settings.backend, settings.look().burn_subtitles)?;
    let paths: Vec<_> = (0..board.pages()).map(|page| page_path(&args.output, page)).collect();
    paths.iter().try_for_each(|path| args.options.check_output(path, &takes[0].episode))?;

    let stop = interrupt::catch();
    let progress = ProgressDisplay::new("storyboard");
    progress.start((board.shots() * takes.len()) as u64);
    for (page, path) in paths.iter().enumerate() {
        let sheet = board.page(page, || progress.add(1))?;
        if stop.load(Ordering::Relaxed) {
            return Err(Failure::Reported);
        }
        picture_file::save(path, &sheet, format)?;
    }
    drop(progress);
    if let Some(warning) = board.compositor.take_warning() {
        console::show_one(warning);
    }

    let beyond = page_path(&args.output, paths.len());
    if beyond.exists() {
        console::show_one(Diagnostic::note(format!("`{}` is not a page of this storyboard", beyond.display())));
    }
    let shots = console::counted(board.shots(), "shot");
    let each = |(page, path): (usize, &PathBuf)| {
        console::conclude(format_args!("{}: page {} of {} ({shots} in all)", path.display(), page + 1, paths.len()))
    };
    paths.iter().enumerate().try_for_each(each)
}

/// Loads the script once for each seed. What is wrong with it is shown again only if a take adds to it.
fn takes(args: &Args) -> Result<Vec<Take>, Failure> {
    let mut options = args.options.episode()?;
    let mut stores = AssetStores::default();
    let mut shown = HashSet::new();
    let seeds = match &args.seeds {
        Some(Seeds(seeds)) => seeds.iter().copied().map(Some).collect(),
        None => vec![options.script.seed],
    };
    let take = |seed| {
        options.script.seed = seed;
        let mut report = args.options.script.report();
        let episode = Episode::load(&args.path, &options, &mut stores, &mut report);
        let known = shown.len();
        shown.extend(report.diagnostics().into_iter().map(|diagnostic| diagnostic.message.clone()));
        if shown.len() > known {
            console::show(&report)?;
        }
        Ok(Take { episode: episode.ok_or(Failure::Reported)?, sources: report.sources })
    };
    seeds.into_iter().map(take).collect()
}

/// The first page has the name that was asked for, so that it is there whatever the episode's length.
fn page_path(output: &Path, page: usize) -> PathBuf {
    if page == 0 {
        return output.to_owned();
    }
    let mut name = output.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{}.", page + 1));
    name.push(output.extension().unwrap_or_default());
    output.with_file_name(name)
}
