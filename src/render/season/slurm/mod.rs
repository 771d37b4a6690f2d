//! A season on Slurm: a job array fills the shared cache with segments, and a second one mixes and joins.
//!
//! The submitter and the tasks communicate only through a folder on the shared file system:
//!
//! ```text
//! plan.json               the job plan: the command line, digests of all inputs, and each task's share
//! task.sh                 the batch script, which is the same for every run
//! fill-3.log              what a task printed
//! fill-3.progress         how much of its share is done
//! fill-3.json             its result, unless it was killed
//! ```

mod allocation;
mod cluster;
mod command;
mod folder;
mod follow;
mod job_plan;
mod refusal;
mod request;
mod submission;
mod task_report;

pub use allocation::Allocation;
pub use cluster::Cluster;
pub use command::Controller;
pub use folder::{BATCH_SCRIPT, JobStage, SubmissionFolder, TaskResult};
pub use job_plan::{Invocation, JobPlan, PlannedEpisode, Software};
pub use request::{SbatchRequest, quoted, site_option};
pub use submission::Submission;
