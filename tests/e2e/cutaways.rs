//! Reactions, inserts and held clips on both compositors, and in the other commands.

use crate::support::*;

#[test]
fn a_reaction_shows_the_listeners_face_while_the_speaker_is_heard() {
    let script = "@cafe\nana: [shot: reaction] One two.\nana: Three four.\nbo: Five.\n";
    for movie in TestShow::new().render_on_both(script, CLEAN) {
        let reaction = movie.frame(10);
        assert!(reaction.find(BLUE).is_some() && reaction.find(RED).is_none());
        assert_colour(reaction.at(0.05, 0.1), YELLOW, "the room behind bo");
        assert!(movie.audio().level_at(440.0, 0.1..0.7) > -35.0 && movie.audio().level_at(660.0, 0.1..0.7) < -60.0);
        assert_colour(movie.frame(40).at(0.33, 0.5), RED, "ana, in her next line");
    }
}

#[test]
fn an_insert_shows_all_of_its_picture_while_the_line_goes_on() {
    let show = TestShow::new();
    show.picture("clips/letter.png", (50, 100), |_, y| opaque(if (10..90).contains(&y) { PURPLE } else { ORANGE }));
    for movie in show.render_on_both("@cafe\nana: One two [insert: letter] three four.\nbo: Five.\n", CLEAN) {
        let insert = movie.frame(45);
        let letter = insert.find(ORANGE).unwrap();
        assert!(letter.height() == HEIGHT && letter.width().abs_diff(HEIGHT / 2) <= 2, "{letter:?}");
        assert_colour(insert.at(0.5, 0.5), PURPLE, "the letter");
        assert_colour(insert.at(0.1, 0.5), GREY, "the room beside it");
        assert!(movie.audio().level_at(440.0, 1.1..1.7) > -35.0, "ana is not heard");
        assert_colour(movie.frame(80).at(0.67, 0.5), BLUE, "bo, in the next line");
    }
}

#[test]
fn an_exposition_or_an_insert_that_runs_out_stays_on_its_last_frame() {
    let show = TestShow::new();
    show.location("pier", [CYAN; 3]);
    for path in ["locations/pier/exposition/a.webm", "clips/wave.webm"] {
        show.clip(path, 6, |frame, _, _| opaque(if frame < 5 { PURPLE } else { ORANGE }));
    }
    let movie = show.render("@cafe\n@pier\n[pause: 500ms]\nana: [insert: wave] One two.\n", CLEAN);
    for frame in 0..movie.frames() {
        let is_playing = frame < 5 || (21..26).contains(&frame);
        let expected = if is_playing { PURPLE } else { ORANGE };
        assert_colour(movie.frame(frame).at(0.5, 0.5), expected, &format!("frame {frame}"));
    }
}

#[test]
fn cutaways_angles_shakes_and_wipes_convert_to_the_same_episode() {
    let show = TestShow::new();
    show.flat("clips/map.png", PURPLE);
    show.tone("jingles/a.wav", 1200.0, 0.5, 0.25);
    let script = "@cafe\n[camera: shake]\nana: [back] One [insert: map] two.\nana: Three. [shot: reaction]\nana: Four.\n\
                  [transition: wipe]\njingle: random\n\n[shot: reaction]\nbo: Five.\nbo: [insert: map]\nbo: Six.\n";
    show.write(SCRIPT, script);
    show.run(&["convert", SCRIPT, "--to", "fsl", "-o", "again.foreigners"]).ok();
    let [first, second] = [SCRIPT, "again.foreigners"].map(|script| {
        let mut timeline = show.run(&["timeline", script, "--json"]).ok().json();
        for shot in timeline["shots"].as_array_mut().unwrap() {
            shot["line"].take();
        }
        timeline
    });
    assert_eq!(first, second);
    assert_eq!([&first["shots"][1]["cutaway"], &first["shots"][3]["cutaway"]], ["insert", "reaction"]);
}
