//! `foreigners preview`.

use std::path::PathBuf;

use super::options::Options;
use super::values::{self, Point};

/// Play an episode in a window, with sound, and follow each save
#[derive(clap::Args)]
#[command(after_help = "Example:
  foreigners preview pilot.foreigners

The picture is drawn at 960x540 unless --size says otherwise.

Keys:
  Space         pause or play
  Left, Right   the line before, the next line
  Enter         play this line again
  , and .       one frame back, one frame on
  Home, End     the start, the end
  Q or Esc      quit")]
#[cfg_attr(not(feature = "preview"), allow(dead_code))]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// Start at this line of the script (12) or this time (3.5s, 1:20)
    #[arg(long, value_name = "LINE|TIME", value_parser = values::point)]
    from: Option<Point>,
    /// Play for this long, then print as JSON how well it kept up
    #[arg(long, value_name = "SECONDS", hide = true, value_parser = clap::value_parser!(u16).range(1..))]
    measure: Option<u16>,
    #[command(flatten)]
    options: Options,
}

#[cfg(not(feature = "preview"))]
pub fn run(_: Args) -> super::Outcome {
    let help = "install it again without `--no-default-features`, \
                or use `foreigners render SCRIPT --quality draft --watch`";
    Err(crate::base::report::Error::new("this copy of foreigners was built without the `preview` feature")
        .help(help)
        .into())
}

#[cfg(feature = "preview")]
pub use windowed::run;

#[cfg(feature = "preview")]
mod windowed {
    use std::path::{Path, PathBuf};
    use std::thread;
    use std::time::{Duration, Instant};

    use serde_json::json;

    use super::Args;
    use crate::assets::catalog::Catalog;
    use crate::base::output::folder_of;
    use crate::base::report::{Diagnostic, Report};
    use crate::base::units::{Frames, Size};
    use crate::cli::{Failure, Outcome, console};
    use crate::episode::{self, AssetStores, Episode};
    use crate::render::Settings;
    use crate::tools::preview::{Screen, Version};
    use crate::tools::watch::Watcher;

    pub fn run(args: Args) -> Outcome {
        let started = Instant::now();
        let screen = Screen::open()?;
        let options = args.options.episode()?;
        let strict = args.options.script.strict;
        let mut script = Script { path: args.path, options, strict, watcher: Watcher::new(&[])? };
        // Watching starts before reading, so that no save falls between the two.
        script.follow(&mut Report::default());
        let version = script.load().map_err(|_| Failure::Reported)?;
        let fps = version.episode.timeline.fps;
        let start = args.from.map_or(Frames(0), |point| point.start(&version.episode, version.sources()));

        let remote = screen.remote();
        thread::spawn(move || while !script.watcher.saved(Duration::from_secs(1)) || remote.send(script.load()) {});

        let size = args.options.size.unwrap_or(Size::FULL_HD.halved());
        let limit = args.measure.map(|seconds| Duration::from_secs(seconds.into()));
        let stats =
            screen.play(version, start, &Settings { size, ..args.options.settings() }, limit, console::show_one)?;
        if limit.is_none() {
            return Ok(());
        }
        let due = (fps.frame_at(stats.played).0 + 1).max(stats.on_time);
        console::print_json(&json!({
            "first_frame_seconds": stats.first_frame.map(|shown| (shown - started).as_secs_f64()),
            "frames_due": due,
            "frames_shown": stats.on_time,
            "fps": stats.on_time as f64 / fps.duration(Frames(due)).as_secs_f64(),
            "sound": stats.sound,
        }))
    }

    struct Script {
        path: PathBuf,
        options: episode::Options,
        strict: bool,
        watcher: Watcher,
    }

    impl Script {
        /// Reads the script and the asset folder afresh, and shows what is wrong with them.
        fn load(&mut self) -> Result<Version, Box<Report>> {
            let mut report = Report::new(self.strict);
            let episode = Episode::load(&self.path, &self.options, &mut AssetStores::default(), &mut report);
            self.follow(&mut report);
            console::tell(report.to_text(true));
            match episode {
                Some(episode) => Ok(Version::new(episode, report)),
                None => Err(Box::new(report)),
            }
        }

        /// Watches the asset folder, and every file that the report has read. Playing can go on without that.
        fn follow(&mut self, report: &mut Report) {
            let given = [&self.path].into_iter().chain(&self.options.fonts).cloned();
            let given = given.chain(self.options.translations_of(&self.path));
            let files: Vec<_> = given.chain(report.sources.paths().map(Path::to_owned)).collect();
            let assets = self.options.assets.clone().or_else(|| Catalog::nearest_root(folder_of(&self.path)));
            if let Err(error) = self.watcher.follow(&files, assets.as_deref(), report.has_errors()) {
                report.add(Diagnostic::warning(error.message));
            }
        }
    }
}
