//! The camera's set-ups.

use std::time::Duration;

use crate::base::report::Span;
use crate::base::units::Rgb;
use crate::model::asset::{Asset, Drawing};
use crate::model::cue::{Framing, Side};
use crate::model::timeline::{Caption, CutawayKind, ShotKind};

/// What the camera looks at. While it stays the same there is no cut.
#[derive(Clone, Debug, PartialEq)]
pub enum Setup {
    /// The location with nobody in it.
    Empty,
    /// A title card, or black.
    Card {
        asset: Asset,
        caption: Option<Caption>,
    },
    /// An exposition shot or a clip, cropped to fill the frame.
    FullScreen(PlayedOnce),
    /// All of a picture, before the blurred location.
    Insert(PlayedOnce),
    /// `framing` is single or close-up.
    Reaction {
        framing: Framing,
        listener: String,
        seat: Side,
    },
    /// `framing` is over the shoulder, single or close-up.
    Dialogue {
        framing: Framing,
        speaker: String,
        seat: Side,
        listener: Option<String>,
    },
    Pair {
        left: Option<String>,
        right: Option<String>,
    },
    /// All who have entered, in a row.
    Company,
    Stage,
}

/// A still, or a clip that stays on its last frame rather than loop.
#[derive(Clone, Debug, PartialEq)]
pub struct PlayedOnce {
    pub asset: Asset,
    /// `None` for a still.
    pub duration: Option<Duration>,
}

/// A set-up that is shown in place of the scene's own.
pub struct ShownCutaway {
    pub setup: Setup,
    /// A place in the line that it lasts through. `None` if it ends as soon as anyone speaks.
    pub line: Option<Span>,
}

impl Setup {
    pub fn black() -> Self {
        let asset = Drawing::Glow { centre: Rgb::BLACK, edge: Rgb::BLACK }.into();
        Self::Card { asset, caption: None }
    }

    pub fn kind(&self) -> ShotKind {
        match self {
            Self::Empty | Self::FullScreen(_) | Self::Insert(_) => ShotKind::Exposition,
            Self::Card { .. } => ShotKind::TitleCard,
            Self::Dialogue { framing: Framing::Ots, .. } => ShotKind::Ots,
            Self::Dialogue { .. } | Self::Reaction { .. } => ShotKind::Single,
            Self::Pair { .. } | Self::Company => ShotKind::TwoShot,
            Self::Stage => ShotKind::Stage,
        }
    }

    pub fn cutaway_kind(&self) -> Option<CutawayKind> {
        match self {
            Self::Reaction { .. } => Some(CutawayKind::Reaction),
            Self::Insert(_) => Some(CutawayKind::Insert),
            _ => None,
        }
    }

    /// The seat of the one face that is in focus.
    pub fn subject(&self) -> Option<Side> {
        match self {
            Self::Dialogue { seat, .. } | Self::Reaction { seat, .. } => Some(*seat),
            _ => None,
        }
    }

    /// Whether it shows a picture in place of the scene.
    pub fn is_picture(&self) -> bool {
        matches!(self, Self::Card { .. } | Self::FullScreen(_) | Self::Insert(_))
    }

    pub fn shows_blocking(&self) -> bool {
        matches!(self, Self::Company | Self::Stage)
    }
}
