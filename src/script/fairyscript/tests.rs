//! Manuscripts beside the cues, the faults and the Ren'Py that they should give.

use super::*;
use crate::base::units::Rgb;
use crate::model::cue::{Action, Event, Mark};
use crate::script::Language;
use crate::script::test_run::{TestRandom, TestRun, examples};

fn play(text: &str) -> TestRun {
    TestRun::of(Language::FairyScript, text)
}

fn renpy(text: &str) -> String {
    let mut report = Report::default();
    let script = Source::from_text("script", text, &mut report);
    to_renpy(&script, &mut Files::default(), &Options::default(), &mut report)
}

#[track_caller]
fn writes(text: &str, expected: &[&str]) {
    let script = renpy(text);
    let lines: Vec<_> = script.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    assert!(lines.windows(expected.len()).any(|run| run == expected), "{script}");
}

#[test]
fn lines_keep_their_words() {
    let text = "ana (glad, arms-up): \"A \\\"b\\\" [c] {d} C:\\\\new # e\" # note\n: \"Hm,\n   well.\"\n\
        \"Guard 2\"\n:\n\"Halt\" (tired): \"Zzz\" \"\": \"Oh\"";
    let expected = [
        "ana is glad",
        "ana says A \"b\" [c] {d} C:\\new # e",
        "narrate Hm, well.",
        "Guard 2 says Halt",
        "narrate Zzz",
        "narrate Oh",
    ];
    assert_eq!(play(text).sketch(), expected);
}

#[test]
fn directives_become_cues() {
    let text = "[SCENE: cafe][Music: \"a.ogg\"][Music: STOP b][Music: STOP a OVER 2][Music: b, FADEOUT OLD SLOWLY]\
        [sfx: LOOP rain][SFX: STOP QUICKLY][ana: sad, GO TO center FOR 1.5 SECONDS]\
        [Camera: PAN TO left AND SNAP TO middle AND ZOOM IN](Dialog: HIDE)(Description: a (b\\) c)[Scene: FADE TO park]";
    let expected = [
        "at cafe",
        "music a.ogg",
        "music ends in 2s",
        "music b 3s",
        "sfx rain looped",
        "sfx rain ends",
        "ana is sad",
        "ana to -20,0 1.5s",
        "Settle",
        "PanLeft 1s",
        "Centre 0ns",
        "ZoomIn",
        "FadeToBlack",
        "at park",
    ];
    assert_eq!(play(text).sketch(), expected);
}

#[test]
fn an_effect_goes_by_its_name() {
    use gfx::Gfx::{self, *};
    for (name, expected) in [
        ("Lightning", Some(Flash(Rgb::WHITE))),
        ("red-flash", Some(Flash(Rgb([255, 0, 0])))),
        ("blackout", Some(Flash(Rgb::BLACK))),
        ("fade-to-white", Some(Flash(Rgb::WHITE))),
        ("screen_shake", Some(Shake)),
        ("fade-to-black", Some(FadeOut)),
        ("fadeout", Some(FadeOut)),
        ("fade-from-black", Some(Dissolve)),
        ("screen-wipe", Some(Wipe)),
        ("swipe", None),
        ("snow", None),
        ("bad", None),
    ] {
        assert_eq!(Gfx::named(name), expected, "{name}");
    }
    let text = "[GFX: vpunch] [GFX: fade-out] [GFX: fade-in] [GFX: wipe]";
    assert_eq!(play(text).sketch(), ["Shake 400ms", "FadeToBlack", "Fade", "Wipe"]);
    writes(text, &["with vpunch", "with fade", "with dissolve", "with wiperight"]);
}

#[test]
fn an_actor_may_have_an_angle_beside_a_state_and_a_scene_may_wipe() {
    let run = play("a (glad, arms-up, side): \"Oh\" a (back, sad): \"No\" [Scene: WIPELEFT TO park]");
    let expected = ["a from Side", "a is glad", "a says Oh", "a is sad", "a from Back", "a says No", "Wipe", "at park"];
    assert_eq!(run.sketch(), expected);
}

#[test]
fn entrances_take_turns_unless_they_are_with_previous() {
    let run = play("[Enter: a FADE IN FROM offscreenleft TO left][Enter: b WITH PREVIOUS][Exit: c FADE OUT]");
    assert_eq!(run.sketch(), ["a enters", "b enters", "Settle", "c leaves", "Settle"]);
    let Event::Act { action: Action::Enter { from: Some(from), to: Some(to) }, .. } = run.cues.list[0].event else {
        panic!("a does not walk in")
    };
    assert!(from.across == -Mark::WINGS && (-50.0..0.0).contains(&to.across));
}

#[test]
fn an_entrance_is_over_before_what_follows_it() {
    let run = play("[Enter: a (glad)] a (sad): \"Oh.\" [Exit: a] [SFX: thud]");
    assert_eq!(
        run.sketch(),
        ["a is glad", "a enters", "Settle", "a is sad", "a says Oh.", "a leaves", "Settle", "sfx thud"]
    );
    assert_eq!(run.cues.list[2].at, run.cues.list[1].at);
}

#[test]
fn raw_expressions_follow_python() {
    for raw in
        ["7 // 2 == 3", "-7 % 3 is 2", "1 < has_key + 1 < 3", "!(n > 3) && n is not 6", "name == \\'Al\\'", "not 0"]
    {
        let text = format!("(Var: n DEC BY 0.5)(Flag: has-key)(Var: name \"Al\")(If: '{raw}') {{ a: \"yes\" }}");
        assert_eq!(play(&text).sketch(), ["a says yes"], "{raw}");
    }
}

#[test]
fn a_section_gets_its_parameters_and_gives_them_back() {
    let text = "(Var: times 9)(Execute: greet WITH PARAMS Bo)(Execute: greet WITH PARAMS times=2, who=Cy)\n\
        (If: '_return == 20 and times == 9') { : \"back\" } (End)\n\
        (Section: greet WITH PARAMS who, times=1)(Var: n 0)\n\
        (While: 'n < times') { who: \"Hi\" (Var: n INC) } (End: RETURN 'n * 10')";
    assert_eq!(play(text).sketch(), ["Bo says Hi", "Cy says Hi", "Cy says Hi", "narrate back"]);
}

#[test]
fn a_jump_can_land_inside_a_block() {
    let text = "(Var: n 0)(Go to: in)(While: 'n < 2') { a: \"top\" (Section: in) (Var: n INC) }\n\
        (If: OFF) { a: \"no\" } (elif: 'n == 2') { a: \"two\" } (Else) { a: \"no\" }";
    assert_eq!(play(text).sketch(), ["a says top", "a says two"]);
}

#[test]
fn a_start_that_nothing_leads_to_is_the_start() {
    let helper_first = "a: \"0\"(Section: aside) a: \"2\"(End)(Section: start) a: \"1\"(Execute: aside)";
    assert_eq!(play(helper_first).sketch(), ["a says 0", "a says 1", "a says 2"]);
    assert_eq!(play("(Section: intro) a: \"1\"(Section: start) a: \"2\"").sketch(), ["a says 1", "a says 2"]);
}

#[test]
fn one_who_was_given_no_place_makes_way_and_is_a_place() {
    let run = play("[Enter: a] [Enter: b TO left SLOWLY] [Camera: SNAP TO a] [b: GO TO a]");
    let expected = ["a enters", "Settle", "b enters 3s", "a to 0,28", "Settle", "PanRight 0ns", "b to 0,6", "Settle"];
    assert_eq!(run.sketch(), expected);
}

#[test]
fn the_same_location_again_is_a_new_scene() {
    let run = play("[Scene: inn] [Enter: a] [Scene: FADE TO inn] [Enter: b] [Scene: yard]");
    let expected = [
        "at inn",
        "a enters",
        "Settle",
        "FadeToBlack",
        "a leaves 0ns",
        "Settle",
        "at inn",
        "b enters",
        "Settle",
        "at yard",
    ];
    assert_eq!(run.sketch(), expected);
}

#[test]
fn a_sound_lasts_through_the_walk_that_it_is_stopped_after() {
    let run = play("[SFX: LOOP steps] [Music: march] [Enter: a] [SFX: STOP steps] [Exit: a] [Music: STOP]");
    let expected = [
        "sfx steps looped",
        "music march",
        "a enters",
        "Settle",
        "sfx steps ends",
        "a leaves",
        "Settle",
        "music ends in 0ns",
    ];
    assert_eq!(run.sketch(), expected);
}

#[test]
fn stopping_all_sounds_stops_only_those_that_loop() {
    let text = "[SFX: LOOP rain] [SFX: slam] [SFX: STOP ALL]";
    assert_eq!(play(text).sketch(), ["sfx rain looped", "sfx slam", "sfx rain ends"]);
    writes(text, &["play sound slam", "stop loop_rain", "return"]);
}

#[test]
fn no_camera_move_is_lost_to_the_next() {
    assert_eq!(play("[Camera: PAN TO left] [Camera: ZOOM IN]").sketch(), ["PanLeft 1s", "ZoomIn"]);
}

#[test]
fn whoever_is_given_to_a_parameter_that_acts_is_a_character() {
    let text = "(Execute: greet WITH PARAMS 1, bo)(Execute: greet WITH PARAMS who=cy, n=1)\n\
        (Execute: greet WITH PARAMS 1)(End)(Section: greet WITH PARAMS n, who=di) who: \"Hi\" (End)";
    assert_eq!(play(text).sketch(), ["bo says Hi", "cy says Hi", "di says Hi"]);
}

#[test]
fn each_mistake_is_named_at_its_place() {
    for (text, place, words) in [
        ("(Goto: beech)(Section: beach)", "1:8", "the script has `beach`"),
        ("(Section: a)(Section: a)", "1:23", "two sections"),
        ("(Execute: s)(End)(Section: s WITH PARAMS p)", "1:1", "`p` is given no value"),
        ("(Execute: s WITH PARAMS q=1)(End)(Section: s)", "1:1", "no parameter `q`"),
        ("(Flag: seen on)", "1:13", "capitals: `ON`"),
        ("[Enter: a to left]", "1:11", "capitals: `TO`"),
        ("[\nScene: cafe]", "1:1", "follow its bracket"),
        ("(Secton: a)", "1:2", "(Section: name"),
        ("a: Hello", "1:4", "double quotes"),
        ("a: \"Hello", "1:4", "never closed"),
        ("a: \"I said \"no\" to it.\"", "1:13", "write a quote inside the words as \\\""),
        ("(Var: hp-2 1)(If: 'hp-2') { }", "1:20", "writes `hp-2` as `hp_2`"),
        ("[Scene: cafe", "1:13", "expected `]`"),
        ("(If: 3) { a: \"x\" }\n(Else) { a: \"y\" }", "1:6", "a flag"),
        ("[Choice]\n* \"A\" GO TO a\n* \"B\": GO TO b", "2:7", "expected `:`"),
        ("(Var: n 'len(1)')", "1:10", "cannot call `len`"),
        ("(Var: n 'n[0]')", "1:11", "arithmetic, comparison and logic"),
        ("[a: GO TO left FOR -2]", "1:20", "-2 seconds"),
        ("}", "1:1", "closes nothing"),
        ("(Python) { d = {1: \"\\{\"} }", "1:1", "warning: Python is never run"),
        ("(If: tired) { }", "1:6", "warning: nothing sets `tired`"),
        ("[GFX: shimmer]", "1:7", "warning: the effect `shimmer` is unknown"),
    ] {
        play(&format!("{text}\nb: \"Bye\"")).fails(place, words);
    }
}

#[test]
fn renpy_gets_words_as_text_and_names_that_it_allows() {
    writes(r#"ana (glad): "\"[x]\" {b} 5%  \\""#, &["label start:", r#"ana glad "\"[[x]\" {{b} 5%% \ \\""#, "return"]);
    writes(
        "(Var: a-b 1)(Var: a_b INC)(Flag: class '!a_b && class || \"&&\".class')(Goto: start)(Section: start)",
        &[
            "$ a_b_1 = 1",
            "$ a_b += 1",
            "$ class_1 = not a_b and class_1 or \"&&\".class",
            "jump start_1",
            "label start_1:",
        ],
    );
    writes(
        "(If: ON) { (Description: a\nb) }(Python) {\n\tif x:\n\t\ty()\n}",
        &["# a b", "pass", "python:", "if x:", "y()"],
    );
}

#[test]
fn renpy_plays_entrances_with_previous_under_one_transition() {
    let text = "[Scene: FADE TO my-cafe][Enter: a (sad) WITH PREVIOUS FROM door TO left SLOWLY][Exit: a DISSOLVE OUT]";
    let expected = [
        "scene bg my_cafe",
        "show a sad at door",
        "with fade",
        "show a sad at left",
        "with MoveTransition(3.0)",
        "hide a",
        "with dissolve",
    ];
    writes(text, &expected);
}

#[test]
fn the_manuals_example_plays() {
    for example in examples(include_str!("../../../docs/fairyscript.md"), "fairyscript") {
        assert!(play(example).sketch().contains(&"luigi says Did you bring the map?".to_owned()));
    }
}

#[test]
fn no_text_makes_it_panic() {
    let scraps =
        ["(", ")", "[", "]", "{", "}", "* ", ":", " AND ", " TO ", "(Else)", "(Python){", "(End)", " FOR 9", ","];
    let sample = include_str!("../../../sample-scripts/the-toll.fey").replace("(Characters: \"the-toll.csv\")", "");
    let mut random = TestRandom::new(8);
    let mut faulty = 0;
    for _ in 0..500 {
        let text = random.mangle(&sample, &scraps);
        faulty += usize::from(play(&text).report.to_text(false).contains("error"));
        renpy(&text);
    }
    assert!((100..490).contains(&faulty), "{faulty}");
}
