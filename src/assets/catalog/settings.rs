//! `character.toml`.

use std::path::Path;

use crate::base::report::Result;
use crate::base::toml_file::{self, Setting};
use crate::base::units::Rgb;
use crate::model::cue::Side;
use crate::model::framing_choice::FramingChoice;
use crate::model::timeline::{Fit, Sound};

const KEYS: [&str; 11] =
    ["faces", "seat", "mirror", "sync", "pace", "pitch", "head", "framing", "scale", "offset", "colour"];
const SIDES: [(&str, Side); 2] = [("left", Side::Left), ("right", Side::Right)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Which way the figure looks in its files.
    faces: Side,
    pub seat: Option<Side>,
    /// Of the character's subtitles.
    pub colour: Option<Rgb>,
    /// Whether the figure may be mirrored: lettering on a shirt must not be.
    mirror: bool,
    /// Whether a clip's own sound is the voice, taken from the same moment as the picture.
    pub sync: bool,
    /// How fast the character speaks: 2 is twice as fast.
    pub pace: f32,
    /// How many semitones higher than their recordings.
    pub pitch: f32,
    pub framing: FramingChoice,
    fit: Fit,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            faces: Side::Right,
            seat: None,
            colour: None,
            mirror: true,
            sync: false,
            pace: 1.0,
            pitch: 0.0,
            framing: FramingChoice::Figure,
            fit: Fit::default(),
        }
    }
}

impl Settings {
    pub(super) fn read(path: &Path) -> Result<Self> {
        Self::from_file(&toml_file::read(path)?)
    }

    fn from_file(file: &[Setting]) -> Result<Self> {
        let mut settings = Self::default();
        let mut head = None;
        let mut asks_for_canvas = false;
        for setting in file {
            match setting.key() {
                "faces" => settings.faces = setting.one_of(&SIDES)?,
                "seat" => settings.seat = Some(setting.one_of(&SIDES)?),
                "colour" => settings.colour = Some(setting.colour()?),
                "mirror" => settings.mirror = setting.flag()?,
                "sync" => settings.sync = setting.flag()?,
                "pace" => settings.pace = setting.number(Sound::PACES)?,
                "pitch" => settings.pitch = setting.number(Sound::PITCHES)?,
                "head" => head = Some(setting.numbers([("x", 0.0..=1.0), ("y", 0.0..=1.0), ("height", 0.01..=1.0)])?),
                "framing" => asks_for_canvas = setting.one_of(&[("figure", false), ("canvas", true)])?,
                "scale" => settings.fit.scale = setting.number(0.1..=4.0)?,
                "offset" => settings.fit.offset = setting.numbers([("right", -1.0..=1.0), ("down", -1.0..=1.0)])?,
                _ => return Err(setting.unknown(&KEYS)),
            }
        }
        // Whoever set these chose them by eye for the whole picture, and a search for the figure would undo that.
        let placed_by_hand = file.iter().any(|setting| matches!(setting.key(), "scale" | "offset"));
        settings.framing = match head {
            _ if asks_for_canvas => FramingChoice::Canvas,
            Some([x, y, height]) => FramingChoice::Head { x, y, height },
            None if placed_by_hand => FramingChoice::Canvas,
            None => FramingChoice::Figure,
        };
        Ok(settings)
    }

    /// Whether the figure's files must be mirrored for it to look this way.
    pub fn mirrored_to_face(&self, way: Side) -> bool {
        self.mirror && way != self.faces
    }

    pub fn fit(&self) -> Fit {
        Fit { framing: self.framing, ..self.fit }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Settings> {
        Settings::from_file(&toml_file::parse(text.as_bytes(), Path::new("character.toml"))?)
    }

    #[test]
    fn a_figure_is_mirrored_only_to_face_the_other_way() {
        let mirrored = |text| [Side::Left, Side::Right].map(|way| parse(text).unwrap().mirrored_to_face(way));
        assert_eq!(mirrored(""), [true, false]);
        assert_eq!(mirrored("faces = 'left'"), [false, true]);
        assert_eq!(mirrored("mirror = false"), [false, false]);
    }

    #[test]
    fn a_file_as_people_type_it_is_the_clean_file() {
        let typed = "Faces\u{A0}= \"Left\"\rseat = “right”\rmirror = \"false\"\rsync = Yes\rscale = '1.1'\roffset = .05, 0\rPace = 150%\rpitch: −2,5";
        let expected = Settings {
            faces: Side::Left,
            seat: Some(Side::Right),
            colour: None,
            mirror: false,
            sync: true,
            pace: 1.5,
            pitch: -2.5,
            framing: FramingChoice::Canvas,
            fit: Fit { scale: 1.1, offset: [0.05, 0.0], ..Fit::default() },
        };
        assert_eq!(parse(typed).unwrap(), expected);
    }

    #[test]
    fn scale_or_offset_keeps_the_canvas_unless_a_head_is_given() {
        let framing = |text| parse(text).unwrap().framing;
        let head = FramingChoice::Head { x: 0.5, y: 0.25, height: 0.2 };
        assert_eq!(framing("seat = 'left'"), FramingChoice::Figure);
        assert_eq!(framing("framing = 'figure'"), FramingChoice::Figure);
        assert_eq!(framing("framing = 'canvas'\nhead = [0.5, 0.25, 0.2]"), FramingChoice::Canvas);
        assert_eq!(framing("scale = 1"), FramingChoice::Canvas);
        assert_eq!(framing("offset = [0, 0]"), FramingChoice::Canvas);
        assert_eq!(framing("head = [0.5, 0.25, 0.2]"), head);
        assert_eq!(framing("head = [0.5, 0.25, 0.2]\nscale = 2"), head);
    }

    #[test]
    fn a_fault_has_its_line_its_cause_and_its_cure() {
        for (line, cause, cure) in [
            ("facing = 'left'", "`facing` is not a key", "did you mean `"),
            ("seat = 'up'", "`seat` cannot be `up`", "\"left\" or \"right\""),
            ("pace = 0", "`pace` cannot be `0`", "from 0.25 to 4"),
            ("pitch = 25", "`pitch` cannot be `25`", "from -24 to 24"),
            ("scale = nan", "`scale` cannot be `nan`", "from 0.1 to 4"),
            ("offset = [120, 0]", "`offset` cannot be `[120, 0]`", "right from -1 to 1"),
            ("head = [0.5, 0.2]", "`head` cannot be `[0.5, 0.2]`", "[x, y, height]"),
        ] {
            let error = parse(&format!("mirror = true\n{line}\n# scale")).unwrap_err();
            assert!(error.message.starts_with(&format!("character.toml:2: {cause}")), "{error}");
            assert!(error.help.unwrap().contains(cure), "{line}");
        }
    }
}
