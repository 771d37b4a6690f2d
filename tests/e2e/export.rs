//! `export`, as the `opentimelineio` package reads it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;

use crate::support::*;

const SMALL: &[&str] = &["--size", "96x54"];
const STEMS: [&str; 4] = ["voices", "music", "effects", "ambience"];

const READER: &str = r#"
import json, sys
import opentimelineio as otio

def span(time):
    return {"start": round(time.start_time.value), "frames": round(time.duration.value), "rate": time.duration.rate}

def clip(clip):
    assert clip.source_range == clip.available_range()
    return {"name": clip.name, "url": clip.media_reference.target_url, **span(clip.range_in_parent())}

timeline = otio.adapters.read_from_file(sys.argv[1])
print(json.dumps({
    "video": [[clip(each) for each in track] for track in timeline.video_tracks()],
    "audio": [[clip(each) for each in track] for track in timeline.audio_tracks()],
    "markers": [{"name": marker.name, **span(marker.marked_range)} for marker in timeline.tracks.markers],
}))
"#;

#[derive(Deserialize)]
struct Edit {
    video: Vec<Vec<Item>>,
    audio: Vec<Vec<Item>>,
    markers: Vec<Item>,
}

#[derive(Deserialize)]
struct Item {
    name: String,
    #[serde(default)]
    url: String,
    start: usize,
    frames: usize,
    rate: f64,
}

fn read_edit(path: &Path) -> Edit {
    let python = std::env::var("OTIO_PYTHON").unwrap_or_else(|_| in_repository("target/venv/bin/python"));
    assert!(Path::new(&python).exists(), "{python} is missing: run `make test`, or set OTIO_PYTHON");
    let mut command = Command::new(python);
    command.args(["-X", "utf8", "-c", READER]).arg(path);
    serde_json::from_value(finish(command).ok().json()).unwrap()
}

fn export_command(show: &TestShow, script: &str, options: &[&str]) -> Command {
    show.write(SCRIPT, script);
    show.small(&["export", SCRIPT, "-o", "edit"], &[SMALL, options].concat())
}

#[track_caller]
fn try_export(show: &TestShow, script: &str, options: &[&str]) -> Run {
    finish(export_command(show, script, options))
}

#[cfg(unix)]
fn contents_under(folder: &Path) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    files_under(folder).into_iter().map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

#[test]
fn each_shot_is_a_clip_from_the_cache_and_the_folder_can_be_moved() {
    let show = TestShow::new();
    show.location("park", [GREY; 3]);
    // The second shot is long enough for two segments.
    let script = format!("@cafe\nana: \"One\" \\ two.\nbo: {}\n@park\nana: Three.\n", "Many more words. ".repeat(14));
    let rate = ["--fps", "3000/1001"];
    let plan = show.timeline(&script, &rate);
    let whole = show.render(&script, &[SMALL, &rate, &["--subtitles", "soft", "--srt", "out.srt"]].concat());
    let reuse = Reuse::of(try_export(&show, &script, &[&rate[..], &["--json"]].concat()));
    assert!(reuse.rendered == 0 && reuse.reused > plan.shots.len(), "{reuse:?}");

    fs::rename(show.path("edit"), show.path("moved")).unwrap();
    let edit = read_edit(&show.path("moved/show.otio"));
    assert_eq!((edit.video.len(), edit.video[0].len()), (1, plan.shots.len()));
    for (clip, shot) in edit.video[0].iter().zip(&plan.shots) {
        assert_eq!((clip.start, clip.frames, clip.rate), (shot.start, shot.end - shot.start, 3000.0 / 1001.0));
        let movie = show.movie(&format!("moved/{}", clip.url));
        assert_eq!((movie.frames(), movie.stream("audio")), (clip.frames, None));
        assert_eq!(movie.stream("video").unwrap()["start_time"], "0.000000");
        assert!((0..clip.frames).all(|frame| movie.planes(frame) == whole.planes(shot.start + frame)), "{}", clip.url);
    }
    assert!(edit.video[0][0].name.starts_with("ana: \"One\""));

    let urls = Vec::from_iter(edit.audio.iter().flatten().map(|clip| clip.url.clone()));
    assert_eq!(urls, STEMS.map(|stem| format!("show-media/{stem}.wav")));
    for clip in edit.audio.iter().flatten() {
        assert_eq!((clip.start, clip.frames), (0, plan.frames));
        let seconds = show.movie(&format!("moved/{}", clip.url)).audio().seconds();
        assert!((seconds - clip.frames as f64 / clip.rate).abs() < 1.0 / 48_000.0, "{}", clip.url);
    }

    let markers = Vec::from_iter(edit.markers.iter().map(|marker| (marker.name.as_str(), marker.start)));
    let in_the_park = plan.shots.iter().find(|shot| shot.location.as_deref() == Some("park")).unwrap();
    assert_eq!(markers, [("cafe", 0), ("park", in_the_park.start)]);
    assert_eq!(show.read_text("moved/show.srt"), show.read_text("out.srt"));
}

#[test]
fn each_stem_has_its_own_sounds_and_they_add_up_to_the_limited_mix() {
    let show = TestShow::new();
    show.tone("music/hum.wav", 1000.0, 1.0, 0.8);
    show.tone("locations/cafe/ambience/hiss.wav", 5000.0, 2.0, 0.1);
    show.write("assets/locations/cafe/location.toml", "acoustics = \"room\"\n");
    // A tone of 3000 Hz, with a click in it for the limiter.
    let mut ping = Vec::from_iter((0..14_400).map(|n| 0.15 * (n as f32 * std::f32::consts::TAU / 16.0).sin()));
    ping[7200] = 0.99;
    show.wav("sfx/ping.wav", 48_000, 1, &ping);
    let script = "@cafe\n[music: hum]\n[pause: 2s]\nana: One two [sfx: ping] three four five.\n";
    let loud = ["--loudness", "-10", "--fps", "5"];
    try_export(&show, script, &loud).ok();
    finish(show.small(&["render", SCRIPT, "-o", "mix.wav"], &loud)).ok();
    let mix = show.movie("mix.wav");
    let stems = STEMS.map(|stem| show.movie(&format!("edit/show-media/{stem}.wav")));
    let all = 0.0..mix.audio().seconds();
    assert!(mix.audio().peak(all.clone()) > 0.65, "the limiter must have work to do");

    for channel in 0..2 {
        for (at, mixed) in mix.channels()[channel].0.iter().enumerate() {
            let sum: f32 = stems.iter().map(|stem| stem.channels()[channel].0[at]).sum();
            assert!((sum - mixed).abs() < 1e-6, "sample {at}: {sum} for {mixed}");
        }
    }
    let tones = [440.0, 1000.0, 3000.0, 5000.0];
    for (own, stem) in stems.iter().enumerate() {
        for (index, hertz) in tones.into_iter().enumerate() {
            let level = stem.audio().level_at(hertz, 2.0..all.end);
            assert_eq!(level > -50.0, index == own, "{}: {level} dB at {hertz} Hz", STEMS[own]);
        }
    }
    let music = |seconds| stems[1].audio().level_at(1000.0, seconds);
    assert!(music(2.4..2.8) < music(1.0..1.4) - 5.0, "the music ducks in its stem");
}

#[test]
fn another_export_removes_only_its_own_old_clips() {
    let show = TestShow::new();
    try_export(&show, &dialogue(3), &["--fps", "5"]).ok();
    show.write("edit/show-media/shot-0009.mp4", "the editor's own");
    try_export(&show, &dialogue(2), &["--fps", "5", "--prores"]).ok();

    let files = files_under(&show.path("edit/show-media"));
    let names = Vec::from_iter(files.iter().map(|path| path.file_name().unwrap().to_str().unwrap()));
    assert_eq!(
        names.join(" "),
        "ambience.wav effects.wav music.wav shot-0001.mov shot-0002.mov shot-0009.mp4 voices.wav"
    );
    let edit = read_edit(&show.path("edit/show.otio"));
    assert_eq!(Vec::from_iter(edit.markers.iter().map(|marker| &marker.name)), ["cafe"], "a lone scene has a marker");
    for clip in &edit.video[0] {
        let movie = show.movie(&format!("edit/{}", clip.url));
        let video = movie.stream("video").unwrap();
        assert_eq!(video["codec_name"], "prores");
        assert_eq!(video["nb_frames"], clip.frames.to_string());
    }
}

#[test]
fn scripts_of_any_name_share_a_folder_and_their_references_need_no_escaping() {
    let show = TestShow::new();
    for (name, lines) in [("第1話 #v1.0", 1), ("第1回 #v1.0", 2)] {
        let script = format!("{name}.foreigners");
        show.write(&script, dialogue(lines));
        finish(show.small(&["export", &script, "-o", "edit", "--fps", "1"], SMALL)).ok();
        for clip in &read_edit(&show.path(format!("edit/{name}.otio"))).video[0] {
            assert!(clip.url.chars().all(|sign| sign.is_ascii_alphanumeric() || "-./".contains(sign)), "{}", clip.url);
            assert!(show.path("edit").join(&clip.url).is_file());
        }
    }
    assert_eq!(files_under(&show.path("edit")).len(), 2 * (2 + STEMS.len()) + 3);
}

#[test]
fn what_cannot_be_written_is_refused_before_any_work() {
    let show = TestShow::new();
    show.write("edit", "a file");
    try_export(&show, &dialogue(1), &[]).exits(1).says("is not a folder");
    fs::remove_file(show.path("edit")).unwrap();
    show.write("edit/show-media/music.wav/inside", "");
    try_export(&show, &dialogue(1), &[]).exits(1).says("music.wav`: it is a folder");
    fs::remove_dir_all(show.path("edit")).unwrap();
    let long = format!("{}{}", dialogue(1), "[pause: 10min]\n".repeat(25));
    try_export(&show, &long, &[]).exits(1).says("a WAV lasts at most").says("split the script");
    assert!(files_under(&show.cache()).is_empty() && !show.path("edit").exists());
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_export() {
    let show = TestShow::new();
    try_export(&show, &dialogue(1), &["--fps", "5"]).ok();
    let before = contents_under(&show.path("edit"));
    let mut command = export_command(&show, &dialogue(2), &["--fps", "5"]);
    // Enough for the clips, and not for the stems.
    fill_disk_at(&mut command, 200_000);
    finish(command).exits(1).says("voices.wav").says("the disk is full");
    assert!(contents_under(&show.path("edit")) == before);
    assert_eq!(fs::read_dir(show.path("edit/show-media")).unwrap().count(), 1 + STEMS.len());
}
