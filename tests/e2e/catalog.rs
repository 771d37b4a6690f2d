//! What the asset folder's layout means: variants, `character.toml`, and what stands in for what is missing.

use std::collections::BTreeSet;
use std::fs;

use crate::support::*;

const EXCHANGE: &str = "@cafe\nana: Hello there.\nbo: Hello yourself.\n";
const VARIANTS: [(&str, Rgb); 3] = [("a", RED), ("b", ORANGE), ("c", PURPLE)];

fn with_variants() -> TestShow {
    let show = TestShow::new();
    for (name, colour) in VARIANTS {
        show.figure(&format!("characters/ana/states/neutral/front-34/{name}.png"), colour);
    }
    show
}

#[test]
fn the_variant_that_the_timeline_names_is_the_one_on_screen() {
    let show = with_variants();
    let options = ["--fps", "4"];
    let plan = show.timeline(&dialogue(30), &options);
    let movie = show.render(&dialogue(30), &options);
    let mut seen = BTreeSet::new();
    for shot in plan.shots.iter().step_by(2) {
        let named = |name| shot.asset("speaker") == format!("characters/ana/states/neutral/front-34/{name}.png");
        let (name, colour) = VARIANTS.into_iter().find(|&(name, _)| named(name)).unwrap();
        assert_colour(movie.frame(shot.middle()).at(0.33, 0.5), colour, &format!("line {}", shot.line));
        seen.insert(name);
    }
    assert_eq!(seen.len(), 3);
}

#[test]
fn a_script_can_name_the_variant() {
    let script = "@cafe\nana: [neutral:c] One two three.\nana: Four five six.\nana: [neutral:b] Seven.\n";
    for movie in with_variants().render_on_both(script, &[]) {
        for (number, colour) in [(20, PURPLE), (62, PURPLE), (100, ORANGE)] {
            assert_colour(movie.frame(number).at(0.33, 0.5), colour, &format!("frame {number}"));
        }
    }
}

#[test]
fn a_take_redraws_its_own_line_alone() {
    let show = with_variants();
    let first = show.timeline(&dialogue(5), &[]);
    let mut variants = BTreeSet::new();
    for take in 2..14 {
        let mut plan = show.timeline(&dialogue(5).replace("Line 2.", &format!("[take: {take}] Line 2.")), &[]);
        variants.insert(plan.shots[2].asset("speaker").to_owned());
        plan.shots[2] = first.shots[2].clone();
        assert_eq!((&plan.shots, &plan.subtitles), (&first.shots, &first.subtitles));
        let elsewhere = |plan: &Plan| -> Vec<Sound> {
            plan.sounds.iter().filter(|sound| !(80 * 1600..120 * 1600).contains(&sound.start)).cloned().collect()
        };
        assert_eq!(elsewhere(&plan), elsewhere(&first));
    }
    assert!(variants.len() > 1, "twelve takes all drew {variants:?}");
}

#[test]
fn an_idle_variant_plays_in_silence_and_never_in_speech() {
    let show = TestShow::new();
    show.figure("characters/ana/states/neutral/front-34/idle-1.png", WHITE);
    let plan = show.timeline(&dialogue(30), &[]);
    assert!(plan.shots.iter().all(|shot| shot.asset("speaker").ends_with("/a.png")));
    let movie = show.render("@cafe\nana: ...\nana: Well.\n", CLEAN);
    assert_colour(movie.frame(30).at(0.33, 0.5), WHITE, "in the beat");
    assert_colour(movie.frame(65).at(0.33, 0.5), RED, "in speech");
}

/// Both characters get a white nose on the right of their pillar.
fn with_noses() -> TestShow {
    let show = TestShow::new();
    for (name, colour) in [("ana", RED), ("bo", BLUE)] {
        let nose = |x, y| (180..200).contains(&x) && (40..60).contains(&y);
        let pixel = |x, y| if nose(x, y) { opaque(WHITE) } else { pillar(colour, x, y) };
        show.picture(&format!("characters/{name}/states/neutral/front-34/a.png"), (WIDTH, HEIGHT), pixel);
    }
    show
}

fn faces_right(frame: &Frame, colour: Rgb) -> bool {
    frame.find(WHITE).unwrap().centre().0 > frame.find(colour).unwrap().centre().0
}

#[test]
fn the_right_seat_is_mirrored_so_that_they_face_each_other() {
    for movie in with_noses().render_on_both(EXCHANGE, CLEAN) {
        assert!(faces_right(&movie.frame(20), RED));
        assert!(!faces_right(&movie.frame(60), BLUE));
    }
}

#[test]
fn character_toml_says_how_a_figure_faces_and_whether_it_may_be_mirrored() {
    let show = with_noses();
    show.write("assets/characters/ana/character.toml", "faces = \"left\"\n");
    show.write("assets/characters/bo/character.toml", "mirror = false\n");
    let movie = show.render(EXCHANGE, CLEAN);
    assert!(!faces_right(&movie.frame(20), RED), "a figure said to face left is turned round in the left seat");
    assert!(faces_right(&movie.frame(60), BLUE));
}

#[test]
fn character_toml_sets_seat_scale_and_offset() {
    let show = TestShow::new();
    show.write("assets/characters/ana/character.toml", "seat = \"right\"\nscale = 0.5\n");
    show.write("assets/characters/bo/character.toml", "offset = [0.0, 0.25]\n");
    let movie = show.render(EXCHANGE, CLEAN);
    let ana = movie.frame(20).find(RED).unwrap();
    assert!((ana.centre().0 - 213.3).abs() <= 2.0 && ana.width().abs_diff(20) <= 3, "{ana:?}");
    assert_eq!(ana.bottom, HEIGHT, "a smaller figure does not float");
    let bo = movie.frame(60).find(BLUE).unwrap();
    assert!((bo.centre().0 - 106.7).abs() <= 2.0 && bo.top.abs_diff(20 + 45) <= 2, "{bo:?}");
}

#[test]
fn a_faulty_character_toml_is_named() {
    let show = TestShow::new();
    for (settings, culprit) in [("sclae = 2\n", "sclae"), ("seat = \"up\"\n", "seat"), ("scale = -1\n", "scale")] {
        show.write("assets/characters/ana/character.toml", settings);
        show.check(EXCHANGE, &["--strict"]).exits(1).says("character.toml").says(culprit);
    }
}

#[test]
fn unknown_characters_and_locations_are_all_reported_with_the_nearest_name() {
    let run = TestShow::new().check("@caffe\nAna: Hello.\nboo: Hello.\n", &[]).exits(1);
    let run = run.says("show.foreigners:1:").says("`cafe`");
    run.says("show.foreigners:2:1").says("`ana`").says("show.foreigners:3:1").says("`bo`");
}

#[test]
fn a_missing_state_is_neutral_with_one_warning_that_strict_makes_an_error() {
    let show = TestShow::new();
    let script = "@cafe\nana: [smug] One.\nana: [smug] Two.\n";
    let run = show.try_render(script, &[]).ok().says("smug").says("show.foreigners:2:");
    assert_eq!(run.stderr.matches("warning:").count(), 1, "{run}");
    assert_colour(show.movie("out.mp4").frame(5).at(0.33, 0.5), RED, "speaker");
    show.check(script, &["--strict"]).exits(1).says("smug");
}

#[test]
fn a_missing_angle_voice_or_side_of_the_room_is_the_nearest_that_exists() {
    let show = TestShow::new();
    show.figure("characters/ana/states/happy/front-34/a.png", ORANGE);
    fs::remove_dir_all(show.asset("characters/bo/states/neutral/back-34")).unwrap();
    fs::remove_file(show.asset("locations/cafe/backgrounds/right.png")).unwrap();
    let run = show.try_render("@cafe\nana: [happy] Hello there.\nbo: Hello yourself.\n", &[]).ok();
    run.says("warning").says("back-34").says("right").says("happy");
    let movie = show.movie("out.mp4");
    assert_colour(movie.frame(20).at(0.85, 0.5), BLUE, "bo from the front, for want of a back");
    assert_colour(movie.frame(60).at(0.5, 0.3), GREEN, "the left side, for want of a right");
    assert!(movie.audio().level_at(440.0, 0.2..0.6) > -30.0, "ana's neutral voice");
}

#[test]
fn stand_ins_are_drawn_and_voiced_only_where_something_is_missing() {
    let show = TestShow::new();
    let script = "@cafe\nzed: Hello there.\nana: Hello yourself.\n";
    show.check(script, &[]).exits(1).says("zed").says("--stand-ins");
    for movie in show.render_on_both(script, &["--stand-ins", "--subtitles", "none"]) {
        let frame = movie.frame(20);
        assert!(!near(frame.at(0.33, 0.8), GREEN, 20), "nobody stands on the left third");
        assert_colour(frame.at(0.6, 0.03), GREEN, "the real room");
        assert_colour(movie.frame(60).at(0.67, 0.5), RED, "the real character");
        assert!(movie.audio().peak(0.0..0.8) > 0.05, "the stand-in is mute");
    }
}

#[test]
fn a_stand_in_looks_the_same_under_any_seed_and_different_under_another_name() {
    let show = TestShow::empty();
    let look = |place: &str, who: &str, state: &str, seed: &str| {
        let script = format!("@{place}\n{who}: [{state}] Hello.\n");
        show.frame(&script, "0s", &["--stand-ins", "--subtitles", "none", "--seed", seed])
    };
    let first = look("attic", "zed", "flummoxed", "1");
    assert!(first == look("attic", "zed", "flummoxed", "2"));
    assert!(first != look("cellar", "zed", "flummoxed", "1"));
    assert!(first != look("attic", "yan", "flummoxed", "1"));
    assert!(first != look("attic", "zed", "bamboozled", "1"), "a state with no expression is written on the figure");
}
