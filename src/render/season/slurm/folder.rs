//! One submission's folder on the shared file system.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::base::output;
use crate::base::report::{Error, Result};
use crate::render::season::Record;

/// Names reach a task as arguments and through the plan, so no text of a user's is ever shell code.
pub const BATCH_SCRIPT: &str = r#"#!/bin/sh
log=$1-${SLURM_ARRAY_TASK_ID:-0}.log
shift
exec "$@" >> "$log" 2>&1
"#;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum JobStage {
    Fill,
    Join,
}

impl JobStage {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fill => "fill",
            Self::Join => "join",
        }
    }
}

/// What a task writes at its end. A task that is killed writes none.
#[derive(Serialize, Deserialize)]
pub struct TaskResult {
    pub node: String,
    /// Each with its episode's index in the job plan.
    pub records: Vec<(usize, Record)>,
}

pub struct SubmissionFolder(pub PathBuf);

impl SubmissionFolder {
    /// A name for a new folder among the outputs. Nothing is written yet.
    pub fn within(output: &Path) -> Result<Self> {
        let output = std::path::absolute(output).map_err(|error| Error::io("find", output, &error))?;
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        Ok(Self(output.join(".foreigners-slurm").join(format!("{now}-{}", std::process::id()))))
    }

    pub(super) fn name(&self) -> String {
        self.0.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The name of the folder for another try, with this many tasks.
    pub(super) fn for_retry(&self, tasks: usize) -> Self {
        Self(self.0.with_extension(tasks.to_string()))
    }

    /// Removes the folder of a submission that was refused. One that is left behind does no harm.
    pub(super) fn remove(&self) {
        let _ = fs::remove_dir_all(&self.0);
    }

    pub(super) fn create(&self, job_plan: &impl Serialize) -> Result<()> {
        fs::create_dir_all(&self.0).map_err(|error| Error::io("create", &self.0, &error))?;
        output::write(&self.script(), BATCH_SCRIPT.as_bytes())?;
        write_json(&self.plan(), job_plan)
    }

    pub(super) fn plan(&self) -> PathBuf {
        self.0.join("plan.json")
    }

    pub(super) fn script(&self) -> PathBuf {
        self.0.join("task.sh")
    }

    pub(super) fn file(&self, stage: JobStage, index: usize, extension: &str) -> PathBuf {
        self.0.join(format!("{}-{index}.{extension}", stage.name()))
    }

    /// Removes the result of an earlier run of this task, which Slurm may have requeued.
    pub fn begin(&self, stage: JobStage, index: usize) {
        let _ = fs::remove_file(self.file(stage, index, "json"));
    }

    /// Progress is only for show, so a failure to write it stops nothing.
    pub fn set_progress(&self, stage: JobStage, index: usize, work: u64) {
        let _ = fs::write(self.file(stage, index, "progress"), work.to_string());
    }

    pub(super) fn progress(&self, stage: JobStage, index: usize) -> Option<u64> {
        fs::read_to_string(self.file(stage, index, "progress")).ok()?.parse().ok()
    }

    pub fn set_result(&self, stage: JobStage, index: usize, result: &TaskResult) -> Result<()> {
        write_json(&self.file(stage, index, "json"), result)
    }

    pub fn result(&self, stage: JobStage, index: usize) -> Option<TaskResult> {
        // NFS remembers that a file was absent until its folder is opened again.
        drop(fs::read_dir(&self.0));
        serde_json::from_slice(&fs::read(self.file(stage, index, "json")).ok()?).ok()
    }
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    output::write(path, &serde_json::to_vec(value).map_err(|error| Error::io("write", path, &error.into()))?)
}
