//! What a character's `character.toml` asks the camera to frame.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum FramingChoice {
    /// The figure, found from the alpha of its clips.
    #[default]
    Figure,
    /// A head whose place is given. Its centre is `x` of the way across the picture and `y` of the way down, and
    /// `height` is a share of the picture's height.
    Head { x: f32, y: f32, height: f32 },
    /// The whole picture, whatever is in it.
    Canvas,
}
