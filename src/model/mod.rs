//! What the stages hand each other, as plain data.

pub mod asset;
pub mod cue;
pub mod facts;
pub mod framing_choice;
pub mod stage;
pub mod timeline;
pub mod words;
