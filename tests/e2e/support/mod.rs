//! A throwaway show folder, the program run inside it, and its output decoded by the `ffmpeg` command.

mod audio;
mod cache;
mod frame;
mod hardship;
mod movie;
pub mod people;
mod plan;
mod props;
mod run;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub use audio::Audio;
pub use cache::Reuse;
pub use frame::{Area, Frame, Rgb, assert_colour, near};
pub use hardship::*;
pub use movie::{Loudness, Movie, psnr};
pub use plan::{Layer, Plan, Shot, Sound, Subtitle};
pub use props::*;
pub use run::{Run, Running, ffmpeg_in, finish};

/// The file that [`TestShow::render`], [`TestShow::timeline`] and the like write their script to.
pub const SCRIPT: &str = "show.foreigners";

/// The size of the props, and of the output unless a test passes `--size`.
pub const WIDTH: u32 = 320;
pub const HEIGHT: u32 = 180;

/// The options for a picture with nothing written on it.
pub const CLEAN: &[&str] = &["--subtitles", "none"];

/// The show folder, which is the program's working directory, and beside it a private cache.
pub struct TestShow {
    top: TempDir,
}

impl TestShow {
    /// A show with nothing in its `assets/`.
    pub fn empty() -> Self {
        let show = Self { top: tempfile::Builder::new().prefix("test-show").tempdir().unwrap() };
        fs::create_dir_all(show.path("assets")).unwrap();
        show
    }

    /// `ana` is red and hums at 440 Hz, `bo` is blue and hums at 660 Hz, both in the state `neutral`.
    /// The `cafe` is green to the left, yellow to the right and grey when wide.
    pub fn new() -> Self {
        let show = Self::empty();
        show.character("ana", "neutral", RED, 440.0);
        show.character("bo", "neutral", BLUE, 660.0);
        show.location("cafe", [GREEN, YELLOW, GREY]);
        show
    }

    pub fn root(&self) -> PathBuf {
        self.top.path().join("show")
    }

    pub fn cache(&self) -> PathBuf {
        self.top.path().join("cache")
    }

    pub fn path(&self, in_show: impl AsRef<Path>) -> PathBuf {
        self.root().join(in_show)
    }

    /// A path in the asset folder, whose parent folders now exist.
    pub fn asset(&self, in_assets: &str) -> PathBuf {
        with_parents(self.path("assets").join(in_assets))
    }

    pub fn write(&self, in_show: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = with_parents(self.path(in_show));
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, in_show: &str) -> Vec<u8> {
        fs::read(self.path(in_show)).unwrap_or_else(|error| panic!("cannot read {in_show}: {error}"))
    }

    pub fn read_text(&self, in_show: &str) -> String {
        String::from_utf8(self.read(in_show)).unwrap()
    }

    /// The program, in the show folder, with the private cache and no display.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_foreigners"));
        command.args(arguments).current_dir(self.root());
        command.env("FOREIGNERS_CACHE_DIR", self.cache()).env("NO_COLOR", "1");
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Runs the program with exactly these arguments. A panic or a hang fails the test.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> Run {
        finish(self.command(arguments))
    }

    /// Like [`Self::command`], with small frames and the CPU compositor unless `options` chooses others.
    pub fn small(&self, arguments: &[&str], options: &[&str]) -> Command {
        let mut command = self.command(arguments);
        command.args(options);
        for (option, value) in [("--size", format!("{WIDTH}x{HEIGHT}").as_str()), ("--backend", "cpu")] {
            if !options.contains(&option) {
                command.args([option, value]);
            }
        }
        command
    }

    /// Renders `script` to `out.mp4`, whether or not that works.
    #[track_caller]
    pub fn try_render(&self, script: &str, options: &[&str]) -> Run {
        self.write(SCRIPT, script);
        finish(self.small(&["render", SCRIPT, "-o", "out.mp4"], options))
    }

    #[track_caller]
    pub fn render(&self, script: &str, options: &[&str]) -> Movie {
        self.try_render(script, options).ok();
        self.movie("out.mp4")
    }

    /// Renders on one compositor and then on the other. A failed test's output ends with the one at fault.
    pub fn render_on_both(&self, script: &str, options: &[&str]) -> impl Iterator<Item = Movie> {
        ["cpu", "gpu"].into_iter().map(move |backend| {
            println!("on the {backend} compositor");
            self.render(script, &[options, &["--backend", backend]].concat())
        })
    }

    /// The MP4 as it is now; a later render to the same name does not change it.
    pub fn movie(&self, in_show: &str) -> Movie {
        Movie::open(&self.path(in_show))
    }

    /// One uncompressed frame: far cheaper than a render.
    #[track_caller]
    pub fn frame(&self, script: &str, at: &str, options: &[&str]) -> Frame {
        self.write(SCRIPT, script);
        finish(self.small(&["frame", SCRIPT, "--at", at, "-o", "frame.png"], options)).ok();
        Frame::open(&self.path("frame.png"))
    }

    #[track_caller]
    pub fn timeline(&self, script: &str, options: &[&str]) -> Plan {
        self.write(SCRIPT, script);
        self.timeline_of(SCRIPT, options)
    }

    /// The timeline of a script file in any language.
    #[track_caller]
    pub fn timeline_of(&self, in_show: &str, options: &[&str]) -> Plan {
        serde_json::from_value(self.run(&[&["timeline", in_show, "--json"], options].concat()).ok().json()).unwrap()
    }

    #[track_caller]
    pub fn check(&self, script: &str, options: &[&str]) -> Run {
        self.write(SCRIPT, script);
        self.run(&[&["check", SCRIPT], options].concat())
    }

    /// What one of the Python programs in `tests/e2e/readers/` finds in a file.
    #[track_caller]
    pub fn read_with(&self, reader: &str, in_show: &str) -> serde_json::Value {
        let mut command = Command::new(test_python());
        command.arg(in_repository(&format!("tests/e2e/readers/{reader}"))).arg(self.path(in_show));
        finish(command).ok().json()
    }

    /// Runs `ffmpeg` in the show folder and returns its standard output.
    #[track_caller]
    pub fn ffmpeg(&self, arguments: &[&str]) -> Vec<u8> {
        ffmpeg_in(&self.root(), arguments, &[]).bytes
    }
}

fn with_parents(path: PathBuf) -> PathBuf {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    path
}

/// Every file below `folder`, sorted; none if it does not exist.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => files.extend(files_under(&entry.path())),
            _ => files.push(entry.path()),
        }
    }
    files.sort();
    files
}

/// A path in the repository, such as `sample-scripts/mvp.foreigners` or `target/venv/bin/shakespeare`.
pub fn in_repository(relative: &str) -> String {
    format!("{}/{relative}", env!("CARGO_MANIFEST_DIR"))
}

/// The Python that has the packages of `tools/requirements.txt`.
pub fn test_python() -> String {
    let python = std::env::var("SHAKESPEARE_PYTHON").unwrap_or_else(|_| in_repository("target/venv/bin/python"));
    assert!(Path::new(&python).exists(), "{python} is missing: run `make test`, or set SHAKESPEARE_PYTHON");
    python
}

/// `ana` and `bo` take turns in the `cafe`. No two lines are alike, and each lasts 40 frames.
pub fn dialogue(lines: usize) -> String {
    let line = |n: usize| format!("{}: Line {n}.\n", ["ana", "bo"][n % 2]);
    format!("@cafe\n{}", (0..lines).map(line).collect::<String>())
}
