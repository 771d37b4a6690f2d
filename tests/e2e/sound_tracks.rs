//! Recordings with several sound tracks.

use crate::support::*;

const SILENCE: &str = "0";
const HISS: &str = "0.002*sin(2*PI*3000*t)";
const VOICE: &str = "0.2*sin(2*PI*700*t)";

/// A screen recording of two seconds, with a sound track for each expression.
fn record(show: &TestShow, file: &str, tracks: &[&str]) {
    let sounds: String = (1..).zip(tracks).map(|(n, track)| format!(";aevalsrc={track}:d=2[out{n}]")).collect();
    let graph = format!("color=s=32x18:d=2[out0]{sounds}");
    show.ffmpeg(&["-f", "lavfi", "-i", &graph, "-map", "0", "-c:a", "aac", "-disposition:a:0", "default", file]);
}

fn voice_file(show: &TestShow, name: &str) -> String {
    show.figure("characters/cy/states/neutral/front-34/a.png", PURPLE);
    show.asset(&format!("characters/cy/states/neutral/audio/{name}")).display().to_string()
}

const LINE: &str = "@cafe\ncy: One two three.\n";

#[test]
fn the_loudest_track_speaks_when_the_main_one_is_silent() {
    for (name, tracks, number) in [("a.mov", &[SILENCE, VOICE][..], 2), ("a.mkv", &[SILENCE, HISS, VOICE, SILENCE], 3)]
    {
        let show = TestShow::new();
        record(&show, &voice_file(&show, name), tracks);
        let note = format!("{name}` is silent, so track {number} is used");
        show.try_render(LINE, &["--size", "64x36", "--strict"]).ok().says(&note).never_says("left out");
        let level = show.movie("out.mp4").audio().level_at(700.0, 0.2..0.8);
        assert!(level > -22.0, "{name}: {level} dB");
    }
}

#[test]
fn a_main_track_with_any_sound_is_kept_and_a_file_with_none_is_called_silent() {
    let show = TestShow::new();
    let file = voice_file(&show, "a.mov");
    record(&show, &file, &[HISS, VOICE]);
    show.try_render(LINE, &["--size", "64x36"]).ok().never_says("is silent");
    assert!(show.movie("out.mp4").audio().level_at(700.0, 0.2..0.8) < -50.0);

    record(&show, &file, &[SILENCE, SILENCE]);
    show.check(LINE, &[]).ok().says("is silent, so it is left out").never_says("is used");
}

#[test]
fn import_takes_the_track_that_has_sound() {
    let show = TestShow::empty();
    record(&show, "screen.mp4", &[SILENCE, VOICE]);
    show.run(&["import", "screen.mp4", "--as", "sfx"]).ok().says("track 2 is used");
    let level = show.movie("assets/sfx/screen.flac").audio().level_at(700.0, 0.5..1.5);
    // Mono is 3 dB down on each of two sides.
    assert!((level + 17.0).abs() < 1.0, "{level} dB");
}
