//! Converted FairyScript stories, judged by Ren'Py's own lint.

use std::process::Command;

use crate::support::*;

const EFFECTS: &str = "\
#: fairyscript-gfx shake scene
#: fairyscript-gfx snow image
#: fairyscript-gfx logo displayable
transform shake:
    xoffset 5
transform shake_loop:
    xoffset 5
transform snow_loop:
    alpha 0.5
image snow_loop_img = Solid(\"#fff\")
image logo = Text(\"Logo\")
default coins = 4
";

/// Every instruction, with words and names that mean something else to Ren'Py.
const AWKWARD: &str = r#"
(Include: "effects.rpy" FOR TARGET renpy WITH PARSING OFF)
(Description: A room (small\) with a C:\\)
[Scene: WIPE TO old-mill]
[Enter: show (at, very-sad) WITH PREVIOUS FROM door TO LEFT SLOWLY]
[Enter: Zoë OVER 2]
[Zoë: glad, GO TO coins QUICKLY]
show (with): "\"[coins]\" {b} 100% \\ %(x)s  end\\"
"Guard [2]": "Halt."
: ""
(Dialog: HIDE) (Dialog: AUTO)
[Music: mill-waltz FADEOUT OLD] [Music: STOP mill-waltz SLOWLY] [Music: STOP]
[SFX: bang] [SFX: LOOP rain] [SFX: STOP rain QUICKLY] [SFX: STOP ALL]
[GFX: quake] [GFX: vpunch] [GFX: fade-out] [GFX: dissolve]
[GFX: flash] [GFX: shake] [GFX: LOOP shake] [GFX: LOOP snow] [GFX: logo] [GFX: STOP SLOWLY]
[FMV: opening]
[Camera: SNAP TO door AND ZOOM IN OVER 2 AND PAN TO center AND ZOOM OUT]
(Var: class "a \"b\"") (Var: config -2.5) (Flag: a-b) (Flag: a_b 'coins > 1 && !a_b')
(While: a-b) {
    [Choice] "50% [sure]?"
    * "{Yes}": SHOW IF 'config < 0', SET a-b OFF AND SET coins DEC BY 2 AND GO TO start
    * "No": GO TO start
    (Section: start)
}
(If: ON) { } (Else If: a_b) { (Description: nothing) } (Else) { (Goto: quit) }
(Python) {
	table = {1: 2}
	for key in table:
		coins += key
}
(Execute: quit WITH PARAMS by=2, Zoë)
[Exit: Zoë FADE OUT FROM door TO offscreenright] [Exit: show WITH PREVIOUS]
(End)
(Section: quit WITH PARAMS who=Zoë, by=1)
[who: glad, GO TO right] who: "Bye." [Exit: who]
(End: RETURN 'by * 2')
"#;

/// Debian 12 runs Ren'Py 8.0 on Python 3.11, which rejects the syntax trees that Ren'Py builds for its own screens, so
/// no project at all can be linted. This file, in the test's project only, gives their nodes valid end positions.
const PYTHON_3_11: &str = r#"python early hide:
    import ast

    def with_valid_ranges(tree, fill=ast.fix_missing_locations, walk=ast.walk):
        for node in walk(fill(tree)):
            if hasattr(node, "lineno"):
                node.end_lineno, node.end_col_offset = node.lineno, node.col_offset
        return tree

    ast.fix_missing_locations = with_valid_ranges
"#;

/// The lint's report on a project that holds this script.
fn report(show: &TestShow, script: &str) -> String {
    show.write("project/game/00python.rpy", PYTHON_3_11);
    show.write("project/game/script.rpy", script);
    let mut renpy = Command::new("renpy");
    renpy.arg(show.path("project")).arg("lint").env("HOME", show.root());
    renpy.env("SDL_AUDIODRIVER", "dummy").env("SDL_VIDEODRIVER", "dummy");
    finish(renpy).ok().stdout
}

/// Converts a story, and checks that the lint has nothing to say but its counts.
fn lint(show: &TestShow, story: &str, blocks: usize) {
    let report = report(show, &show.run(&["convert", story, "--to", "renpy", "--strict"]).ok().stdout);
    assert!(!report.contains("script.rpy") && report.contains(&format!("{blocks} dialogue blocks")), "{report}");
}

#[test]
#[ignore = "run by make test-renpy"]
fn the_lint_does_find_faults() {
    let report = report(&TestShow::empty(), "label start:\n    jump nowhere\n");
    assert!(report.contains("script.rpy:2"), "{report}");
}

#[test]
#[ignore = "run by make test-renpy"]
fn the_sample_passes_the_lint() {
    lint(&TestShow::empty(), &in_repository("sample-scripts/the-toll.fey"), 15);
}

#[test]
#[ignore = "run by make test-renpy"]
fn awkward_words_and_names_pass_the_lint() {
    let show = TestShow::empty();
    show.write("effects.rpy", EFFECTS);
    show.write("awkward.fey", AWKWARD);
    lint(&show, "awkward.fey", 4);
}
