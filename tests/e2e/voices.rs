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

#[test]
fn a_recording_in_another_characters_folder_plays_only_by_its_path() {
    let show = TestShow::new();
    for file in ["bo/one", "act 1/Bo/two", "narrator/three", "cy/four"] {
        show.tone(&format!("voices/{file}.wav"), 900.0, 0.7, 0.3);
    }
    let borrows = |lines: &str| {
        let plan = show.timeline(&format!("@cafe\n{lines}\n"), &["--stand-ins"]);
        voice_lengths(&plan).first() == Some(&700)
    };
    for line in ["ana: [voice: one]", "ana: [voice: two]", "ana: [voice: three]", "[narrator] [voice: one]"] {
        assert!(!borrows(&format!("{line} {LINE}")), "{line}");
    }
    assert!(!borrows(&format!("ana: [voice: four] {LINE}\ncy: I am a stand-in.")));
    for line in ["ana: [voice: bo/one]", "bo: [voice: one]", "bo: [voice: two]", "[narrator] [voice: three]"] {
        assert!(borrows(&format!("{line} {LINE}")), "{line}");
    }
    show.check("@cafe\nana: [voice: one] Yo\n", &[]).ok().says("no voice recording named").says("`[voice: bo/one]`");
}

#[test]
fn a_tag_in_a_line_with_no_words_reaches_no_other_speaker() {
    let show = TestShow::new();
    show.tone("voices/hello.wav", 900.0, 0.7, 0.3);
    for (tag, length) in [("[voice: hello]", 700), ("[pace: 0.5]", 4000)] {
        let script = |next: &str| format!("@cafe\nbo: {tag}\n{next}: {LINE}\n");
        assert_eq!(voice_lengths(&show.timeline(&script("ana"), &[])), [2000]);
        show.check(&script("ana"), &[]).ok().says("no words are left for this tag");
        assert_eq!(voice_lengths(&show.timeline(&script("bo"), &["--strict"])).iter().sum::<usize>(), length);
    }
    show.write("a.fountain", "INT. CAFE - DAY\n\nBO\nHi.\n(pace: 2)\n\nANA\nHello.\n");
    show.run(&["check", "a.fountain"]).ok().says("no words are left for this tag");
}

#[test]
fn words_are_revealed_while_a_recording_speaks() {
    let show = TestShow::new();
    show.write("assets/show.toml", "[subtitles]\nreveal = \"word\"");
    let sample = |at: u32| if (96_000..192_000).contains(&at) { 0.3 * (at as f32 / 8.0).sin() } else { 0.0 };
    show.wav("voices/late.wav", 48_000, 1, &(0..288_000).map(sample).collect::<Vec<_>>());
    let word_frames = |line: &str| {
        show.write(SCRIPT, format!("@cafe\nana: [voice: late] {line}\n"));
        let timeline = show.run(&["timeline", SCRIPT, "--json"]).ok().json();
        let mut frames = Vec::new();
        for page in timeline["subtitles"].as_array().unwrap() {
            let reveals = page["reveal"].as_array().unwrap().iter();
            frames.extend(reveals.map(|word| page["start"].as_u64().unwrap() + word["at"].as_u64().unwrap()));
        }
        frames
    };
    // It speaks from 2 s to 4 s of its 6 s.
    assert_eq!(word_frames("One two three four"), [60, 75, 90, 105]);
    // The first subtitle goes a little before the cut, so its words come that much closer.
    assert_eq!(word_frames("One two [close-up] three four"), [60, 74, 90, 105]);
    assert_eq!(word_frames("[pace: 2] One two three"), [30, 40, 50]);
}
