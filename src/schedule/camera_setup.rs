//! The camera's set-ups.

use crate::base::units::Rgb;
use crate::model::asset::{Asset, Drawing};
use crate::model::cue::{Framing, Side};
use crate::model::timeline::{Caption, Focus, ShotKind};

/// What the camera looks at. While it stays the same there is no cut.
#[derive(Clone, Debug, PartialEq)]
pub enum Setup {
    /// The location with nobody in it.
    Empty,
    Picture {
        kind: ShotKind,
        asset: Asset,
        focus: Focus,
        caption: Option<Caption>,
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

impl Setup {
    pub fn black() -> Self {
        let asset = Drawing::Glow { centre: Rgb::BLACK, edge: Rgb::BLACK }.into();
        Self::Picture { kind: ShotKind::TitleCard, asset, focus: Focus::Sharp, caption: None }
    }

    pub fn kind(&self) -> ShotKind {
        match self {
            Self::Empty => ShotKind::Exposition,
            Self::Picture { kind, .. } => *kind,
            Self::Dialogue { framing: Framing::Ots, .. } => ShotKind::Ots,
            Self::Dialogue { .. } => ShotKind::Single,
            Self::Pair { .. } | Self::Company => ShotKind::TwoShot,
            Self::Stage => ShotKind::Stage,
        }
    }

    pub fn shows_blocking(&self) -> bool {
        matches!(self, Self::Company | Self::Stage)
    }
}
