//! A shot: its layers, where they stand, and how the camera moves. No pixels and no frame size.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Acting, Caption, Direction, Fit, Playhead, is_default};
use crate::base::units::{Fps, Frames, Rgb};
use crate::model::asset::Asset;
use crate::model::cue::{Mark, Side};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shot {
    pub start: Frames,
    pub end: Frames,
    pub line: u32,
    /// The included file that `line` is in, relative to the script's folder.
    #[serde(default, skip_serializing_if = "is_default")]
    pub file: Option<String>,
    pub kind: ShotKind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cutaway: Option<CutawayKind>,
    pub location: Option<String>,
    /// From back to front.
    pub layers: Vec<Layer>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub camera: Camera,
    #[serde(default, skip_serializing_if = "is_default")]
    pub captions: Vec<Caption>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub effect: Option<Effect>,
}

impl Shot {
    pub fn length(&self) -> Frames {
        self.end - self.start
    }

    /// What a shot list calls it.
    pub fn name(&self) -> &'static str {
        match self.cutaway {
            Some(CutawayKind::Reaction) => "reaction",
            Some(CutawayKind::Insert) => "insert",
            None => self.kind.name(),
        }
    }
}

/// What a shot shows in place of the speaker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CutawayKind {
    Reaction,
    Insert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ShotKind {
    Ots,
    TwoShot,
    Single,
    Exposition,
    TitleCard,
    Transition,
    Stage,
}

impl ShotKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ots => "ots",
            Self::TwoShot => "two-shot",
            Self::Single => "single",
            Self::Exposition => "exposition",
            Self::TitleCard => "title-card",
            Self::Transition => "transition",
            Self::Stage => "stage",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    pub role: Role,
    #[serde(default, skip_serializing_if = "is_default")]
    pub character: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub state: Option<String>,
    pub asset: Asset,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mirrored: bool,
    pub place: Place,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fit: Fit,
    /// How long a clip that loops has been running when the shot starts.
    #[serde(default, skip_serializing_if = "is_default")]
    pub elapsed: Frames,
    /// Where a take is when the shot starts.
    #[serde(default, skip_serializing_if = "is_default")]
    pub playhead: Option<Playhead>,
    /// Other clips, or other places in a take, that take over during the shot, in order. `elapsed` runs on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub changes: Vec<Change>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub passage: Option<Passage>,
    /// For a figure with a mouth folder, or a drawn one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub acting: Option<Acting>,
}

impl Layer {
    pub fn new(role: Role, asset: Asset, place: Place) -> Self {
        Self {
            role,
            character: None,
            state: None,
            asset,
            mirrored: false,
            place,
            fit: Default::default(),
            elapsed: Default::default(),
            playhead: None,
            changes: Default::default(),
            passage: None,
            acting: None,
        }
    }

    pub fn background(asset: Asset, focus: Focus) -> Self {
        Self::new(Role::Background, asset, Place::Backdrop { focus })
    }

    pub fn assets(&self) -> impl Iterator<Item = &Asset> {
        std::iter::once(&self.asset).chain(self.changes.iter().map(|change| &change.asset))
    }

    /// The clip that shows at a frame of the shot, and whether it is mirrored.
    pub fn clip_at(&self, frame: Frames) -> (&Asset, bool) {
        match self.changes_by(frame).last() {
            Some(change) => (&change.asset, change.mirrored),
            None => (&self.asset, self.mirrored),
        }
    }

    /// The moment of a take that shows at a frame of the shot. `None` while the clip is one that loops.
    pub fn take_time(&self, frame: Frames, fps: Fps) -> Option<Duration> {
        match self.changes_by(frame).last() {
            Some(change) => Some(change.playhead?.time_after(frame - change.at, fps)),
            None => Some(self.playhead?.time_after(frame, fps)),
        }
    }

    /// Whether a frame of the shot is in a stretch of a take that plays once, rather than looping or going to and fro.
    pub fn plays_once(&self, frame: Frames) -> bool {
        let passed = self.changes_by(frame);
        let current = passed.last().map_or(self.playhead, |change| change.playhead);
        let next = self.changes.get(passed.len()).and_then(|change| change.playhead);
        let goes = |playhead: Option<Playhead>, way| playhead.is_some_and(|playhead| playhead.direction == way);
        goes(current, Direction::Forward) && !goes(next, Direction::Backward)
    }

    /// The changes that have happened by a frame of the shot.
    fn changes_by(&self, frame: Frames) -> &[Change] {
        &self.changes[..self.changes.partition_point(|change| change.at <= frame)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Background,
    Speaker,
    Listener,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Place {
    /// Fills the frame.
    Backdrop {
        focus: Focus,
    },
    /// As large as it can be with all of it in the frame.
    Whole,
    /// Sharp, on the seat's third of the frame.
    Third {
        seat: Side,
    },
    /// Large and blurred, in the seat's corner.
    Shoulder {
        seat: Side,
    },
    Single {
        seat: Side,
    },
    CloseUp {
        seat: Side,
    },
    /// From the waist up, in a row with the others.
    Row {
        mark: Mark,
    },
    /// On the floor of the stage.
    Floor {
        mark: Mark,
    },
}

/// How far out of focus a background is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Focus {
    Sharp,
    Wide,
    Soft,
    Shallow,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// Counted from the shot's start.
    pub at: Frames,
    pub asset: Asset,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mirrored: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub playhead: Option<Playhead>,
}

/// A walk to the layer's mark, or a fade, at the start of the shot.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Passage {
    pub from: Mark,
    /// At its start, and from its end on.
    pub opacity: [f32; 2],
    pub frames: Frames,
}

/// An eased move from the first frame of the shot to the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Camera {
    pub from: Lens,
    pub to: Lens,
    /// Jolts that die away by the shot's end.
    #[serde(default, skip_serializing_if = "is_default")]
    pub shake: bool,
}

impl Camera {
    pub fn between(from: Lens, to: Lens) -> Self {
        Self { from, to, shake: false }
    }
}

/// An enlargement about a point. The point is inside the frame, so the picture's edge never comes into view.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lens {
    /// 1 or more, the same for all layers.
    pub zoom: f32,
    /// 0 or more: further enlargement, in proportion to how near a layer is.
    pub dolly: f32,
    /// The point that stays where it is, in shares of the frame's width and height.
    pub pivot: [f32; 2],
}

impl Lens {
    /// How many times larger it makes a layer, where the speaker has a `nearness` of 1.
    pub fn enlargement(self, nearness: f32) -> f32 {
        self.zoom * (1.0 + self.dolly * nearness)
    }
}

impl Default for Lens {
    fn default() -> Self {
        Self { zoom: 1.0, dolly: 0.0, pivot: [0.5, 0.3] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Effect {
    /// Into the first frame of the next shot, or into black where there is none.
    Dissolve,
    /// As a dissolve, but behind an edge that crosses the frame from left to right.
    Wipe,
    /// A colour over the picture, with its opacity in the first frame and in the last.
    Veil { colour: Rgb, opacity: [f32; 2] },
}
