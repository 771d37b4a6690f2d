//! Long takes with `sync = true`. Each take here shows its own loudness and time, so that a finished MP4 can be
//! checked against its own sound.

use std::f64::consts::TAU;
use std::ops::Range;

use serde_json::Value;

use crate::support::*;

const SECONDS: f64 = 8.0;
/// When a take speaks, in seconds. No two syllables or pauses are alike, so no other moment can pass for the right one.
const SYLLABLES: [Range<f64>; 11] = [
    1.00..1.25,
    1.37..1.55,
    1.70..2.02,
    2.60..2.80,
    2.93..3.30,
    3.41..3.57,
    3.90..4.17,
    4.31..4.52,
    5.30..5.64,
    5.80..5.99,
    6.15..6.45,
];
const QUIET: [u8; 3] = [0, 0, 230];
const LOUD: [u8; 3] = [230, 0, 0];

const VP9_OPUS: &str = "-vf scale=out_color_matrix=bt709 -pix_fmt yuva420p -colorspace bt709 \
                    -c:v libvpx-vp9 -lossless 1 -deadline realtime -cpu-used 8 -g 15 -c:a libopus";

/// How a take is stored.
struct Container {
    extension: &'static str,
    fps: u32,
    encoding: &'static str,
    /// How many seconds after the picture the sound track starts. Negative if it starts before.
    sound_delay: f64,
}

const WEBM: Container = Container { extension: "webm", fps: 30, encoding: VP9_OPUS, sound_delay: 0.0 };

fn speaks(time: f64) -> bool {
    SYLLABLES.iter().any(|syllable| syllable.contains(&time))
}

/// The pitch of a take rises with its time, so that the sound tells its own moment too.
fn hertz(base: f64, time: f64) -> f64 {
    base + 100.0 * time
}

/// A pillar that is red while the take speaks and blue while it does not. Its green is the time.
fn film(show: &TestShow, stem: &str, base_hertz: f64, container: &Container) {
    let sample = |index: u32| {
        let time = f64::from(index) / 44_100.0 + container.sound_delay;
        if speaks(time) { 0.3 * (TAU * time * hertz(base_hertz, time / 2.0)).sin() as f32 } else { 0.0 }
    };
    let samples: Vec<f32> = (0..((SECONDS - container.sound_delay) * 44_100.0) as u32).map(sample).collect();
    show.wav("sound.wav", 44_100, 1, &samples);

    let mut pictures = Vec::new();
    for frame in 0..SECONDS as u32 * container.fps {
        let time = f64::from(frame) / f64::from(container.fps);
        let [red, _, blue] = if speaks(time) { LOUD } else { QUIET };
        let colour = [red, (20.0 + 25.0 * time) as u8, blue];
        for y in 0..36 {
            pictures.extend((0..64).flat_map(|x| if (24..40).contains(&x) && y >= 4 { opaque(colour) } else { CLEAR }));
        }
    }
    let Container { extension, fps, encoding, sound_delay } = container;
    let picture_start = (-sound_delay).max(0.0);
    let sound_start = sound_delay.max(0.0);
    let path = format!("characters/{stem}.{extension}");
    show.asset(&path);
    let options = format!(
        "-itsoffset {picture_start} -f rawvideo -pix_fmt rgba -s 64x36 -framerate {fps} -i - \
         -itsoffset {sound_start} -i assets/sound.wav -fps_mode passthrough {encoding} assets/{path}"
    );
    ffmpeg_in(&show.root(), &options.split_whitespace().collect::<Vec<_>>(), &pictures);
}

fn set_sync(show: &TestShow, name: &str) {
    show.write(&format!("assets/characters/{name}/character.toml"), "sync = true\nframing = \"canvas\"\n");
}

/// `ana` has one take, and no `audio/`. `bo` is grey and has no voice of his own to be mistaken for hers.
fn show_with(container: &Container) -> TestShow {
    let show = TestShow::empty();
    show.location("cafe", [BLACK; 3]);
    film(&show, "ana/states/neutral/front-34/a", 500.0, container);
    set_sync(&show, "ana");
    for angle in ["front-34", "back-34", "side"] {
        show.figure(&format!("characters/bo/states/neutral/{angle}/a.png"), GREY);
    }
    show
}

/// What `ana`'s picture shows.
struct Seen {
    loud: bool,
    time: f64,
}

fn seen(movie: &Movie, index: usize) -> Option<Seen> {
    let frame = movie.frame(index);
    let (x, y) = frame.bounds(|[red, _, blue]| red.abs_diff(blue) > 195)?.centre();
    let [red, green, blue] = frame.pixel(x as u32, y as u32);
    Some(Seen { loud: red > blue, time: (f64::from(green) - 20.0) / 25.0 })
}

/// In every frame that shows `ana`, her mouth is as the sound is within `slack` seconds, and her time is the sound's.
/// Gives the number of frames in which she speaks.
#[track_caller]
fn assert_in_sync(movie: &Movie, fps: f64, slack: f64, base_pitches: &[f64]) -> usize {
    let audio = movie.audio();
    let around = |time: f64, reach: f64| (time - reach).max(0.0)..(time + reach).min(audio.seconds() - 0.001);
    let mut speaking = 0;
    for frame in 0..movie.frames() {
        let Some(seen) = seen(movie, frame) else { continue };
        let now = frame as f64 / fps;
        let moments = (-4..=4).map(|step| (now + slack * f64::from(step) / 4.0).min(audio.seconds() - 0.002).max(0.0));
        let heard: Vec<bool> = moments.map(|time| audio.peak(around(time, 0.001)) > 0.05).collect();
        assert!(heard.contains(&seen.loud), "frame {frame} at {fps} fps: the picture's loudness is {}", seen.loud);
        if !heard.contains(&false) {
            // The time can be read to about 0.1 s, and over 20 ms a pitch is told from one that is 0.5 s away.
            let level = |base: &f64| audio.level_at(hertz(*base, seen.time), around(now, 0.01));
            let best = base_pitches.iter().map(level).fold(f64::MIN, f64::max);
            let whole = 20.0 * f64::from(audio.peak(around(now, 0.01))).log10();
            assert!(best > whole - 3.0, "frame {frame} shows {:.2} s, and another moment is heard", seen.time);
        }
        speaking += usize::from(seen.loud);
    }
    speaking
}

const SMALL: [&str; 4] = ["--size", "128x72", "--subtitles", "none"];
/// Ten seconds of words, which is longer than a take.
const LONG_LINE: &str = "one two three four five six seven eight nine ten and so on and on and on until the take is all \
                         used up twice";

fn timeline(show: &TestShow, script: &str, options: &[&str]) -> Value {
    show.write(SCRIPT, script);
    show.run(&[&["timeline", SCRIPT, "--json"], options].concat()).ok().json()
}

#[test]
fn lips_match_the_voice_in_every_shot_and_are_shut_in_silence() {
    let show = show_with(&WEBM);
    film(&show, "ana/states/neutral/side/a", 1500.0, &WEBM);
    film(&show, "ana/states/happy/front-34/a", 2500.0, &WEBM);
    let script = format!(
        "@cafe\nana: One two three. [happy] Four five six seven.\n[pause: 1s]\nana: [neutral] ...\n\
         [close-up]\nana: {LONG_LINE}\n[two-shot]\nana: Side by side.\nbo: ...\n[narrator] Later.\n[single]\nana: Oh."
    );
    let movie = show.render(&script, &SMALL);
    let speaking = assert_in_sync(&movie, 30.0, 1.0 / 30.0, &[500.0, 1500.0, 2500.0]);
    assert!(speaking > 180, "she speaks in {speaking} frames");

    let plan = show.timeline(&script, &[]);
    let voices_in = |shot: &Shot| {
        let sounds = plan.sounds.iter().filter(|sound| (shot.start..shot.end).contains(&(sound.start / 1600)));
        sounds.inspect(|sound| assert_eq!(sound.asset, shot.asset("speaker"))).count()
    };
    let stretches: Vec<usize> = plan.shots.iter().map(voices_in).collect();
    assert!(matches!(stretches[..], [1, 1, 0, 0, joined, 1, 0, 0, 1] if joined >= 3), "{stretches:?}");
    for sound in &plan.sounds {
        let ends = [sound.offset, sound.offset + sound.end - sound.start];
        assert!(!ends.iter().any(|&end| speaks(end as f64 / 48_000.0)), "{sound:?} cuts a syllable");
    }
}

#[test]
fn an_actor_who_turns_and_walks_on_the_stage_stays_in_sync() {
    let show = show_with(&WEBM);
    film(&show, "ana/states/neutral/side/a", 1500.0, &WEBM);
    let story = "story s\nactor 0 movesTo 0,-30\nactor 0 says \"Here I stand now.\"\n\
                 then actor 0 movesTo 0,40\nactor 0 says \"And I walk.\"\ntheEnd\n{ start(\"s\"); }";
    show.write("a.slang", story);
    let options = ["--size", "192x108", "--subtitles", "none", "--cast", "0=ana"];
    finish(show.small(&["render", "a.slang", "-o", "out.mp4"], &options)).ok();
    let plan = show.timeline_of("a.slang", &options[4..]);
    assert!(plan.kinds().iter().all(|&kind| kind == "stage"));
    assert!(plan.sounds.iter().any(|sound| sound.asset.contains("/side/")), "{plan:?}");
    assert!(assert_in_sync(&show.movie("out.mp4"), 30.0, 1.0 / 30.0, &[500.0, 1500.0]) > 30);
}

#[test]
fn other_containers_rates_and_late_tracks_stay_in_sync() {
    let mov = "-c:v qtrle -g 10 -c:a pcm_s16le";
    let mp4 = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709 -c:v libx264 -qp 10 -g 30 -c:a aac";
    let mkv = "-c:v ffv1 -pix_fmt bgra -c:a aac";
    for (container, fps, rate) in [
        (Container { extension: "mov", fps: 25, encoding: mov, sound_delay: 0.4 }, "60", 60.0),
        (Container { extension: "mp4", fps: 60, encoding: mp4, sound_delay: -0.3 }, "23.976", 24.0 / 1.001),
        (Container { extension: "mkv", fps: 50, encoding: mkv, sound_delay: -0.7 }, "50", 50.0),
        (Container { sound_delay: 0.25, ..WEBM }, "12", 12.0),
    ] {
        println!("{}", container.extension);
        let script = "@cafe\n[single]\nana: One two three four five six.\nana: Yes, quite so.";
        let movie = show_with(&container).render(script, &[&SMALL[..], &["--fps", fps]].concat());
        let slack = 1.0 / f64::from(container.fps);
        assert!(assert_in_sync(&movie, rate, slack, &[500.0]) as f64 > 1.5 * rate);
    }
}

#[test]
fn an_imported_take_is_in_sync() {
    let encoding = "-c:v qtrle -c:a pcm_s16le";
    let show = show_with(&Container { extension: "mov", fps: 25, encoding, sound_delay: 0.4 });
    std::fs::rename(show.asset("characters/ana/states/neutral/front-34/a.mov"), show.path("take.mov")).unwrap();
    std::fs::remove_file(show.asset("characters/ana/character.toml")).unwrap();
    show.run(&["import", "take.mov", "--as", "ana/neutral/front", "--sync"]).ok();
    let movie = show.render("@cafe\n[single]\nana: One two three four five six.", &SMALL);
    assert!(assert_in_sync(&movie, 30.0, 1.0 / 25.0, &[500.0]) > 30);
}

#[test]
fn a_gap_in_the_sound_track_does_not_put_the_rest_out_of_step() {
    let encoding = "-c:v ffv1 -pix_fmt bgra -af asetnsamples=441,aselect=not(between(t\\,2.1\\,2.5)) -c:a pcm_s16le";
    let show = show_with(&Container { extension: "mkv", encoding, ..WEBM });
    let movie = show.render(&format!("@cafe\n[single]\nana: {LONG_LINE}"), &SMALL);
    assert!(assert_in_sync(&movie, 30.0, 1.0 / 30.0, &[500.0]) > 100);
}

#[test]
fn an_edit_renders_only_its_own_shot_even_while_the_camera_stays() {
    let show = show_with(&WEBM);
    let script = |second: &str| format!("@cafe\n[two-shot]\nana: First.\nana: {second}\nbo: ...\nana: The last one.");
    let options = [&SMALL[..], &["--fps", "29.97"]].concat();
    assert_eq!(show.reuse(&script("Second."), &options).reused, 0);
    assert_eq!(show.reuse(&script("A much longer second line."), &options), Reuse { rendered: 1, reused: 3 });

    let offset = |script: &str, seed: &str| timeline(&show, script, &["--seed", seed])["sounds"][0]["offset"].as_u64();
    let offsets = std::collections::BTreeSet::from(["1", "2", "3", "4", "5"].map(|seed| offset(&script("Hm."), seed)));
    assert!(offsets.len() > 1, "{offsets:?}");
}

#[test]
fn clips_without_sound_and_takes_without_pauses_get_a_fallback_and_a_warning() {
    let show = show_with(&WEBM);
    let neutral = "characters/ana/states/neutral";
    show.figure(&format!("{neutral}/back-34/a.png"), RED);
    show.check("@cafe\nana: Hello.\nbo: ...", &["--strict"]).ok();
    let wanted = show.run(&["assets", SCRIPT, "--json"]).ok().json();
    assert_eq!(wanted["missing"], serde_json::json!([]));
    assert_eq!(show.run(&["assets", "--json"]).ok().json()["sync"], serde_json::json!(["ana"]));

    show.figure(&format!("{neutral}/front-34/b.png"), RED);
    show.figure(&format!("{neutral}/side/a.png"), RED);
    show.figure("characters/ana/states/sad/front-34/a.png", RED);
    let script = "@cafe\nana: One.\nana: [sad] Two.\n[two-shot]\nana: [neutral] Three.";
    show.check(script, &[])
        .ok()
        .says("front-34/b.png` has no sound, so it is left out")
        .says("sad/front-34/a.png` has no sound, so it loops and its lips do not match the voice")
        .says("side/a.png` has no sound, so `neutral/front-34` is used");
    let plan = show.timeline(script, &[]);
    let take = format!("{neutral}/front-34/a.webm");
    let shown: Vec<_> = plan.shots.iter().map(|shot| shot.asset("speaker")).collect();
    assert_eq!(shown, [&take, "characters/ana/states/sad/front-34/a.png", &take]);
    assert!(plan.sounds.len() >= 3 && plan.sounds.iter().all(|sound| sound.asset == take));

    let endless = "-t 1 -c:v ffv1 -pix_fmt bgra -af aeval=0.3*sin(3000*t) -c:a pcm_s16le";
    film(&show, "ana/states/loud/front-34/a", 0.0, &Container { extension: "mkv", encoding: endless, ..WEBM });
    show.check("@cafe\nana: [loud] ...", &[]).ok().says("has no pause of half a second");
    show.figure("characters/ana/states/loud/front-34/idle.png", RED);
    show.check("@cafe\nana: [loud] On and on and on.\nana: ...", &["--strict"]).ok();
}

#[test]
fn only_a_cast_with_sync_has_playheads() {
    let show = show_with(&WEBM);
    let script = "@cafe\nana: Hello there.";
    let with = timeline(&show, script, &[]);
    let picture = with["shots"][0]["layers"][1]["playhead"]["offset"].as_u64().unwrap();
    // Some versions of FFmpeg start a WebM's picture 7 ms after its Opus track.
    assert!(picture.abs_diff(with["sounds"][0]["offset"].as_u64().unwrap()) < 480);
    show.write("assets/characters/ana/character.toml", "sync = false\n");
    assert!(!timeline(&show, script, &[]).to_string().contains("playhead"));
}
