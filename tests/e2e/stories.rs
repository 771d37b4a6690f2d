//! FairyScript and Fuior stories, through the program.

use std::process::Command;

use crate::support::*;

const DOORS: &str = "choose\n* Left door\n  ana: A cupboard.\n* Right door\n  bo: The garden.\n\
    * [false] Trapdoor\n  ana: Aah.\nend\n";

#[test]
fn the_chosen_route_is_the_episode() {
    let show = TestShow::new();
    show.write("doors.fui", DOORS);
    show.write("doors.txt", DOORS);
    assert_eq!(show.timeline_of("doors.fui", &["--choose", "1"]).said(), ["A cupboard."]);
    let by_text = show.timeline_of("doors.txt", &["--language", "fuior", "--choose", "right door"]);
    assert_eq!(by_text.said(), ["The garden."]);
    show.run(&["check", "doors.fui", "--choose", "3"]).exits(1).says("doors.fui:1:1").says("2 for `Right door`");
}

#[test]
fn a_clip_fills_the_screen_and_a_flash_whitens_it() {
    let show = TestShow::new();
    show.clip("clips/opening.webm", 12, |_, _, _| [0, 200, 200, 255]);
    show.write("a.fey", "[Scene: cafe]\n[FMV: opening]\nana: \"Hello there.\"\n[GFX: flash]\n");
    for backend in ["cpu", "gpu"] {
        finish(show.small(&["render", "a.fey"], &["--backend", backend])).ok();
        let movie = show.movie("a.mp4");
        assert_eq!(movie.frames(), 12 + 40 + 12);
        assert!(
            near(movie.frame(11).at(0.33, 0.5), [0, 200, 200], 4) && near(movie.frame(52).at(0.33, 0.5), [255; 3], 4)
        );
        assert!([12, 63].into_iter().all(|frame| near(movie.frame(frame).at(0.33, 0.5), RED, 12)));
    }
}

#[test]
fn paths_lists_routes_and_unreached_lines() {
    let show = TestShow::empty();
    show.write("doors.fui", DOORS);
    let expected = "2 routes:\n  --choose 1  Left door\n  --choose 2  Right door\n\n\
        2 lines that none of these reaches:\n  doors.fui:6  * [false] Trapdoor\n  doors.fui:7  ana: Aah.\n";
    assert_eq!(show.run(&["paths", "doors.fui"]).ok().stdout, expected);
    let cut_short = show.run(&["paths", "doors.fui", "--limit", "1", "--json"]).ok().json();
    assert!(cut_short["complete"] == false && cut_short["routes"].as_array().unwrap().len() == 1);
    show.write("spin.fey", "(Section: spin)\nana: \"Whee.\"\n(Goto: spin)");
    show.run(&["paths", "spin.fey"]).exits(1).says("spin.fey:3:8").says("looping back to `spin`");
}

#[test]
fn every_route_of_the_samples_plays_without_a_warning() {
    let show = TestShow::empty();
    for sample in ["the-toll.fey", "the-last-bun.fui"].map(|name| in_repository(&format!("sample-scripts/{name}"))) {
        let found = show.run(&["paths", &sample, "--json", "--strict"]).ok().json();
        assert!(found["complete"] == true && found["unreached"].as_array().unwrap().is_empty(), "{found}");
        for route in found["routes"].as_array().unwrap() {
            show.run(&["check", &sample, "--strict", "--choose", route["choose"].as_str().unwrap()]).ok();
        }
    }
}

#[test]
fn includes_are_found_beside_their_file_or_the_main_script() {
    let show = TestShow::new();
    show.write("tale/main.fey", "(Include: \"parts/one.fey\")(Include: \"gone.fey\" FOR TARGET word)");
    show.write("tale/parts/one.fey", "(Include: \"two.fey\")(Include: \"parts/two.fey\")(Characters: \"cast.csv\")");
    show.write("tale/parts/two.fey", "ana: \"Echo.\"");
    show.write("tale/cast.csv", "\"ana\", \"Old\",\n\"bo\", ,\"#00f\"\n\"ana\",\t\"Ana, \"\"Jr\"\"\",  \"#ff0000\"\n");
    assert_eq!(show.timeline_of("tale/main.fey", &[]).said(), ["Echo.", "Echo."]);
    let script = show.run(&["convert", "tale/main.fey", "--to", "renpy"]).ok().stdout;
    assert!(script.contains(r##"define ana = Character("Ana, \"Jr\"", color="#ff0000""##), "{script}");
    assert!(script.contains(r##"define bo = Character("bo", color="#0000ff""##), "{script}");
    show.write("tale/parts/two.fey", "(Include: \"one.fey\")");
    show.run(&["check", "tale/main.fey"]).exits(1).says("cycle");
    for row in ["ana;Ana;#f00", "ana\tAna\t#f00"] {
        show.write("tale/cast.csv", row);
        show.run(&["check", "tale/main.fey"]).exits(1).says("cast.csv:1:1").says("separated by commas");
    }
}

#[test]
fn effects_follow_their_bindings() {
    let show = TestShow::empty();
    let bindings =
        "#: fairyscript-gfx shake scene\n#: FairyScript-GFX snow IMAGE\n#: fairyscript-gfx logo displayable\n";
    show.write("fx.rpy", bindings);
    let story = "[GFX: shake][GFX: logo][GFX: LOOP snow][GFX: STOP ALL](Include: \"fx.rpy\" WITH PARSING OFF)";
    show.write("fx.fey", story);
    let script = show.run(&["convert", "fx.fey", "--to", "renpy", "--strict"]).ok().stdout;
    let shown = ["show layer master at shake", "show logo", "show snow_loop_img at snow_loop", "hide snow_loop_img"];
    assert!(script.contains(&format!("    {}\n{bindings}", shown.join("\n    "))), "{script}");
}

#[test]
fn the_nearest_config_declares_for_the_scripts_below_it() {
    let show = TestShow::new();
    show.write("config.fui", "var trust: number @max(3) = 1\ncommand greet()\n  ana: Hello.\nend\n");
    show.write("act/one.fui", "trust +9\nif trust = 3\n  greet\nend\nbo: Bye.");
    assert_eq!(show.timeline_of("act/one.fui", &["--strict"]).said(), ["Hello.", "Bye."]);
    assert_eq!(show.timeline_of("act/one.fui", &["--set", "trust=-20"]).said(), ["Bye."]);
    show.write("act/two.fui", "trust = true");
    show.run(&["check", "act/two.fui"]).exits(1).says("two.fui:1:9").says("holds a number");
}

#[test]
fn the_manuals_lua_runtime_plays_the_converted_sample() {
    let show = TestShow::empty();
    show.run(&["convert", &in_repository("sample-scripts/the-last-bun.fui"), "--to", "lua", "-o", "story.lua"]).ok();
    let page = include_str!("../../docs/fuior.md");
    show.write("game.lua", page.split("```").find_map(|block| block.strip_prefix("lua\n")).unwrap());
    let mut lua = Command::new("lua5.4");
    lua.arg("game.lua").current_dir(show.root());
    let printed = finish(lua).ok().stdout;
    assert!(printed.contains("chin white?\n") && printed.ends_with("eat another thing.\n"), "{printed}");
}
