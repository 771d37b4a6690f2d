//! Many episodes, here or on Slurm.
//!
//! A [`EpisodeList`] lists the episodes. A [`SeasonRunner`] surveys them all, and then works through those that are due in batches.
//! Other machines help by filling the cache with a [`Share`] of the pieces.

mod batch;
mod entry;
mod episode_list;
mod receipt;
mod runner;
mod share;
pub mod slurm;

pub use batch::Work;
pub use entry::{Entry, Record, Status, unmade};
pub use episode_list::EpisodeList;
pub use runner::{SeasonProgress, SeasonRunner};
pub use share::{Shard, Share};
