//! `foreigners season --slurm` at a site with limits and outages. `command.sh` plays Slurm's commands.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::season::{self, assert_same_as_lone_renders, column};
use crate::support::*;

const SILENCE: &str = "warning: Slurm does not answer";

/// Two episodes of four segments each, and a cluster of eight nodes.
struct Site(TestShow);

impl Site {
    /// `state` is the files that `command.sh` reads, each with its one line.
    fn new(state: &[(&str, &str)]) -> Self {
        let show = TestShow::new();
        season::episode(&show, "ep1", 4);
        season::episode(&show, "ep2", 4);
        for program in ["sinfo", "scontrol", "sbatch", "squeue", "scancel"] {
            let path = show.write(&format!("slurm/{program}"), include_str!("command.sh"));
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
        for (name, line) in state {
            show.write(&format!("slurm/{name}"), format!("{line}\n"));
        }
        Self(show)
    }

    fn command(&self, options: &[&str]) -> std::process::Command {
        let mut command = season::command(&self.0, &[&["--slurm", "--fps", "3"], options].concat());
        // With nothing else on the path, no real Slurm can be reached.
        command.env("PATH", self.0.path("slurm"));
        command
    }

    fn submit(&self) -> Run {
        finish(self.command(&[]))
    }

    /// The calls of one command, in order.
    fn calls(&self, program: &str) -> Vec<String> {
        let calls = self.0.read_text("slurm/calls");
        calls.lines().filter(|call| call.starts_with(program)).map(str::to_owned).collect()
    }

    /// The size of each array that `sbatch` was asked for.
    fn arrays(&self) -> Vec<usize> {
        let last_index = |call: &String| call.split_once("--array=0-")?.1.split(' ').next()?.parse::<usize>().ok();
        self.calls("sbatch").iter().map(|call| last_index(call).unwrap() + 1).collect()
    }
}

#[track_caller]
fn rendered(run: Run) -> Value {
    let summary = run.ok().json();
    assert_eq!(column(&summary, "status"), json!(["rendered", "rendered"]));
    summary
}

#[test]
fn under_a_limit_on_queued_jobs_the_season_gets_fewer_tasks() {
    let site = Site::new(&[("limit", "5")]);
    let summary = rendered(site.submit().says("(MaxSubmitJobs)").says("trying `--tasks 2`"));
    // 8 are too many; 4 fit, but leave no room for the 2 that join.
    assert_eq!(site.arrays(), [8, 4, 2, 2, 2]);
    assert_eq!(site.calls("scancel"), ["scancel 1"]);
    assert_eq!(summary["slurm"]["jobs"], json!(["2", "3"]));
    assert_eq!(summary["segments_rendered"], 8);
    assert_same_as_lone_renders(&site.0, &summary, &["--fps", "3"]);
}

#[test]
fn a_limit_that_leaves_no_room_is_named_and_no_job_stays_queued() {
    let site = Site::new(&[("limit", "1")]);
    site.submit().exits(1).says("limit on queued jobs (MaxSubmitJobs) leaves no room").says("room for two jobs");
    assert_eq!(site.arrays(), [8, 4, 2, 1, 1]);
    assert_eq!(site.calls("scancel"), ["scancel 1"]);
}

#[test]
fn a_limit_on_time_is_not_tried_again() {
    let site = Site::new(&[("refusal", "QOSMaxWallDurationPerJobLimit")]);
    site.submit().exits(1).says("QOSMaxWallDurationPerJobLimit").never_says("queued jobs");
    assert_eq!(site.arrays(), [8]);
}

#[test]
fn each_command_is_repeated_until_the_controller_answers() {
    let site = Site::new(&[("silent-sinfo", "1"), ("silent-scontrol", "1"), ("silent-sbatch", "1")]);
    let summary = rendered(finish(site.command(&["--tasks", "2"])).says(SILENCE));
    assert_eq!(summary["slurm"]["jobs"], json!(["1", "2"]));

    let site = Site::new(&[("silent-squeue", "2")]);
    let run = finish(site.command(&["--tasks", "1"]));
    assert_eq!(run.stderr.matches(SILENCE).count(), 1, "{run}");
    assert_eq!(rendered(run)["slurm"]["tasks"][0]["state"], "COMPLETED");
    assert_eq!(site.calls("squeue").len(), 3);
}

#[test]
fn a_job_whose_answer_was_lost_is_found_and_not_submitted_twice() {
    let site = Site::new(&[("deaf-sbatch", "2")]);
    let summary = rendered(finish(site.command(&["--tasks", "2"])).says("Socket timed out"));
    assert_eq!(summary["slurm"]["jobs"], json!(["1", "2"]));
    assert_eq!(site.arrays(), [2, 2]);
    assert!(site.calls("sbatch")[1].contains("--dependency=afterany:1 "));
}

#[test]
fn a_season_that_ends_while_the_controller_is_away_does_not_wait_for_it() {
    let site = Site::new(&[("silent-squeue", "1000000"), ("run-while-silent", "")]);
    rendered(finish(site.command(&["--tasks", "1"])).says(SILENCE));
}

#[test]
fn a_dry_run_and_ctrl_c_do_not_wait_for_the_controller() {
    let site = Site::new(&[("silent-sinfo", "1000000")]);
    finish(site.command(&["--dry-run"])).ok().says("the cluster's size is unknown");
    assert_eq!(site.calls("sinfo").len(), 1);

    let mut running = Running::start(site.command(&[]));
    running.until("it warns", |running| running.stderr().contains(SILENCE));
    running.signal(libc::SIGINT);
    assert!(!running.finish().status.success());
    assert_eq!(site.calls("sbatch").len(), 0);
}
