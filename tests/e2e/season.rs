//! `foreigners season` on one machine, and in shards.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::*;

/// Writes `episodes/NAME.foreigners`: `lines` shots of 40 frames that no other episode has.
pub fn episode(show: &TestShow, name: &str, lines: usize) {
    let word: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
    show.write(&format!("episodes/{name}.foreigners"), dialogue(lines).replace("Line", &word));
}

pub fn command(show: &TestShow, options: &[&str]) -> Command {
    show.small(&["season", "episodes", "-o", "out", "--json"], options)
}

pub fn season(show: &TestShow, options: &[&str]) -> Run {
    finish(command(show, options))
}

/// One field of every episode.
pub fn column(summary: &Value, field: &str) -> Value {
    summary["episodes"].as_array().unwrap().iter().map(|episode| episode[field].clone()).collect()
}

/// Each MP4 has the bytes of a `render` that used no cache, and the checksum that the summary gives.
#[track_caller]
pub fn assert_same_as_lone_renders(show: &TestShow, summary: &Value, options: &[&str]) {
    for episode in summary["episodes"].as_array().unwrap() {
        let [script, output] = ["script", "output"].map(|field| episode[field].as_str().unwrap());
        finish(show.small(&["render", script, "-o", "lone.mp4", "--no-cache"], options)).ok();
        let lone = show.read("lone.mp4");
        assert!(show.read(output) == lone, "{output} differs from a lone render");
        assert_eq!(episode["checksum"], blake3::hash(&lone).to_hex().as_str());
    }
}

fn two_episodes() -> TestShow {
    let show = TestShow::new();
    episode(&show, "ep1", 2);
    episode(&show, "ep2", 2);
    show
}

fn cache_bytes(show: &TestShow) -> u64 {
    show.segments().iter().filter_map(|file| file.metadata().ok()).map(|facts| facts.len()).sum()
}

#[test]
fn episodes_come_in_natural_order_and_equal_lone_renders() {
    let show = TestShow::new();
    episode(&show, "ep10", 1);
    episode(&show, "ep2", 2);
    show.write("episodes/ep1.5.fsl", "seed: 7\n".to_owned() + &dialogue(1));
    let summary = season(&show, &[]).ok().says("season: 100%").says("left; episode ").never_says("\x1b").json();
    assert_eq!(column(&summary, "output"), json!(["out/ep1.5.mp4", "out/ep2.mp4", "out/ep10.mp4"]));
    assert_eq!(column(&summary, "frames"), json!([40, 80, 40]));
    assert_eq!(column(&summary, "seed"), json!([7, 12345, 12345]));
    assert_same_as_lone_renders(&show, &summary, &[]);
}

#[test]
fn parts_and_litter_are_not_episodes_and_shared_shots_are_made_once() {
    let show = TestShow::new();
    show.write("episodes/opening.foreigners", "ana: Hello again.\n");
    for name in ["a", "b"] {
        show.write(&format!("episodes/{name}.foreigners"), "@cafe\ninclude \"opening.foreigners\"\n");
    }
    for other in ["._a.foreigners", "~$a.foreigners", "notes.txt", "config.fui", "drafts/c.foreigners"] {
        show.write(&format!("episodes/{other}"), [0, 5, 22, 7]);
    }
    let summary = finish(show.small(&["season", "episodes", "./episodes/a.foreigners", "--json"], &[])).ok().json();
    assert_eq!(column(&summary, "output"), json!(["./a.mp4", "./b.mp4"]));
    assert_eq!(summary["included"], json!(["episodes/opening.foreigners"]));
    assert_eq!(column(&summary, "segments_rendered"), json!([1, 0]));
}

#[test]
fn scripts_that_include_each_other_are_reported_and_not_passed_over() {
    let show = TestShow::empty();
    show.write("episodes/a.fsl", "include \"b.fsl\"\n");
    show.write("episodes/b.fsl", "include \"a.fsl\"\n");
    assert_eq!(column(&season(&show, &[]).exits(1).says("cycle").json(), "status"), json!(["failed", "failed"]));
}

#[test]
fn all_faults_come_before_any_work_and_stop_only_their_own_episodes() {
    let show = TestShow::new();
    show.write("episodes/1.foreigners", "@cafe\nanna: Who?\n");
    episode(&show, "2", 1);
    show.write("episodes/3.foreigners", "@moon\nana: Where?\n");
    let run = finish(show.small(&["season", "episodes", "-o", "out"], &[])).exits(1);
    let at = |text| run.stderr.find(text).unwrap_or_else(|| panic!("no `{text}`\n{run}"));
    assert!(at("1.foreigners:2:1") < at("season: ") && at("3.foreigners:1:") < at("season: "), "{run}");

    let rows: Vec<Vec<&str>> = run.stdout.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[1][..2], ["1.foreigners", "failed"]);
    assert_eq!(rows[2][..4], ["2.foreigners", "rendered", "0:01.3", "12345"]);
    assert!(run.stdout.contains("3 episodes: 1 rendered, 2 failed"), "{run}");
    assert!(show.path("out/2.mp4").exists() && !show.path("out/1.mp4").exists());
}

#[test]
fn a_fault_in_the_asset_folder_stops_every_episode_as_it_would_a_lone_render() {
    let show = two_episodes();
    show.write("assets/characters/ana/character.toml", "scale = [");
    let summary = season(&show, &["--strict"]).exits(1).says("character.toml").json();
    assert_eq!(column(&summary, "status"), json!(["failed", "failed"]));
}

#[test]
fn scripts_that_would_write_one_file_both_fail() {
    let show = TestShow::new();
    for name in ["Pilot.fsl", "pilot.foreigners", "second.fsl"] {
        show.write(&format!("episodes/{name}"), dialogue(1));
    }
    let summary = season(&show, &[]).exits(1).says("would write the same file").json();
    assert_eq!(column(&summary, "status"), json!(["failed", "failed", "rendered"]));
}

#[test]
fn a_folder_without_scripts_and_a_path_that_is_not_there_are_errors() {
    let show = TestShow::empty();
    show.run(&["season", "assets", "-o", "out"]).exits(1).says("no script in `assets`");
    show.run(&["season", "epsiodes", "-o", "out"]).exits(1).says("cannot read `epsiodes`");
}

#[test]
fn up_to_date_is_judged_by_content_and_needs_no_cache() {
    let show = two_episodes();
    let first = season(&show, &[]).ok().json();
    let written = || show.path("out/ep1.mp4").metadata().unwrap().modified().unwrap();
    let before = written();
    fs::remove_dir_all(show.cache()).unwrap();
    show.write("episodes/ep1.foreigners", show.read_text("episodes/ep1.foreigners") + "# only a comment\n");
    let second = season(&show, &[]).ok().json();
    assert_eq!(column(&second, "status"), json!(["up-to-date", "up-to-date"]));
    assert_eq!((column(&second, "checksum"), written()), (column(&first, "checksum"), before));

    episode(&show, "ep2", 1);
    assert_eq!(column(&season(&show, &[]).ok().json(), "status"), json!(["up-to-date", "rendered"]));
    show.location("cafe", [GREY, GREEN, YELLOW]);
    assert_eq!(column(&season(&show, &[]).ok().json(), "status"), json!(["rendered", "rendered"]));
    let quieter = season(&show, &["--loudness", "-23"]).ok().json();
    assert_eq!(
        (column(&quieter, "status"), &quieter["segments_rendered"]),
        (json!(["rendered", "rendered"]), &json!(0))
    );
}

#[test]
fn an_mp4_that_was_cut_changed_swapped_or_removed_is_made_again() {
    let show = two_episodes();
    season(&show, &[]).ok();
    let whole = show.read("out/ep1.mp4");
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for bytes in [Some(whole[..whole.len() - 1].to_vec()), Some(flipped), Some(show.read("out/ep2.mp4")), None] {
        match bytes {
            Some(bytes) => drop(show.write("out/ep1.mp4", bytes)),
            None => fs::remove_file(show.path("out/ep1.mp4")).unwrap(),
        }
        assert_eq!(column(&season(&show, &[]).ok().json(), "status"), json!(["rendered", "up-to-date"]));
        assert!(show.read("out/ep1.mp4") == whole);
    }
}

/// The names of a cache's segments and pieces of sound. Its measurements are smaller than any of those.
fn pieces(cache: &Path) -> Vec<OsString> {
    let mut entries = files_under(&cache.join("entries"));
    entries.retain(|entry| entry.metadata().is_ok_and(|facts| facts.len() > 500));
    entries.iter().map(|entry| entry.file_name().unwrap().to_owned()).collect()
}

#[test]
fn a_killed_run_resumes() {
    let show = TestShow::new();
    episode(&show, "ep1", 6);
    episode(&show, "ep2", 6);
    let mut running = Running::start(command(&show, &["--jobs", "1"]));
    running.until("two segments are made", |_| pieces(&show.cache()).len() >= 2);
    running.kill();
    running.finish();
    let summary = season(&show, &[]).ok().json();
    assert!(summary["segments_reused"].as_u64().unwrap() >= 2, "{summary}");
    assert_same_as_lone_renders(&show, &summary, &[]);
}

#[test]
fn a_random_seed_is_drawn_once_for_the_season() {
    let run = season(&two_episodes(), &["--seed", "random"]).ok();
    let drawn: Vec<u64> = run.stderr.lines().filter_map(|line| line.strip_prefix("seed: ")?.parse().ok()).collect();
    assert_eq!(drawn.len(), 1, "{run}");
    assert_eq!(column(&run.json(), "seed"), json!([drawn[0], drawn[0]]));
}

#[test]
fn the_cache_is_held_to_its_size_while_the_season_runs() {
    let show = TestShow::new();
    (1..=6).for_each(|number| episode(&show, &format!("ep{number}"), 2));
    let mut running = Running::start(command(&show, &["--cache-size", "1KB"]));
    running.until("three episodes are out", |_| show.path("out/ep3.mp4").exists());
    // The pieces of one episode, where without trimming there would be those of three.
    assert!(pieces(&show.cache()).len() <= 3);
    running.finish().ok();
    assert!(cache_bytes(&show) <= 1000);
}

#[test]
fn shards_fill_the_cache_between_them_and_a_plain_run_only_joins() {
    let show = TestShow::new();
    episode(&show, "long", 5);
    episode(&show, "short", 1);
    // Far too small a cache: neither a shard nor the join's first batch may trim what is still to be joined.
    let tight = ["--cache-size", "1KB"];
    for shard in ["3/3", "1/3", "2/3"] {
        let summary = season(&show, &[&["--shard", shard][..], &tight].concat()).ok().json();
        assert_eq!(summary["segments_rendered"], 2, "shard {shard}");
    }
    assert!(!show.path("out").exists());
    let summary = season(&show, &tight).ok().json();
    assert_eq!([&summary["segments_rendered"], &summary["segments_reused"]], [0, 6]);
    assert_same_as_lone_renders(&show, &summary, &[]);
}

#[test]
fn a_shard_makes_the_same_pieces_whatever_its_cache_holds() {
    let show = two_episodes();
    let names = |cache: &str| pieces(&show.path(cache));
    for (shard, cache) in [("1/2", "first"), ("2/2", "second"), ("1/2", "both"), ("2/2", "both")] {
        season(&show, &["--shard", shard, "--cache-dir", cache]).ok();
    }
    let mut apart = [names("first"), names("second")].concat();
    apart.sort();
    assert_eq!((apart.len(), apart), (6, names("both")));
}

#[test]
fn options_that_cannot_work_together_are_refused() {
    let show = TestShow::empty();
    let wrong: [&[&str]; 5] = [
        &["--shard", "0/2"],
        &["--shard", "1/2", "--no-cache"],
        &["--shard", "1/2", "--slurm"],
        &["--detach"],
        &["--slurm", "--dry-run", "--sbatch-arg=--array=1-2"],
    ];
    wrong.into_iter().for_each(|options| drop(season(&show, options).exits(2)));
    season(&show, &["--shard", "1/2", "--seed", "random"]).exits(1).says("another seed");
}

#[test]
fn without_slurm_a_dry_run_still_prints_its_jobs_and_a_real_one_says_what_is_lacking() {
    let show = two_episodes();
    let without_slurm = |options: &[&str]| {
        let mut command = show.small(&["season", "episodes", "-o", "it's 100%", "--slurm"], options);
        command.env("PATH", show.path("assets"));
        finish(command)
    };
    let run = without_slurm(&["--dry-run", "--tasks", "3", "--sbatch-arg", "--time=30"]).ok();
    let jobs: Vec<&str> = run.stdout.lines().filter(|line| line.starts_with("sbatch ")).collect();
    assert!(
        jobs.len() == 2 && jobs.iter().all(|job| job.contains(" --time=30 ") && job.contains(r"it'\''s 100%")),
        "{run}"
    );
    assert!(jobs[0].contains("--array=0-2") && jobs[1].contains("--dependency=afterany:"), "{run}");
    assert!(!show.path("it's 100%").exists());
    without_slurm(&[]).exits(1).says("`sinfo` is not installed");
}
