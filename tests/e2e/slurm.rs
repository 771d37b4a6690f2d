//! `foreigners season --slurm`, on the two loopback nodes that `tools/with-slurm` starts.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::Duration;

use serde_json::{Value, json};

use crate::season::{assert_same_as_lone_renders, column, command, episode, season};
use crate::support::*;

/// Large enough that a task can be caught at work.
const SLOW: &[&str] = &["--size", "1280x720"];
const HELD: &[&str] = &["--slurm", "--sbatch-arg=--hold"];

/// The test cluster, to one test at a time. No test here may reach a real one.
fn cluster() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    let config = std::env::var_os("SLURM_CONF").and_then(|path| fs::read_to_string(path).ok()).unwrap_or_default();
    assert!(config.contains("ClusterName=test\n") && config.contains("(127.0.0.1)"), "run `make test-slurm`");
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

#[track_caller]
fn slurm(program: &str, arguments: &[&str]) -> String {
    let mut command = Command::new(program);
    command.args(arguments);
    finish(command).ok().stdout
}

fn wait_for_end(jobs: &[String]) {
    for _ in 0..3000 {
        if slurm("squeue", &["--noheader", "--jobs", &jobs.join(",")]).is_empty() {
            return;
        }
        sleep(Duration::from_millis(200));
    }
    panic!("jobs {jobs:?} never end");
}

/// The two job numbers and the folder of logs, once the submitter has announced them.
fn submitted(running: &mut Running) -> (Vec<String>, PathBuf) {
    running.until("the jobs are submitted", |running| running.stderr().contains("\nlogs: "));
    let said = running.stderr();
    let after = |start| said.lines().find_map(|line| line.strip_prefix(start)).unwrap();
    let jobs = after("submitted ").split(':').next().unwrap().split(' ').map(str::to_owned).collect();
    (jobs, after("logs: ").into())
}

fn release(jobs: &[String]) {
    slurm("scontrol", &["release", &jobs.join(",")]);
}

fn tasks<'a>(summary: &'a Value, stage: &str) -> Vec<&'a Value> {
    summary["slurm"]["tasks"].as_array().unwrap().iter().filter(|task| task["stage"] == stage).collect()
}

/// A long episode on its way, its jobs and folder, once the first task has done part of its share.
fn caught_midway(show: &TestShow) -> (Running, Vec<String>, PathBuf) {
    episode(show, "long", 60);
    let mut running = Running::start(command(show, &[SLOW, &["--slurm"]].concat()));
    let (jobs, folder) = submitted(&mut running);
    let done = || fs::read_to_string(folder.join("fill-0.progress")).ok()?.parse::<u64>().ok();
    running.until("the first task has made a segment", |_| done().is_some_and(|frames| frames > 40));
    (running, jobs, folder)
}

#[test]
#[ignore = "run by make test-slurm"]
fn one_episode_spreads_over_both_nodes_and_equals_a_local_render() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "long", 12);
    let summary = season(&show, &[SLOW, &["--slurm"]].concat()).ok().says("season: 100%").json();
    let fills = tasks(&summary, "fill");
    assert_eq!(BTreeSet::from_iter(fills.iter().map(|task| task["node"].as_str().unwrap())), ["box1", "box2"].into());
    assert_eq!(Vec::from_iter(fills.iter().map(|task| &task["segments_rendered"])), [6, 6]);
    assert_eq!([&summary["segments_rendered"], &summary["segments_reused"]], [12, 0]);
    assert_same_as_lone_renders(&show, &summary, SLOW);

    let again = season(&show, &[SLOW, &["--slurm"]].concat()).ok().json();
    assert_eq!((column(&again, "status"), &again["slurm"]), (json!(["up-to-date"]), &Value::Null));

    fs::remove_file(show.path("out/long.mp4")).unwrap();
    let joined = season(&show, &[SLOW, &["--slurm"]].concat()).ok().json();
    assert_eq!((tasks(&joined, "fill").len(), column(&joined, "checksum")), (0, column(&summary, "checksum")));
}

#[test]
#[ignore = "run by make test-slurm"]
fn odd_names_stay_text_and_every_task_has_the_one_random_seed() {
    let _turn = cluster();
    let show = TestShow::new();
    let odd = "it's \"100%j\" %a \\ $(touch ran) `touch ran`;";
    episode(&show, odd, 2);
    episode(&show, "two\nlines", 2);
    let output = format!("out {odd}");
    let cache = format!("cache {odd}");
    let arguments =
        ["season", "episodes", "-o", &output, "--cache-dir", &cache, "--slurm", "--json", "--seed", "random"];
    let summary = finish(show.small(&arguments, &[])).ok().json();
    assert_same_as_lone_renders(&show, &summary, &["--seed", &summary["episodes"][0]["seed"].to_string()]);
    for task in summary["slurm"]["tasks"].as_array().unwrap() {
        assert!(fs::read_to_string(task["log"].as_str().unwrap()).unwrap().contains("done: "));
    }
    assert!(!files_under(&show.root()).iter().any(|file| file.ends_with("ran")));
}

#[test]
#[ignore = "run by make test-slurm"]
fn tasks_keep_to_their_allocation_and_to_the_largest_array_and_trim_only_at_the_end() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "ep1", 4);
    episode(&show, "ep2", 4);
    let options = ["--slurm", "--tasks", "8", "--sbatch-arg=--mem=512", "--memory", "4GiB", "--cache-size", "1KB"];
    let summary = season(&show, &options).ok().json();
    assert_eq!(tasks(&summary, "fill").len(), 4, "the test cluster's MaxArraySize");
    let log = fs::read_to_string(tasks(&summary, "fill")[0]["log"].as_str().unwrap()).unwrap();
    assert!(log.contains("with 1 CPU and 448 MiB"), "{log}");
    assert_eq!(files_under(&show.cache().join("entries")), [] as [PathBuf; 0]);
}

#[test]
#[ignore = "run by make test-slurm"]
fn a_task_killed_midway_is_reported_and_a_rerun_makes_only_the_rest() {
    let _turn = cluster();
    let show = TestShow::new();
    let (running, jobs, _) = caught_midway(&show);
    slurm("scancel", &["--batch", "--signal=KILL", &format!("{}_0", jobs[0])]);
    let run = running.finish().exits(1).says(&format!("fill task {}_0 failed on box", jobs[0])).says("fill-0.log");
    assert_eq!(column(&run.json(), "status"), json!(["failed"]));
    assert!(!show.path("out/long.mp4").exists());

    let summary = season(&show, &[SLOW, &["--slurm"]].concat()).ok().json();
    assert!((1..30).contains(&summary["segments_rendered"].as_u64().unwrap()), "{summary}");
    assert_same_as_lone_renders(&show, &summary, SLOW);
}

#[test]
#[ignore = "run by make test-slurm"]
fn a_task_requeued_midway_goes_on_from_where_it_was() {
    let _turn = cluster();
    let show = TestShow::new();
    let (mut running, jobs, folder) = caught_midway(&show);
    let task = format!("{}_0", jobs[0]);
    slurm("scontrol", &["requeue", &task]);
    running.until("the task is queued again", |_| {
        sleep(Duration::from_millis(200));
        slurm("squeue", &["--noheader", "--format=%T", "--jobs", &task]).trim() == "PENDING"
    });
    // Slurm would hold it back for two minutes. A node refuses a task that starts in the second in which it was killed.
    sleep(Duration::from_secs(2));
    slurm("scontrol", &["update", &format!("JobId={task}"), "StartTime=now"]);
    let summary = running.finish().ok().json();
    assert_eq!(fs::read_to_string(folder.join("fill-0.log")).unwrap().matches("fill task 0 on box").count(), 2);
    assert!(tasks(&summary, "fill")[0]["segments_rendered"].as_u64().unwrap() < 30, "{summary}");
    assert_same_as_lone_renders(&show, &summary, SLOW);
}

#[test]
#[ignore = "run by make test-slurm"]
fn a_script_or_asset_that_changes_after_submission_fails_only_its_episode() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "ep1", 2);
    episode(&show, "ep2", 2);
    show.location("park", [GREEN; 3]);
    show.write("episodes/ep3.foreigners", "@park\nana: Outside.\n");
    let mut running = Running::start(command(&show, HELD));
    let (jobs, _) = submitted(&mut running);
    episode(&show, "ep1", 3);
    show.location("park", [GREY; 3]);
    release(&jobs);
    let run = running.finish().exits(1).says("the script `episodes/ep1.foreigners` is different from the plan's");
    let summary = run.says("the asset `locations/park/").says("fill-").json();
    assert_eq!(column(&summary, "status"), json!(["failed", "rendered", "failed"]));
}

#[test]
#[ignore = "run by make test-slurm"]
fn tasks_read_scripts_in_the_stated_encoding_and_notice_a_changed_frame() {
    let _turn = cluster();
    let show = TestShow::new();
    let wave = "characters/cy/states/neutral/front-34/wave";
    show.figure(&format!("{wave}/1.png"), RED);
    show.figure(&format!("{wave}/2.png"), BLUE);
    show.write("episodes/ep1.foreigners", b"@cafe\nana: Caf\x8E.\n");
    show.write("episodes/ep2.foreigners", "@cafe\ncy: Hello.\n");
    let mut running = Running::start(command(&show, &[HELD, &["--encoding", "macintosh"]].concat()));
    let (jobs, _) = submitted(&mut running);
    show.figure(&format!("{wave}/2.png"), WHITE);
    release(&jobs);
    let summary = running.finish().exits(1).says(&format!("the asset `{wave}` is different")).json();
    assert_eq!(column(&summary, "status"), json!(["rendered", "failed"]));
}

#[test]
#[ignore = "run by make test-slurm"]
fn tasks_draw_the_translation_and_notice_one_that_has_changed() {
    let _turn = cluster();
    let show = TestShow::new();
    let translate = |name: &str, text: &str| {
        let file = format!("msgid \"\"\nmsgstr \"Language: fr\\n\"\nmsgid \"Hello.\"\nmsgstr \"{text}\"\n");
        show.write(&format!("po/{name}.po"), file);
    };
    for name in ["ep1", "ep2"] {
        show.write(&format!("episodes/{name}.foreigners"), "@cafe\nana: Hello.\n");
        translate(name, &format!("Salut, {name}."));
    }
    let mut running = Running::start(command(&show, &[HELD, &["--translation", "po/{episode}.po"]].concat()));
    let (jobs, _) = submitted(&mut running);
    translate("ep2", "Bonjour.");
    release(&jobs);
    let summary = running.finish().exits(1).says("the translation `po/ep2.po` is different").json();
    assert_eq!(column(&summary, "status"), json!(["rendered", "failed"]));
    show.render("@cafe\nana: Hello.\n", &["--translation", "po/ep1.po", "--no-cache"]);
    assert!(show.read("out/ep1.mp4") == show.read("out.mp4"));
}

#[test]
#[ignore = "run by make test-slurm"]
fn another_font_or_program_version_fails_the_task() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "ep1", 1);
    show.write("assets/fonts/show.ttf", dejavu::serif::regular());
    let mut running = Running::start(command(&show, HELD));
    let (jobs, _) = submitted(&mut running);
    show.write("assets/fonts/show.ttf", dejavu::serif::bold());
    release(&jobs);
    running.finish().exits(1).says("the font `").says("show.ttf` is different from the plan's");

    let mut running = Running::start(command(&show, HELD));
    let (jobs, folder) = submitted(&mut running);
    fs::write(folder.join("plan.json"), json!({ "maker": { "build": "0.0.1+older" } }).to_string()).unwrap();
    release(&jobs);
    running.finish().exits(1).says("the program version is different from the plan's").says("0.0.1+older");
}

#[test]
#[ignore = "run by make test-slurm"]
fn ctrl_c_cancels_its_own_jobs_and_no_others_and_a_detached_run_finishes_alone() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "ep1", 2);
    let detached = season(&show, &[HELD, &["--detach"]].concat()).ok().json();
    let others: Vec<String> = serde_json::from_value(detached["slurm"]["jobs"].clone()).unwrap();

    let mut running = Running::start(command(&show, HELD));
    let (jobs, _) = submitted(&mut running);
    running.signal(libc::SIGINT);
    assert_eq!(running.finish().status.signal(), Some(libc::SIGINT));
    let states = |jobs: &[String]| {
        let listing = slurm("squeue", &["--noheader", "--states=all", "--format=%T", "--jobs", &jobs.join(",")]);
        listing.lines().map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!([states(&jobs), states(&others)], [["CANCELLED"; 2], ["PENDING"; 2]]);

    release(&others);
    wait_for_end(&others);
    assert_eq!(column(&season(&show, &[]).ok().json(), "status"), json!(["up-to-date"]));
}

#[test]
#[ignore = "run by make test-slurm"]
fn a_dry_run_and_a_refused_job_leave_nothing_in_the_queue() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "ep1", 4);
    let queue = || slurm("squeue", &["--noheader", "--states=PENDING,RUNNING", "--format=%i"]);
    let before = queue();
    let summary = season(&show, &["--slurm", "--dry-run", "--sbatch-arg=-prender"]).ok().json();
    assert!(summary["slurm"]["commands"][0].as_str().unwrap().contains("--array=0-1"), "{summary}");
    season(&show, &["--slurm", "--sbatch-arg=--partition=nowhere"]).exits(1).says("`sbatch` failed").says("nowhere");
    assert_eq!(queue(), before);
}

#[test]
#[ignore = "run by make test-slurm"]
fn jobs_whose_answers_were_lost_are_found_in_the_queue() {
    let _turn = cluster();
    let show = TestShow::new();
    episode(&show, "ep1", 2);
    // It takes its own folder off the path, and so runs the real `sbatch`.
    let wrapper = "#!/bin/sh\nPATH=${PATH#*:}\nsbatch \"$@\" >> \"${0%/*}/ids\"\n\
                   echo 'sbatch: error: Socket timed out on send/recv operation' >&2\nexit 1\n";
    fs::set_permissions(show.write("bin/sbatch", wrapper), fs::Permissions::from_mode(0o755)).unwrap();
    let mut submit = command(&show, &["--slurm"]);
    submit.env("PATH", format!("{}:{}", show.path("bin").display(), std::env::var("PATH").unwrap()));
    let summary = finish(submit).ok().says("Slurm does not answer").json();
    assert_eq!(summary["slurm"]["jobs"], json!(Vec::from_iter(show.read_text("bin/ids").lines())));
    assert_eq!(column(&summary, "status"), json!(["rendered"]));
}
