//! What comes between lines, on both compositors: title cards, transitions, pauses and narration.

use crate::support::*;

fn card(background: &str) -> String {
    format!("[title-card]\ntext: \"Much later\"\nduration: 1s\nbackground: {background}\n\n")
}

#[test]
fn a_title_card_lasts_its_duration_and_centres_its_text_even_without_subtitles() {
    let show = TestShow::new();
    let script = format!("@cafe\n{}ana: One two.\n", card("#203860").replace("1s", "1.5s"));
    assert_eq!(show.timeline(&script, &[]).kinds(), ["title-card", "ots"]);
    for movie in show.render_on_both(&script, CLEAN) {
        assert_eq!(movie.frames(), 45 + 40);
        let frame = movie.frame(22);
        assert_colour(frame.at(0.02, 0.02), [0x20, 0x38, 0x60], "the card");
        let text = frame.bounds(|pixel| pixel[0] > 150).unwrap();
        let (x, y) = text.centre();
        assert!((x - 160.0).abs() < 4.0 && (y - 90.0).abs() < 8.0 && text.width() > 50, "{text:?}");
        assert_colour(movie.frame(45).at(0.6, 0.3), GREEN, "the room after the card");
    }
}

#[test]
fn a_card_is_written_legibly_on_a_preset_a_colour_or_a_picture() {
    let show = TestShow::new();
    show.picture("cards/sky.png", (WIDTH, HEIGHT), |x, _| opaque(if x < 160 { CYAN } else { PURPLE }));
    let script = format!("@cafe\n{}", ["dark", "warm", "white", "sky"].map(card).concat());
    for movie in show.render_on_both(&script, &[]) {
        let [dark, warm, white, sky] = [15, 45, 75, 105].map(|number| movie.frame(number));
        assert!(near(dark.at(0.5, 0.15), BLACK, 70), "dark is {:?}", dark.at(0.5, 0.15));
        assert!(dark.count(|pixel| pixel[1] > 170) > 50, "no light text on the dark card");
        let [red, green, blue] = warm.at(0.5, 0.15);
        assert!(red > green && green >= blue && red - blue > 25, "warm is {:?}", [red, green, blue]);
        assert_colour(white.at(0.5, 0.15), WHITE, "a named colour");
        assert!(white.count(|pixel| pixel[1] < 90) > 50, "no dark text on the white card");
        assert_colour(sky.at(0.1, 0.1), CYAN, "the picture's left");
        assert_colour(sky.at(0.9, 0.1), PURPLE, "the picture's right");
    }
}

/// 40 frames of the green side of the room, a transition, then 40 of the yellow side.
fn transition(settings: &str) -> String {
    format!("@cafe\nana: One two.\n[transition]\n{settings}\n\nbo: Three four.\n")
}

fn room(movie: &Movie, frame: usize) -> Rgb {
    movie.frame(frame).at(0.5, 0.3)
}

#[test]
fn a_fade_dissolves_one_picture_into_the_next_in_a_second() {
    let show = TestShow::new();
    assert_eq!(show.timeline(&transition("style: fade"), &[]).kinds(), ["ots", "transition", "ots"]);
    for movie in show.render_on_both(&transition("style: fade"), CLEAN) {
        assert_eq!(movie.frames(), 110);
        assert!(near(room(&movie, 40), GREEN, 14) && near(room(&movie, 69), YELLOW, 14));
        assert!(near(room(&movie, 55), [135, 190, 65], 14), "halfway is {:?}", room(&movie, 55));
        let reds: Vec<u8> = (40..70).step_by(3).map(|frame| room(&movie, frame)[0]).collect();
        assert!(reds.is_sorted(), "{reds:?}");
        // Half of ana and half of the yellow room: each picture is blended whole, not layer by layer.
        let ana = movie.frame(55).at(0.33, 0.5);
        assert!(near(ana, [225, 120, 45], 14), "halfway, ana is {ana:?}");
    }
}

#[test]
fn a_wipe_uncovers_the_next_picture_from_left_to_right() {
    for movie in TestShow::new().render_on_both(&transition("style: wipe"), CLEAN) {
        assert_eq!(movie.frames(), 110);
        let uncovered =
            |frame| movie.frame(frame).row(2).into_iter().take_while(|&pixel| near(pixel, YELLOW, 24)).count();
        let widths: Vec<usize> = (40..70).map(uncovered).collect();
        assert!(widths.is_sorted() && widths[0] == 0 && widths[29] == WIDTH as usize, "{widths:?}");
        assert!((140..180).contains(&widths[15]), "{widths:?}");
        assert_colour(movie.frame(55).at(0.65, 0.02), GREEN, "ahead of the edge");
    }
}

#[test]
fn a_fade_to_black_takes_its_whole_duration_to_go_dark() {
    for movie in TestShow::new().render_on_both(&transition("style: fade-to-black\nduration: 2s"), CLEAN) {
        assert_eq!(movie.frames(), 140);
        assert!(near(room(&movie, 40), GREEN, 14), "at the start: {:?}", room(&movie, 40));
        assert!(near(room(&movie, 70), behind(GREEN), 14), "halfway: {:?}", room(&movie, 70));
        assert_eq!(movie.frame(99).count(|pixel| !near(pixel, BLACK, 12)), 0);
        assert_colour(room(&movie, 139), YELLOW, "the next shot");
    }
}

#[test]
fn a_cut_holds_the_picture_under_its_jingle() {
    let show = TestShow::new();
    show.tone("jingles/sting.wav", 1200.0, 0.5, 0.25);
    show.tone("jingles/other.wav", 1500.0, 0.5, 0.25);
    for movie in show.render_on_both(&transition("style: cut\njingle: sting\nduration: 500ms"), CLEAN) {
        assert_colour(room(&movie, 54), GREEN, "the last frame before the cut");
        assert_colour(room(&movie, 55), YELLOW, "the first frame after it");
        assert!(movie.audio().level_at(1200.0, 1.4..1.7) > -35.0 && movie.audio().level_at(1500.0, 1.4..1.7) < -60.0);
    }
}

#[test]
fn a_transition_can_open_and_close_an_episode() {
    let fade = "[transition]\nstyle: fade\n\n";
    let movie = TestShow::new().render(&format!("@cafe\n{fade}ana: One two.\n{fade}"), CLEAN);
    assert_eq!(movie.frames(), 100);
    assert!(near(room(&movie, 0), BLACK, 14) && near(room(&movie, 99), BLACK, 14));
    assert_colour(room(&movie, 50), GREEN, "between the fades");
}

fn has_lettering(frame: &Frame) -> bool {
    frame.count(|pixel| pixel.iter().all(|&level| level > 150)) > 10
}

#[test]
fn a_pause_holds_the_picture_in_silence_and_without_words() {
    let script = "@cafe\nana: One two.\n[pause: 2s]\nbo: Three four.\n";
    for movie in TestShow::new().render_on_both(script, &[]) {
        assert_eq!(movie.frames(), 140);
        assert!(has_lettering(&movie.frame(10)));
        for frame in [movie.frame(40), movie.frame(99)] {
            assert_colour(frame.at(0.33, 0.5), RED, "speaker");
            assert_colour(frame.at(0.85, 0.5), behind(BLUE), "listener");
            assert!(!has_lettering(&frame));
        }
        assert!(movie.audio().peak(1.3..3.25) < 0.001);
    }
}

#[test]
fn the_narrator_speaks_over_the_current_picture_and_is_voiced_if_cast() {
    let show = TestShow::new();
    let script = "@cafe\nana: One two.\n[narrator] And then nothing happened.\nbo: Three four.\n";
    let unvoiced = show.render(script, &[]);
    assert_colour(unvoiced.frame(60).at(0.33, 0.5), RED, "ana, still");
    assert!(has_lettering(&unvoiced.frame(60)));
    assert!(unvoiced.audio().peak(1.3..3.0) < 0.001);
    show.tone("characters/narrator/states/neutral/audio/a.wav", 880.0, 4.0, 0.25);
    assert!(show.render(script, &[]).audio().level_at(880.0, 1.5..2.7) > -30.0);
}
