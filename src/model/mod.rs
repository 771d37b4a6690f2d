//! What the stages hand each other, as plain data.

pub mod asset;
pub mod cue;
pub mod delivery_tags;
pub mod facts;
pub mod framing_choice;
pub mod locale;
pub mod spoken_line;
pub mod stage;
pub mod subtitle_look;
pub mod text_track;
pub mod timeline;
pub mod wording;
pub mod words;
