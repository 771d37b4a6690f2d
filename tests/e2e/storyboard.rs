//! Contact sheets.

use crate::support::*;

fn storyboard(show: &TestShow, script: &str, options: &[&str]) -> Run {
    show.write(SCRIPT, script);
    finish(show.small(&["storyboard", SCRIPT, "-o", "board.png"], options))
}

fn stretches(length: u32, inside: impl Fn(u32) -> bool) -> Vec<(u32, u32)> {
    let places: Vec<_> = (0..length).filter(|&place| inside(place)).collect();
    let runs = places.chunk_by(|a, b| b - a == 1).map(|run| (run[0], run[run.len() - 1] + 1));
    // Nothing in the lettering is this long without a break.
    runs.filter(|(start, end)| end - start > 100).collect()
}

/// The pictures on a sheet, row by row.
fn pictures(sheet: &Frame) -> Vec<Vec<Area>> {
    let (width, height) = sheet.size();
    let paper = sheet.pixel(0, 0);
    let row = |(top, bottom): (u32, u32)| {
        let columns = stretches(width, |x| sheet.pixel(x, top) != paper);
        columns.into_iter().map(|(left, right)| Area { left, top, right, bottom }).collect()
    };
    // In the last row, a take that has ended leaves its column empty.
    stretches(height, |y| (0..width).step_by(10).filter(|&x| sheet.pixel(x, y) != paper).count() >= 26)
        .into_iter()
        .map(row)
        .collect()
}

fn part(sheet: &Frame, area: Area) -> Frame {
    Frame(image::imageops::crop_imm(&sheet.0, area.left, area.top, area.width(), area.height()).to_image())
}

fn sheet(show: &TestShow, name: &str) -> Frame {
    Frame::open(&show.path(name))
}

#[test]
fn each_shot_has_its_middle_frame_in_order() {
    let show = TestShow::new();
    let script = dialogue(5) + "[camera: zoom]\nbo: Line 5.\n";
    storyboard(&show, &script, &[]).ok();
    let sheet = sheet(&show, "board.png");
    let rows = pictures(&sheet);
    assert_eq!(rows.iter().map(Vec::len).collect::<Vec<_>>(), [4, 2]);
    for (area, shot) in rows.concat().into_iter().zip(&show.timeline(&script, &[]).shots) {
        let at = format!("{}s", shot.middle() as f32 / 30.0);
        assert!(part(&sheet, area) == show.frame(&script, &at, &["--size", "480x270", "--subtitles", "none"]), "{at}");
    }
    assert!(!show.path("board-2.png").exists());
}

#[test]
fn a_shots_time_line_and_words_stand_under_it() {
    let show = TestShow::new();
    // The strip with the time and line, and the one with the words, under the second picture.
    let legend = |script: &str| {
        storyboard(&show, script, &[]).ok();
        let sheet = sheet(&show, "board.png");
        let picture = pictures(&sheet)[0][1];
        [(0, 28), (28, 52)]
            .map(|(from, to)| part(&sheet, Area { top: picture.bottom + from, bottom: picture.bottom + to, ..picture }))
    };
    let usual = legend("@cafe\nana: Tea now?\nbo: Yes please.\n");
    let same = |script| legend(script).iter().zip(&usual).map(|(a, b)| a == b).collect::<Vec<_>>();
    assert_eq!(same("@cafe\nana: Tea right now?\nbo: Yes please.\n"), [false, true]);
    assert_eq!(same("@cafe\nana: Tea now?\n\nbo: Yes please.\n"), [false, true]);
    assert_eq!(same("@cafe\nana: Tea now?\nbo: No thanks.\n"), [true, false]);
}

#[test]
fn a_long_episode_goes_on_further_pages() {
    let show = TestShow::new();
    let run = storyboard(&show, &dialogue(35), &[]).ok();
    assert!(run.stdout.contains("board.png") && run.stdout.contains("board-2.png"), "{run}");
    assert_eq!(["board.png", "board-2.png"].map(|name| pictures(&sheet(&show, name)).concat().len()), [32, 3]);
    storyboard(&show, &dialogue(2), &[]).ok().says("`board-2.png` is not a page of this storyboard");
}

#[test]
fn seeds_stand_side_by_side_with_the_picks_of_each() {
    let show = TestShow::new();
    let variants = [("green", GREEN), ("yellow", YELLOW), ("red", RED)];
    for (name, colour) in variants {
        show.figure(&format!("characters/cy/states/neutral/front-34/{name}.png"), colour);
    }
    show.tone("characters/cy/states/neutral/audio/hum.wav", 300.0, 1.0, 0.3);
    show.location("fog", [GREY; 3]);
    let script = "@fog\ncy: One.\ncy: [nervous] Two.\n";
    let run = storyboard(&show, script, &["--seeds", "1,2,3,4"]).ok();
    assert_eq!(run.stderr.matches("warning").count(), 1, "{run}");

    let sheet = sheet(&show, "board.png");
    let rows = pictures(&sheet);
    assert_eq!(rows.iter().map(Vec::len).collect::<Vec<_>>(), [4, 4]);
    let mut picks = std::collections::BTreeSet::new();
    for (column, seed) in ["1", "2", "3", "4"].into_iter().enumerate() {
        for (row, shot) in rows.iter().zip(&show.timeline(script, &["--seed", seed]).shots) {
            let (name, colour) = variants.into_iter().find(|(name, _)| shot.asset("speaker").contains(name)).unwrap();
            assert!(part(&sheet, row[column]).count(|pixel| near(pixel, colour, 8)) > 2000, "seed {seed}");
            picks.insert(name);
        }
    }
    assert!(picks.len() > 1);
}

#[test]
fn a_vertical_episode_has_vertical_pictures() {
    let show = TestShow::new();
    storyboard(&show, &dialogue(7), &["--size", "1080x1920"]).ok();
    let rows = pictures(&sheet(&show, "board.png"));
    assert_eq!((rows[0].len(), rows[0][0].width(), rows[0][0].height()), (6, 270, 480));
}

#[test]
fn a_faulty_script_or_option_leaves_the_old_sheet() {
    let show = TestShow::new();
    show.write("board.png", "old");
    storyboard(&show, "@cafe\nanna: Hello.\n", &["--seeds", "1,2"]).exits(1).says("anna");
    for seeds in ["1,two", "", "1,2,3,4,5,6,7,8,9"] {
        storyboard(&show, &dialogue(1), &["--seeds", seeds]).exits(2).says("1,2,3");
    }
    storyboard(&show, &dialogue(1), &["--seeds", "1,2", "--seed", "3"]).exits(2);
    show.run(&["storyboard", SCRIPT, "-o", "board.pdf"]).exits(1).says(".png");
    assert_eq!(show.read_text("board.png"), "old");
}

#[test]
fn no_page_replaces_an_input() {
    let show = TestShow::new();
    let first = "assets/locations/cafe/exposition/street.png";
    let second = "locations/cafe/exposition/street-2.png";
    show.flat(second, GREY);
    show.write(SCRIPT, dialogue(35));
    show.run(&["storyboard", SCRIPT, "-o", first]).exits(1).says("street-2.png` is an input");
    assert!(!show.path(first).exists());
}
