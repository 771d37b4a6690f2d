//! Scripts beside their expected shots. Speech is 12 frames a word; a gap is 15.6 frames, or 6 before the same speaker.

mod cutaways;

use std::collections::BTreeSet;
use std::fs;
use std::sync::Arc;
use std::time::Duration;

use super::*;
use crate::base::report::{Result, Severity};
use crate::base::units::{Frames, Samples};
use crate::model::asset::Asset;
use crate::model::cue::Mark;
use crate::model::facts::{ClipFacts, Recording, TakeFacts};
use crate::model::timeline::{Bus, Place, Role};

/// Every sound is a two-second tone, and every clip lasts one second.
struct Tones;

impl Facts for Tones {
    fn recording(&self, _: &Asset) -> Result<Arc<Recording>> {
        let length = Samples::from_millis(2000);
        let syllables = Vec::from([Samples(0)..length]);
        Ok(Arc::new(Recording {
            length,
            level: -14.7,
            peak: 0.2,
            lone_side: None,
            other_track: None,
            syllables,
            envelope: Default::default(),
        }))
    }

    fn take(&self, _: &Asset) -> Result<Option<TakeFacts>> {
        Ok(None)
    }

    fn clip(&self, _: &Asset) -> Result<ClipFacts> {
        Ok(ClipFacts { duration: Some(Duration::from_secs(1)), has_sound: false })
    }
}

/// Three characters and two locations, and any `more` files. No file is opened, so none has real content.
fn plan(name: &str, script: &str, more: &[&str]) -> (Timeline, Report) {
    let folder = tempfile::tempdir().unwrap();
    let states = ["ana/states/neutral", "ana/states/happy", "bo/states/neutral", "cy/states/neutral"];
    let parts = ["front-34/a.webm", "back-34/a.webm", "side/a.webm", "audio/a.wav"];
    let cast = states.iter().flat_map(|state| parts.map(|part| format!("characters/{state}/{part}")));
    let places = ["cafe", "park"]
        .into_iter()
        .flat_map(|name| ["left", "right", "wide"].map(|view| format!("locations/{name}/backgrounds/{view}.jpg")));
    for file in cast.chain(places).chain(more.iter().map(|&file| file.to_owned())) {
        let path = folder.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "-").unwrap();
    }
    fs::write(folder.path().join(name), script).unwrap();
    let mut report = Report::default();
    let cues = crate::script::load(&folder.path().join(name), &Default::default(), &mut report);
    let catalog = Catalog::scan(folder.path(), &mut report).unwrap();
    let options = Options { seed: cues.seed.unwrap_or(1), fps: Fps::THIRTY, stand_ins: false, cast: Vec::new() };
    (schedule(&cues, &catalog, &Tones, &options, &mut report).timeline, report)
}

fn at_the_cafe(script: &str, more: &[&str]) -> Timeline {
    let (timeline, report) = plan("a.foreigners", &format!("@cafe\n{script}"), more);
    assert_eq!(report.to_text(false), "");
    timeline
}

/// For each shot: its frames, its kind, and each figure's name, state and side.
fn shots(timeline: &Timeline) -> Vec<String> {
    let sketch = |shot: &crate::model::timeline::Shot| {
        let figures = shot.layers.iter().filter_map(|layer| {
            let side = if layer.mirrored { "right" } else { "left" };
            Some(format!(" {}:{}:{side}", layer.character.as_ref()?, layer.state.as_ref()?))
        });
        format!("{} {}{}", shot.length().0, shot.kind.name(), figures.collect::<String>())
    };
    timeline.shots.iter().map(sketch).collect()
}

fn speakers_clips(timeline: &Timeline) -> Vec<&str> {
    let speakers = timeline.shots.iter().flat_map(|shot| &shot.layers).filter(|layer| layer.role == Role::Speaker);
    speakers.map(|layer| layer.asset.as_str().rsplit(['/', '.']).nth(1).unwrap()).collect()
}

#[test]
fn the_camera_swaps_and_states_stick() {
    let timeline =
        at_the_cafe("ana: One two. [happy] Three four five.\nbo: ...\nbo: Oh.\nbo: Well then.\nana: Yes.", &[]);
    let expected = [
        "30 ots ana:neutral:left bo:neutral:right",
        "52 ots ana:happy:left bo:neutral:right",
        "60 ots bo:neutral:right ana:happy:left",
        // 21 frames, stretched for the subtitle's 25 and the blink after it.
        "27 ots bo:neutral:right ana:happy:left",
        "40 ots bo:neutral:right ana:happy:left",
        "31 ots ana:happy:left bo:neutral:right",
    ];
    assert_eq!(shots(&timeline), expected);
    let elapsed = |shot: usize| timeline.shots[shot].layers.iter().map(|layer| layer.elapsed.0).collect::<Vec<_>>();
    assert_eq!([elapsed(1), elapsed(2), elapsed(4)], [[30, 0, 30], [0; 3], [87; 3]]);
}

#[test]
fn any_two_of_three_keep_their_sides() {
    let timeline = at_the_cafe("ana: A.\nbo: B.\ncy: C.\nbo: B.\nana: A.\ncy: C.", &[]);
    let pairs: Vec<String> = shots(&timeline).iter().map(|shot| shot.replace(":neutral", "")[7..].to_owned()).collect();
    assert_eq!(
        pairs,
        [
            "ana:left bo:right",
            "bo:right ana:left",
            "cy:right bo:left",
            "bo:left cy:right",
            "ana:left bo:right",
            "cy:right ana:left"
        ]
    );
}

#[test]
fn nobody_listens_from_another_location() {
    let timeline =
        at_the_cafe("ana: Alone.\n@park\nbo: Also.", &["locations/park/exposition/gate.webm", "jingles/ding.ogg"]);
    assert_eq!(shots(&timeline), ["31 ots ana:neutral:left", "30 exposition", "31 ots bo:neutral:right"]);
    let chapters: Vec<_> =
        timeline.chapters.iter().map(|chapter| (chapter.title.as_str(), chapter.start.0, chapter.end.0)).collect();
    assert_eq!(chapters, [("cafe", 0, 31), ("park", 31, 92)]);
    assert_eq!(timeline.sounds.iter().find(|sound| sound.bus == Bus::Jingle).unwrap().start, Samples(31 * 1600));
}

const VARIANTS: [&str; 2] =
    ["characters/ana/states/neutral/front-34/b.webm", "characters/ana/states/neutral/front-34/c.webm"];

fn twelve_lines() -> String {
    (0..12).map(|line| format!("ana: Line {}.\n", line % 10)).collect()
}

/// Released picks must never change: a writer's seed is their choice of takes.
#[test]
fn picks_are_pinned() {
    assert_eq!(speakers_clips(&at_the_cafe(&twelve_lines(), &VARIANTS)).concat(), "bacacbbbbcca");
    let jingles = ["jingles/a.ogg", "jingles/b.ogg", "jingles/c.ogg"];
    let timeline = at_the_cafe(&"@park\nana: Hi.\n@cafe\nana: Hi.\n".repeat(3), &jingles);
    let played =
        timeline.sounds.iter().filter(|sound| sound.bus == Bus::Jingle).map(|sound| &sound.asset.as_str()[8..9]);
    assert_eq!(played.collect::<String>(), "cabbaa");
}

#[test]
fn a_new_variant_changes_only_the_picks_that_it_wins() {
    let before = at_the_cafe(&twelve_lines(), &VARIANTS[..1]);
    let after = at_the_cafe(&twelve_lines(), &VARIANTS);
    let before = speakers_clips(&before);
    let after = speakers_clips(&after);
    assert!(after.contains(&"c"));
    assert!(before.iter().zip(&after).all(|(before, after)| after == before || *after == "c"));
}

#[test]
fn an_idle_twin_takes_over_when_the_words_end_and_holds_through_a_pause() {
    let timeline =
        at_the_cafe("ana: One two.\n[pause: 1s]\nana: ...", &["characters/ana/states/neutral/front-34/idle-a.webm"]);
    assert_eq!(speakers_clips(&timeline), ["a", "idle-a", "idle-a"]);
    assert_eq!(timeline.shots[2].layers[1].elapsed, Frames(60));

    let timeline = at_the_cafe("ana: One two.", &["characters/ana/states/neutral/front-34/idle-a.webm"]);
    let shown = |frame| timeline.shots[0].layers[1].clip_at(Frames(frame)).0.as_str();
    assert!(shown(24).ends_with("/a.webm") && shown(27).ends_with("/idle-a.webm"));
}

#[test]
fn idle_clips_are_for_silence_alone_unless_a_beat_names_a_variant() {
    let idle = ["characters/ana/states/neutral/front-34/idle.webm", "characters/ana/states/sad/front-34/idle.webm"];
    let timeline = at_the_cafe("ana: [neutral:a] Hi.\nana: ...\nana: [neutral:a] ...", &idle);
    assert_eq!(speakers_clips(&timeline), ["a", "idle", "a"]);

    let (timeline, report) = plan("a.foreigners", "@cafe\nana: [sad] Hi.", &idle);
    assert_eq!(speakers_clips(&timeline), ["a"]);
    assert!(report.to_text(false).contains("no talking `front-34` clip for `sad`"));
}

#[test]
fn a_tag_in_the_middle_of_a_line_makes_no_jump() {
    let script: String = (0..8).map(|line| format!("ana: Part {line} [sfx: bang] and {line}.\n")).collect();
    let timeline = at_the_cafe(&script, &[VARIANTS[0], VARIANTS[1], "sfx/bang.ogg"]);
    assert!(speakers_clips(&timeline).chunks(2).all(|parts| parts[0] == parts[1]));
    assert!(timeline.shots.iter().all(|shot| shot.layers[1].elapsed == shot.start));
}

#[test]
fn a_named_jingle_is_not_cut_off_by_that_of_a_location() {
    let timeline =
        at_the_cafe("ana: Go.\n[transition]\njingle: a\n@park\nana: ...", &["jingles/a.ogg", "jingles/b.ogg"]);
    let jingles = timeline.sounds.iter().filter(|sound| sound.bus == Bus::Jingle);
    assert_eq!(
        Vec::from_iter(jingles.map(|sound| (sound.asset.as_str(), sound.end - sound.start))),
        [("jingles/a.ogg", Samples(96_000))]
    );
}

#[test]
fn a_long_speech_is_paged_within_the_limits() {
    let speech = "We walked to the end of the pier, and nobody said a word about the boat. ".repeat(4);
    let timeline = at_the_cafe(&format!("ana: {speech}"), &[]);
    let pages: Vec<&str> = timeline.subtitles.iter().map(|subtitle| subtitle.words.text.as_str()).collect();
    assert_eq!(pages.join(" "), speech.trim());
    assert_eq!(timeline.frames, Frames(64 * 12 + 16));
    assert!(timeline.subtitles.iter().all(|subtitle| (25..=210).contains(&(subtitle.end - subtitle.start).0)));
    assert!(timeline.subtitles.windows(2).all(|pair| pair[0].end < pair[1].start));
}

#[test]
fn a_page_leaves_room_for_the_speakers_name() {
    let speech = "Nobody remembered whose umbrella stood dripping beside the harbourmaster's doorstep.";
    assert_eq!(speech.len(), 84);
    let timeline = at_the_cafe(&format!("[two-shot]\nana: {}", [&speech[7..]; 3].join(" ")), &[]);
    for subtitle in &timeline.subtitles {
        let wording = crate::model::wording::Wording::of(&subtitle.words);
        assert!(wording.shown.text.starts_with("Ana: ") && wording.lines.iter().all(|line| line.len() <= 42));
    }
}

#[test]
fn a_move_that_no_line_follows_gets_a_shot_of_its_own() {
    let timeline = at_the_cafe("ana: Hi.\n[camera: zoom]\n[camera: pan]\nana: Oh.\n[camera: zoom-out]", &[]);
    let moves = timeline.shots.iter().map(|shot| (shot.length().0, shot.camera.from != shot.camera.to));
    assert_eq!(Vec::from_iter(moves), [(27, false), (60, true), (31, true), (60, true)]);
}

#[test]
fn naming_the_location_again_ends_a_fade_to_black() {
    let script = "ana: Night.\n[transition: fade-to-black]\n@cafe\n[narrator] Morning.\nbo: Anyone?";
    let timeline = at_the_cafe(script, &["jingles/ding.ogg"]);
    assert_eq!(timeline.shots[2].layers[0].asset.as_str(), "locations/cafe/backgrounds/wide.jpg");
    assert_eq!(timeline.shots[3].layers.len(), 2, "nobody listens");
    assert!(timeline.sounds.iter().all(|sound| sound.bus != Bus::Jingle));
}

#[test]
fn in_fairyscript_narration_ends_the_black() {
    let story = "[Scene: cafe] [Enter: ana] ana: \"Night.\" [GFX: fade-out] : \"Morning.\"";
    let (timeline, report) = plan("a.fey", story, &[]);
    assert_eq!(report.to_text(false), "");
    let last = timeline.shots.last().unwrap();
    assert_eq!(last.layers[0].asset.as_str(), "locations/cafe/backgrounds/wide.jpg");
    assert_eq!(last.layers[1].character.as_deref(), Some("ana"));
}

#[test]
fn a_move_before_a_card_waits_for_the_shot_after_it() {
    let timeline = at_the_cafe("[camera: zoom]\n[title-card: One]\n[pause: 1s]\nana: Hi.\nbo: Oh.", &[]);
    let moves = timeline.shots.iter().map(|shot| shot.camera != Default::default());
    assert_eq!(Vec::from_iter(moves), [false, false, true, false]);
}

#[test]
fn a_random_jingle_is_picked_by_the_seed_unless_one_has_that_name() {
    let script = "[transition]\njingle: random\n[pause: 2s]\n".repeat(8);
    let played = |more: &[&str]| -> BTreeSet<String> {
        at_the_cafe(&script, more).sounds.iter().map(|sound| sound.asset.to_string()).collect()
    };
    assert_eq!(Vec::from_iter(played(&["jingles/a.ogg", "jingles/b.ogg"])), ["jingles/a.ogg", "jingles/b.ogg"]);
    assert_eq!(Vec::from_iter(played(&["jingles/a.ogg", "jingles/random.ogg"])), ["jingles/random.ogg"]);
    assert!(plan("a.foreigners", &script, &[]).1.to_text(false).contains("no jingle to pick"));
}

#[test]
fn music_crossfades_and_ends_with_the_episode() {
    let timeline = at_the_cafe(
        "[music: a]\n[pause: 2s]\n[music: b]\n[pause: 2s]\n[music: b]\nana: ...",
        &["music/a.ogg", "music/b.ogg"],
    );
    let tenths = |samples: Samples| samples.0 / 4800;
    let tracks: Vec<_> = timeline
        .sounds
        .iter()
        .map(|sound| [sound.start, sound.end, sound.fade_in, sound.fade_out].map(tenths))
        .collect();
    assert_eq!(tracks, [[0, 35, 3, 15], [20, 60, 15, 10]]);
}

#[test]
fn each_gap_is_one_warning_and_each_unknown_name_one_error() {
    let script = "@cafe\nbo: [glum] A.\nbo: [glum] B.\nAna: C.\nAna: D.\n[sfx: bang]\n[sfx: bang]\n@prak\nbo: E.";
    let (timeline, report) = plan("a.foreigners", script, &[]);
    assert_eq!((report.count(Severity::Warning), report.count(Severity::Error)), (2, 2), "{}", report.to_text(false));
    assert!(report.to_text(false).contains("the asset folder has `ana`") && report.to_text(false).contains("`park`"));
    assert!(timeline.shots[0].layers[1].asset.as_str().contains("/neutral/"));
}

#[test]
fn actors_who_set_off_together_share_a_shot_as_long_as_the_longest_walk() {
    let story = "story s\nactor 0 movesTo 0,0\nactor 1 movesTo 0,36\nthen actor 0 movesTo 36,0\nactor 1 movesTo 0,-36\ntheEnd\n{ start(\"s\"); }";
    let (timeline, report) = plan("a.slang", story, &[]);
    assert_eq!(report.to_text(false), "");
    // At 36 marks a second. The one who ends up farther back is drawn first.
    let shot = timeline.shots.iter().rfind(|shot| shot.layers[1].passage.is_some()).unwrap();
    let walks: Vec<_> = shot.layers[1..].iter().map(|layer| (layer.place, layer.passage.unwrap().frames.0)).collect();
    let floor = |upstage, across| Place::Floor { mark: Mark { upstage, across } };
    assert_eq!((shot.length().0, walks), (60, vec![(floor(36.0, 0.0), 30), (floor(0.0, -36.0), 60)]));
}

/// Format 1 as it was released. Fields may be added, but what is here must go on being read and written.
#[test]
fn a_stored_timeline_still_opens_whole() {
    let stored = include_str!("../../tests/stored/timeline-1.json");
    let reread = serde_json::to_string(&serde_json::from_str::<Timeline>(stored).unwrap()).unwrap();
    let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(value(&reread), value(stored));
}
