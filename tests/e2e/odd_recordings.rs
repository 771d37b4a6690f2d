//! Recordings with a channel upside down, and Ogg files that hold several recordings end to end.

use std::f32::consts::TAU;

use crate::support::*;

const VOICE: &str = "characters/ana/states/neutral/audio/a.wav";
const EFFECT: &str = "@cafe\n[sfx: joined]\nana: ...\n[pause: 2s]\n";

/// What a phone's one speaker plays.
fn mono(movie: &Movie) -> Audio {
    let [left, right] = movie.channels();
    Audio(left.0.iter().zip(&right.0).map(|(left, right)| (left + right) / 2.0).collect())
}

/// A second of hiss that differs on each side, then two of 700 Hz with the right side upside down.
fn write_opposed(show: &TestShow, path: &str) {
    let frame = |at: usize| {
        let tone = if at < 48_000 { 0.0 } else { 0.25 * (TAU * 700.0 * at as f32 / 48_000.0).sin() };
        let hiss = |step: usize| (at * step % 101) as f32 * 1e-5;
        [tone + hiss(37), hiss(59) - 0.8 * tone]
    };
    show.wav(path, 48_000, 2, &(0..144_000).flat_map(frame).collect::<Vec<_>>());
}

#[test]
fn a_voice_with_one_channel_inverted_is_heard_on_one_speaker() {
    let show = TestShow::new();
    write_opposed(&show, VOICE);
    let movie = show.render("@cafe\nana: One two three.\n", &[]);
    let on_one = mono(&movie).level_at(700.0, 0.2..0.8);
    assert!(on_one > -25.0 && (on_one - movie.audio().level_at(700.0, 0.2..0.8)).abs() < 1.5, "{on_one} dB");
}

#[test]
fn import_puts_an_inverted_channel_right_in_what_it_encodes() {
    let show = TestShow::empty();
    write_opposed(&show, "../take.wav");
    show.run(&["import", "take.wav", "--as", "sfx/beep", "--from", "1s"]).ok();
    let filed = files_under(&show.path("assets/sfx")).remove(0);
    let bytes = show.ffmpeg(&["-i", filed.to_str().unwrap(), "-af", "pan=mono|c0=0.5*c0+0.5*c1", "-f", "f32le", "-"]);
    let mono = Audio(bytes.as_chunks().0.iter().map(|&sample| f32::from_le_bytes(sample)).collect());
    assert!((mono.level_at(700.0, 0.2..1.8) + 13.0).abs() < 1.0);
}

/// A second of a tone, in pages of a tenth of a second. Every link has the same serial number.
fn link(show: &TestShow, hertz: u32, options: &str) -> Vec<u8> {
    let command = format!("-f lavfi -i sine={hertz}:d=1 {options} -page_duration 100000 -fflags bitexact -f ogg -");
    show.ffmpeg(&command.split(' ').collect::<Vec<_>>())
}

fn page_starts(ogg: &[u8]) -> Vec<usize> {
    (0..ogg.len()).filter(|&at| ogg[at..].starts_with(b"OggS")).collect()
}

fn seconds_played(show: &TestShow) -> f64 {
    let plan = show.timeline(EFFECT, &[]);
    let sound = plan.sounds.iter().find(|sound| sound.asset == "sfx/joined.ogg").unwrap();
    (sound.end - sound.start) as f64 / 48_000.0
}

#[test]
fn every_link_of_a_chained_ogg_is_played_whatever_its_codec_rate_and_channels() {
    let show = TestShow::new();
    let tag = [b"TAG".as_slice(), &[b' '; 125]].concat();
    let links = [
        link(&show, 500, "-c:a libvorbis -ar 22050"),
        link(&show, 700, "-c:a libopus -ac 2"),
        tag.clone(),
        link(&show, 900, "-c:a libopus"),
        link(&show, 1100, "-c:a libvorbis -af pan=stereo|c1=c0"),
        tag,
    ];
    show.write("assets/sfx/joined.ogg", links.concat());
    assert!((seconds_played(&show) - 4.0).abs() < 0.002, "{}", seconds_played(&show));
    let movie = show.render(EFFECT, &["--fps", "2", "--size", "64x36"]);
    let [left, right] = movie.channels();
    for (start, hertz) in [(0.1, 500.0), (1.1, 700.0), (2.1, 900.0), (3.1, 1100.0)] {
        assert!(right.level_at(hertz, start..start + 0.8) > -30.0, "{hertz} Hz");
    }
    assert!(left.level_at(1100.0, 3.1..3.9) < -60.0, "a stereo link after a mono one keeps its sides");
}

#[test]
fn a_saved_stream_may_start_and_stop_anywhere_but_joined_files_must_be_whole() {
    let show = TestShow::new();
    for codec in ["-c:a libvorbis", "-c:a libopus"] {
        let whole = link(&show, 700, codec);
        let pages = page_starts(&whole);
        let cut = &whole[..pages[7] + 40];
        show.write("assets/sfx/joined.ogg", [&whole[..pages[2]], &whole[pages[7]..], &whole, cut].concat());
        assert!((seconds_played(&show) - 2.0).abs() < 0.1, "{codec}: {}", seconds_played(&show));

        let mut spoilt = whole.clone();
        spoilt[1] = 0;
        let holed = [&whole[..pages[3]], &whole[pages[6]..]].concat();
        for second in [cut, &whole[..20], &spoilt, &holed] {
            show.write("assets/sfx/joined.ogg", [&whole, second].concat());
            show.check(EFFECT, &[]).exits(1).says("joined.ogg` is corrupt");
        }
    }
}
