//! What can be known of a text without a font: how long it takes to say, and where its lines and pages break.

pub mod breaks;
pub mod characters;
pub mod emphasis;
pub mod marks;
mod pace;
mod pages;
pub mod wrap;

pub use pace::{speech_length, word_starts};
pub use pages::{BLINK, LONGEST_SHOWING, pages};
