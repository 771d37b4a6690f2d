//! What can be known of a text without a font: how long it takes to say, and where its lines and pages break.

pub mod breaks;
pub mod characters;
#[allow(dead_code, reason = "subtitles do not draw it yet")]
pub mod emphasis;
mod pace;
mod pages;
mod wording;
pub mod wrap;

pub use pace::speech_length;
pub use pages::pages;
pub use wording::Wording;
