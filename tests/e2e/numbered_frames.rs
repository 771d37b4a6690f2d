//! A folder of numbered pictures as one clip.

use std::fs;

use crate::support::*;

const LINE: &str = "@cafe\nana: One two three.\n";
const WAVE: &str = "characters/ana/states/neutral/front-34/wave";

/// Ana's only clip: frames 1 to 9 are red, 10 is white and 11 is purple. No number has a leading zero.
fn waving() -> TestShow {
    let show = TestShow::new();
    fs::remove_file(show.asset("characters/ana/states/neutral/front-34/a.png")).unwrap();
    for number in 1..=11 {
        show.figure(&format!("{WAVE}/wave {number}.png"), colour_of(number));
    }
    show
}

fn colour_of(number: usize) -> Rgb {
    match number {
        10 => WHITE,
        11 => PURPLE,
        _ => RED,
    }
}

#[test]
fn the_frames_loop_in_natural_order_at_the_episodes_rate() {
    let show = waving();
    show.figure(&format!("{WAVE}/poster.png"), ORANGE);
    for fps in ["16", "30"] {
        let movie = show.render(LINE, &["--fps", fps, "--subtitles", "none", "--strict"]);
        for frame in 0..24 {
            // The encoder blurs a narrow figure whose colour flashes.
            let seen = movie.frame(frame).at(0.33, 0.5);
            assert!(near(seen, colour_of(frame % 11 + 1), 20), "{frame} at {fps}: {seen:?}");
        }
    }
}

#[test]
fn the_cache_follows_the_frames_and_nothing_else_in_the_folder() {
    let show = waving();
    let frame = |number: usize| show.asset(&format!("{WAVE}/wave {number}.png"));
    let rendered = || show.reuse(LINE, CLEAN).rendered;
    assert_eq!(rendered(), 1);
    show.write(&format!("assets/{WAVE}/notes 1.txt"), "A wave.");
    fs::rename(frame(11), frame(12)).unwrap();
    assert_eq!(rendered(), 0);
    fs::rename(frame(12), frame(0)).unwrap();
    assert_eq!(rendered(), 1);
    show.figure(&format!("{WAVE}/wave 5.png"), ORANGE);
    assert_eq!(rendered(), 1);
    assert_colour(show.movie("out.mp4").frame(5).at(0.33, 0.5), ORANGE, "the frame that was drawn again");
}

#[test]
fn watch_renders_again_when_a_frame_is_added() {
    let show = waving();
    show.write(SCRIPT, LINE);
    let mut watching = Running::start(show.small(&["render", SCRIPT, "-o", "out.mp4", "--watch"], CLEAN));
    watching.until("the first round", |run| run.stderr().contains("Watching"));
    show.figure("new.png", ORANGE);
    fs::rename(show.asset("new.png"), show.asset(&format!("{WAVE}/wave 12.png"))).unwrap();
    let is_shown = || near(show.movie("out.mp4").frame(11).at(0.33, 0.5), ORANGE, 8);
    watching.until("the new frame shows", |run| run.stderr().matches("Watching").count() > 1 && is_shown());
}

#[test]
fn the_folder_is_listed_as_a_variant_and_its_frames_are_inputs() {
    let show = waving();
    show.figure("characters/ana/states/neutral/front-34/drafts/first.png", RED);
    show.figure("characters/ana/states/neutral/front-34/drafts/second.png", RED);
    show.figure(&format!("{WAVE}/open.png"), RED);
    assert!(show.run(&["assets"]).ok().stdout.contains("wave (11 frames)\n"));
    let listing = show.run(&["assets", "--json"]).ok().json();
    assert_eq!(listing["characters"]["ana"]["neutral"]["front-34"], serde_json::json!(["wave"]));
    assert_eq!(listing["frames"][WAVE], 11);
    assert_eq!(show.timeline("@cafe\nana: [neutral:wave] Hi.", &["--strict"]).shots[0].asset("speaker"), WAVE);
    let output = format!("assets/{WAVE}/wave 3.png");
    show.run(&["frame", SCRIPT, "--at", "0s", "-o", &output]).exits(1).says("is an input");
}

#[test]
fn a_faulty_frame_is_named() {
    let show = waving();
    let seventh = format!("{WAVE}/wave 7.png");
    let whole = show.read(&format!("assets/{seventh}"));
    show.picture(&seventh, (100, 50), plaid);
    show.check(LINE, &[]).exits(1).says("wave 1.png` is 320x180").says("wave 7.png` is 100x50").says("one canvas");
    for (bytes, cause) in [(&whole[..whole.len() / 2], "is corrupt"), (&[], "is empty"), (b"text", "is not a PNG")] {
        fs::write(show.asset(&seventh), bytes).unwrap();
        show.check(LINE, &[]).exits(1).says(&format!("wave 7.png` {cause}"));
    }
    fs::write(show.asset(&seventh), whole).unwrap();
    show.figure(&format!("{WAVE}/bow 1.png"), RED);
    show.check(LINE, &[]).ok().says("bow 1.png` is left out");
}

#[test]
fn too_many_frames_are_refused_unread() {
    let show = waving();
    let folder = show.asset(WAVE);
    for number in 12..=10_001 {
        fs::File::create(folder.join(format!("wave {number}.png"))).unwrap();
    }
    show.check(LINE, &[]).exits(1).says("has 10001 frames, and the limit is 10000");
}
