//! FSL scripts beside the cues and faults that they must give.

use std::fs;

use crate::base::report::Report;
use crate::model::cue::Event;
use crate::script::test_run::{TestRandom, TestRun, examples};
use crate::script::{Language, Options, load};

const MANUAL: &str = include_str!("../../../docs/fsl.md");

/// Runs `text` from line 2 of a script that has a location.
fn scene(text: &str) -> TestRun {
    TestRun::of(Language::Fsl, &format!("@inn\n{text}"))
}

#[track_caller]
fn gives(text: &str, cues: &[&str]) {
    assert_eq!(scene(text).sketch()[1..], *cues, "{text}");
}

#[test]
fn tags_split_a_line_and_the_last_state_in_a_row_counts() {
    gives(
        "ana: [calm] Tea, [sfx: clink] [sly] [single] [[cross:red]] or else. [sad]",
        &["ana is calm", "ana says Tea,", "sfx clink", "Single", "ana is cross/red", "ana says or else.", "ana is sad"],
    );
    gives("ana: Well [sad], no [calm]!", &["ana says Well,", "ana is sad", "ana says no!", "ana is calm"]);
    gives("ana: [sad] [pause: 1s] [calm] So.", &["ana is sad", "pause 1s", "ana is calm", "ana says So."]);
    gives("ana [cross:red]: Out.", &["ana is cross/red", "ana says Out."]);
}

#[test]
fn punctuation_that_touches_a_tag_stays_with_its_words() {
    gives("ana: \"[sad] No [calm]!\"", &["ana is sad", "ana says \"No!\"", "ana is calm"]);
    gives(
        "ana: ¿[sly]Sí [sfx: pop]? (So [sad])",
        &["ana is sly", "ana says ¿Sí?", "sfx pop", "ana says (So)", "ana is sad"],
    );
    gives(
        "ana: But[sad]— no [sly]\"yes\"",
        &["ana says But—", "ana is sad", "ana says no", "ana is sly", "ana says \"yes\""],
    );
    gives("ana：好[sad]，不好", &["ana says 好，", "ana is sad", "ana says 不好"]);
    gives("ana: Hm [sad] ?! [sly]...", &["ana says Hm", "ana is sad", "ana says ?!", "ana is sly", "ana waits"]);
}

#[test]
fn an_angle_does_not_replace_the_state_beside_it() {
    gives("ana: [worried] [side] Oh", &["ana is worried", "ana from Side", "ana says Oh"]);
    gives("ana: [[front]] [[Back]] [[worried]] Oh", &["ana from Back", "ana is worried", "ana says Oh"]);
    gives("ana: [state: side] Oh [side:left] no", &["ana is side", "ana says Oh", "ana is side/left", "ana says no"]);
}

#[test]
fn cutaways_stand_in_dialogue_or_alone_and_take_no_name_from_a_state_or_a_character() {
    gives("ana: Look [insert: old map] here", &["ana says Look", "insert old map", "ana says here"]);
    gives("[shot: Reaction] [reaction] [camera: shake, 1s]", &["reaction", "reaction", "Shake 1s"]);
    gives(
        "ana: [reaction] Oh [insect: big] no",
        &["ana is reaction", "ana says Oh", "ana is insect/big", "ana says no"],
    );
    gives("insert: yes", &["insert says yes"]);
}

#[test]
fn full_width_digits_are_read_in_numbers_and_times() {
    gives(
        "ana：［pace：２］はい［pace：１５０％］［take：３］ええ",
        &["pace 2", "ana says はい (take 3)", "pace 1.5", "ana says ええ (take 3)"],
    );
    gives(
        "［pause：２s］［pause：１．５ｓ］［pause：０。５s］［pause：１：００］",
        &["pause 2s", "pause 1.5s", "pause 500ms", "pause 60s"],
    );
    gives("［camera：shake\u{3000}１，５s］［music：fade-out、２s］", &["Shake 1.5s", "music ends in 2s"]);
    gives(
        "［title-card］\ntext：２\nduration：３s\nana：［２］１２",
        &["card <２> on Dark 3s", "ana is ２", "ana says １２"],
    );
    assert_eq!(scene("seed：４２\nana: Hi").cues.seed, Some(42));
}

#[test]
fn full_width_brackets_make_tags_and_those_of_prose_stay_text() {
    gives("ana：［嬉しい］はい［［sad］］いいえ", &["ana is 嬉しい", "ana says はい", "ana is sad", "ana says いいえ"]);
    gives(
        "@dock［single］\n【pause：1s】\nana【sad】：【…】",
        &["at dock", "Single", "pause 1s", "ana is sad", "ana waits"],
    );
    gives("［title-card］\ntext：終\n［narrator］後で", &["card <終> on Dark", "narrate 後で"]);
    gives("ana: 【速報】［］\\［sic］ ［open", &["ana says 【速報】［］［sic］ ［open"]);
}

#[test]
fn dots_alone_are_a_beat() {
    for beat in ["...", "…", "[...]", "[…]", ". . .", "……", "...  # a long look"] {
        gives(&format!("ana: {beat}"), &["ana waits"]);
    }
    gives("ana: Oh... [...] ...no", &["ana says Oh...", "ana waits", "ana says ...no"]);
    gives("[narrator] ...", &["pause 2s"]);
}

#[test]
fn a_take_covers_its_line_without_splitting_it() {
    gives(
        "ana: One [sad] two [take: 3] three\nana: Four",
        &["ana says One (take 3)", "ana is sad", "ana says two three (take 3)", "ana says Four"],
    );
}

#[test]
fn a_hash_starts_a_comment_only_where_it_is_set_apart() {
    gives("ana: Room #4, C# too  # not [this", &["ana says Room #4, C# too"]);
    gives("ana: Yes\t# no", &["ana says Yes"]);
    gives("@dock # at night\n[pause: 1s] # wait\nseed: 4 # lucky", &["at dock", "pause 1s"]);
    let doubtful = scene("ana: Press # now");
    doubtful.fails("2:12", "warning");
    assert!(matches!(&doubtful.cues.list[1].event, Event::Say(speech) if speech.text == "Press # now"));
}

#[test]
fn escapes_and_colons_stay_text() {
    gives(r"ana: \[sic\] \[sic] a \# b \@ c \\ d:\new", &[r"ana says [sic] [sic] a # b @ c \ d:\new"]);
    gives(
        "ana: At 12:30, see https://example.org/#top: now",
        &["ana says At 12:30, see https://example.org/#top: now"],
    );
}

#[test]
fn names_may_have_spaces_any_letters_or_quotes() {
    gives(
        "Old Zoe\u{308} : Hm\n\u{200F}太郎：はい\n\"seed\": Me?",
        &["Old Zoë says Hm", "太郎 says はい", "seed says Me?"],
    );
    gives("\u{2067}ليلى\u{2069}: \u{61C}...", &["ليلى waits"]);
    gives(
        "alias: Hi\ninclude me: Hi\nmusic: I am music!",
        &["alias says Hi", "include me says Hi", "music says I am music!"],
    );
}

#[test]
fn a_direction_in_parentheses_is_not_taken_for_a_name_in_silence() {
    scene("ana (whispering): Hi").fails("2:1", "`ana: [whispering] …`");
    gives("\"ana (older)\": Hi", &["ana (older) says Hi"]);
}

#[test]
fn a_state_may_share_the_name_of_a_directive() {
    for state in ["pause", "music", "action", "wide", "transition"] {
        gives(&format!("ana: [{state}] Hm"), &[&format!("ana is {state}"), "ana says Hm"]);
    }
    gives("ana: [[single]] Hm [shout: loud] Ha", &["ana is single", "ana says Hm", "ana is shout/loud", "ana says Ha"]);
}

#[test]
fn the_narrator_is_written_in_any_of_four_ways() {
    for line in ["[narrator] Later.", "Narrator: Later.", "[narrator]: Later.", "[narrator: Later.]"] {
        gives(line, &["narrate Later."]);
    }
    gives("[narrator] It [sfx: thud] fell.", &["narrate It", "sfx thud", "narrate fell."]);
}

#[test]
fn directives_are_read_in_any_case_and_several_to_a_line() {
    gives("[Pause: 2 S] [PAUSE：1,5s] [pause:500ms]", &["pause 2s", "pause 1.5s", "pause 500ms"]);
    gives(
        "[camera: Close Up] [camera: wide] [camera: conversation] [camera: zoom] [camera: pan, 1,5s] [shot: pan, 2s]",
        &["CloseUp", "TwoShot", "Ots", "ZoomIn", "Pan 1.5s", "Pan 2s"],
    );
    gives(
        "[music: Waltz #2]\n[music: stop]\n[music: fade-out]\n[action] she [waits\n[single] ana: Go",
        &["music Waltz #2", "music ends in 300ms", "music ends in 3s", "Single", "ana says Go"],
    );
    gives("[sfx: rain, loop] [...] [sfx: rain, stop]", &["sfx rain looped", "pause 2s", "sfx rain ends"]);
}

#[test]
fn cards_take_text_and_backgrounds_as_people_write_them() {
    let card = |keys: &str, expected: &str| gives(&format!("[title-card]\n{keys}"), &[expected]);
    card("text: “Day  #2: \"Rain\"” # wet", "card <Day  #2: \"Rain\"> on Dark");
    card("  Text: 'Twas day #2  # dry\n  # later\n\n  duration: 1,5s", "card <'Twas day #2> on Dark 1.5s");
    card("text: \"A\\nB\"\nbackground:   #F00 # red", "card <A\nB> on #ff0000");
    card("text: \"Yes\" or \"no\"", "card <\"Yes\" or \"no\"> on Dark");
    card("text: \"The \"best\" #1 cafe\"", "card <The \"best\" #1 cafe> on Dark");
    card("text: \"A 7\" single\" #draft", "card <A 7\" single> on Dark");
    card("background: navy", "card <> on #000080");
    card("text: Hi\nbackground: cafe", "card <Hi> on picture cafe");
    gives("[Title Card: \"Fin\"]\nbackground: warm", &["card <Fin> on Warm"]);
    gives("[transition]\n[transition: cut, 1s]\njingle: ta-da", &["Fade", "Cut 1s with ta-da"]);
}

#[test]
fn dialogue_may_follow_a_block_directly() {
    gives("[transition]\nana: Hello there", &["Fade", "ana says Hello there"]);
    gives("[transition]\nana: hi\nana: again", &["Fade", "ana says hi", "ana says again"]);
    let wrong = scene("[transition]\nflavour: mint\n\nana: Hi");
    wrong.fails("3:1", "key named `flavour`");
    assert_eq!(wrong.cues.list.len(), 3);
}

#[test]
fn an_alias_stands_for_its_character_and_points_at_its_definition() {
    let run = scene("alias a = anabel\nalias x = a\n[seats: bo, x]\na: [sad] Oh");
    assert_eq!(run.sketch()[1..], ["seats bo|anabel", "anabel is sad", "anabel says Oh"]);
    let Event::Say(speech) = &run.cues.list[3].event else { panic!("no speech") };
    assert_eq!((run.report.sources.line(speech.who.at), run.report.sources.line(run.cues.list[3].at)), (2, 5));
}

#[test]
fn each_fault_has_its_place_and_a_hint() {
    for (text, place, words) in [
        ("ana says hi", "2:1", "name: text"),
        ("ana:", "2:1", "`...`"),
        ("ana: [sad Oh", "2:6", "never closed"),
        ("ana: [[sad] Oh", "2:6", "`]]`"),
        ("ana: [] Oh", "2:6", "empty"),
        ("ana: [sad:] Oh", "2:11", "missing"),
        ("ana: sad] Oh", "2:9", "warning"),
        ("ana: [musik: x] Oh", "2:7", "[music: theme]"),
        ("ana: [hsot: single] Oh", "2:7", "[shot: single]"),
        ("ana: [camer: pan, 2s] Oh", "2:7", "[camera: zoom]"),
        ("ana: [camera pan] Oh", "2:7", "colon"),
        ("ana: [transition: cut] Oh", "2:6", "line of its own"),
        ("ana: [take: 1] a [take: 2]", "2:18", "already"),
        ("ana: [take: two] a", "2:13", "whole number"),
        ("[take: 2]", "2:1", "dialogue"),
        ("[sad]", "2:2", "after the speaker's name"),
        ("[titel-card]", "2:2", "`[title-card]`"),
        ("[wait: 2s]", "2:2", "[pause: 2s]"),
        ("[pause 2s]", "2:2", "colon"),
        ("[pause]", "2:1", "needs a value"),
        ("[pause: 2]", "2:9", "`2s`"),
        ("[pause: -1s]", "2:9", "not a duration"),
        ("[pause: 0s]", "2:9", "zero"),
        ("[pause: 13h]", "2:9", "12 hours"),
        ("[shot: singel]", "2:8", "`single`?"),
        ("[camera: doly]", "2:10", "`dolly`?"),
        ("[shot: reacton]", "2:8", "`reaction`?"),
        ("[camera: shak]", "2:10", "`shake`?"),
        ("[insert]", "2:1", "needs a value"),
        ("[side]", "2:1", "dialogue"),
        ("［pause：2］", "2:8", "`2s`"),
        ("[seats: ana]", "2:9", "commas"),
        ("[seats: ana, ana]", "2:14", "two seats"),
        ("[title-card]", "2:1", "no text"),
        ("[title-card]\ntxt: Two words", "3:1", "`text`?"),
        ("[title-card]\ntext: \"Open", "3:7", "never closed"),
        ("[title-card]\ntext: a\ntext: b", "4:1", "twice"),
        ("[title-card]\ntext: a\nbackground: #12", "4:13", "not a colour"),
        ("[title-card]\nmood: Very sad\ntext: a", "3:1", "key named `mood`"),
        ("[transition]\nstyle: iris", "3:8", "fade-to-black"),
        ("duration: 2s", "2:1", "[title-card]"),
        ("music: theme", "2:1", "brackets"),
        ("seed: lucky", "2:7", "whole number"),
        ("seed: 1\nSeed: 2", "3:7", "already"),
        ("@", "2:1", "no location"),
        ("alias a", "2:1", "alias m = mario"),
        ("alias a = b\nalias b = a", "3:7", "itself"),
        ("alias a = b\nalias a = c", "3:7", "already"),
        ("include \"act", "2:1", "quotes"),
    ] {
        scene(text).fails(place, words);
    }
}

#[test]
fn all_faults_come_in_one_run_with_the_cues_between_them() {
    let run = TestRun::of(Language::Fsl, "ana: Hi\n[pause: x]\nbo: [sad Hi\ncy: Hi");
    let places: Vec<_> = run.faults().iter().map(|fault| fault[..3].to_owned()).collect();
    assert_eq!(places, ["1:1", "2:9", "3:5"]);
    assert_eq!(run.cues.list.len(), 2);
}

#[test]
fn a_script_must_show_something_and_end_within_twelve_hours() {
    for empty in ["", "# soon", "seed: 1\n@inn\n[music: a]"] {
        TestRun::of(Language::Fsl, empty).fails("1:1", "nothing to show");
    }
    assert_eq!(scene("[pause: 6h]\n[pause: 6h]").sketch().len(), 3);
    scene("[pause: 6h]\n[pause: 6h]\nana: Hi\nana: Ho").fails("4:6", "12 hours");
    // 12 hours are 108,000 words.
    scene(&format!("ana: {}", "la ".repeat(108_001))).fails("2:6", "12 hours");
}

#[test]
fn every_example_in_the_manual_is_free_of_faults() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cast.foreigners"), "alias m = mario").unwrap();
    fs::write(folder.path().join("act2.foreigners"), "m: Act two.").unwrap();
    let examples = examples(MANUAL, "fsl");
    assert!(examples.len() > 12);
    for example in examples {
        let path = folder.path().join("example.foreigners");
        fs::write(&path, format!("@inn\n{example}")).unwrap();
        let mut report = Report::default();
        load(&path, &Options::default(), &mut report);
        assert_eq!(report.to_text(false), "", "{example}");
    }
}

#[test]
fn no_text_makes_the_reader_panic() {
    let scraps = [
        "[",
        "]",
        "[[",
        "]]",
        ":",
        "@",
        "...",
        "\n[title-card]\n",
        "text:",
        "\nalias ",
        "=",
        ",",
        "[take: 1]",
        "「",
        "［",
        "］",
        "【",
        "】",
    ];
    let examples = examples(MANUAL, "fsl");
    let mut random = TestRandom::new(1);
    for _ in 0..3000 {
        let example = random.one_of(&examples);
        let run = scene(&random.mangle(example, &scraps));
        assert!(run.faults().iter().all(|fault| !fault.starts_with("null")), "a fault has no place");
        assert!(run.report.has_errors() || run.cues.list.len() > 1);
    }
}
