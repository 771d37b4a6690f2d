//! Word documents, set out as a screenplay is printed.

mod document;
mod screenplay;
mod styles;

pub use document::{Document, Paragraph, Phrase};
pub use screenplay::of_screenplay;
pub use styles::Style;
