//! The GPU compositor against the CPU's, and the choice between them.

use crate::support::*;

/// Detail, motion and soft edges everywhere, in every kind of shot.
const EVERYTHING: &str = "@cafe\nana: One two.\n[camera: dolly]\nbo: Three four.\n[camera: pan]\n\
    ana: [two-shot] Five six.\n[transition]\nstyle: fade\n\nbo: [single] Seven.\n@pier\n\
    [title-card]\ntext: Later\nduration: 500ms\nbackground: warm\n\n[camera: dramatic-zoom]\nana: [ots] Eight.\n";

fn detailed() -> TestShow {
    let show = TestShow::empty();
    let soft_ball = |frame: u32, x: u32, y: u32| {
        let [red, green, blue, _] = plaid(x + 3 * frame, y);
        [green, blue, red, (40.0 * (70.0 - (x as f32 - 150.0).hypot(y as f32 - 120.0))) as u8]
    };
    for angle in ["front-34", "back-34"] {
        show.clip(&format!("characters/ana/states/neutral/{angle}/a.webm"), 6, soft_ball);
        let still = format!("characters/bo/states/neutral/{angle}/a.png");
        show.picture(&still, (801, 901), |x, y| soft_ball(0, x / 5 + 70, y / 5));
    }
    for view in ["cafe/backgrounds/left", "cafe/backgrounds/right", "pier/backgrounds/left", "pier/exposition/a"] {
        show.picture(&format!("locations/{view}.png"), (500, 333), plaid);
    }
    show
}

/// Compared before encoding: H.264 turns the least difference into noise of its own.
#[test]
fn the_compositors_agree_to_40_db_in_every_kind_of_shot() {
    let show = detailed();
    show.write(SCRIPT, EVERYTHING);
    show.write("a.fui", "show ana LEFT\nchoose\n* Stay\n* Go\nend\n");
    show.write("a.slang", "story s\nactor 0 movesTo 40,0\nactor 1 movesTo -40,20\ntheEnd\n{ start(\"s\"); }");
    let shots = |script| show.timeline_of(script, &[]).shots.into_iter().map(move |shot| (script, shot));
    for (script, shot) in [SCRIPT, "a.fui", "a.slang"].into_iter().flat_map(shots) {
        let at = format!("{:.3}s", (shot.middle() as f64 + 0.5) / 30.0);
        let [cpu, gpu] = ["cpu", "gpu"].map(|backend| {
            let options = ["--backend", backend, "--size", "426x238"];
            finish(show.small(&["frame", script, "--at", &at, "-o", "frame.y4m"], &options)).ok();
            show.read("frame.y4m")
        });
        assert!(cpu.len() > 426 * 238 * 3 / 2 && cpu.len() < 426 * 238 * 2);
        assert!(psnr(&cpu, &gpu) >= 40.0, "{:.1} dB in the {} of line {}", psnr(&cpu, &gpu), shot.kind, shot.line);
    }
}

#[test]
fn whole_episodes_from_the_two_compositors_look_alike_in_every_frame() {
    let show = detailed();
    let movies: Vec<Movie> = show.render_on_both(EVERYTHING, &["--quality", "best", "--fps", "12"]).collect();
    let worst = movies[0].worst_psnr(&movies[1]);
    assert!(worst >= 33.0, "{worst:.1} dB, with the noise of two encodings");
}

/// The file that describes the software Vulkan driver.
#[cfg(target_os = "linux")]
pub fn lavapipe() -> std::path::PathBuf {
    let drivers = files_under("/usr/share/vulkan/icd.d".as_ref());
    let lavapipe = drivers.into_iter().rfind(|driver| driver.to_string_lossy().contains("lvp_icd"));
    lavapipe.expect("lavapipe is missing; `make test` installs it")
}

/// Renders with only the Vulkan driver that this file describes.
#[cfg(target_os = "linux")]
fn with_driver(driver: &std::path::Path, backend: &str) -> (TestShow, Run) {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    let mut command = show.small(&["render", SCRIPT, "-o", "out.mp4", "--json"], &["--backend", backend]);
    command.env("VK_ICD_FILENAMES", driver).env("VK_DRIVER_FILES", driver);
    (show, finish(command))
}

#[test]
#[cfg(target_os = "linux")]
fn without_an_adapter_auto_takes_the_cpu_and_gpu_says_what_to_install() {
    let nothing = "no-such-driver.json".as_ref();
    assert_eq!(with_driver(nothing, "auto").1.ok().json()["backend"], "cpu");
    let (show, run) = with_driver(nothing, "gpu");
    run.exits(1).says("mesa-vulkan-drivers");
    assert!(!show.path("out.mp4").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_software_adapter_is_taken_only_when_the_gpu_is_asked_for() {
    assert_eq!(with_driver(&lavapipe(), "auto").1.ok().json()["backend"], "cpu");
    assert_eq!(with_driver(&lavapipe(), "gpu").1.ok().json()["backend"], "gpu");
}
