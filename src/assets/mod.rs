//! The asset folder: what it holds, its files as frames, and drawings for what it lacks.

pub mod catalog;
pub mod footage;
pub mod frame_folder;
pub mod puppet;
mod store;

pub use store::AssetStore;
