//! Many episodes, here or on Slurm.
//!
//! A [`Roster`] lists the episodes. A [`Crew`] surveys them all, and then works through those that are due in batches.
//! Other machines help by filling the cache with a [`Share`] of the pieces.

mod batch;
mod crew;
mod entry;
mod receipt;
mod roster;
mod share;
pub mod slurm;

pub use batch::Duty;
pub use crew::{Audience, Crew};
pub use entry::{Entry, Record, Status, unmade};
pub use roster::Roster;
pub use share::{Shard, Share};
