//! `[subtitles]` in `show.toml`, and a character's `colour`.

use crate::support::*;

const LINE: &str = "@cafe\nana: HELLO THERE\n";

fn is_white(pixel: Rgb) -> bool {
    pixel.iter().all(|&level| level > 170)
}

fn set(show: &TestShow, settings: &str) {
    show.write("assets/show.toml", format!("[subtitles]\n{settings}\n"));
}

fn frame_with(show: &TestShow, settings: &str) -> Frame {
    set(show, settings);
    show.frame(LINE, "0.2s", &["--size", "640x360"])
}

#[test]
fn size_position_and_box_are_as_the_file_says() {
    let show = TestShow::new();
    let text = |settings| frame_with(&show, settings).bounds(is_white).unwrap();
    let usual = text("");
    assert!(text("size = 2").width().abs_diff(2 * usual.width()) <= 4);
    assert!(text("position = 'top'").top.abs_diff(36) <= 1);
    assert!((text("position = 'middle'").centre().1 - 180.0).abs() <= 1.5);
    let purple = frame_with(&show, "box = [160, 40, 200]").find(PURPLE).unwrap();
    assert!(purple.left < usual.left && purple.right > usual.right, "{purple:?}");
    assert!(purple.top < usual.top && purple.bottom > usual.bottom, "{purple:?}");
    let beside = frame_with(&show, "box = true").pixel(usual.left - 4, usual.top + 4);
    assert!(beside.iter().all(|&level| level < 70), "{beside:?}");
}

#[test]
fn a_characters_colour_goes_before_the_shows() {
    let show = TestShow::new();
    set(&show, "colour = #28c8dc\nsize = 3");
    show.write("assets/characters/bo/character.toml", "color = '#f08214'");
    for movie in show.render_on_both("@cafe\nana: HELLO\nbo: HELLO\n", &[]) {
        let inks = |frame| [CYAN, ORANGE].map(|ink| movie.frame(frame).count(|pixel| near(pixel, ink, 30)) > 100);
        assert_eq!([inks(5), inks(40)], [[true, false], [false, true]]);
    }
}

#[test]
fn the_subtitles_font_is_named_by_its_file_or_family_and_leaves_cards_alone() {
    let show = TestShow::new();
    show.write("assets/fonts/Plain.ttf", dejavu::sans::regular());
    show.write("assets/fonts/Typed.ttf", dejavu::sans_mono::regular());
    let card = || show.frame("[title-card]\ntext: Hello\n", "0.2s", &[]);
    let usual = frame_with(&show, "");
    let usual_card = card();
    let typed = frame_with(&show, "font = 'typed.ttf'");
    assert!(typed != usual && card() == usual_card);
    for name in ["Typed", "fonts/Typed.ttf", "DejaVu Sans Mono"] {
        assert!(frame_with(&show, &format!("font = '{name}'")) == typed, "{name}");
    }
    assert!(frame_with(&show, "font = 'Noto Serif'") != usual);
}

#[test]
fn words_appear_as_they_are_spoken_and_stay_where_they_are() {
    let show = TestShow::new();
    let script = "@cafe\nana: HIT THE HILL\n";
    set(&show, "size = 2");
    let whole = show.frame(script, "0s", &[]).bounds(is_white).unwrap();
    set(&show, "size = 2\nreveal = 'word'");
    for movie in show.render_on_both(script, &[]) {
        // A word takes 12 frames.
        let seen = [0, 11, 12, 23, 24, 40].map(|frame| movie.frame(frame).bounds(is_white).unwrap());
        assert!(seen.iter().all(|text| text.left.abs_diff(whole.left) <= 1), "{seen:?}");
        let grew: Vec<_> = seen.windows(2).map(|pair| pair[1].right > pair[0].right + 10).collect();
        assert_eq!(grew, [false, true, false, true, false]);
        assert!(seen[5].right.abs_diff(whole.right) <= 1);
    }
}

#[test]
fn stars_are_emphasis_only_if_the_show_says_so() {
    let show = TestShow::new();
    let script = "@cafe\nana: I did *not* say **that**.\nbo: 2 * 3 is f*** \\*all\\*\nana: Oh *no, [neutral] no*!\n";
    assert_eq!(show.timeline(script, &[]).said()[0], "I did *not* say **that**.");
    set(&show, "emphasis = true");
    let said = ["I did not say that.", "2 * 3 is f*** *all*", "Oh no,", "no!"];
    assert_eq!(show.timeline(script, &[]).said(), said);
    show.render(script, &["--subtitles", "soft", "--srt", "out.srt", "--vtt", "out.vtt"]);
    show.ffmpeg(&["-i", "out.mp4", "track.srt"]);
    for file in ["out.srt", "out.vtt", "track.srt"].map(|file| show.read_text(file)) {
        for cue in ["I did <i>not</i> say <b>that</b>.", said[1], "Oh <i>no,</i>", "<i>no</i>!"] {
            assert!(file.lines().any(|line| line == cue), "{file}");
        }
    }
    let converted = show.run(&["convert", SCRIPT, "--to", "fsl"]).ok().stdout;
    show.render(&converted, &["--srt", "again.srt"]);
    assert_eq!(show.read_text("again.srt"), show.read_text("out.srt"));
}

#[test]
fn each_setting_renders_again_just_the_shots_that_it_shows_in() {
    let show = TestShow::new();
    let script = "@cafe\nana: Not *now*\nbo: ...\n";
    let rendered = || show.reuse(script, &["--size", "160x90"]).rendered;
    assert_eq!(rendered(), 2);
    show.write("assets/mono.ttf", dejavu::sans_mono::regular());
    for line in ["size = 2", "position = top", "colour = red", "box = on", "font = mono.ttf", "reveal = word"] {
        set(&show, line);
        assert_eq!(rendered(), 1, "{line}");
    }
    set(&show, "size = 1");
    assert_eq!(rendered(), 0);
    show.write("assets/characters/ana/character.toml", "colour = 'gold'");
    assert_eq!(rendered(), 1);
    set(&show, "emphasis = true");
    rendered();
    assert_eq!(show.reuse(&script.replace('*', "**"), &["--size", "160x90"]).rendered, 1);
}

#[test]
fn a_faulty_file_stops_every_episode_and_a_misnamed_one_is_pointed_out() {
    let show = TestShow::new();
    show.write("assets/show.toml.txt", "[subtitles]");
    show.check(LINE, &["--strict"]).ok().says("show.toml.txt` is not read");
    set(&show, "size = 40");
    let run = show.check(LINE, &[SCRIPT]).exits(1).says("show.toml:2: `size` cannot be `40`");
    assert_eq!(run.stderr.matches("1 error").count(), 2, "{run}");
    set(&show, "");
    show.try_render(LINE, &["--srt", "assets/show.toml"]).exits(1);
}

#[test]
fn a_storyboard_shows_subtitles_that_have_a_look() {
    let show = TestShow::new();
    show.write(SCRIPT, LINE);
    set(&show, "box = [160, 40, 200]");
    let shows_the_box = |options| {
        finish(show.small(&["storyboard", SCRIPT, "-o", "board.png"], options)).ok();
        Frame::open(&show.path("board.png")).count(|pixel| near(pixel, PURPLE, 8)) > 100
    };
    assert!(shows_the_box(&[]) && !shows_the_box(CLEAN));
}
