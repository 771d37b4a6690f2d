//! An episode's subtitles in one language.

use serde::Serialize;

use super::locale::Locale;
use super::timeline::Subtitle;

#[derive(Clone, Debug, Serialize)]
pub struct TextTrack {
    /// `None` for the original of a show that does not say what it is written in.
    pub language: Option<Locale>,
    pub subtitles: Vec<Subtitle>,
}
