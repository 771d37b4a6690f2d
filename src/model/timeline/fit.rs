//! What a character's `character.toml` says of their size and position.

use serde::{Deserialize, Serialize};

use super::is_default;
use crate::model::framing_choice::FramingChoice;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub scale: f32,
    /// Right and down, in shares of the clip's height. It is mirrored with the clip.
    pub offset: [f32; 2],
    #[serde(default, skip_serializing_if = "is_default")]
    pub framing: FramingChoice,
}

impl Default for Fit {
    fn default() -> Self {
        Self { scale: 1.0, offset: [0.0; 2], framing: FramingChoice::Figure }
    }
}
