//! The demo pack: which files it holds, and how each is made.

use std::fs;
use std::path::Path;

use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::{RgbImage, RgbaImage};
use rayon::prelude::*;

use super::audio::{Channels, ambience, effects, music};
use super::creature::{FIGURE_CANVAS, Figure, GESTURE_FRAMES, GESTURE_RATE, Gesture};
use super::{scenery, voice};
use crate::base::output::Draft;
use crate::base::report::{Error, Result};
use crate::base::yuv::Yuva709Image;
use crate::media::audio_out::{self, SoundFormat};
use crate::media::webm::WebmWriter;
use crate::model::asset::{Angle, MouthPose, View};

const CAST: [&str; 2] = ["mario", "luigi"];

/// Each state, and the variant that it has besides `plain`.
const STATES: [(&str, Option<(&str, Gesture)>); 6] = [
    ("neutral", Some(("explaining", Gesture::Explain))),
    ("happy", Some(("cheering", Gesture::Cheer))),
    ("sad", None),
    ("angry", Some(("fist", Gesture::Fist))),
    ("curious", None),
    ("concerned", None),
];

type PaintPicture = fn() -> RgbaImage;
type MakeSound = fn() -> Channels;

const PICTURES: [(&str, PaintPicture); 3] = [
    ("locations/rainbow-cafe/exposition/shop-front", scenery::cafe_front),
    ("locations/bridge/exposition/from-the-river", scenery::bridge_from_afar),
    ("cards/rooftops", scenery::rooftops),
];

const SOUNDS: [(&str, MakeSound); 15] = [
    ("jingles/dramatic-sting", music::dramatic_sting),
    ("jingles/hop-skip", music::hop_skip),
    ("jingles/meanwhile", music::meanwhile),
    ("jingles/ta-da", music::ta_da),
    ("locations/bridge/ambience/river", ambience::river),
    ("locations/rainbow-cafe/ambience/murmur", ambience::cafe),
    ("music/cafe-swing", music::cafe_swing),
    ("music/evening-waltz", music::evening_waltz),
    ("music/tension-building", music::tension_building),
    ("sfx/crickets", effects::crickets),
    ("sfx/cup-clink", effects::cup_clink),
    ("sfx/door-slam", effects::door_slam),
    ("sfx/footsteps", effects::footsteps),
    ("sfx/shop-bell", effects::shop_bell),
    ("sfx/splash", effects::splash),
];

const ACOUSTICS: [(&str, &str); 2] = [(scenery::CAFE, "room"), (scenery::BRIDGE, "outdoors")];

const STILL_CRF: u8 = 51;
/// A moving hand smears first.
const GESTURE_CRF: u8 = 42;
const JPEG_QUALITY: u8 = 82;
const VOICE_FORMAT: SoundFormat = SoundFormat::Vorbis(1);
const MUSIC_FORMAT: SoundFormat = SoundFormat::Vorbis(2);

enum PackFile {
    Clip(Figure<'static>),
    Voice(&'static str, &'static str),
    Background(&'static str, View),
    Picture(PaintPicture),
    Sound(MakeSound),
    Text(String),
}

/// Every file, by its path in the asset folder.
fn contents() -> Vec<(String, PackFile)> {
    let mut files = Vec::new();
    for (name, (state, second)) in CAST.into_iter().flat_map(|name| STATES.map(|state| (name, state))) {
        let folder = format!("characters/{name}/states/{state}");
        let plain = Angle::ALL.map(|angle| (angle, ("plain", Gesture::Still)));
        for (angle, (variant, gesture)) in plain.into_iter().chain(second.map(|second| (Angle::Front, second))) {
            for &mouth in poses(angle, gesture) {
                let path = format!("{folder}/{}/{variant}/{}.webm", angle.name(), mouth.name());
                files.push((path, PackFile::Clip(Figure { name, state, angle, gesture, mouth, mirrored: false })));
            }
        }
        files.push((format!("{folder}/audio/babble.ogg"), PackFile::Voice(name, state)));
    }
    files.push(("characters/narrator/states/neutral/audio/babble.ogg".into(), PackFile::Voice("narrator", "neutral")));
    for name in [scenery::CAFE, scenery::BRIDGE] {
        let path = |view: View| format!("locations/{name}/backgrounds/{}.jpg", view.name());
        files.extend(View::ALL.map(|view| (path(view), PackFile::Background(name, view))));
    }
    for (name, acoustics) in ACOUSTICS {
        let settings = format!("acoustics = \"{acoustics}\"\n");
        files.push((format!("locations/{name}/location.toml"), PackFile::Text(settings)));
    }
    files.extend(PICTURES.map(|(stem, paint)| (format!("{stem}.jpg"), PackFile::Picture(paint))));
    files.extend(SOUNDS.map(|(stem, play)| (format!("{stem}.ogg"), PackFile::Sound(play))));
    files
}

fn poses(angle: Angle, gesture: Gesture) -> &'static [MouthPose] {
    match (angle, gesture) {
        (Angle::Back, _) => &[MouthPose::Shut, MouthPose::Open],
        (_, Gesture::Still) => &MouthPose::ALL,
        // The loop has a blink of its own.
        _ => &[MouthPose::Shut, MouthPose::Half, MouthPose::Open],
    }
}

/// Writes the demo pack into `folder`. It replaces files of the same names and leaves all others.
pub fn write_pack(folder: &Path) -> Result<()> {
    contents().par_iter().try_for_each(|(path, file)| file.save(&folder.join(path)))
}

impl PackFile {
    /// The file appears whole or not at all.
    fn save(&self, path: &Path) -> Result<()> {
        let draft = Draft::create(path)?;
        match self {
            Self::Clip(figure) => write_clip(draft.path(), figure),
            Self::Voice(name, state) => audio_out::write(draft.path(), &[voice(name, state)], VOICE_FORMAT),
            Self::Background(name, view) => write_jpeg(draft.path(), &scenery::room(name, *view)),
            Self::Picture(paint) => write_jpeg(draft.path(), &paint()),
            Self::Sound(play) => audio_out::write(draft.path(), &play(), MUSIC_FORMAT),
            Self::Text(text) => fs::write(draft.path(), text).map_err(|error| Error::io("write", path, &error)),
        }?;
        draft.publish()
    }
}

/// A still is a clip of one frame, since as PNGs the stills alone would be larger than the whole pack.
fn write_clip(path: &Path, figure: &Figure) -> Result<()> {
    let (frames, crf) = if figure.gesture == Gesture::Still { (1, STILL_CRF) } else { (GESTURE_FRAMES, GESTURE_CRF) };
    let fps = GESTURE_RATE.to_string().parse().map_err(Error::new)?;
    let mut clip = WebmWriter::create(path, FIGURE_CANVAS, fps, crf)?;
    for frame in 0..frames {
        clip.push(&Yuva709Image::from_rgba(&figure.draw(frame)))?;
    }
    clip.finish()
}

fn write_jpeg(path: &Path, image: &RgbaImage) -> Result<()> {
    let opaque: RgbImage = image.convert();
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
        .encode_image(&opaque)
        .map_err(|error| Error::new(format!("cannot encode `{}`: {error}", path.display())))?;
    fs::write(path, bytes).map_err(|error| Error::io("write", path, &error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_pack_has_every_file_and_is_under_nine_megabytes() {
        let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
        let size =
            |path: &String| fs::metadata(assets.join(path)).unwrap_or_else(|_| panic!("{path} is missing")).len();
        assert!(contents().iter().map(|(path, _)| size(path)).sum::<u64>() < 9_000_000);
    }

    #[test]
    fn a_file_is_written_with_the_same_bytes_each_time_and_no_draft_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sfx/clink.ogg");
        let [first, second] = [(); 2].map(|()| {
            PackFile::Sound(effects::cup_clink).save(&path).unwrap();
            fs::read(&path).unwrap()
        });
        assert!(first.starts_with(b"OggS") && first == second);
        assert_eq!(fs::read_dir(folder.path().join("sfx")).unwrap().count(), 1);
    }
}
