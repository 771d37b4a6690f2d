//! The crate's exports, called as another Rust program would.

use std::time::Duration;

use foreigners::{Cancel, Episode, Options, Quality, Severity, Subtitles};

use crate::support::*;

fn small() -> Options {
    let mut options = Options::default();
    options.size = (160, 90);
    options.cache_dir = None;
    options
}

fn load(show: &TestShow, script: &str, options: &Options) -> Episode {
    Episode::load(show.write(SCRIPT, script), options).unwrap()
}

#[test]
fn the_library_renders_the_same_bytes_as_the_command() {
    let show = TestShow::new();
    let episode = load(&show, "@cafe\nana: [glum] One two.", &small());
    assert!(episode.warnings().contains("no state `glum`") && episode.timeline_json().contains("\"frames\":40"));
    show.run(&["render", SCRIPT, "-o", "command.mp4", "--size", "160x90", "--no-cache"]).ok();
    episode.render(show.path("library.mp4")).unwrap();
    assert!(show.read("command.mp4") == show.read("library.mp4"));
}

#[test]
fn quality_subtitles_and_jobs_mean_what_the_flags_mean() {
    let show = TestShow::new();
    let mut options = small();
    options.quality = Quality::Best;
    options.subtitles = Subtitles::Soft;
    options.jobs = Some(1);
    load(&show, &dialogue(1), &options).render(show.path("library.mp4")).unwrap();
    let flags = ["--size", "160x90", "--quality", "best", "--subtitles", "soft", "--backend", "auto"];
    assert!(show.render(&dialogue(1), &flags).bytes == show.read("library.mp4"));

    options.jobs = Some(0);
    let error = Episode::load(show.path(SCRIPT), &options).err().unwrap();
    assert!(error.to_string().contains("from 1 to 1024"), "{error}");
}

#[test]
fn diagnostics_have_their_place_and_cure() {
    let show = TestShow::new();
    let episode = load(&show, "@cafe\nana: Ça va [glum] bien.", &small());
    let [warning] = episode.diagnostics() else { panic!("{:?}", episode.diagnostics()) };
    let position = warning.position.as_ref().unwrap();
    assert_eq!(warning.severity, Severity::Warning);
    assert_eq!((&position.file, position.line, &position.columns), (&show.path(SCRIPT), 2, &(13..17)));

    let error = Episode::load(show.write(SCRIPT, "@cafe\nanna: Hi.\n@caff\nbo: Hi."), &small()).err().unwrap();
    let lines = error.diagnostics().iter().map(|fault| (fault.severity, fault.position.as_ref().unwrap().line));
    assert_eq!(Vec::from_iter(lines), [(Severity::Error, 2), (Severity::Error, 3)]);
    assert!(error.diagnostics()[0].help.as_ref().unwrap().contains("`ana`") && !error.is_cancelled());

    let missing = Episode::load(show.path("none.foreigners"), &small()).err().unwrap();
    assert_eq!(missing.diagnostics()[0].position, None);
}

#[test]
fn a_frame_is_the_one_that_the_command_saves() {
    let show = TestShow::new();
    let episode = load(&show, &dialogue(2), &small());
    assert_eq!(episode.duration().as_millis(), 80 * 1000 / 30);
    let image = episode.frame(Duration::from_secs(2)).unwrap();
    assert_eq!((image.width, image.height, image.rgb.len()), (160, 90, 160 * 90 * 3));
    assert_colour([image.rgb[0], image.rgb[1], image.rgb[2]], YELLOW, "the wall behind bo");

    image.save_png(show.path("library.png")).unwrap();
    show.run(&["frame", SCRIPT, "--at", "2s", "--size", "160x90", "-o", "command.png"]).ok();
    assert!(show.read("command.png") == show.read("library.png"));
    for late in [Duration::from_secs(3), Duration::MAX] {
        assert!(episode.frame(late).unwrap_err().to_string().contains("past the episode's end"));
    }
}

#[test]
fn progress_rises_from_nothing_to_all() {
    let show = TestShow::new();
    let mut options = small();
    options.cache_dir = Some(show.cache());
    let episode = load(&show, &dialogue(2), &options);
    for (rendered, fewest_calls) in [(2, 81), (0, 1)] {
        let mut heard = Vec::new();
        let result = episode.render_with(show.path("out.mp4"), &Cancel::new(), |progress| heard.push(progress));
        assert_eq!(result.unwrap().segments_rendered, rendered);
        assert!(heard.len() >= fewest_calls && heard.is_sorted_by(|one, next| one.done < next.done));
        assert_eq!((heard[0].done, heard[heard.len() - 1].fraction()), (0, 1.0));
    }
}

#[test]
fn a_cancelled_render_ends_early_and_leaves_the_old_file() {
    let show = TestShow::new();
    let episode = load(&show, &dialogue(20), &small());
    let output = show.write("out.mp4", "old");
    let before = files_under(&show.root());
    let cancel = Cancel::new();
    let mut reached = 0.0;
    let result = episode.render_with(&output, &cancel, |progress| {
        reached = progress.fraction();
        if progress.done >= 10 {
            cancel.cancel();
        }
    });
    assert!(result.unwrap_err().is_cancelled() && reached < 0.5);
    assert_eq!(show.read_text("out.mp4"), "old");
    assert_eq!(files_under(&show.root()), before);
}
