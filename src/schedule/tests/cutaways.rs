//! Reactions, inserts and angles: what is shown in place of the speaker's usual picture.

use super::{VARIANTS, at_the_cafe, plan, speakers_clips};
use crate::model::timeline::{Shot, Timeline};

/// For each shot: its name, and what is before the background, as `ana/happy/side` or `clips/map`.
fn pictures(timeline: &Timeline) -> Vec<String> {
    let sketch = |shot: &Shot| {
        let shown =
            shot.layers[1..].iter().map(|layer| match layer.asset.as_str().split(['/', '.']).collect::<Vec<_>>()[..] {
                ["characters", who, "states", state, angle, ..] => format!(" {who}/{state}/{angle}"),
                ref parts => format!(" {}", parts[..parts.len() - 1].join("/")),
            });
        shot.name().to_owned() + &shown.collect::<String>()
    };
    timeline.shots.iter().map(sketch).collect()
}

#[test]
fn a_reaction_shows_the_listener_to_the_end_of_its_line() {
    let script = "[single]\nbo: One [shot: reaction] two [sfx: pop] three.\nbo: Four.\n[shot: reaction]\nana: Five.";
    let expected = [
        "single bo/neutral/front-34",
        "reaction ana/neutral/front-34",
        "reaction ana/neutral/front-34",
        "single bo/neutral/front-34",
        "reaction bo/neutral/front-34",
    ];
    assert_eq!(pictures(&at_the_cafe(script, &["sfx/pop.ogg"])), expected);
}

#[test]
fn a_listener_reacts_from_their_own_seat_in_their_own_state_and_in_silence() {
    let idle = "characters/ana/states/happy/front-34/idle.webm";
    let timeline = at_the_cafe("ana: [single] [happy] One.\nbo: [shot: reaction] Two.", &[idle]);
    let [speaking, reacting] = [0, 1].map(|shot| &timeline.shots[shot].layers);
    assert_eq!(reacting[1].asset.as_str(), idle);
    assert_eq!((&reacting[0].asset, reacting[1].place), (&speaking[0].asset, speaking[1].place));
    assert_eq!(reacting[1].mirrored, speaking[1].mirrored);
    assert!(timeline.sounds.last().unwrap().asset.as_str().starts_with("characters/bo/"));
}

#[test]
fn a_cutaway_changes_no_timing_sound_or_pick() {
    let script = |tag: &str| format!("ana: One.\nbo: {tag} Two three.\nana: Four.\nana: {tag} Five.\nana: Six.");
    let files = [VARIANTS[0], VARIANTS[1], "clips/map.png"];
    let plain = at_the_cafe(&script(""), &files);
    for tag in ["[shot: reaction]", "[insert: map]"] {
        let cut_away = at_the_cafe(&script(tag), &files);
        assert_eq!((&cut_away.sounds, &cut_away.subtitles), (&plain.sounds, &plain.subtitles));
        assert_eq!(speakers_clips(&cut_away), Vec::from_iter(speakers_clips(&plain).into_iter().step_by(2)));
    }
}

#[test]
fn a_cutaway_with_no_words_after_it_is_a_silent_shot() {
    let timeline = at_the_cafe("ana: One. [shot: reaction]\nbo: Two.\n[insert: map]", &["clips/map.webm"]);
    let shots = timeline.shots.iter().map(|shot| (shot.name(), shot.length().0));
    assert_eq!(Vec::from_iter(shots), [("ots", 31), ("reaction", 60), ("ots", 31), ("insert", 30)]);
}

#[test]
fn an_insert_stays_through_a_pause_and_ends_at_a_shot_tag_or_the_next_line() {
    let script =
        "[single]\nana: [insert: map] A. [single] B.\n[narrator] [insert: note] C.\n[pause: 1s]\n[narrator] D.";
    let ana = "single ana/neutral/front-34";
    let expected = ["insert clips/map", ana, "insert inserts/note", "insert inserts/note", ana];
    assert_eq!(pictures(&at_the_cafe(script, &["clips/map.webm", "inserts/note.png"])), expected);
}

#[test]
fn a_cutaway_with_nothing_to_show_is_a_warning_and_the_speaker_stays() {
    let script = "@cafe\nana: [single] [shot: reaction] One.\nana: [insert: mop] Two.";
    let (timeline, report) = plan("a.foreigners", script, &["clips/map.png"]);
    assert_eq!(pictures(&timeline), ["single ana/neutral/front-34"; 2]);
    let said = report.to_text(false);
    assert!(!report.has_errors() && said.contains("nobody is listening") && said.contains("`map`?"), "{said}");
}

#[test]
fn an_angle_keeps_the_state_and_holds_until_a_later_line_gives_a_state() {
    let script = "[single]\nana: [happy] [side] A.\nana: B. [[back]] C.\nana: [neutral] D.\nana: [side] [happy] E.";
    let expected = ["happy/side", "happy/side", "happy/back-34", "neutral/front-34", "happy/side"];
    assert_eq!(pictures(&at_the_cafe(script, &[])), expected.map(|clip| format!("single ana/{clip}")));
    let pair = at_the_cafe("ana: [two-shot] [front] A.\nbo: B.", &[]);
    assert_eq!(pictures(&pair), ["two-shot ana/neutral/front-34 bo/neutral/side"; 2]);
}

#[test]
fn a_state_outranks_an_angle_or_an_insert_of_its_name() {
    let files = ["side/front-34/a.webm", "side/audio/a.wav", "insert/front-34/coin.webm", "insert/audio/a.wav"];
    let files = files.map(|file| format!("characters/ana/states/{file}"));
    let timeline =
        at_the_cafe("[single]\nana: [happy] [side] A. [insert: coin] B.", &files.each_ref().map(String::as_str));
    assert_eq!(pictures(&timeline), ["single ana/side/front-34", "single ana/insert/front-34"]);
}
