//! Converted FairyScript stories, judged by Ren'Py's own lint.

use std::process::Command;

use crate::studio::*;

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
[Music: main-theme FADEOUT OLD] [Music: STOP main-theme SLOWLY] [Music: STOP]
[SFX: bang] [SFX: LOOP rain] [SFX: STOP rain QUICKLY] [SFX: STOP ALL]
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

/// Converts a story into a project of its own, and checks that the lint has nothing to say but its counts.
fn lint(studio: &Studio, story: &str, blocks: usize) {
    studio.write("project/game/script.rpy", studio.run(&["convert", story, "--to", "renpy", "--strict"]).ok().stdout);
    let mut renpy = Command::new("renpy");
    renpy.arg(studio.path("project")).arg("lint").env("HOME", studio.root());
    renpy.env("SDL_AUDIODRIVER", "dummy").env("SDL_VIDEODRIVER", "dummy");
    let report = finish(renpy).ok().stdout;
    assert!(!report.contains("script.rpy") && report.contains(&format!("{blocks} dialogue blocks")), "{report}");
}

#[test]
#[ignore = "run by make test-renpy"]
fn the_sample_passes_the_lint() {
    lint(&Studio::empty(), &in_repository("sample-scripts/the-toll.fey"), 15);
}

#[test]
#[ignore = "run by make test-renpy"]
fn awkward_words_and_names_pass_the_lint() {
    let studio = Studio::empty();
    studio.write("effects.rpy", EFFECTS);
    studio.write("awkward.fey", AWKWARD);
    lint(&studio, "awkward.fey", 4);
}
