//! What a writer uses beside a render.

pub mod export;
pub mod import;
pub mod lsp;
#[cfg(feature = "preview")]
pub mod preview;
pub mod storyboard;
pub mod watch;
