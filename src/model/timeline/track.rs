//! What runs beside the shots: subtitles, sounds and chapters.

use std::hash::{Hash, Hasher};
use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};

use super::{is_default, is_usual_pace, usual_pace};
use crate::base::units::{Frames, Rgb, Samples};
use crate::model::asset::Asset;
use crate::model::words::emphasis::Emphasis;

/// One page of a speech. Subtitles are in order, never overlap, and lie within one shot each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Subtitle {
    pub start: Frames,
    pub end: Frames,
    pub speaker: String,
    #[serde(flatten)]
    pub words: Words,
    /// In order. If there are none, all the words show from the start.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reveal: Vec<Reveal>,
}

impl Subtitle {
    /// One with no speaker and no words.
    pub fn blank(frames: std::ops::Range<Frames>) -> Self {
        let words = Words::default();
        Self { start: frames.start, end: frames.end, speaker: String::new(), words, reveal: Vec::new() }
    }
}

/// One more word of a subtitle appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reveal {
    /// Counted from the subtitle's start.
    pub at: Frames,
    /// How many bytes of the text show from then on.
    pub bytes: usize,
}

/// With the show's look, all that decides how a subtitle is drawn.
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
    /// The colour of the words, if the speaker has one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ink: Option<Rgb>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub emphasis: Emphasis,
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
    /// How fast it plays: at `time` it has reached `offset + (time - start) * pace`. The pitch stays as it is.
    #[serde(default = "usual_pace", skip_serializing_if = "is_usual_pace")]
    pub pace: f32,
    /// How many semitones higher it plays. The timing stays as it is.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pitch: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub acoustics: Option<Acoustics>,
}

impl Sound {
    pub const PACES: RangeInclusive<f32> = 0.25..=4.0;
    pub const PITCHES: RangeInclusive<f32> = -24.0..=24.0;

    /// A recording from its start, once, as it was recorded.
    pub fn new(bus: Bus, asset: Asset, time: Range<Samples>) -> Self {
        Self {
            start: time.start,
            end: time.end,
            bus,
            asset,
            offset: Samples(0),
            fade_in: Samples(0),
            fade_out: Samples(0),
            looped: false,
            pace: usual_pace(),
            pitch: 0.0,
            acoustics: None,
        }
    }

    /// How long this much of a recording lasts at a pace.
    pub fn time_to_play(recorded: Samples, pace: f32) -> Samples {
        Samples((recorded.0 as f64 / f64::from(pace)).round() as u64)
    }

    /// How much of a recording passes in this time at a pace.
    pub fn played_in(time: Samples, pace: f32) -> Samples {
        Samples((time.0 as f64 * f64::from(pace)).round() as u64)
    }

    /// The first sample at which nothing of it is heard any more: `end`, or later if it reverberates.
    pub fn audible_end(&self) -> Samples {
        self.end + self.acoustics.as_ref().map_or(Samples(0), |acoustics| acoustics.tail)
    }

    /// The files that its samples are made from: the recording, and any impulse response.
    pub fn assets(&self) -> impl Iterator<Item = &Asset> {
        let response = self.acoustics.as_ref().and_then(|acoustics| acoustics.response.asset());
        std::iter::once(&self.asset).chain(response)
    }

    /// Hashes all that shapes its samples, except for its `start` and the contents of its [`assets`](Self::assets).
    pub fn hash_settings(&self, hasher: &mut impl Hasher) {
        // No `..` here, so that a new field cannot be left out of the cache's keys.
        let Self { start, end, bus, asset: _, offset, fade_in, fade_out, looped, pace, pitch, acoustics } = self;
        let acoustics = acoustics.as_ref().map(|Acoustics { response, tail }| (std::mem::discriminant(response), tail));
        (*end - *start, bus, offset, fade_in, fade_out, looped, pace.to_bits(), pitch.to_bits(), acoustics)
            .hash(hasher);
    }
}

/// How the place that a sound is heard in colours it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Acoustics {
    #[serde(flatten)]
    pub response: ImpulseResponse,
    /// How long the sound rings on after its `end`.
    pub tail: Samples,
}

impl Acoustics {
    pub const ROOM: Self = Self { response: ImpulseResponse::Room, tail: Samples::from_millis(500) };
    pub const HALL: Self = Self { response: ImpulseResponse::Hall, tail: Samples::from_millis(2000) };
    pub const OUTDOORS: Self = Self { response: ImpulseResponse::Outdoors, tail: Samples::from_millis(300) };
}

/// What a click sounds like in a place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum ImpulseResponse {
    Room,
    Hall,
    Outdoors,
    File { asset: Asset },
}

impl ImpulseResponse {
    pub fn asset(&self) -> Option<&Asset> {
        if let Self::File { asset } = self { Some(asset) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bus {
    Voice,
    Music,
    Sfx,
    Jingle,
    /// The steady sound of a location.
    Ambience,
}

/// The time spent at one location. If there are chapters, they cover the whole episode.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chapter {
    pub start: Frames,
    pub end: Frames,
    pub title: String,
}
