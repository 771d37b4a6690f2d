//! How a show wants its subtitles drawn.

use crate::base::units::Rgb;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SubtitleLook {
    /// In thousandths of the usual size.
    pub size: u16,
    /// `None` is the bottom, but above the lowest quarter of a vertical frame.
    pub position: Option<Position>,
    /// Of the words of those who have no colour of their own.
    pub colour: Option<Rgb>,
    pub backing: Backing,
}

impl Default for SubtitleLook {
    fn default() -> Self {
        Self { size: 1000, position: None, colour: None, backing: Backing::Outline }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    Bottom,
    Top,
    Middle,
}

/// What sets the words off from the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Backing {
    Outline,
    /// Dark, or light behind dark words.
    Box,
    ColouredBox {
        colour: Rgb,
        alpha: u8,
    },
}
