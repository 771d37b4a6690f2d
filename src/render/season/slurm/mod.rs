//! A season on Slurm: a job array fills the shared cache with segments, and a second one mixes and joins.
//!
//! The submitter and the tasks speak only through a folder on the shared file system:
//!
//! ```text
//! plan.json               the order: the command line, digests of all inputs, and each task's share
//! task.sh                 the batch script, which is the same for every run
//! fill-3.log              what a task printed
//! fill-3.progress         how much of its share is done
//! fill-3.json             its answer, once it has ended by itself
//! ```

mod allocation;
mod cluster;
mod folder;
mod order;
mod request;
mod submission;

pub use allocation::Allocation;
pub use cluster::Cluster;
pub use folder::{Answer, BATCH_SCRIPT, Folder, Stage};
pub use order::{Invocation, Maker, Order, Planned};
pub use request::{Request, quoted, site_option};
pub use submission::Submission;
