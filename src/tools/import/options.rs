//! The choices of one import, and how they are written.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::destination::Destination;
use crate::base::report::{Error, Result};
use crate::base::units::{Rgb, clock};

#[derive(Clone, Debug)]
pub struct Request {
    pub file: PathBuf,
    pub place: Destination,
    pub assets: PathBuf,
    pub treatment: Treatment,
    /// Where the before-and-after picture goes, if not to the usual place.
    pub compare: Option<PathBuf>,
    pub force: bool,
    /// Whether the treatment is for a whole shoot, so that a part of it that does not suit this file is left out.
    pub in_shoot: bool,
}

/// What is done to a recording on its way in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Treatment {
    pub key: Option<Key>,
    /// How far from the screen's colour still counts as screen, as a share. Measured if `None`.
    pub tolerance: Option<f32>,
    pub trim: Trim,
    pub crop: Crop,
    /// Whether a character's clip keeps its sound, as their voice.
    pub sync: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    /// Whatever strongly coloured screen is there.
    Auto,
    Colour(Rgb),
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        let colour = text.strip_prefix("0x").unwrap_or(text).parse();
        colour.map(Self::Colour).map_err(|_| "write auto, or a colour by name or as '#rrggbb'".to_owned())
    }
}

/// The part of a recording to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trim {
    pub from: Duration,
    pub to: Option<Duration>,
}

impl Trim {
    pub fn is_whole(self) -> bool {
        self == Self::default()
    }

    /// The error for a trim that keeps nothing of a recording of this length.
    pub(super) fn leaves_nothing(self, length: Duration) -> Error {
        let from = clock(self.from);
        let to = self.to.map_or("the end".to_owned(), clock);
        Error::new(format!("nothing lies between {from} and {to} of a recording that lasts {}", clock(length)))
            .help("`--from` and `--to` both count from the start of the recording")
    }
}

/// The shares to take off the left, the top, the right and the bottom of the upright picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Crop(pub [f64; 4]);

impl Crop {
    /// The shares of the width and of the height that are left.
    pub(super) fn kept(self) -> (f64, f64) {
        let [left, top, right, bottom] = self.0;
        (1.0 - left - right, 1.0 - top - bottom)
    }
}

impl FromStr for Crop {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let share =
            |part: &str| part.trim().trim_end_matches('%').parse::<f64>().ok().filter(|n| (0.0..100.0).contains(n));
        let shares: Option<Vec<f64>> = text.split(',').map(|part| Some(share(part)? / 100.0)).collect();
        let Some(crop) = shares.and_then(|shares| shares.try_into().ok()).map(Self) else {
            return Err("write the percentages to take off the left, top, right and bottom: 10,5,10,0".to_owned());
        };
        let (width, height) = crop.kept();
        if width.min(height) < 0.02 { Err("that leaves nothing of the picture".to_owned()) } else { Ok(crop) }
    }
}
