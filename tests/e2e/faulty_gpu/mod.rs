//! A graphics card that is small, full or lost. `driver.rs` plays the card, on top of lavapipe.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::{Value, json};

use crate::season::{self, assert_same_as_lone_renders, column};
use crate::support::*;

const AUTO: &[&str] = &["--backend", "auto", "--jobs", "2"];
const GPU: &[&str] = &["--backend", "gpu", "--jobs", "2"];
const WARNING: &str = "warning: the GPU failed";

/// The manifest of the driver, which is compiled on first use.
static DRIVER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let library = folder.join("libfaulty_gpu.so");
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--crate-type=cdylib", &in_repository("tests/e2e/faulty_gpu/driver.rs"), "-o"]);
    rustc.arg(&library);
    finish(rustc).ok();
    let mut manifest = lavapipe_manifest();
    manifest["ICD"]["library_path"] = json!(library);
    let path = folder.join("faulty_gpu.json");
    fs::write(&path, manifest.to_string()).unwrap();
    path
});

fn lavapipe_manifest() -> Value {
    serde_json::from_slice(&fs::read(crate::compositors::lavapipe()).unwrap()).unwrap()
}

#[derive(Clone, Copy)]
pub struct Card {
    mebibytes: u64,
    free_mebibytes: u64,
    lost_after_submissions: u64,
}

impl Card {
    const SOUND: Self = Self { mebibytes: 1024, free_mebibytes: 1024, lost_after_submissions: u64::MAX };

    pub fn lost_after(submissions: u64) -> Self {
        Self { lost_after_submissions: submissions, ..Self::SOUND }
    }

    /// Makes this the only adapter that the command finds.
    pub fn install(self, command: &mut Command) {
        command.env("VK_ICD_FILENAMES", &*DRIVER).env("VK_DRIVER_FILES", &*DRIVER);
        command.env("LAVAPIPE", lavapipe_manifest()["ICD"]["library_path"].as_str().unwrap());
        command.env("CARD_MIB", self.mebibytes.to_string());
        command.env("FREE_MIB", self.free_mebibytes.to_string());
        command.env("LOST_AFTER", self.lost_after_submissions.to_string());
    }

    fn run(self, mut command: Command) -> Run {
        self.install(&mut command);
        finish(command)
    }

    fn render(self, show: &TestShow, options: &[&str]) -> Run {
        self.run(show.small(&["render", SCRIPT, "-o", "out.mp4", "--json"], options))
    }
}

#[track_caller]
fn warns_once(run: Run) -> Run {
    assert_eq!(run.stderr.matches(WARNING).count(), 1, "{run}");
    run.ok().says("going on with the CPU").never_says("error")
}

/// Its backgrounds are detailed enough for the two compositors to round differently.
fn plaid_show() -> TestShow {
    let show = TestShow::new();
    for view in ["left", "right"] {
        show.picture(&format!("locations/cafe/backgrounds/{view}.png"), (500, 333), plaid);
    }
    show
}

#[test]
fn after_a_loss_auto_gives_the_cpus_bytes_and_leaves_only_gpu_pixels_under_the_gpus_keys() {
    let show = plaid_show();
    show.write(SCRIPT, dialogue(3));
    let options = |backend| ["--backend", backend, "--jobs", "1", "--fps", "12"];
    let uncached = |backend| {
        Card::SOUND.render(&show, &[&options(backend)[..], &["--no-cache"]].concat()).ok().never_says(WARNING);
        show.read("out.mp4")
    };
    let on_cpu = uncached("cpu");
    let on_gpu = uncached("auto");
    assert!(on_cpu != on_gpu);

    // A segment has 16 frames, so the first is finished and the second is cut short.
    let run = warns_once(Card::lost_after(32).render(&show, &options("auto")));
    assert_eq!(run.json()["backend"], "cpu");
    assert!(show.read("out.mp4") == on_cpu);

    assert_eq!(Reuse::of(Card::SOUND.render(&show, &options("auto"))), Reuse { rendered: 2, reused: 1 });
    assert!(show.read("out.mp4") == on_gpu);
}

#[test]
fn a_loss_at_any_early_step_is_survived_by_auto_and_is_an_error_for_gpu() {
    let show = plaid_show();
    show.write(SCRIPT, dialogue(1));
    let frame = |options| show.small(&["frame", SCRIPT, "--at", "0.5s", "-o", "frame.y4m"], options);
    finish(frame(&[])).ok();
    let on_cpu = show.read("frame.y4m");
    // Three plates and the frame are submitted. After the last, the loss shows only in the wait.
    for submissions in [0, 1, 3, 4] {
        warns_once(Card::lost_after(submissions).run(frame(AUTO)));
        assert!(show.read("frame.y4m") == on_cpu, "lost after {submissions}");
    }
    Card::lost_after(8).render(&show, GPU).exits(1).says("error: the GPU failed").says("lost").says("--backend cpu");
    assert!(!show.path("out.mp4").exists());
}

#[test]
fn plates_keep_within_a_small_card_and_a_full_one_is_given_up() {
    // Each frame of the background makes a plate of 0.9 MiB.
    let show = TestShow::new();
    fs::remove_file(show.asset("locations/cafe/backgrounds/wide.png")).unwrap();
    show.clip("locations/cafe/backgrounds/wide.webm", 60, |frame, _, _| [4 * frame as u8, 90, 90, 255]);
    show.write(SCRIPT, "@cafe\nana: [two-shot] One two three four five.\n");
    let options = |backend| ["--backend", backend, "--size", "640x360", "--quality", "draft", "--no-cache"];

    let small = Card { mebibytes: 40, free_mebibytes: 40, ..Card::SOUND };
    assert_eq!(small.render(&show, &options("auto")).ok().never_says(WARNING).json()["backend"], "gpu");

    let full = Card { mebibytes: 128, ..small };
    warns_once(full.render(&show, &options("auto"))).says("memory");
    full.render(&show, &options("gpu")).exits(1).says("error: the GPU failed").says("memory");
    warns_once(Card { free_mebibytes: 0, ..small }.render(&show, &options("auto"))).says("memory");
}

#[test]
fn a_season_and_a_shard_finish_on_the_cpu() {
    let show = plaid_show();
    season::episode(&show, "ep1", 2);
    season::episode(&show, "ep2", 2);
    let shard = [AUTO, &["--shard", "1/1"]].concat();
    let summary = warns_once(Card::lost_after(10).run(season::command(&show, &shard))).json();
    assert_eq!(summary["segments_rendered"], 4);

    let summary = warns_once(Card::lost_after(10).run(season::command(&show, AUTO))).json();
    assert_eq!(column(&summary, "status"), json!(["rendered", "rendered"]));
    assert_eq!(summary["backend"], "cpu");
    assert_eq!(summary["segments_reused"], 4, "the shard filed its segments under the CPU's keys");
    assert_same_as_lone_renders(&show, &summary, &[]);
}

#[test]
fn a_storyboard_finishes_on_the_cpu() {
    let show = plaid_show();
    show.write(SCRIPT, dialogue(4));
    let board = |name, options| show.small(&["storyboard", SCRIPT, "-o", name], options);
    finish(board("cpu.png", &[])).ok();
    warns_once(Card::lost_after(2).run(board("auto.png", AUTO)));
    assert!(show.read("auto.png") == show.read("cpu.png"));
}
