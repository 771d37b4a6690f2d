//! Fuior scripts beside the cues and the faults that they should give.

use super::*;
use crate::script::Language;
use crate::script::test_run::{TestRandom, TestRun, examples};

fn play(text: &str) -> TestRun {
    TestRun::of(Language::Fuior, text)
}

#[track_caller]
fn holds(setup: &str, condition: &str) {
    assert_eq!(play(&format!("{setup}\nif {condition}\n a: yes\nend")).sketch(), ["a says yes"], "{condition}");
}

#[test]
fn words_are_kept_as_written() {
    let text = "a: [glad] We're #1, \"C:\\new\" [sic] {x}\nb:[2 hours later] hm\na: [sad]\nnarrator: Fin.\nend: Me too";
    let expected = [
        "a is glad",
        "a says We're #1, \"C:\\new\" [sic] {x}",
        "b says [2 hours later] hm",
        "a is sad",
        "a waits",
        "narrate Fin.",
        "end says Me too",
    ];
    assert_eq!(play(text).sketch(), expected);
}

#[test]
fn stage_commands_become_cues() {
    let text = "scene cafe\nshow old_tom LEFT\nshow b RIGHT i\"Dr B\" # note\nanimate b sad\nwait {3 / 2}\n\
        show b center \"Dr B\"\nmusic waltz\nsfx rain loop\nsfx stop\nwait_for_click\nhide LEFT\nmusic stop 2\nhide_all";
    let expected = [
        "at cafe",
        "old_tom as Old Tom",
        "old_tom enters",
        "b as Dr B",
        "b enters",
        "b is sad",
        "pause 1.5s",
        "b to -20,0",
        "music waltz",
        "Settle",
        "sfx rain looped",
        "sfx * ends",
        "pause 500ms",
        "old_tom leaves",
        "Settle",
        "music ends in 2s",
        "b leaves",
        "Settle",
    ];
    assert_eq!(play(text).sketch(), expected);
}

#[test]
fn operators_bind_in_the_right_order() {
    for condition in [
        "2 + 3 * 4 = 14",
        "10 - 4 - 3 = 3",
        "7 / 2 = 3.5",
        "-2 * -3 == 6",
        "not 5 < 4",
        "true or false and false",
        "not (not false and false)",
        "0",
        "(nil or \"b\") > \"a\"",
        "max(1, min(9, 4), 2) = 4",
    ] {
        holds("", condition);
    }
}

#[test]
fn variables_change_within_their_bounds() {
    holds("var n = 10\nn - 3 + 2\nn +1\nn += 1", "n = 7");
    holds("var n: number @min(-2) @max(5) = 9\nvar top = n\nn -100", "top = 5 and n = -2");
    holds("var n: number\nvar s: string\nvar o: ?number", "n = 0 and s = \"\" and o = nil");
    holds("var p\nvar q\nvar r\nset p\nset q\nunset q\nset r 4", "p and q = false and r = 4");
}

#[test]
fn commands_have_their_own_parameters_and_return_values() {
    let scale = "command scale(n: number, by: ?number): number\n n = n * (by or 2)\n return n\n a: never\nend";
    holds(&format!("var n = 1\nvar early = scale(4)\n{scale}"), "early = 8 and scale(2, 5) = 10 and n = 1");
    holds("command loud()\n a: ran\nend", "true or loud()");
}

#[test]
fn a_games_own_names_are_warnings() {
    let run = play("trust +2\nshake_camera -5 fast\nif trust > 1 and not tired\n a: Hi\nend");
    let faults = run.faults();
    assert!(faults.len() == 3 && faults.iter().all(|fault| fault.contains("warning")), "{faults:#?}");
    assert_eq!(run.cues.list.len(), 1);
    play("sfx bell 0.5").fails("1:10", "warning: this argument means nothing");
    assert_eq!(play("declare tilt(by: number)\ntilt -5\na: Hi").sketch(), ["a says Hi"]);
}

#[test]
fn hiding_an_empty_place_hides_nobody() {
    assert_eq!(play("show a LEFT\nhide RIGHT\nwait 1").sketch(), ["a as A", "a enters", "pause 1s"]);
}

#[test]
fn each_mistake_is_named_at_its_place() {
    for (text, place, words) in [
        ("var n: number = \"many\"", "1:17", "`n` holds a number, but this is a string"),
        ("var s: string\nif false\n s +1\nend", "3:2", "arithmetic takes a number"),
        ("var any = \"x\"\nvar n: number\nn = any", "3:1", "is given a string"),
        ("declare f(a: number, b: ?string)\nf", "2:1", "at least 1 argument,"),
        ("declare f(a: number)\nf soon", "2:3", "`f` takes a number"),
        ("command f(): boolean\n return 3\nend", "2:9", "returns a boolean"),
        ("var n @min(3) @max(1)", "1:16", "greater than"),
        ("wait -1", "1:6", "-1 seconds"),
        ("if true\n a: hi", "1:1", "no `end`"),
        ("if true\nelse:\nend", "2:5", "found `:`"),
        ("a: hi\nelse", "2:1", "no `if`"),
        ("choose\n a: hi\n* One\nend", "2:2", "start with an option"),
        ("Old Tom: Evening.", "1:5", "one word"),
        ("var s = \"open", "1:9", "never closed"),
        ("var s = 'x'", "1:9", "in double quotes"),
        ("if true then\nend", "1:9", "found `then` (remove it"),
        ("wait delay", "1:6", "write `{delay}`"),
        ("var n = 1 +", "1:12", "expected a value"),
    ] {
        let faults = play(&format!("{text}\na: bye")).faults();
        assert!(faults[0].starts_with(&format!("{place} error")) && faults[0].contains(words), "{text}: {faults:#?}");
    }
    assert_eq!(play("if 1 +\n var = 2\nelseif )\nend\nwait soon").faults().len(), 4);
}

#[test]
fn the_manuals_example_plays() {
    for example in examples(include_str!("../../../docs/fuior.md"), "fuior") {
        assert!(play(example).sketch().contains(&"luigi as The Waiter".to_owned()));
    }
}

#[test]
fn no_text_makes_it_panic() {
    let scraps =
        ["if ", "\nend\n", "\nelse\n", "\n* [", "{", "}", "(", ")", "@max(", "...", ": ?", "\nshow ", "i\"", "="];
    let mut random = TestRandom::new(8);
    let mut faulty = 0;
    for _ in 0..600 {
        let text = random.mangle(include_str!("../../../sample-scripts/the-last-bun.fui"), &scraps);
        play(&text).report.to_json();
        let mut report = Report::default();
        let script = Source::from_text("script", &text, &mut report);
        to_lua(&script, &mut Files::default(), &Options::default(), &mut report);
        faulty += usize::from(report.has_errors());
    }
    assert!((100..560).contains(&faulty), "{faulty}");
}
