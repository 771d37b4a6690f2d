//! Pace, pitch, and recordings that a script names.

use crate::support::*;

const SMALL: &[&str] = &["--size", "64x36", "--fps", "10"];
/// Two seconds of speech.
const LINE: &str = "A b c d e.";

/// In milliseconds.
fn voice_lengths(plan: &Plan) -> Vec<usize> {
    plan.on_bus("voice").iter().map(|sound| (sound.end - sound.start) / 48).collect()
}

#[test]
fn pace_and_pitch_change_the_time_and_the_tone_of_one_character() {
    let show = TestShow::new();
    show.write("assets/characters/ana/character.toml", "pace = 2\npitch = -12");
    let movie = show.render(&format!("@cafe\nana: {LINE}\nbo: {LINE}\n"), SMALL);
    let audio = movie.audio();
    assert_eq!(movie.frames(), 15 + 25);
    assert!(audio.level_at(220.0, 0.1..0.9) > -17.0 && audio.level_at(440.0, 0.1..0.9) < -50.0);
    assert!(audio.peak(1.1..1.4) < 0.001);
    assert!(audio.level_at(660.0, 1.6..3.4) > -17.0);
}

#[test]
fn a_pace_is_for_one_line_and_leaves_the_picks_alone() {
    let show = TestShow::new();
    let script = format!(
        "@cafe\nana: [pace: 2] {LINE}\nana: {LINE}\nbo: {LINE} [pace: 400%]\n[Pace: 1,25]\nana: {LINE}\n\
         bo: {LINE} [pace: 2] {LINE}\n"
    );
    let plan = show.timeline(&script, &[]);
    assert_eq!(voice_lengths(&plan), [1000, 2000, 500, 1600, 2000, 1000]);
    let plain = format!("@cafe\nana: {LINE}\nana: {LINE}\nbo: {LINE}\nana: {LINE}\nbo: {LINE}\nbo: {LINE}\n");
    let offsets = |plan: &Plan| plan.sounds.iter().map(|sound| sound.offset).collect::<Vec<_>>();
    assert_eq!(offsets(&plan), offsets(&show.timeline(&plain, &[])));

    show.check("@cafe\nana: [pace: 5] Hi.\n", &[]).exits(1).says("a pace cannot be `5`").says("from 0.25 to 4");
    show.check("@cafe\nana: Hi.\n[pace: 2]\n", &[]).ok().says("no words are left for this tag");
}

#[test]
fn subtitles_can_be_read_at_any_pace() {
    let show = TestShow::new();
    let words = "Everybody considered yesterday remarkably warm, did they not";
    let shown = |pace: &str| {
        let plan = show.timeline(&format!("@cafe\nana: [pace: {pace}] {words}\n"), &[]);
        plan.subtitles.iter().map(|page| page.end - page.start).sum::<usize>()
    };
    // Sixty characters take 3 s to read, and at a quarter of the pace eight words take 12.8 s to say.
    assert_eq!(shown("4"), 90);
    assert!(shown("0.25") >= 384);
}

#[test]
fn a_named_recording_plays_whole_and_times_its_line() {
    let show = TestShow::new();
    show.tone("voices/ana/hello.wav", 900.0, 3.0, 0.3);
    show.tone("voices/bo/hello.wav", 1200.0, 1.0, 0.3);
    show.tone("voices/act 1/aside.wav", 1500.0, 1.5, 0.3);
    let script = "@cafe\nana: [voice: hello] One two [close-up] three four five six.\n\
                  bo: [voice: hello] Far more words than fit.\n[narrator] [voice: aside] Oh.\n\
                  bo: [voice: a] [pace: 2] Hm.\n";
    let plan = show.timeline(script, &[]);
    assert_eq!(voice_lengths(&plan), [3000, 1000, 1500, 2000]);
    assert!(plan.sounds.iter().all(|sound| sound.offset == 0));
    assert_eq!([plan.shots[0].end, plan.shots[1].end], [30, 106]);

    let movie = show.render(script, SMALL);
    let audio = movie.audio();
    for (hertz, time) in [(900.0, 0.1..2.9), (1200.0, 3.6..4.4)] {
        assert!(audio.level_at(hertz, time.clone()) > -17.0 && audio.level_at(440.0, time) < -60.0, "{hertz} Hz");
    }
}

#[test]
fn a_line_that_is_not_recorded_yet_is_spoken_as_usual_and_listed() {
    let show = TestShow::new();
    let script = format!("@cafe\nana: [voice: later] {LINE}\n");
    show.check(&script, &[]).ok().says("no voice recording named `later`");
    assert_eq!(show.run(&["assets", SCRIPT, "--json"]).ok().json()["missing"][0], "voices/later");
    assert_eq!(show.timeline(&script, &[]), show.timeline(&format!("@cafe\nana: {LINE}\n"), &[]));
}

#[test]
fn characters_and_states_may_still_be_named_pace_and_voice() {
    let show = TestShow::new();
    for name in ["pace", "voice"] {
        show.character(name, "neutral", RED, 300.0);
        show.character("ana", name, RED, 300.0);
    }
    let plan = show.timeline("@cafe\nvoice: One.\npace: 2\nana: [pace:a] Three.\nana: [voice:a] Four.\n", &[]);
    assert_eq!(plan.said(), ["One.", "2", "Three.", "Four."]);
    let state = |shot: usize| plan.shots[shot].layer("speaker").unwrap().state.as_deref();
    assert_eq!([state(2), state(3)], [Some("pace"), Some("voice")]);
}
