//! `foreigners frame`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use image::ImageFormat;

use super::options::Options;
use super::{Failure, Outcome, console, values};
use crate::base::report::Error;
use crate::base::{output, picture_file};
use crate::media::y4m;
use crate::render;

/// Save one frame as a picture
#[derive(clap::Args)]
#[command(after_help = "Example:\n  foreigners frame pilot.foreigners --at 3.5s -o still.png")]
pub struct Args {
    /// The script
    #[arg(value_name = "SCRIPT")]
    path: PathBuf,
    /// The frame's time: 3.5s, 500ms or 1:20
    #[arg(long, value_name = "TIME", value_parser = values::time)]
    at: Duration,
    /// A .png or .jpg, or a .y4m for the frame exactly as the encoder gets it
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> Outcome {
    let format = format_of(&args.output)?;
    let (episode, _) = args.options.load(&args.path)?;
    args.options.check_output(&args.output, &episode)?;
    let timeline = &episode.timeline;
    let picture = render::still(&episode, &args.options.settings(), args.at, console::show_one)?;
    match format {
        Some(format) => picture_file::save(&args.output, &picture.to_rgb(), format)?,
        None => {
            output::write(&args.output, &[y4m::header(picture.size(), timeline.fps), y4m::frame(&picture)].concat())?
        }
    }
    console::conclude(format_args!("{}: frame {}", args.output.display(), timeline.fps.frame_at(args.at).0))
}

/// `None` for YUV4MPEG2.
fn format_of(path: &Path) -> Result<Option<ImageFormat>, Failure> {
    match picture_file::format_of(path) {
        Some(format) => Ok(Some(format)),
        _ if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("y4m")) => Ok(None),
        _ => Err(Error::new(format!("`{}` is not a picture's name", path.display()))
            .help("end it in .png, .jpg or .y4m")
            .into()),
    }
}
