use super::heading::place;
use crate::model::cue::Event;
use crate::model::words::emphasis::Stress;
use crate::script::screenplay::from_cues;
use crate::script::test_run::{TestRun, examples};
use crate::script::{Language, Options};

fn run(text: &str) -> TestRun {
    TestRun::of(Language::Fountain, text)
}

#[track_caller]
fn sketch(text: &str) -> Vec<String> {
    run(text).sketch()
}

/// A line of dialogue, with `<i>` and `<b>` before each stressed part and `|` between the parts.
#[track_caller]
fn stressed(line: &str) -> String {
    let run = run(&format!("ADA\n{line}"));
    let Event::Say(speech) = &run.cues.list[0].event else { panic!("`{line}` is not spoken") };
    let marked = |(text, stress): (&str, Stress)| {
        format!("{}{}{text}", if stress.italic { "<i>" } else { "" }, if stress.bold { "<b>" } else { "" })
    };
    speech.emphasis.as_ref().unwrap().parts(&speech.text).into_iter().map(marked).collect::<Vec<_>>().join("|")
}

#[test]
fn the_examples_of_the_manual_have_no_faults() {
    let examples = examples(include_str!("../../../docs/fountain.md"), "fountain");
    assert!(!examples.is_empty());
    for example in examples {
        assert!(sketch(example).iter().any(|cue| cue.contains(" says ")));
    }
}

#[test]
fn a_parenthetical_may_give_a_pace_or_a_recording() {
    let cues = sketch("ADA\n(Pace: 1,5, voice: Hello-2, pace: unhurried)\nHello.");
    assert_eq!(cues, ["pace 1.5", "voice Hello-2", "ada says Hello."]);
    assert!(run("ADA\n(pace: 9)\nHello.").faults()[0].contains("a pace cannot be `9`"));
}

#[test]
fn a_title_page_gives_a_card_and_nothing_else() {
    let page = "Title:\n\t_**Fog**_\n   Part two\nAuthor: ADA\nContact:\n   TOM\n   Pier 4\n\nADA\nHello.";
    assert_eq!(sketch(page), ["card <Fog\nPart two> on Dark", "ada says Hello."]);
    assert_eq!(sketch("FADE IN:\n\nADA\nNote: hello."), ["Fade", "ada says Note: hello."]);
}

#[test]
fn a_heading_names_a_place_without_its_time_or_number() {
    let headings = [
        "INT. SHIP'S GALLEY - NIGHT #12A#",
        "ext ship's galley",
        "INT./EXT. SHIP'S GALLEY -- MOMENTS LATER",
        "I/E SHIP'S GALLEY (1953) – DAY",
        "EST. SHIP'S GALLEY. NIGHT.",
        ".SHIP'S GALLEY",
        "**INT. SHIP'S GALLEY - 4:30 PM**",
    ];
    for heading in headings {
        assert_eq!(sketch(&format!("{heading}\n\nADA\nHi."))[0], "at ship's galley", "{heading}");
    }
    let folders = place("INT. SHIP - GALLEY - DAY").folder_names;
    assert_eq!(folders[1..], ["SHIP - GALLEY - DAY", "SHIP - GALLEY", "GALLEY", "SHIP"]);
    assert_eq!(
        sketch("INTERN\nHi.\n\n...INT. is short for it.\n\nESTHER\nOh."),
        ["intern says Hi.", "esther says Oh."]
    );
}

#[test]
fn a_heading_for_a_shot_or_a_time_stays_in_the_place() {
    for heading in [".LATER", ".TWO HOURS LATER", ".CLOSE ON A ROPE", ".ADA'S POV", ".BACK TO SCENE", ".INSERT - A MAP"]
    {
        assert_eq!(sketch(&format!("EXT. PIER\n\n{heading}\n\nADA\nHi.")), ["at pier", "EndBlack", "ada says Hi."]);
    }
}

#[test]
fn a_shot_is_for_the_next_speech() {
    let script = "CLOSE ON ADA\n\nADA\nOne.\n\nTOM\nTwo.\n\nTHE CAMERA SHAKES.\n\n.TWO SHOT\n\nADA\nThree.";
    let expected =
        ["CloseUp", "ada says One.", "Ots", "tom says Two.", "Shake", "EndBlack", "TwoShot", "ada says Three."];
    assert_eq!(sketch(script), expected);
}

#[test]
fn a_speaker_is_known_without_extensions_and_in_any_case() {
    let script = "OLD TOM (on the radio) (cont'd)\nOne.\n\n@Old Tom\nTwo.\n\n\t\tOLD  TOM CONT’D\n\tThree\n\tand four.";
    assert_eq!(sketch(script), ["old tom says One.", "old tom says Two.", "old tom says Three and four."]);
    assert_eq!(sketch("@太郎\nはい。\n\nR2\nBeep.\n\n23\nNo name."), ["太郎 says はい。", "r2 says Beep."]);
    assert_eq!(sketch("NARRATOR (V.O.)\nLater.\n(beat)\nMuch."), ["narrate Later.", "pause 1s", "narrate Much."]);
}

#[test]
fn a_parenthetical_may_set_a_state_until_the_scene_ends() {
    let script = "ADA\n(angrily, side)\nOne (or two).\n(to Tom,\nwho hides)\nThree.\n(beat; then sad)\n\nEXT. PIER";
    let cues = sketch(script);
    assert_eq!(cues[0], "ada is angry");
    assert!(cues[1].contains("Side"), "{}", cues[1]);
    let rest = ["ada says One (or two).", "ada says Three.", "ada is sad", "ada waits", "at pier", "ada is neutral"];
    assert_eq!(cues[2..], rest);
}

#[test]
fn dual_dialogue_is_a_two_shot_and_the_same_words_are_said_together() {
    let script = "ADA\nLeft!\n\nTOM ^\nRight!\n\nADA\nStop!\n\nTOM^\n(scared)\nStop!\n\nADA\nPhew.";
    let expected = [
        "TwoShot",
        "ada says Left!",
        "tom says Right!",
        "tom is scared",
        "ada+tom says Stop!",
        "Ots",
        "ada says Phew.",
    ];
    assert_eq!(sketch(script), expected);
}

#[test]
fn transitions_go_by_their_words() {
    let transitions: [(&str, &[&str]); 8] = [
        ("CUT TO:", &[]),
        ("DISSOLVE TO:", &["Fade"]),
        ("WIPE TO:", &["Wipe"]),
        ("FADE OUT.", &["FadeToBlack"]),
        ("> Fade up from black", &["Fade"]),
        ("CUT TO BLACK.", &["FadeToBlack 1ms", "pause 1s"]),
        ("DISSOLVE TO: ", &[]),
        ("> THE *END* <\n>really<", &["card <THE END\nreally> on Dark"]),
    ];
    for (transition, expected) in transitions {
        assert_eq!(sketch(&format!("ADA\nBye.\n\n{transition}\n"))[1..], *expected, "{transition}");
    }
    assert_eq!(sketch("ADA \nBye. \n \nWIPE TO: \n"), ["ada says Bye.", "Wipe"]);
}

#[test]
fn action_is_narrated_only_when_asked() {
    let script = "# Act\n= Summary\n\n!BANG\nA *door*.\n\n===\n\n~La la\n\nADA\nOh.";
    assert_eq!(sketch(script), ["narrate La la", "ada says Oh."]);
    let narrated = TestRun::with(Language::Fountain, script, &Options { narrate_action: true, ..Options::default() });
    assert_eq!(narrated.sketch(), ["narrate BANG A door.", "narrate La la", "ada says Oh."]);
}

#[test]
fn notes_and_the_boneyard_are_never_spoken_and_end_no_speech() {
    let script = "ADA [[or Tom?]]\nOne [[a\n  \nb]]two\n[[c]]\nthree /* d */four\n  \nfive.\n\n/*\nTOM\nNo.\n\n*/\n";
    assert_eq!(sketch(script), ["ada says One two three four five."]);
    run("ADA\nOne [[two\n\nTOM\nthree]]").fails("2:5", "not closed");
    run("ADA\nOne /* two").fails("2:5", "never closed");
}

#[test]
fn emphasis_leaves_the_text_and_other_stars_stay() {
    let lines = [
        ("*a* **b** ***c*** _d_", "<i>a| |<b>b| |<i><b>c| |<i>d"),
        ("**a *b* c**", "<b>a| |<i><b>b| |<b>c"),
        ("un*believ*able", "un|<i>believ|able"),
        ("2 * 3 * 4 and f*** it", "2 * 3 * 4 and f*** it"),
        (r"**\*9\*** \_a\_ C:\dos", r"<b>*9*| _a_ C:\dos"),
        ("*one\nline* ____", "*one line* ____"),
        ("~La la", "<i>La la"),
    ];
    for (line, expected) in lines {
        assert_eq!(stressed(line), expected);
    }
}

#[test]
fn dialogue_that_is_read_as_action_is_pointed_out() {
    run("ADA\nOne.\n\nAda\nTwo.").fails("4:1", "`Ada` is read as action");
    run("ADA\nOne.\n\nShe turns.\nADA\nTwo.").fails("5:1", "`ADA` is read as action");
    run("ada: One.").fails("1:1", "no dialogue");
}

#[test]
fn what_a_screenplay_has_words_for_is_written_without_loss() {
    let script = "@inn\nada: [sad] [side] One. [happy] Two. [pace: 2]\n[camera: shake]\n[insert: map]\n\
                  tom: [shot: reaction] [voice: Hi] Three.\ntom: Four.\n@pier\nada: Five.";
    let fsl = TestRun::of(Language::Fsl, script);
    let (screenplay, losses) = from_cues(&fsl.cues, &fsl.report);
    let expected = ".INN\n\nADA\n(sad, side)\n(pace: 2)\nOne.\n(happy, side)\n(pace: 2)\nTwo.\n\nTHE CAMERA SHAKES.\n\n\
                    INSERT - MAP\n\nTOM (O.S.)\n(voice: Hi)\nThree.\n\nTOM\nFour.\n\n.PIER\n\nADA\n(happy, side)\nFive.\n";
    assert_eq!(super::write(&screenplay.elements).replace('!', ""), expected);
    assert!(losses.is_empty());
}

#[test]
fn a_screenplay_or_a_name_past_its_limit_is_refused() {
    assert!(run(&"a".repeat((4 << 20) + 1)).faults()[0].contains("4 MiB"));
    run(&format!("ADA\nHi.\n\n@{}\nHi.", "a".repeat(256))).fails("4:1", "255 characters");
}
