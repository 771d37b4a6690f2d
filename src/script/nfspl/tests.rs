//! NFSPL programs beside their output, their performance and their faults.

use super::*;
use crate::script::Language;
use crate::script::test_run::{TestRandom, TestRun, examples};

const MANUAL: &str = include_str!("../../../docs/nfspl.md");
const SAMPLE: &str = include_str!("../../../sample-scripts/countdown.nfspl");

/// A program in which `a` says `lines` to `b`, from line 2.
fn speech(lines: &str) -> String {
    format!("Main {{ Start {{ stage(a, b) }} Loop {{ a {{\n{lines}\n}} }} }}")
}

fn executed(program: &str, input: &str) -> (String, TestRun) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, program).unwrap();
    let mut output = Vec::new();
    let mut report = Report::default();
    execute(file.path(), &Options::default(), &mut input.as_bytes(), &mut output, 10_000, &mut report).unwrap();
    (String::from_utf8(output).unwrap(), TestRun { cues: Cues::default(), report })
}

#[track_caller]
fn prints(program: &str, input: &str, expected: &str) {
    let (output, run) = executed(program, input);
    assert_eq!((output.as_str(), run.faults()), (expected, Vec::new()));
}

fn spl(program: &str, seed: u64) -> String {
    let mut report = Report::default();
    let script = Source::from_text("play", program, &mut report);
    to_spl(&script, &mut Files::default(), &Options { seed: Some(seed), ..Options::default() }, &mut report)
}

#[test]
fn the_sample_and_the_manual_print_what_they_promise() {
    prints(SAMPLE, "", "3 2 1 GO\n");
    prints(examples(MANUAL, "nfspl")[0], "", "42");
}

#[test]
fn arithmetic_has_precedence_and_rounds_towards_zero() {
    for (value, expected) in [
        ("2 + 3 * (4 - 5) - 1", "-2"),
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("7 % -(a + 2)", "1"),
        (r"'\n' + '#' + '\''", "84"),
        ("'🎭'", "127917"),
    ] {
        prints(&speech(&format!("@you.set({value}) // a note\n@you.print_int # another")), "", expected);
    }
}

#[test]
fn either_kind_of_comment_can_stand_inside_a_statement() {
    prints(&speech("if_false( // so far\n@you.set(8 // eight\n# halved\n/ 2) // four\n) @you.print_int"), "", "4");
}

#[test]
fn each_test_answers_for_less_equal_and_greater() {
    for (test, answers) in
        [("eq", "010"), ("gt", "001"), ("lt", "100"), ("not_eq", "101"), ("not_gt", "110"), ("not_lt", "011")]
    {
        let ask = |left| format!("test_{test}({left}, 0) if_true(@you.set(1)) if_false(@you.set(0)) @you.print_int\n");
        prints(&speech(&[-1, 0, 1].map(ask).concat()), "", answers);
    }
}

#[test]
fn a_stack_gives_back_the_last_value_first() {
    let lines =
        "@you.set(5) @you.push_self @you.push_me @you.push(9)".to_owned() + &" @you.pop @you.print_int".repeat(3);
    prints(&speech(&lines), "", "905");
}

#[test]
fn input_is_read_as_numbers_and_as_characters() {
    let lines = "@you.read_int @you.print_int ".repeat(2) + &"@you.read_char @you.print_int ".repeat(2);
    prints(&speech(&lines), " 12 -3\r\né", "12-3233-1");
}

#[test]
fn goto_prefers_a_scene_of_its_own_act_and_else_takes_an_act() {
    let program = "A { S { stage(a, b) a { goto(B) } } T { a { @you.set(1) } } B { a { @you.print_int goto(C) } } }
                   B { S { a { @you.set(2) } } } C { S { a { @you.print_int } } }";
    prints(program, "", "00");
    // The jump ties all three acts together, and lands on their fifth scene.
    let play = spl(program, 1);
    assert!(play.contains("Let us proceed to scene V.") && !play.contains("Act II"), "{play}");
}

#[test]
fn each_fault_has_its_place_and_a_hint() {
    for (lines, place, words) in [
        ("@you.pop", "2:1", "stack of `b` is empty"),
        ("@you.set(1 + 1 % a)", "2:14", "division by zero"),
        ("@you.set(2 * @you + 1) goto(Loop)", "2:10", "overflow"),
        ("@you.set(1)\ngoto(Loop)", "3:1", "still running"),
        ("@you.set(-1) @you.print_char", "2:14", "no character"),
        ("@you.read_int", "2:1", "--input"),
        ("@you.set(b)", "2:10", "warning: `b` is the listener"),
        ("@you.set(aa)", "2:10", "`a`?"),
        ("@you.set(1.5)", "2:10", "whole number"),
        ("@you.set('ab')", "2:10", "one character"),
        ("@you.set(1\n@you.pop", "2:11", "`)`"),
        ("@you.print_it", "2:6", "`print_int`?"),
        ("b.set(1)", "2:1", "`@you`"),
        ("test_qe(1, 2)", "2:1", "`test_eq`?"),
        ("goto(Lop)", "2:6", "`Loop`?"),
        ("} stage(c) a {", "2:12", "3 characters"),
        ("} unstage(b) a {", "2:14", "alone"),
        ("} unstage(a) a {", "2:14", "not on stage"),
        ("} stage(b) a {", "2:9", "already"),
        ("} goto(Loop)\na {", "2:3", "said by someone"),
        ("} } Loop { a {", "2:5", "exists already"),
        ("goto(Far) } } } B { Far { a {", "2:6", "another act"),
    ] {
        executed(&speech(lines), "").1.fails(place, words);
    }
    executed("Main {", "").1.fails("1:6", "never closed");
    executed("# soon", "").1.fails("1:1", "no scene");
}

#[test]
fn both_forms_of_front_matter_reach_the_play_as_prose() {
    let body = "## description: Dawn. [Exeunt]\nA { S { stage(puck, lady_macbeth) } }";
    let expected = "Dr, Who.\n\nPuck, a sprite, alas.\nLady Macbeth, who plays lady_macbeth.\n\n\n\
                    Act I: Dawn, [Exeunt].\n\nScene I: S.\n\n[Enter Puck and Lady Macbeth]\n";
    assert_eq!(spl(&format!("## title: Dr. Who?\n## var puck: a sprite! alas\n{body}"), 1), expected);
    assert_eq!(spl(&format!("####\n## Dr. Who?\n## declare {{puck}}, a sprite! alas\n{body}"), 1), expected);
    for declaration in ["var puck,", "declare puck:", "declare puck,"] {
        assert_eq!(spl(&format!("## {declaration} a sprite! alas\n## Dr. Who?\n{body}"), 1), expected);
    }
}

#[test]
fn the_seed_draws_the_words() {
    assert_eq!(spl(SAMPLE, 1), spl(SAMPLE, 1));
    assert_ne!(spl(SAMPLE, 1), spl(SAMPLE, 2));
}

#[test]
fn a_performance_speaks_the_play_as_it_runs_and_builds_up_the_output() {
    let sketch = TestRun::of(Language::Nfspl, SAMPLE).sketch();
    let play = spl(SAMPLE, DEFAULT_SEED);
    let said: Vec<_> = sketch.iter().filter_map(|cue| Some(cue.split_once(" says ")?.1)).collect();
    assert_eq!(said.len(), 1 + 3 * 8 + 6);
    assert!(said.iter().all(|sentence| play.contains(sentence)));
    let boards: Vec<_> = sketch.iter().filter_map(|cue| cue.strip_prefix("board ")).collect();
    assert_eq!([boards[0], boards[2], boards[8]], ["<3>", "<3 2>", "<3 2 1 GO>"]);
    let traffic: Vec<_> = sketch.iter().filter(|cue| cue.ends_with(" enters") || cue.ends_with(" leaves")).collect();
    assert_eq!(
        traffic,
        ["pilot enters", "clock enters", "clock leaves", "herald enters", "pilot leaves", "herald leaves"]
    );
}

#[test]
fn the_board_keeps_the_last_rows() {
    let lines = "@you.set(@you + 1) @you.print_int @you.push_self @you.set(10) @you.print_char @you.pop
                 test_lt(@you, 6) if_true(goto(Loop))";
    let sketch = TestRun::of(Language::Nfspl, &speech(lines)).sketch();
    assert_eq!(sketch.iter().rfind(|cue| cue.starts_with("board")).unwrap(), "board <3\n4\n5\n6>");
}

#[test]
fn a_run_that_ends_can_still_be_too_long_to_perform() {
    let run = TestRun::of(Language::Nfspl, &speech("@you.set(@you + 1) test_lt(@you, 9000) if_true(goto(Loop))"));
    assert!(run.faults()[0].contains("12 hours") && run.faults()[0].contains("foreigners run"));
}

#[test]
fn no_text_makes_the_reader_panic() {
    let scraps =
        ["{", "}", "(", ")", ",", "@you", "@", ".", "##", "\n## declare ", "if_true(", "goto(Flight)", "/ 0", "stage("];
    let mut random = TestRandom::new(3);
    for _ in 0..1000 {
        let program = random.mangle(SAMPLE, &scraps);
        let run = executed(&program, "").1;
        assert!(run.faults().iter().all(|fault| !fault.starts_with("null")), "a fault has no place");
        assert!(run.report.has_errors() || spl(&program, 1).contains("Act I"));
    }
}
