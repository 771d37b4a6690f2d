//! Renders a short episode as `render` would, and checks what a decoder makes of it.

use std::fs;
use std::path::{Path, PathBuf};

use image::RgbImage;

use crate::api;
use crate::base::report::{Error, Result};
use crate::base::units::{Rgb, SAMPLE_RATE};
use crate::base::yuv::to_yuv;
use crate::media::audio_in::{Pcm, SoundTrack};
use crate::media::clip::Clip;
use crate::media::true_peak::sample_peak;

/// A stand-in speaks in a room of one colour.
const SCRIPT: &str = "@room\nana: One two.\n";
const ROOM: Rgb = Rgb([40, 170, 70]);
const WIDTH: u32 = 320;
const HEIGHT: u32 = 180;

/// The least that must come back, which is a second of each.
const FRAMES: usize = 30;
const SAMPLES: usize = SAMPLE_RATE as usize;

/// How far the encoder may move a flat colour.
const LEVELS: u8 = 6;

/// Speech at the usual loudness peaks well above this.
const AUDIBLE: f32 = 0.05;

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir().map_err(|error| Error::io("write in", &std::env::temp_dir(), &error))?;
    let movie = render(folder.path())?;
    check_picture(&movie)?;
    check_sound(&movie)
}

fn render(folder: &Path) -> Result<PathBuf> {
    let script = folder.join("trial.foreigners");
    let assets = folder.join("assets");
    let backgrounds = assets.join("locations/room/backgrounds");
    fs::write(&script, SCRIPT).map_err(|error| Error::io("write", &script, &error))?;
    fs::create_dir_all(&backgrounds).map_err(|error| Error::io("create", &backgrounds, &error))?;
    for view in ["left", "right", "wide"] {
        let path = backgrounds.join(format!("{view}.png"));
        let saved = RgbImage::from_pixel(WIDTH, HEIGHT, image::Rgb(ROOM.0)).save(&path);
        saved.map_err(|error| Error::new(format!("cannot write `{}`: {error}", path.display())))?;
    }
    let options = api::Options {
        assets: Some(assets),
        stand_ins: true,
        size: (WIDTH, HEIGHT),
        cache_dir: None,
        ..api::Options::default()
    };
    let movie = folder.join("trial.mp4");
    let rendered = api::Episode::load(script, &options).and_then(|episode| episode.render(&movie));
    rendered.map_err(|error| Error::new(error.to_string()))?;
    Ok(movie)
}

fn check_picture(movie: &Path) -> Result<()> {
    let (clip, stamps) = Clip::open(movie)?;
    if stamps.starts.len() < FRAMES {
        return Err(Error::new(format!("the result has only {} frames", stamps.starts.len())));
    }
    let room = to_yuv(ROOM);
    let mut reader = clip.reader()?;
    for index in 0..stamps.starts.len() as u32 {
        let planes = reader.frame(index)?.planes;
        let shows_room = (0..3).all(|plane| planes[plane].data[0].abs_diff(room[plane]) <= LEVELS);
        let middle_row = planes[0].row(planes[0].size.height as usize / 2);
        let shows_speaker = middle_row.iter().any(|luma| luma.abs_diff(room[0]) > LEVELS);
        if !shows_room || !shows_speaker {
            return Err(Error::new(format!("frame {} of the result shows the wrong picture", index + 1)));
        }
    }
    Ok(())
}

fn check_sound(movie: &Path) -> Result<()> {
    let mut track = SoundTrack::open(movie)?;
    let mut pcm = Pcm::default();
    let mut length = 0;
    let mut peak = 0f32;
    while track.read(&mut pcm)? {
        length += pcm.samples.len() / pcm.channels.max(1);
        peak = peak.max(sample_peak(&pcm.samples));
    }
    if length < SAMPLES {
        return Err(Error::new(format!("the result has only {length} samples of sound")));
    }
    if peak < AUDIBLE {
        return Err(Error::new("the result is silent"));
    }
    Ok(())
}
