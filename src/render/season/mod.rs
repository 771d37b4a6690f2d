//! Many episodes, here or on Slurm.
//!
//! An [`EpisodeList`] lists the episodes. A [`SeasonRunner`] surveys them all, and then renders those that are due,
//! in batches. Other machines help by filling the cache with a [`Share`] of the pieces.

mod batch;
mod entry;
mod episode_list;
mod receipt;
mod runner;
mod share;
pub mod slurm;

pub use batch::Work;
pub use entry::{EpisodeEntry, Record, Status, unmade};
pub use episode_list::EpisodeList;
pub use runner::{SeasonProgress, SeasonRunner};
pub use share::{Shard, Share};
