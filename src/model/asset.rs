//! The name of a picture or a sound: a file in the asset folder, or something that is drawn.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::units::Rgb;

/// A path relative to the asset folder, with `/` between its parts, or a [`Drawing`] in words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Asset(Arc<str>);

const DRAWN: &str = "drawn:";

impl Asset {
    pub fn file(relative: &str) -> Self {
        Self(relative.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What to draw, unless this is a file.
    pub fn drawing(&self) -> Option<Drawing> {
        serde_json::from_str(self.0.strip_prefix(DRAWN)?).ok()
    }
}

impl From<Drawing> for Asset {
    fn from(drawing: Drawing) -> Self {
        Self(format!("{DRAWN}{}", serde_json::json!(drawing)).into())
    }
}

impl From<String> for Asset {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl From<Asset> for String {
    fn from(asset: Asset) -> Self {
        asset.as_str().to_owned()
    }
}

impl fmt::Display for Asset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Something that the program makes up. The same value always gives the same pixels or samples.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Drawing {
    /// From the waist up, facing screen-right unless `mirrored`.
    Figure {
        name: String,
        state: String,
        angle: Angle,
        mirrored: bool,
    },
    /// From head to foot, for the stage.
    Actor {
        name: String,
        state: String,
        pose: Pose,
    },
    Room {
        name: String,
        view: View,
    },
    /// A theatre with a floor in perspective.
    Stage,
    /// The backdrop of a script that names no location.
    Plain,
    /// A soft pool of light, from `centre` to `edge`: the background of a title card.
    Glow {
        centre: Rgb,
        edge: Rgb,
    },
    Voice {
        name: String,
        state: String,
    },
}

impl Drawing {
    /// Those that it is drawn in, from `shut` on. There are none unless it is a character.
    pub fn poses(&self) -> &'static [MouthPose] {
        match self {
            Self::Figure { angle: Angle::Back, .. } => &[MouthPose::Shut, MouthPose::Open],
            Self::Figure { .. } | Self::Actor { .. } => &MouthPose::ALL,
            _ => &[],
        }
    }
}

/// One of the pictures in a mouth folder. They are in the order of how open the mouth is, but for `Blink`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum MouthPose {
    Shut,
    Half,
    Open,
    /// With the eyes and the mouth shut.
    Blink,
}

impl MouthPose {
    pub const ALL: [Self; 4] = [Self::Shut, Self::Half, Self::Open, Self::Blink];

    /// Its file's stem.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shut => "shut",
            Self::Half => "half",
            Self::Open => "open",
            Self::Blink => "blink",
        }
    }
}

/// Where the camera stands to a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Angle {
    #[serde(rename = "front-34")]
    Front,
    #[serde(rename = "back-34")]
    Back,
    #[serde(rename = "side")]
    Side,
}

impl Angle {
    pub const ALL: [Self; 3] = [Self::Front, Self::Back, Self::Side];

    /// Its folder's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Front => "front-34",
            Self::Back => "back-34",
            Self::Side => "side",
        }
    }
}

/// Which way the camera looks in a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    Left,
    Right,
    Wide,
}

impl View {
    pub const ALL: [Self; 3] = [Self::Left, Self::Right, Self::Wide];

    /// Its file's stem.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Wide => "wide",
        }
    }
}

/// How an actor stands. A heading is in degrees: 0 faces the audience, 90 screen-right, 180 upstage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Pose {
    /// The body's heading, from -180 to 180.
    pub body: i16,
    /// The head's heading, within 90 of the body's.
    pub head: i16,
    /// The actor's own left arm: 0 hangs down, 90 points forward, 180 points up.
    pub left_arm: i16,
    pub right_arm: i16,
    pub walking: bool,
    /// It chooses among a filmed actor's clips. A drawing is the same either way, so its name leaves this out.
    #[serde(skip)]
    pub talking: bool,
}
