//! The options that all commands on scripts share, so that a writer can change the command and keep the rest.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use clap::Args;
use encoding_rs::Encoding;

use super::values::{self, Seed};
use super::{Failure, console, output_guard};
use crate::base::encoding;
use crate::base::report::{Error, Report, Result};
use crate::base::units::{Fps, Size};
use crate::episode::{self, AssetStores, Episode};
use crate::media::h264::X264;
use crate::media::quality::Quality;
use crate::picture::Backend;
use crate::render::{DEFAULT_LOUDNESS, MOST_JOBS, Settings, Subtitles};
use crate::script::{self, Language};

/// How a script is read and run.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Script")]
pub struct ScriptOptions {
    /// The seed of all picks [default: the script's `seed:`, else 12345]
    #[arg(long, value_name = "N|random", value_parser = values::seed)]
    pub seed: Option<Seed>,
    /// fsl, fairyscript, fuior, slang, nfspl or fountain [default: by the file's extension]
    #[arg(long, value_name = "NAME")]
    pub language: Option<Language>,
    /// The encoding of scripts that are not Unicode, such as windows-1250 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding_named)]
    pub encoding: Option<&'static Encoding>,
    /// The option to take at each choice of a story, by number or by text
    #[arg(long, value_name = "2,1,3")]
    pub choose: Vec<String>,
    /// A starting value for a story's variable
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment)]
    pub set: Vec<(String, String)>,
    /// What an NFSPL play reads
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Show the action of a Fountain screenplay as narration
    #[arg(long)]
    pub narrate_action: bool,
    /// Treat warnings as errors
    #[arg(long)]
    pub strict: bool,
}

fn encoding_named(name: &str) -> Result<&'static Encoding, &'static str> {
    encoding::named(name).ok_or(
        "the encodings include utf-8, windows-1250 to windows-1258, iso-8859-2, koi8-r, macintosh, shift_jis, euc-jp, \
         gbk, big5 and euc-kr",
    )
}

impl ScriptOptions {
    /// Draws and announces a random seed, so call it once.
    pub fn resolve(&self) -> Result<script::Options> {
        let seed = self.seed.map(|seed| match seed {
            Seed::Fixed(seed) => seed,
            Seed::Random => {
                let seed = std::hash::RandomState::new().hash_one(()) % 1_000_000_000;
                console::tell(format!("seed: {seed}\n"));
                seed
            }
        });
        let read = |path: &PathBuf| values::read_input(path).map_err(|error| Error::io("read", path, &error));
        let input = self.input.as_ref().map(read).transpose()?.unwrap_or_default();
        let choose =
            self.choose.iter().flat_map(|list| list.split(',')).map(|choice| choice.trim().to_owned()).collect();
        Ok(script::Options {
            language: self.language,
            encoding: self.encoding,
            seed,
            choose,
            set: self.set.clone(),
            input,
            narrate_action: self.narrate_action,
            keep_notes: false,
            unsaved: Default::default(),
            every_branch: false,
        })
    }

    pub fn report(&self) -> Report {
        Report::new(self.strict)
    }
}

#[derive(Args, Clone, Debug)]
pub struct CacheFolder {
    /// Where finished segments are kept [default: the user's cache folder]
    #[arg(long, value_name = "DIR", env = "FOREIGNERS_CACHE_DIR", global = true)]
    pub cache_dir: Option<PathBuf>,
}

impl CacheFolder {
    pub fn resolve(&self) -> Option<PathBuf> {
        self.cache_dir.clone().or_else(crate::render::cache::default_folder)
    }
}

#[derive(Args, Clone, Debug)]
pub struct Options {
    #[command(flatten)]
    pub script: ScriptOptions,

    /// The asset folder [default: the nearest assets/ from the script's folder upward]
    #[arg(long, value_name = "DIR", help_heading = "Cast")]
    pub assets: Option<PathBuf>,
    /// Draw the characters and locations that are missing
    #[arg(long, help_heading = "Cast")]
    pub stand_ins: bool,
    /// Who plays whom: a name in the script, and a character in the asset folder
    #[arg(long, value_name = "0=mario,1=luigi", value_parser = values::assignment, value_delimiter = ',', help_heading = "Cast")]
    pub cast: Vec<(String, String)>,

    /// Even numbers of pixels [default: 1920x1080, or 960x540 for a draft]
    #[arg(long, value_name = "WxH", help_heading = "Picture and sound")]
    pub size: Option<Size>,
    /// Frames a second
    #[arg(long, value_name = "N|N/D", default_value = "30", help_heading = "Picture and sound")]
    pub fps: Fps,
    /// How finely the picture is encoded
    #[arg(long, value_enum, default_value_t, help_heading = "Picture and sound")]
    pub quality: Quality,
    /// Where the subtitles go
    #[arg(long, value_enum, default_value_t, help_heading = "Picture and sound")]
    pub subtitles: Subtitles,
    /// A font to try before those in assets/fonts/
    #[arg(long, value_name = "FILE", help_heading = "Picture and sound")]
    pub font: Vec<PathBuf>,
    /// A translator's file. It is drawn in place of the original; with --subtitles soft each one adds a track
    #[arg(long, value_name = "FILE.po", help_heading = "Picture and sound")]
    pub translation: Vec<PathBuf>,
    /// The mix's loudness
    #[arg(long, value_name = "LUFS", default_value_t = DEFAULT_LOUDNESS, value_parser = values::loudness)]
    #[arg(allow_hyphen_values = true, help_heading = "Picture and sound")]
    pub loudness: f64,

    /// What draws the picture
    #[arg(long, value_enum, default_value_t, help_heading = "Machine")]
    pub backend: Backend,
    /// One of FFmpeg's H.264 encoders, such as h264_nvenc
    #[arg(long, value_name = "NAME", default_value = X264, help_heading = "Machine")]
    pub encoder: String,
    /// Cores to use [default: all that the process may use]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_JOBS as i64), help_heading = "Machine")]
    pub jobs: Option<u16>,
    /// The memory budget [default: 2GiB, or more for four jobs and up]
    #[arg(long, value_name = "SIZE", value_parser = values::memory, help_heading = "Machine")]
    pub memory: Option<u64>,
    #[command(flatten, next_help_heading = "Machine")]
    pub cache: CacheFolder,
    /// Keep nothing and reuse nothing
    #[arg(long, help_heading = "Machine")]
    pub no_cache: bool,
    /// The size that the cache is trimmed to
    #[arg(long, value_name = "SIZE", env = "FOREIGNERS_CACHE_SIZE", default_value = "10GB")]
    #[arg(value_parser = values::bytes, help_heading = "Machine")]
    pub cache_size: u64,
}

impl Options {
    /// Draws and announces a random seed, so call it once. It also holds all further work to `--jobs`.
    pub fn episode(&self) -> Result<episode::Options> {
        if self.subtitles == Subtitles::Burn && self.translation.len() > 1 {
            let help = "add `--subtitles soft` for a track in each language, or give one `--translation` at a time";
            return Err(Error::new("only one translation can be drawn on the picture").help(help));
        }
        self.episode_to_check()
    }

    /// The same as [`Self::episode`], but with any number of translations, since none will be drawn.
    pub fn episode_to_check(&self) -> Result<episode::Options> {
        if let Some(jobs) = self.jobs {
            // It fails only if the pool exists already.
            let _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.into()).build_global();
        }
        let assets = self.assets.clone();
        let fonts = self.font.clone();
        let cast = self.cast.clone();
        Ok(episode::Options {
            script: self.script.resolve()?,
            assets,
            fonts,
            fps: self.fps,
            stand_ins: self.stand_ins,
            cast,
            translations: self.translation.clone(),
            burns_translation: self.subtitles == Subtitles::Burn,
        })
    }

    pub fn settings(&self) -> Settings {
        let usual = Settings::default();
        Settings {
            output: usual.output,
            size: self.size.unwrap_or(if self.quality == Quality::Draft { usual.size.halved() } else { usual.size }),
            quality: self.quality,
            encoder: self.encoder.clone(),
            backend: self.backend,
            subtitles: self.subtitles,
            loudness: self.loudness,
            jobs: self.jobs.map_or(usual.jobs, usize::from),
            memory: self.memory,
            cache: self.cache.resolve().filter(|_| !self.no_cache),
            cache_size: self.cache_size,
        }
    }

    /// Loads one episode and shows what is wrong with it. The report holds the script's text.
    pub fn load(&self, script: &Path) -> Result<(Episode, Report), Failure> {
        let mut report = self.script.report();
        let episode = Episode::load(script, &self.episode()?, &mut AssetStores::default(), &mut report);
        console::show(&report)?;
        Ok((episode.ok_or(Failure::Reported)?, report))
    }

    /// Refuses an output that cannot be written, or that would replace one of the run's inputs or a writer's file.
    pub fn check_output(&self, output: &Path, episode: &Episode) -> Result<()> {
        let inputs: Vec<_> = episode.inputs().into_iter().chain(self.script.input.clone()).collect();
        crate::base::output::check(output, &inputs)?;
        output_guard::check(output, None)
    }
}
