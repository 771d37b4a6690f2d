//! SLang from outside: where the dolls stand in the picture, and what happens at once.

use crate::support::*;

const STORY: &str = "story.slang";
const SLANG: [&str; 2] = ["--language", "slang"];

fn story(directions: &str) -> String {
    format!("story s\n{directions}\ntheEnd\n{{ start(\"s\"); }}")
}

#[test]
fn a_story_needs_no_assets_and_only_speech_has_a_voice() {
    let show = TestShow::empty();
    std::fs::remove_dir(show.path("assets")).unwrap();
    show.write(STORY, story("actor 3 says ``Good morning''\nthen thinks \"Is it?\""));
    let plan = show.timeline_of(STORY, &["--strict"]);
    assert!(plan.kinds().iter().all(|&kind| kind == "stage"));
    assert_eq!((plan.said(), plan.subtitles[0].speaker.as_str()), (vec!["Good morning", "Is it?"], "3"));
    let thought_starts = plan.subtitles[1].start * 1600;
    let voices = plan.on_bus("voice");
    assert!(!voices.is_empty() && voices.iter().all(|sound| sound.end <= thought_starts));
}

#[test]
fn three_walks_at_once_take_as_long_as_the_longest() {
    let show = TestShow::empty();
    let frames = |directions: &str| {
        let plan = show.timeline(&story(&format!("everyone pauses 1\nthen {directions}")), &SLANG);
        plan.shots[1..plan.shots.len() - 1].iter().map(|shot| shot.end - shot.start).collect::<Vec<_>>()
    };
    let in_turn = frames("actor 0 movesBy -20,0\nthen actor 1 movesBy -72,0\nthen actor 2 movesBy -40,0");
    assert!(in_turn.len() == 3 && in_turn[0] < in_turn[2] && in_turn[2] < in_turn[1]);
    assert_eq!(frames("actor 0 movesBy -20,0\nactor 1 movesBy -72,0\nand actor 2 movesBy -40,0"), [in_turn[1]]);
}

#[test]
fn x_runs_upstage_and_y_to_the_audiences_right() {
    let show = TestShow::new();
    let script = story("actor 0 movesTo 40,-40\nactor 1 movesTo -40,40\nthen everyone faces camera\nthen pauses 9");
    let frame = show.frame(&script, "9s", &[&SLANG[..], &["--cast", "0=ana,1=bo"]].concat());
    let far = frame.find(RED).unwrap();
    let near = frame.find(BLUE).unwrap();
    assert!(far.right < WIDTH / 2 && near.left > WIDTH / 2);
    assert!(far.height() < near.height() && far.bottom < near.bottom);
}

#[test]
fn a_walker_stays_in_front_until_they_have_passed() {
    let show = TestShow::new();
    let script = story("actor 0 movesTo -40,0\nactor 1 movesTo 30,0\nthen pauses 1\nthen actor 0 movesTo 45,0");
    let options = [&SLANG[..], &["--cast", "0=ana,1=bo"]].concat();
    let plan = show.timeline(&script, &options);
    let walk = &plan.shots[plan.shots.len() - 2];
    let blue_at = |frame: usize| {
        let frame = show.frame(&script, &format!("{:.3}s", (frame as f32 + 0.5) / 30.0), &options);
        frame.count(|seen| near(seen, BLUE, 12))
    };
    let [before, setting_off, arrived] = [walk.start - 1, walk.start, walk.end - 1].map(blue_at);
    assert!(setting_off == before && arrived > 2 * before, "{before}, {setting_off}, {arrived}");
}
