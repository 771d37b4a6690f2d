//! Shot types, seats and changes of location, on both compositors.

use std::fs;

use crate::support::*;

#[test]
fn a_two_shot_has_both_in_profile_and_sharp_on_the_wide_background() {
    let show = TestShow::new();
    show.figure("characters/ana/states/neutral/side/a.png", ORANGE);
    show.figure("characters/bo/states/neutral/side/a.png", CYAN);
    let script = "@cafe\nana: [two-shot] One two.\nbo: Three four.\n";
    assert_eq!(show.timeline(script, &[]).kinds(), ["two-shot", "two-shot"]);
    for movie in show.render_on_both(script, CLEAN) {
        for frame in [movie.frame(20), movie.frame(60)] {
            for (colour, x) in [(ORANGE, 0.29), (CYAN, 0.71)] {
                let figure = frame.find(colour).unwrap();
                assert!((figure.centre().0 - x * 320.0).abs() <= 2.0, "{figure:?}");
                assert!(near(frame.pixel(figure.left - 4, 120), GREY, 16), "a blurred edge at {figure:?}");
            }
            assert_colour(frame.at(0.5, 0.3), GREY, "room");
        }
    }
}

#[test]
fn a_two_shot_makes_do_without_side_clips_or_a_wide_background() {
    let show = TestShow::new();
    fs::remove_file(show.asset("locations/cafe/backgrounds/wide.png")).unwrap();
    let movie = show.render("@cafe\nana: [two-shot] One two.\nbo: Three four.\n", CLEAN);
    let first = movie.frame(20);
    let second = movie.frame(60);
    assert_colour(first.at(0.29, 0.6), RED, "ana from the front");
    assert_colour(first.at(0.71, 0.6), BLUE, "bo from the front");
    let room = first.at(0.5, 0.3);
    assert!(near(room, GREEN, 8) || near(room, YELLOW, 8), "the room is {room:?}");
    assert_colour(second.at(0.5, 0.3), room, "the room stays while the camera does");
}

#[test]
fn a_single_is_the_speaker_alone_and_closer_and_a_close_up_closer_still() {
    let show = TestShow::new();
    let script = "@cafe\nana: One two.\nbo: [single] One two.\nana: One two.\n[camera: close-up]\nbo: One two.\n";
    assert_eq!(show.timeline(script, &[]).kinds(), ["ots", "single", "single", "single"]);
    for movie in show.render_on_both(script, CLEAN) {
        let widths = [(20, RED), (60, BLUE), (100, RED), (140, BLUE)];
        let [ots, single, sticky, close] = widths.map(|(n, colour)| movie.frame(n).find(colour).unwrap().width());
        assert!(single > ots + 4 && sticky.abs_diff(single) <= 3 && close > single + 4, "{ots} {single} {close}");
        assert_eq!(movie.frame(100).count(|pixel| near(pixel, behind(BLUE), 16)), 0, "the listener is in the single");
    }
}

#[test]
fn a_shot_tag_cuts_in_mid_line() {
    let movie = TestShow::new().render("@cafe\nbo: One two.\nana: One two three [two-shot] four five six.\n", CLEAN);
    assert_colour(movie.frame(40 + 41).at(0.5, 0.3), YELLOW, "before the tag");
    assert_colour(movie.frame(40 + 42).at(0.5, 0.3), GREY, "after the tag");
}

#[test]
fn seats_overrule_who_spoke_first() {
    for movie in TestShow::new().render_on_both("@cafe\n[seats: bo, ana]\nana: One two.\nbo: One two.\n", CLEAN) {
        assert_colour(movie.frame(20).at(0.67, 0.5), RED, "ana");
        assert_colour(movie.frame(20).at(0.5, 0.3), YELLOW, "the room behind ana");
        assert_colour(movie.frame(60).at(0.33, 0.5), BLUE, "bo");
    }
}

#[test]
fn three_characters_keep_their_eyelines() {
    let show = TestShow::new();
    show.character("cy", "neutral", PURPLE, 550.0);
    let colour = |name| [("ana", RED), ("bo", BLUE), ("cy", PURPLE)].iter().find(|(who, _)| *who == name).unwrap().1;
    let turns = ["ana", "bo", "cy", "ana", "cy", "bo", "ana", "bo"];
    let script: String = turns.iter().map(|who| format!("{who}: One two.\n")).collect();
    let movie = show.render(&format!("@cafe\n{script}"), CLEAN);
    let on_left = |turn: usize| near(movie.frame(40 * turn + 20).at(0.33, 0.5), colour(turns[turn]), 8);
    for turn in 1..turns.len() {
        let frame = movie.frame(40 * turn + 20);
        let (speaker_x, listener_x) = if on_left(turn) { (0.33, 0.85) } else { (0.67, 0.15) };
        assert_colour(frame.at(speaker_x, 0.5), colour(turns[turn]), &format!("speaker of turn {turn}"));
        assert_colour(frame.at(listener_x, 0.5), behind(colour(turns[turn - 1])), &format!("listener of turn {turn}"));
    }
    assert_ne!(on_left(3), on_left(4), "ana and cy swap places between a line and its answer");
    assert_eq!((on_left(0), on_left(1)), (on_left(6), on_left(7)), "ana and bo do not keep their sides");
}

const JOURNEY: &str = "@cafe\nana: One two.\nbo: Three four.\n@pier\nana: Five six.\n";

fn with_pier() -> TestShow {
    let show = TestShow::new();
    show.location("pier", [CYAN; 3]);
    show.tone("jingles/a.wav", 1200.0, 1.0, 0.25);
    show
}

#[test]
fn a_change_of_location_plays_its_exposition_a_jingle_and_starts_a_chapter() {
    let show = with_pier();
    show.flat("locations/cafe/exposition/a.png", PURPLE);
    show.flat("locations/pier/exposition/a.png", ORANGE);
    let plan = show.timeline(JOURNEY, &[]);
    assert_eq!(plan.kinds(), ["ots", "ots", "exposition", "ots"]);
    let exposition = &plan.shots[2];
    assert_eq!((exposition.start, exposition.line, exposition.location.as_deref()), (80, 4, Some("pier")));
    assert_eq!(plan.shots[3].layer("listener"), None, "bo stayed at the cafe");
    for movie in show.render_on_both(JOURNEY, &[]) {
        assert_eq!(movie.frame(exposition.middle()).count(|pixel| !near(pixel, ORANGE, 8)), 0);
        assert_colour(movie.frame(exposition.end).at(0.6, 0.3), CYAN, "the new room");
        assert!(movie.audio().level_at(1200.0, 2.8..3.4) > -35.0, "no jingle");
        assert!(movie.audio().level_at(1200.0, 0.1..2.5) < -60.0, "a jingle at the first location");

        let chapters = movie.probe()["chapters"].as_array().unwrap();
        assert_eq!(chapters.len(), 2);
        for (chapter, (title, start)) in chapters.iter().zip([("cafe", 0.0), ("pier", 80.0 / 30.0)]) {
            assert_eq!(chapter["tags"]["title"].as_str().unwrap().to_lowercase(), title);
            assert!((chapter["start_time"].as_str().unwrap().parse::<f64>().unwrap() - start).abs() < 0.002);
        }
    }
}

#[test]
fn a_location_without_an_exposition_is_cut_to_with_its_jingle() {
    let plan = with_pier().timeline(JOURNEY, &[]);
    assert_eq!(plan.kinds(), ["ots"; 3]);
    assert_eq!(plan.on_bus("jingle").iter().map(|jingle| jingle.start).collect::<Vec<_>>(), [80 * 1600]);
}

#[test]
fn the_seed_picks_the_jingle() {
    let show = with_pier();
    show.tone("jingles/b.wav", 1500.0, 1.0, 0.25);
    let jingle = |seed: u32| show.timeline(JOURNEY, &["--seed", &seed.to_string()]).on_bus("jingle")[0].asset.clone();
    let picks: Vec<String> = (0..12).map(jingle).collect();
    assert!(picks.contains(&"jingles/a.wav".into()) && picks.contains(&"jingles/b.wav".into()), "{picks:?}");
    assert_eq!(jingle(3), picks[3]);
}
