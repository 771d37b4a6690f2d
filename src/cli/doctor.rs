//! `foreigners doctor`.

use indicatif::DecimalBytes;

use super::options::CacheFolder;
use super::{Failure, Outcome, console};
use crate::media::support::{self, Part};
use crate::media::{self, h264};
use crate::picture::{Backend, Compositor};
use crate::render::cache::{self, Cache};
use crate::text::Fonts;

/// Report the adapter, codecs, fonts and cache, and what to install for anything missing
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  foreigners doctor\n\nThe exit status is 1 only if episodes cannot be rendered at all."
)]
pub struct Args {
    #[command(flatten)]
    cache: CacheFolder,
}

const FULL_FFMPEG: &str = "install a full FFmpeg (Debian: `apt install ffmpeg`; Fedora: RPM Fusion's `ffmpeg-libs`)";

/// What each is for, whether a render needs it, and its name in FFmpeg.
const CODECS: [(&str, bool, Part, &str); 10] = [
    ("writes the picture", true, Part::Encoder, h264::X264),
    ("writes the sound", true, Part::Encoder, "aac"),
    ("reads VP9 with alpha", true, Part::Decoder, "libvpx-vp9"),
    ("reads VP8 with alpha", false, Part::Decoder, "libvpx"),
    ("reads ProRes", false, Part::Decoder, "prores"),
    ("reads most phones' video", false, Part::Decoder, "h264"),
    ("reads newer phones' video", false, Part::Decoder, "hevc"),
    ("reads Opus", false, Part::Decoder, "opus"),
    ("writes imported clips", false, Part::Encoder, "libvpx-vp9"),
    ("writes imported sound", false, Part::Encoder, "libvorbis"),
];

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
    let mut can_render = true;
    for (purpose, needed, part, name) in CODECS {
        let present = support::has(part, name);
        can_render &= present || !needed;
        text += &line(format_args!("{name} {purpose}"), (!present).then_some(FULL_FFMPEG));
    }
    for name in media::transcode::FILTERS.into_iter().filter(|name| !support::has(Part::Filter, name)) {
        text += &line(format_args!("{name} crops or scales what is imported"), Some(FULL_FFMPEG));
    }
    text += &format!("           H.264 encoders for `--encoder`: {}\n\nFonts\n", h264::encoders().join(", "));

    let fonts = Fonts::new(&[])?;
    for (writing, sample, package) in WRITING {
        let cure = format!("install a font for it (Debian: `apt install {package}`), or put one in `assets/fonts/`");
        text += &line(writing, (!fonts.missing(sample).is_empty()).then_some(&cure));
    }
    text += &format!("\nCache\n{}\nPreview\n{}", cache(&args.cache), preview());
    console::print(text)?;
    if can_render { Ok(()) } else { Err(Failure::Reported) }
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

fn preview() -> String {
    let display = !cfg!(target_os = "linux")
        || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
    match (cfg!(feature = "preview"), display) {
        (true, true) => line("a window can be opened", None),
        (true, false) => line("a display", Some("`render --watch` and `storyboard` work without one")),
        (false, _) => line("this build has no window", Some("install it again without `--no-default-features`")),
    }
}
