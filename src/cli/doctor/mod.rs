//! `foreigners doctor`.

mod codecs;
mod trial;

use indicatif::DecimalBytes;

use super::options::CacheFolder;
use super::{Failure, Outcome, console};
use crate::media;
use crate::picture::{Backend, Compositor};
use crate::render::cache::{self, Cache};
use crate::text::Fonts;

/// Try a short render, report the adapter, codecs, fonts and cache, and say what to install
#[derive(clap::Args)]
#[command(after_help = "Example:\n  foreigners doctor\n\nThe exit status is 1 only if the trial render fails.")]
pub struct Args {
    #[command(flatten)]
    cache: CacheFolder,
}

const FULL_FFMPEG: &str = "install a full FFmpeg (Debian: `apt install ffmpeg`; Fedora: RPM Fusion's `ffmpeg-libs`)";

/// A writing system, a sample of it, and the Debian package that covers it.
const WRITING: [(&str, &str, &str); 7] = [
    ("Latin, Greek, Cyrillic", "Aé Ω Ж", "fonts-noto-core"),
    ("Arabic, Hebrew", "ع ש", "fonts-noto-core"),
    ("Devanagari", "क", "fonts-noto-core"),
    ("Thai", "ก", "fonts-noto-core"),
    ("Chinese, Japanese", "語 あ", "fonts-noto-cjk"),
    ("Korean", "한", "fonts-noto-cjk"),
    ("emoji", "🦊", "fonts-noto-color-emoji"),
];

/// `cure` is given where something is missing.
fn line(what: impl std::fmt::Display, cure: Option<&str>) -> String {
    match cure {
        None => format!("  ok       {what}\n"),
        Some(cure) => format!("  missing  {what}\n           {cure}\n"),
    }
}

pub fn run(args: Args) -> Outcome {
    let mut text = format!("foreigners {}\n\nGPU adapter\n{}", crate::base::digest::BUILD, adapter());

    text += &format!("\nCodecs (FFmpeg {})\n", media::version());
    for need in codecs::needs() {
        text += &line(format_args!("{} {}", need.part, need.purpose), (!need.is_met).then_some(FULL_FFMPEG));
    }
    text += &format!("           H.264 encoders for `--encoder`: {}\n", codecs::working_h264_encoders().join(", "));

    text += "\nFonts\n";
    let fonts = Fonts::new(&[])?;
    for (writing, sample, package) in WRITING {
        let cure = format!("install a font for it (Debian: `apt install {package}`), or put one in `assets/fonts/`");
        text += &line(writing, (!fonts.missing(sample).is_empty()).then_some(&cure));
    }
    text += &format!("\nCache\n{}\nPreview\n{}", cache(&args.cache), preview());
    console::print(text)?;

    // The report is shown first, in case a driver ends the program.
    match trial::run() {
        Ok(()) => console::print(format!("\nTrial render\n{}", line("a second of picture and sound plays back", None))),
        Err(error) => {
            // A closed pipe must not turn the failure into a success.
            let _ = console::print("\nTrial render\n  failed   episodes cannot be rendered here\n");
            Err(Failure::Error(error))
        }
    }
}

fn adapter() -> String {
    let name = |backend| Compositor::new(backend, 0).map(|compositor| compositor.adapter().map(str::to_owned));
    match name(Backend::Auto) {
        Ok(Some(hardware)) => line(format_args!("{hardware}: renders use it"), None),
        _ => match name(Backend::Gpu) {
            Ok(software) => line(
                format_args!("{}: software, so renders use the quicker CPU compositor", software.unwrap_or_default()),
                None,
            ),
            Err(error) => {
                line(format_args!("{}, so renders use the CPU compositor", error.message), error.help.as_deref())
            }
        },
    }
}

fn cache(folder: &CacheFolder) -> String {
    let cure = Some("name a folder that can be written to with `--cache-dir` or FOREIGNERS_CACHE_DIR");
    let Some(folder) = folder.resolve() else { return line("this user has no cache folder", cure) };
    match Cache::open(&folder) {
        Ok(_) => line(format_args!("{}: {}", folder.display(), DecimalBytes(cache::usage(&folder).bytes)), None),
        Err(error) => line(error.message, cure),
    }
}

#[cfg(feature = "preview")]
fn preview() -> String {
    use crate::tools::preview::libraries;

    if !libraries::has_display() {
        return line("a display", Some("`render --watch` and `storyboard` work without one"));
    }
    let mut text = match libraries::check_window() {
        Ok(()) => line("a window can be opened", None),
        Err(error) => line(error.message, error.help.as_deref()),
    };
    if let Err(error) = libraries::check_sound() {
        text += &line(error.message, error.help.as_deref());
    }
    text
}

#[cfg(not(feature = "preview"))]
fn preview() -> String {
    line("this build has no window", Some("install it again without `--no-default-features`"))
}
