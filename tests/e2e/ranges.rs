//! Rendering part of an episode, and with another encoder.

use crate::support::*;

#[test]
fn a_range_of_lines_includes_both_ends_and_reuses_the_whole_episode() {
    let show = TestShow::new();
    let whole = show.render(&dialogue(5), &[]);
    // The dialogue starts on line 2, so lines 3 and 4 are frames 40 to 120.
    assert_eq!(show.reuse(&dialogue(5), &["--from", "3", "--to", "4"]), Reuse { rendered: 0, reused: 2 });
    let part = show.movie("out.mp4");
    assert_eq!(part.frames(), 80);
    assert!((0..80).all(|frame| part.planes(frame) == whole.planes(40 + frame)));
    assert!(part.audio().level_at(660.0, 0.1..0.7) > -25.0 && part.audio().level_at(440.0, 1.45..2.05) > -25.0);
    assert_eq!(show.render(&dialogue(5), &["--from", "6"]).frames(), 40);
    assert_eq!(show.render(&dialogue(5), &["--to", "2"]).frames(), 40);
}

#[test]
fn an_included_file_counts_as_the_line_that_includes_it() {
    let show = TestShow::new();
    show.write("part.foreigners", "\n\n\n\nana: ...");
    let script = "@cafe\ninclude \"part.foreigners\"\nbo: One two.\ninclude \"part.foreigners\"\n";
    let frames = |range: &[&str]| show.render(script, range).frames();
    assert_eq!(
        [
            frames(&["--from", "1"]),
            frames(&["--to", "2"]),
            frames(&["--from", "3", "--to", "3"]),
            frames(&["--from", "4"])
        ],
        [160, 60, 40, 60]
    );
}

#[test]
fn a_range_of_times_cuts_picture_sound_and_subtitles_alike() {
    let show = TestShow::new();
    let movie = show.render(&dialogue(5), &["--from", "1s", "--to", "0:02.5", "--srt", "part.srt"]);
    assert_eq!(movie.frames(), 45);
    assert_colour(movie.frame(9).at(0.5, 0.3), GREEN, "the end of the first shot");
    assert_colour(movie.frame(10).at(0.5, 0.3), YELLOW, "the start of the second");
    let voice = movie.audio().onset(0.0, 0.01).unwrap();
    assert!((0.333..0.36).contains(&voice), "bo starts at {voice} s");
    let subtitles = show.read_text("part.srt");
    assert!(subtitles.contains("00:00:00,333 --> 00:00:01,500") && !subtitles.contains("Line 2."), "{subtitles}");
}

#[test]
fn a_range_with_nothing_in_it_is_refused() {
    let show = TestShow::new();
    for range in
        [&["--from", "4", "--to", "2"][..], &["--from", "2s", "--to", "1s"], &["--from", "99"], &["--from", "9:00"]]
    {
        let run = show.try_render(&dialogue(5), range).says("--from");
        assert!(!run.status.success() && !show.path("out.mp4").exists(), "{run}");
    }
}

#[test]
fn x264_is_the_default_encoder() {
    let show = TestShow::new();
    let named = show.render(&dialogue(1), &["--encoder", "libx264", "--no-cache"]);
    assert!(named.bytes == show.render(&dialogue(1), &[]).bytes);
}

#[test]
fn an_encoder_that_is_unknown_unfit_or_not_h264_is_a_clear_error() {
    let show = TestShow::new();
    show.render(&dialogue(1), &[]);
    let old = show.read("out.mp4");
    // libx264rgb is H.264 and is in every FFmpeg that has x264, but it does not take 4:2:0.
    for encoder in ["x246", "mpeg4", "aac", "libx264rgb"] {
        let run = show.try_render(&dialogue(1), &["--encoder", encoder]).says("error").says(encoder);
        assert!(matches!(run.status.code(), Some(1 | 2)) && show.read("out.mp4") == old, "{run}");
    }
}

#[test]
fn a_hardware_encoder_gives_a_whole_episode_or_an_error_that_names_it() {
    let show = TestShow::new();
    for encoder in ["h264_nvenc", "h264_vaapi", "h264_v4l2m2m"] {
        let run = show.try_render(&dialogue(2), &["--encoder", encoder]);
        if run.status.success() {
            assert_colour(show.movie("out.mp4").frame(79).at(0.67, 0.5), BLUE, encoder);
        } else {
            run.exits(1).says(encoder).says("help");
        }
    }
}
