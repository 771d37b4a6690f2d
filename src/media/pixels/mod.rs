//! What the numbers in a decoded frame mean, and how they become a picture.

pub(super) mod colour;
pub(super) mod convert;
mod hdr;
pub mod premultiplied;
pub(super) mod samples;

pub use self::hdr::Hdr;
