//! What a writer uses beside a render.

pub mod export;
pub mod import;
#[cfg(feature = "preview")]
pub mod preview;
pub mod storyboard;
pub mod watch;
