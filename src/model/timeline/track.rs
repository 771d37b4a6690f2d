//! What runs beside the shots: subtitles, sounds and chapters.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::base::units::{Frames, Rgb, Samples};
use crate::model::asset::Asset;

/// One page of a speech. Subtitles are in order, never overlap, and lie within one shot each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subtitle {
    pub start: Frames,
    pub end: Frames,
    pub speaker: String,
    #[serde(flatten)]
    pub words: Words,
}

/// All that decides how a subtitle looks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Words {
    /// The spoken words alone, with no line breaks.
    pub text: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub manner: Manner,
    /// The speaker's name, where the picture does not tell who speaks.
    #[serde(default, skip_serializing_if = "is_default")]
    pub label: Option<String>,
    /// The colour of the label.
    #[serde(default, skip_serializing_if = "is_default")]
    pub colour: Option<Rgb>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Manner {
    #[default]
    Speech,
    Thought,
    Narration,
}

/// Text that is part of the picture, whatever `--subtitles` says.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Caption {
    /// Large and centred. `outlined` is for a card on a picture.
    Card {
        text: String,
        ink: Rgb,
        outlined: bool,
    },
    Menu {
        prompt: Option<String>,
        options: Vec<String>,
        chosen: Option<usize>,
    },
    /// A panel at the top, in a fixed-width font, with the end of a program's output.
    Board {
        text: String,
    },
}

impl Caption {
    pub fn texts(&self) -> Vec<&String> {
        match self {
            Self::Card { text, .. } | Self::Board { text } => vec![text],
            Self::Menu { prompt, options, .. } => prompt.iter().chain(options).collect(),
        }
    }
}

/// A stretch of one recording in the mix. Sounds are in order of their start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sound {
    pub start: Samples,
    pub end: Samples,
    pub bus: Bus,
    pub asset: Asset,
    /// Where in the recording it starts.
    pub offset: Samples,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fade_in: Samples,
    /// The fade ends at `end`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fade_out: Samples,
    /// The recording repeats until `end`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub looped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bus {
    Voice,
    Music,
    Sfx,
    Jingle,
}

/// The time spent at one location. If there are chapters, they cover the whole episode.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chapter {
    pub start: Frames,
    pub end: Frames,
    pub title: String,
}
