//! `doctor` reports only what it has tried.

use crate::support::*;

#[test]
fn the_trial_render_passes_and_leaves_no_file() {
    let show = TestShow::empty();
    let mut command = show.command(&["doctor"]);
    command.env("TMPDIR", show.path("assets"));
    let report = finish(command).ok().stdout;
    assert!(report.contains("ok       a second of picture and sound plays back"), "{report}");
    let codecs = report.split("\n\n").find(|part| part.starts_with("Codecs")).unwrap();
    assert!(!codecs.contains("missing") && !codecs.contains("despill") && !codecs.contains("vorbis"), "{codecs}");
    assert_eq!(files_under(&show.root()), Vec::<std::path::PathBuf>::new());
}

#[cfg(unix)]
#[test]
fn a_render_that_fails_makes_doctor_fail() {
    let show = TestShow::empty();
    let mut command = show.command(&["doctor"]);
    // Room for the report, the script and its pictures, but not for a movie.
    fill_disk_at(&mut command, 6_000);
    let run = finish(command).exits(1).says("the disk is full");
    assert!(run.stdout.contains("ok       libx264") && run.stdout.contains("cannot be rendered"), "{run}");
}

#[test]
fn every_encoder_that_is_offered_can_render() {
    let show = TestShow::new();
    let report = show.run(&["doctor"]).ok().stdout;
    let offered = report.lines().find_map(|line| line.split_once("`--encoder`: ")).unwrap().1;
    assert!(offered.contains("libx264"), "{offered}");
    for encoder in offered.split(", ") {
        let movie = show.render(&dialogue(1), &["--encoder", encoder]);
        assert_eq!(movie.frames(), 40, "{encoder}");
    }
}
