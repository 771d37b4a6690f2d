//! Choosing, listing routes, and the limits.

use super::*;
use crate::script::source::{Files, Source};
use crate::script::test_run::TestRun;
use crate::script::{Language, fairyscript, fuior};

const TEA: &str = "var rich = false\nchoose\n* [rich] Champagne\n a: fizz\n* Yes, please!\n a: tea\n\
    * Yes\n a: plain\n* 1984\n a: vintage\nend\nchoose\n* Milk\n a: milk\n* Lemon\n a: lemon\nend\n";

fn options(choose: &str, set: &[(&str, &str)]) -> Options {
    let set = set.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    Options { choose: choose.split(',').map(str::to_owned).collect(), set, ..Options::default() }
}

fn said(text: &str, options: &Options) -> String {
    let cues = TestRun::with(Language::Fuior, text, options).sketch();
    cues.iter().filter_map(|cue| cue.strip_prefix("a says ")).collect::<Vec<_>>().join(" ")
}

/// Each route as its numbers and a sign for its ending, the unreached lines, and whether that is all.
fn routes(language: Language, text: &str, limit: usize) -> (Vec<String>, Vec<u32>, bool) {
    let mut report = Report::default();
    let script = Source::from_text("script", text, &mut report);
    let find = if language == Language::Fuior { fuior::routes } else { fairyscript::routes };
    let found = find(&script, &mut Files::default(), &Options::default(), limit, &mut report);
    let sketch = |route: &Route| {
        let numbers: String = route.choices.iter().map(|(number, _)| number.to_string()).collect();
        match route.ending {
            Ending::End(_) => numbers,
            Ending::Circle(_) => numbers + " loops",
            Ending::Fault(_) => numbers + " fails",
        }
    };
    let lines = found.unreached.iter().map(|&at| report.sources.line(at)).collect();
    (found.routes.iter().map(sketch).collect(), lines, found.complete)
}

#[test]
fn an_answer_is_a_number_on_screen_or_an_options_text() {
    for (choose, expected) in [
        ("1,2", "tea lemon"),
        ("yes, please,MILK", "tea milk"),
        ("Yes,Milk", "plain milk"),
        ("1984,lem", "vintage lemon"),
    ] {
        assert_eq!(said(TEA, &options(choose, &[])), expected, "{choose}");
    }
    assert_eq!(said(TEA, &options("1,1", &[("rich", "ON")])), "fizz milk");
}

#[test]
fn the_menu_shows_what_is_offered_and_marks_the_answer() {
    let cues = TestRun::with(Language::Fuior, TEA, &options("2", &[])).cues;
    let offered = ["Yes, please!", "Yes", "1984"].map(String::from).to_vec();
    assert_eq!(cues.list[0].event, Event::Menu { prompt: None, options: offered, chosen: 1 });
}

#[test]
fn answers_and_settings_that_fit_nothing_are_reported() {
    let with = |choose, set| TestRun::with(Language::Fuior, TEA, &options(choose, set));
    with("4", &[]).fails("2:1", "3 for `1984`");
    with("0", &[]).fails("2:1", "not one of the options");
    with("ye", &[]).fails("2:1", "more than one");
    with("1,1,2", &[]).fails("null:null", "before it used `2`");
    with("", &[("ritch", "1")]).fails("null:null", "the story has `rich`");
    TestRun::with(Language::Fuior, "var n: number\na: hi", &options("", &[("n", "many")])).fails("null:null", "holds");
}

#[test]
fn a_setting_that_is_replaced_unread_is_a_warning() {
    let with = |text| TestRun::with(Language::FairyScript, text, &options("", &[("coins", "7")]));
    with("(Var: coins 3)(Var: coins 4) a: \"Hi\"").fails("1:7", "--set has no effect on `coins`");
    for text in ["(Var: coins INC) a: \"Hi\"", "(If: OFF) { (Var: coins 3) } a: \"Hi\""] {
        assert_eq!(with(text).sketch(), ["a says Hi"]);
    }
}

#[test]
fn the_seed_reaches_every_route_and_ignores_other_lines() {
    let mut seen = std::collections::HashSet::new();
    for seed in 0..60 {
        let options = Options { seed: Some(seed), ..Options::default() };
        let route = said(TEA, &options);
        assert_eq!(said(&format!("choose\n* Up\n* Down\nend\nb: hello\n{TEA}"), &options), route);
        seen.insert(route);
    }
    assert_eq!(seen.len(), 6);
}

#[test]
fn routes_are_listed_with_the_lines_that_none_reaches() {
    let all = ["11", "12", "21", "22", "31", "32"].map(String::from).to_vec();
    assert_eq!(routes(Language::Fuior, TEA, 6), (all, vec![3, 4], true));
    assert!(!routes(Language::Fuior, TEA, 5).2);
}

#[test]
fn a_few_routes_cover_a_story_that_has_a_million() {
    let (listed, unreached, complete) = routes(Language::Fuior, &"choose\n* A\n a: a\n* B\n a: b\nend\n".repeat(20), 3);
    assert_eq!((listed.len(), unreached, complete), (3, vec![], false));
}

#[test]
fn a_route_ends_where_it_loops_or_fails() {
    let hub = "[Choice: hub]\n* \"Again\": GO TO hub\n* \"Break\": SET n '1 / 0' AND GO TO hub\n* \"Out\": GO TO out\n\
        a: \"lost\"\n(Section: out)";
    let expected = ["1 loops", "2 fails", "3"].map(String::from).to_vec();
    assert_eq!(routes(Language::FairyScript, hub, 100), (expected, vec![5], true));
}

#[test]
fn the_search_stops_after_three_endless_routes() {
    let text = format!("[Choice]{}(Section: spin) a: \"Whee\" (Goto: spin)", "* \"Go\": GO TO spin ".repeat(9));
    let expected = ["1 fails", "2 fails", "3 fails"].map(String::from).to_vec();
    assert_eq!(routes(Language::FairyScript, &text, 100), (expected, vec![], false));
}

#[test]
fn the_loop_that_never_ends_is_the_one_named() {
    let inner = "(Var: n 0)\n(While: 'n < 50') { (Var: n INC) }";
    let outer = format!("(Section: day)\n{inner}\n(Goto: day)");
    TestRun::of(Language::FairyScript, &outer).fails("4:8", "(5000000 steps): it keeps looping back to `day`");
    let last = format!("{inner}\n(While: ON) {{ a: \"Again.\" }}");
    TestRun::of(Language::FairyScript, &last).fails("3:1", "this loop keeps repeating");
    let choice = "[Choice: hub]\n* \"Stay\": GO TO hub";
    TestRun::of(Language::FairyScript, choice).fails("2:17", "looping back to `hub`");
}

#[test]
fn calls_nest_deep_but_not_for_ever() {
    let sum =
        "command sum(n)\n if n = 0\n return 0\n end\n return n + sum(n - 1)\nend\nif sum(900) = 405450\n a: ok\nend";
    assert_eq!(said(sum, &Options::default()), "ok");
    let circle = "command ping()\n pong\nend\ncommand pong()\n ping\nend\nping";
    TestRun::of(Language::Fuior, circle).fails("5:2", "1000 deep: `ping` -> `pong` -> `ping`");
    let tree = "command fork(n)\n if n > 0\n fork {n - 1}\n fork {n - 1}\n end\nend\nfork 60";
    assert!(TestRun::of(Language::Fuior, tree).faults()[0].contains("keeps calling `fork`"));
}

#[test]
fn blocks_nest_to_a_limit() {
    let nested = |depth: usize| format!("{}a: deep\n{}", "if true\n".repeat(depth), "end\n".repeat(depth));
    assert_eq!(said(&nested(64), &Options::default()), "deep");
    TestRun::of(Language::Fuior, &nested(20_000)).fails("65:1", "64 deep");
    TestRun::of(Language::FairyScript, &"(If: ON) {\n".repeat(20_000)).fails("65:10", "64 deep");
}
