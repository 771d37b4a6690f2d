//! SLang stories beside the cues and faults that they must give.

use crate::script::test_run::{TestRandom, TestRun, examples};
use crate::script::{Language, Options};

const MANUAL: &str = include_str!("../../../docs/slang.md");
const SAMPLE: &str = include_str!("../../../sample-scripts/last-biscuit.slang");

/// Runs `text` from line 2 of a story.
fn story(text: &str) -> TestRun {
    TestRun::of(Language::Slang, &format!("story s\n{text}\ntheEnd"))
}

/// What happens between the curtain and the closing pause, with `|` where all actions have finished.
fn played(run: &TestRun) -> String {
    let sketch = run.sketch();
    let curtain = sketch.iter().position(|cue| cue == "Settle").unwrap();
    sketch[curtain + 1..sketch.len() - 2].join("; ").replace("; Settle; ", " | ")
}

#[track_caller]
fn plays(text: &str, expected: &str) {
    assert_eq!(played(&story(text)), expected);
}

#[test]
fn all_actors_are_on_stage_from_the_start() {
    assert_eq!(
        story("actor 7 looksAt 2").sketch(),
        [
            "Stage",
            "2 as Actor 2",
            "2 enters",
            "7 as Actor 7",
            "7 enters",
            "Settle",
            "7 sees 2",
            "Settle",
            "pause 500ms"
        ]
    );
}

#[test]
fn directions_are_parallel_until_then_and_keep_their_actor() {
    plays(
        "actor 0 says ``Off we go''\nmovesTo 50,-50 ## far\nand actor 1 leftArm 90\nwhen thinks 'Hm'\nthen faces camera",
        "0 to 50,-50; 1 Left arm 90; 0 says Off we go; 1 thinks Hm | 1 faces Camera",
    );
}

#[test]
fn lists_everyone_and_the_narrator_are_subjects() {
    plays(
        "everyone looksAt actor 1\nactor 2, 1 and 2 says \"Boo\"\nnarrator says “Quiet.”\nsays 3\nactor 0 faces 5,5",
        "0 sees 1; 1 sees Nothing; 2 sees 1; 0 faces 5,5; 2+1 says Boo; narrate Quiet.; narrate 3",
    );
}

#[test]
fn a_second_walk_waits_for_the_first_and_starts_where_it_ends() {
    plays(
        "actor 0 moveTo 0, 0\nmovesBy -10,0\nleftArm up\nrightArm 45\nMovesBy (0,−5)",
        "0 to 0,0 | 0 to -10,0; 0 Left arm 180; 0 Right arm 45 | 0 to -10,-5",
    );
}

#[test]
fn actors_who_are_sent_to_one_place_stand_side_by_side() {
    plays("actor 0,1,2 movesTo 0,0\nthen actor 0 movesBy -10,0", "0 to 0,-16; 1 to 0,0; 2 to 0,16 | 0 to -10,0");
    plays("actor 0 movesTo 0,50\nthen actor 1 movesTo 0,50", "0 to 0,50 | 1 to 0,34");
    // Each place is left as the other is reached.
    plays("actor 0 movesTo 30,18\nactor 1 movesTo 30,-18", "0 to 30,18; 1 to 30,-18");
}

#[test]
fn a_pause_runs_beside_speech() {
    plays(
        "actor 0 pauses 3\nactor 1 pauses 1\nsays \"one two\"\nthen pauses 0.5",
        "1 says one two; pause 2.2s | pause 500ms",
    );
}

#[test]
fn every_kind_of_quote_keeps_its_apostrophes_and_signs() {
    for (open, close) in [("``", "''"), ("\"", "\""), ("“", "”"), ("'", "'"), ("‘", "’"), ("`", "'"), ("«", "»")]
    {
        plays(&format!("actor 0 says {open}It's ## {{5}}; ok{close} ## note"), "0 says It's ## {5}; ok");
    }
    plays("actor 0 says ``the dogs'''", "0 says the dogs'");
}

#[test]
fn a_quote_of_another_kind_closes_only_if_the_right_one_never_comes() {
    plays("actor 0 says ``She said \"no\" to me''", "0 says She said \"no\" to me");
    plays("actor 0 says \"She said “no” to me\"", "0 says She said “no” to me");
    plays("actor 0 says “one\" 2 “three” ``four\"", "0 says one 2 three four");
}

#[test]
fn capitals_units_and_a_last_full_stop_do_no_harm() {
    plays("If (False) actor 0 says 1\nElse If (TRUE) Do actor 0 leftArm 90 degrees\nWhile (false)", "0 Left arm 90");
    assert_eq!(played(&TestRun::of(Language::Slang, "Story s\nActor 0 rightArm 45°\nThe End.")), "0 Right arm 45");
}

#[test]
fn java_blocks_compute_repeat_and_choose() {
    plays(
        "{ int n = 7 / 2, total; double half = 1; half /= 2\n\
         for (int i = 0; ; i++) { if (i == 1) continue; else if (i > n) break; total += i; }\n\
         do { n--; } while (false); while (n < 4) ++n; /* n is 4 */\n\
         if (total == 5 && !(n != 4)) { actor {n} says {\"t\" + total} {half} \"!\" } else actor 0 says \"no\" }\n\
         movesTo {Math.max(n, 9) * -2},{total > 1 ? abs(-3) : 0}",
        "4 to -18,3; 4 says t5 0.5!",
    );
}

#[test]
fn a_cast_takes_the_value_next_to_it_as_in_java() {
    plays("actor 0 says {(int) 2.9 * 2} {(int)(2.9 * 2)} {( long ) -2.9} {(double) 7 / 2}", "0 says 4 5 -2 3.5");
    plays("int integer = 3\nactor 0 says {(integer) - 1} {(int) (Math.random() * 1)}", "0 says 2 0");
}

#[test]
fn a_block_on_one_line_may_close_after_its_comment() {
    plays(
        "if (false) { actor 0 says 1; // never }\nactor 0 says 2\n{ // uses {n}\nsays 3 // not }\n}",
        "0 says 2; 0 says 3",
    );
}

#[test]
fn stories_start_in_turn_and_loop_counters_do_not_clash() {
    let script = "story a\nfor (int i = 0; i < 2; i++) actor 0 says {i}\ntheEnd\n\
                  { for (int i = 0; i < 2; i++) start(\"a\"); }";
    assert_eq!(played(&TestRun::of(Language::Slang, script)), "0 says 0; 0 says 1 | 0 says 0; 0 says 1");
}

#[test]
fn the_seed_throws_the_dice_and_set_gives_values() {
    let thrown = |seed| {
        let options = Options { seed: Some(seed), set: vec![("sides".into(), "1000".into())], ..Options::default() };
        played(&TestRun::with(Language::Slang, "story s\nactor 0 says {random(sides)}\ntheEnd", &options))
    };
    assert_eq!(thrown(1), thrown(1));
    assert_ne!(thrown(1), thrown(2));
}

#[test]
fn set_takes_the_place_of_a_variables_first_value() {
    let options = Options { set: vec![("n".into(), "5".into()), ("s".into(), "7".into())], ..Options::default() };
    let script = "story s\nint n = 1\nString s\nactor 0 says {n} {s + 1}\nint n = 2\nsays {n}\ntheEnd";
    assert_eq!(played(&TestRun::with(Language::Slang, script, &options)), "0 says 5 71; 0 says 2");
}

#[test]
fn each_fault_has_its_place_and_a_hint() {
    for (text, place, words) in [
        ("says \"Hi\"", "2:1", "who should do this"),
        ("actor 0 jumps 3", "2:9", "actors know these actions"),
        ("actor 0 sais \"Hi\"\nfaces camera", "2:9", "`says`?"),
        ("acter 0 says \"Hi\"", "2:1", "`actor`?"),
        ("actor 0 moves to 1,1", "2:9", "`movesTo`? It is written as one word"),
        ("Sam says \"Hi\"", "2:1", "numbers and not names"),
        ("repeat 3", "2:1", "for (int i"),
        ("then\nactor 0 says 1", "2:5", "right after `then`"),
        ("actor 0 says \"Hi\".", "2:18", "take this away"),
        ("actor 0 says \"Hi\" + name", "2:19", "without a `+`"),
        ("actor 0 says \"a \"b\" c\"", "2:18", "quotes inside quotes"),
        ("actor 0 movesTo 1,2,3", "2:20", "too many numbers"),
        ("actor 0 movesTo x,0", "2:17", "curly brackets"),
        ("int n = (int) \"two\"", "2:9", "number"),
        ("if (true and true) { }", "2:10", "`&&`"),
        ("if (s.equals(1)) { }", "2:6", "`==`"),
        ("if (true); { }", "2:10", "too early"),
        ("actor 0 says {Math.PI}", "2:15", "the number itself"),
        ("actor 0 says 1\n/* soon", "3:1", "note never ends"),
        ("actor bob says \"Hi\"", "2:7", "which actor"),
        ("actor -1 says \"Hi\"", "2:7", "numbered 0, 1, 2"),
        ("actor 0 says Hi", "2:14", "in quotes"),
        ("actor 0 says \"Hi", "2:14", "not at the end"),
        ("actor 0 says \"Hi\" loudly", "2:19", "line of its own"),
        ("actor 0 movesTo 5", "2:18", "two numbers"),
        ("actor 0 movesTo 90,0", "2:1", "fall off"),
        ("actor 0 faces 90", "2:1", "means an actor"),
        ("actor 0 leftArm 400", "2:1", "that far"),
        ("actor 0 pauses -1", "2:1", "below 0"),
        ("actor 0 pauses {\"a\"}", "2:17", "a number is needed"),
        ("narrator movesTo 0,0", "2:1", "only a voice"),
        ("everyone faces camera", "2:1", "nobody"),
        ("{ int steps = 1; }\nactor 0 says {step}", "3:15", "`steps`?"),
        ("actor 0 says {1 / 0}", "2:15", "zero"),
        ("{ int a = \"x\"; }", "2:3", "wrong kind"),
        ("{ if (1 = 1) { } }", "2:9", "two `=`"),
        ("{ break; }", "2:3", "inside a loop"),
        ("{ start(\"z\"); }", "2:9", "no story called"),
        ("{ actor 0 says 1", "2:1", "never closed"),
        ("}", "2:1", "no `{`"),
        ("", "1:7", "nothing happens"),
        ("{ start(\"s\"); }", "2:9", "keeps starting"),
        ("while (true) {\nfor (int i = 0; i < 9; i++) { } }", "2:1", "still going"),
        ("for (int i = 0; i < 99; i++) actor {i} faces camera", "2:30", "full"),
    ] {
        story(text).fails(place, words);
    }
    TestRun::of(Language::Slang, "story s\nactor 0 says 1").fails("1:7", "theEnd");
    story(&" ".repeat(2 << 20)).fails("1:1", "2 MiB");
    TestRun::of(Language::Slang, "## soon").fails("1:1", "no story");
    assert!(story(&"{".repeat(100_000)).faults().iter().any(|fault| fault.contains("inside each other")));
}

#[test]
fn the_sample_and_the_manual_are_free_of_faults() {
    let examples = examples(MANUAL, "slang");
    assert_eq!(examples.len(), 2);
    for script in examples.into_iter().chain([SAMPLE]) {
        assert!(TestRun::of(Language::Slang, script).sketch().len() > 10);
    }
}

#[test]
fn no_text_makes_the_reader_panic() {
    let scraps =
        ["{", "}", "(", ")", ";", ",", "``", "''", "/*", "\ntheEnd\n", "\nstory t\n", "actor ", "then ", "else ", "="];
    let scripts = [examples(MANUAL, "slang"), vec![SAMPLE]].concat();
    let mut random = TestRandom::new(2);
    for _ in 0..1000 {
        let script = random.one_of(&scripts);
        let run = TestRun::of(Language::Slang, &random.mangle(script, &scraps));
        assert!(run.faults().iter().all(|fault| !fault.starts_with("null")), "a fault has no place");
        assert_eq!(run.report.has_errors(), run.cues.list.is_empty());
    }
}
