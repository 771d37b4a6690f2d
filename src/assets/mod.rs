//! The asset folder: what it holds, its files as frames, and drawings for what it lacks.

pub mod catalog;
mod figures;
pub mod footage;
pub mod frame_folder;
pub mod puppet;
pub mod show;
pub mod silhouette;
mod store;

pub use figures::Figures;
pub use store::AssetStore;
