//! Mouth folders: the mouth against the voice in the finished MP4, blinks, breath, edits and faulty folders.

use std::f32::consts::TAU;
use std::fs;

use serde_json::json;

use crate::import::import;
use crate::support::*;

const FRONT: &str = "characters/ana/states/neutral/front-34";
const PLAIN: &str = "characters/ana/states/neutral/front-34/plain";
const SPEECH: &str = "We walked to the end of the pier and nobody said a word.";
const SAMPLES_A_FRAME: usize = 1600;

/// A pillar with a white mouth, and cyan eyes unless it blinks.
fn face(colour: Rgb, pose: &str, x: u32, y: u32) -> [u8; 4] {
    let gape = match pose {
        "open" => 20,
        "half" => 10,
        _ => 0,
    };
    match y {
        _ if !(146..174).contains(&x) => pillar(colour, x, y),
        36..48 if pose != "blink" => opaque(CYAN),
        60.. if y < 60 + gape => opaque(WHITE),
        _ => pillar(colour, x, y),
    }
}

/// Gives a character these poses in `angle`, and a voice of uneven syllables, loud and soft, at this pitch.
fn actor(show: &TestShow, name: &str, angle: &str, poses: &[&str], hertz: f32) {
    let state = format!("characters/{name}/states/neutral");
    fs::remove_dir_all(show.asset(&format!("{state}/{angle}"))).ok();
    for pose in poses {
        show.picture(&format!("{state}/{angle}/plain/{pose}.png"), (WIDTH, HEIGHT), |x, y| face(RED, pose, x, y));
    }
    let mut samples = Vec::new();
    for syllable in 0..30 {
        let length = 48 * (140 + syllable * 37 % 130);
        let amplitude = [0.5, 0.25, 0.45, 0.55, 0.2][syllable % 5];
        for at in 0..length {
            let swell = (TAU / 2.0 * at as f32 / length as f32).sin().sqrt();
            samples.push(amplitude * swell * (TAU * hertz * at as f32 / 48_000.0).sin());
        }
        samples.extend(vec![0.0; 48 * (30 + syllable * 53 % 170)]);
    }
    show.wav(&format!("{state}/audio/a.wav"), 48_000, 1, &samples);
}

fn acting(poses: &[&str]) -> TestShow {
    let show = TestShow::new();
    actor(&show, "ana", "front-34", poses, 440.0);
    show
}

/// For each frame, how many of its pixels have about this colour.
fn amounts(movie: &Movie, colour: Rgb) -> Vec<f64> {
    (0..movie.frames()).map(|frame| movie.frame(frame).count(|pixel| near(pixel, colour, 24)) as f64).collect()
}

/// The root mean square of the sound in each frame.
fn loudness(movie: &Movie) -> Vec<f64> {
    let power =
        |frame: &[f32]| frame.iter().map(|&sample| f64::from(sample * sample)).sum::<f64>() / frame.len() as f64;
    movie.audio().0.chunks(SAMPLES_A_FRAME).take(movie.frames()).map(|frame| power(frame).sqrt()).collect()
}

/// Pearson's coefficient.
fn correlation(one: &[f64], other: &[f64]) -> f64 {
    assert_eq!(one.len(), other.len());
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let covariance = |a: &[f64], b: &[f64]| {
        let products: Vec<f64> = a.iter().zip(b).map(|(a, b)| a * b).collect();
        mean(&products) - mean(a) * mean(b)
    };
    covariance(one, other) / (covariance(one, one) * covariance(other, other)).sqrt()
}

#[track_caller]
fn assert_follows(mouth: &[f64], voice: &[f64], what: &str) {
    let coefficient = correlation(mouth, voice);
    println!("{what}: {coefficient:.2}");
    assert!(coefficient >= 0.7, "{what}: mouth and voice correlate by {coefficient:.2}");
}

#[test]
fn two_drawings_follow_the_voice_without_flicker_and_are_shut_in_silence() {
    let show = acting(&["shut", "open"]);
    let script = format!("@cafe\nana: {SPEECH}\nana: ...\nana: Not one.");
    for movie in show.render_on_both(&script, CLEAN) {
        let mouth = amounts(&movie, WHITE);
        let voice = loudness(&movie);
        assert_follows(&mouth, &voice, "two stills");
        let is_open: Vec<bool> = mouth.iter().map(|&pixels| pixels > 50.0).collect();
        let runs: Vec<usize> = is_open.chunk_by(|one, next| one == next).map(<[_]>::len).collect();
        assert!(runs.len() > 16 && runs[1..].iter().all(|&frames| frames >= 2), "{runs:?}");
        let silent =
            (1..voice.len() - 1).filter(|&frame| voice[frame - 1..=frame + 1].iter().all(|&level| level < 1e-3));
        let silent: Vec<usize> = silent.collect();
        assert!(silent.len() > 60 && silent.iter().all(|&frame| !is_open[frame]));
    }
}

#[test]
fn the_demo_cast_and_the_stand_ins_follow_their_voices() {
    const INSIDE_OF_THE_MOUTH: Rgb = [0x64, 0x20, 0x3c];
    let pack = in_repository("assets");
    let show = TestShow::new();
    for (line, options) in [
        ("@bridge\nmario: [close-up] [happy:plain]", &["--assets", pack.as_str()][..]),
        ("@bridge\nluigi: [close-up] [neutral:explaining]", &["--assets", &pack]),
        ("@cafe\nzed: [close-up] [sad]", &["--stand-ins"]),
    ] {
        let script = format!("{line} {SPEECH}");
        let first = show.timeline(&script, options).shots.last().unwrap().start;
        let movie = show.render(&script, &[options, CLEAN].concat());
        assert_follows(&amounts(&movie, INSIDE_OF_THE_MOUTH)[first..], &loudness(&movie)[first..], line);
    }
}

#[test]
fn a_mouth_follows_its_own_voice_and_not_the_other_or_the_music() {
    let show = TestShow::new();
    actor(&show, "ana", "side", &["shut", "half", "open"], 440.0);
    show.figure("characters/bo/states/neutral/side/a.png", BLUE);
    show.tone("music/drone.wav", 110.0, 2.0, 0.5);
    let script = format!("@cafe\n[music: drone]\n[two-shot]\nbo: Tell me all of it.\nana: {SPEECH}");
    let reply = show.timeline(&script, &[]).shots[1].start;
    let movie = show.render(&script, CLEAN);
    let mouth = amounts(&movie, WHITE);
    assert!(mouth[..reply].iter().all(|&pixels| pixels == 0.0));
    let level = |frame: usize| movie.audio().level_at(440.0, frame as f64 / 30.0..(frame + 1) as f64 / 30.0);
    let voice: Vec<f64> = (0..movie.frames()).map(|frame| 10f64.powf(level(frame) / 20.0)).collect();
    assert_follows(&mouth, &voice, "beside another voice and music");
    let widest = mouth.iter().copied().fold(0.0, f64::max);
    assert!(mouth.iter().filter(|&&pixels| (0.3..0.7).contains(&(pixels / widest))).count() > 10, "no `half`");
}

#[test]
fn a_mouth_follows_a_pace_a_pitch_and_a_recording_that_spans_two_shots() {
    let show = acting(&["shut", "half", "open"]);
    show.write("assets/characters/ana/character.toml", "pitch = 7\n");
    show.tone("sfx/tick.wav", 2000.0, 0.01, 0.01);
    let lines = ["[pace: 0.6] Nobody said a word.", "[pace: 1.5] [voice: a] We walked [sfx: tick] to the pier."];
    for line in lines {
        let movie = show.render(&format!("@cafe\nana: {line}"), CLEAN);
        assert_follows(&amounts(&movie, WHITE), &loudness(&movie), line);
    }
}

#[test]
fn poses_that_are_clips_keep_one_clock() {
    let show = acting(&[]);
    let colours = [RED, BLUE, PURPLE, ORANGE, BLACK];
    for pose in ["shut", "open"] {
        show.clip(&format!("{PLAIN}/{pose}.webm"), 5, |frame, x, y| face(colours[frame as usize], pose, x, y));
    }
    let movie = show.render(&format!("@cafe\nana: {SPEECH}"), CLEAN);
    assert_follows(&amounts(&movie, WHITE), &loudness(&movie), "two clips");
    for frame in 0..movie.frames() {
        let seen = movie.frame(frame).at(0.33, 0.9);
        assert!(near(seen, colours[frame % 5], 24), "frame {frame} is {seen:?}");
    }
}

#[test]
fn a_still_blinks_by_the_seed_and_breathes_but_keeps_to_the_bottom_edge() {
    let show = acting(&["shut", "open", "blink"]);
    let script = "@cafe\nana: ...\n[pause: 8s]";
    let blinks = |movie: &Movie| {
        let eyes = amounts(movie, CYAN);
        Vec::from_iter((0..eyes.len()).filter(|&frame| eyes[frame] < 20.0))
    };
    let other_seed = blinks(&show.render(script, &["--seed", "2"]));
    let movie = show.render(script, &["--seed", "1"]);
    assert!((4..=28).contains(&blinks(&movie).len()) && blinks(&movie) != other_seed, "{other_seed:?}");

    let frames: Vec<Frame> = (0..movie.frames()).step_by(5).map(|frame| movie.frame(frame)).collect();
    assert!(frames.iter().all(|frame| frame.find(RED).unwrap().bottom == HEIGHT));
    // The green of the wall shows by how much of a column the figure leaves free, also in parts of a pixel.
    let free = |frame: &Frame| (0..HEIGHT / 6).map(|y| f64::from(frame.pixel(WIDTH / 3, y)[1]) / 140.0).sum::<f64>();
    let highest = frames.iter().map(free).fold(f64::INFINITY, f64::min);
    let lowest = frames.iter().map(free).fold(0.0, f64::max);
    assert!((0.4..4.0).contains(&(lowest - highest)), "it moves by {:.2} pixels", lowest - highest);
}

#[test]
fn an_edit_renders_only_its_own_shot_and_a_frame_alone_is_that_of_the_episode() {
    let show = acting(&["shut", "half", "open", "blink"]);
    let script = |first: &str| format!("@cafe\nana: {first}\nbo: Why?\nana: Nobody said a word.\nbo: No.\nana: ...");
    for fps in ["29.97", "30"] {
        let options = ["--fps", fps, "--subtitles", "none"];
        show.reuse(&script("We walked."), &options);
        assert_eq!(show.reuse(&script("We walked to the pier."), &options).rendered, 1, "at {fps}");
    }
    let mouth = amounts(&show.movie("out.mp4"), WHITE);
    for frame in (5..60).step_by(7) {
        let at = format!("{:.3}s", (frame as f64 + 0.5) / 30.0);
        let alone = show.frame(&script("We walked to the pier."), &at, CLEAN).count(|pixel| near(pixel, WHITE, 24));
        assert!((alone as f64 - mouth[frame]).abs() < 100.0, "frame {frame}: {alone} and {}", mouth[frame]);
    }

    show.picture(&format!("{PLAIN}/open.png"), (WIDTH, HEIGHT), |x, y| face(PURPLE, "open", x, y));
    let movie = show.render(&script("We walked to the pier."), CLEAN);
    assert!(amounts(&movie, PURPLE).iter().any(|&pixels| pixels > 1000.0), "the old pose came from the cache");
}

#[test]
fn a_mouth_folder_is_listed_with_its_poses_which_are_inputs() {
    let show = acting(&["Shut", "OPEN", "blink", "sketch"]);
    assert!(show.run(&["assets"]).ok().stdout.contains("plain (shut/open/blink)\n"));
    let listing = show.run(&["assets", "--json"]).ok().json();
    assert_eq!(listing["characters"]["ana"]["neutral"]["front-34"], json!(["plain"]));
    assert_eq!(listing["mouths"], json!({ PLAIN: ["shut", "open", "blink"] }));
    assert_eq!(show.timeline("@cafe\nana: [neutral:plain] Hi.", &["--strict"]).shots[0].asset("speaker"), PLAIN);
    let output = format!("assets/{PLAIN}/blink.png");
    show.run(&["frame", SCRIPT, "--at", "0s", "-o", &output]).exits(1).says("is an input");
}

#[test]
fn a_faulty_mouth_folder_is_named_with_its_fault() {
    let line = "@cafe\nana: Hi.";
    let show = acting(&["closed", "open"]);
    show.check(line, &[]).exits(1).says("plain` lacks `shut`").says("`shut.png`").says("show.foreigners:2");
    show.run(&["assets"]).ok().says("plain` lacks `shut`");

    show.figure(&format!("{FRONT}/a.png"), RED);
    show.check(&dialogue(8), &[]).ok().says("plain` lacks `shut`, so it cannot be used");
    assert!(show.timeline(&dialogue(8), &[]).shots.iter().all(|shot| shot.asset("speaker") != PLAIN));
    show.check("@cafe\nana: [neutral:plain] Hi.", &[]).exits(1).says("plain` lacks `shut`");
    fs::remove_file(show.asset(&format!("{FRONT}/a.png"))).unwrap();

    show.picture(&format!("{PLAIN}/shut.png"), (100, 180), |_, _| CLEAR);
    show.check(line, &[]).exits(1).says("shut.png` and").says("open.png` differ in shape").says("one canvas");
    show.write(&format!("assets/{PLAIN}/shut.png"), "not a picture");
    show.check(line, &[]).exits(1).says("shut.png");
    show.figure(&format!("{PLAIN}/shut.png"), RED);
    show.figure(&format!("{PLAIN}/open.webp"), RED);
    show.check(line, &[]).exits(1).says("open.webp` are the same pose");
}

#[test]
fn poses_outside_a_folder_stay_two_variants_and_get_a_note() {
    let show = TestShow::new();
    show.figure(&format!("{FRONT}/shut.png"), RED);
    show.figure(&format!("{FRONT}/open.png"), RED);
    show.check("@cafe\nana: [neutral:open] Hi.", &["--strict"]).ok().says("move both into a folder");
}

#[test]
fn misnamed_poses_get_a_note() {
    let show = acting(&["shut", "open", "blinks"]);
    for file in ["own/ana_shut", "own/ana_open", "wave/1", "wave/2", "~old/sketch"] {
        show.figure(&format!("{FRONT}/{file}.png"), RED);
    }
    for run in [show.check("@cafe\nana: Hi.", &["--strict"]), show.run(&["assets", "--strict"])] {
        let run = run.ok().says("plain`, `blinks.png` is not used").says("`shut`, `open`, `half` and `blink`");
        let run = run.says("own`, `ana_open.png` and `ana_shut.png` are not used");
        assert_eq!(run.stderr.matches("not used").count(), 2, "{run}");
    }
}

#[test]
fn import_files_one_pose_and_replaces_no_other() {
    let show = acting(&["shut"]);
    show.figure("../drawing.png", RED);
    import(&show, "drawing.png --as ana/neutral/front/plain/open").ok();
    import(&show, "drawing.png --as ana/neutral/front/plain/open").exits(1).says("open.png` exists already");
    import(&show, "drawing.png --as ana/neutral/front/plain --force").exits(1).says("never replaced");
    import(&show, "drawing.png --as ana/neutral/front/plain/open --force").ok();
    assert_eq!(show.run(&["assets", "--json"]).ok().json()["mouths"], json!({ PLAIN: ["shut", "open"] }));
}
