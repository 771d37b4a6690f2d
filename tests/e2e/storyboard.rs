//! Contact sheets.

use crate::studio::*;

fn storyboard(studio: &Studio, script: &str, options: &[&str]) -> Run {
    studio.write(SCRIPT, script);
    finish(studio.small(&["storyboard", SCRIPT, "-o", "board.png"], options))
}

fn stretches(length: u32, inside: impl Fn(u32) -> bool) -> Vec<(u32, u32)> {
    let places: Vec<_> = (0..length).filter(|&place| inside(place)).collect();
    let runs = places.chunk_by(|a, b| b - a == 1).map(|run| (run[0], run[run.len() - 1] + 1));
    // Nothing in the lettering is this long without a break.
    runs.filter(|(start, end)| end - start > 100).collect()
}

/// The pictures on a sheet, row by row.
fn pictures(sheet: &Frame) -> Vec<Vec<Area>> {
    let ((width, height), paper) = (sheet.size(), sheet.pixel(0, 0));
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

fn sheet(studio: &Studio, name: &str) -> Frame {
    Frame::open(&studio.path(name))
}

#[test]
fn each_shot_has_its_middle_frame_in_order() {
    let studio = Studio::new();
    let script = dialogue(5) + "[camera: zoom]\nbo: Line 5.\n";
    storyboard(&studio, &script, &[]).ok();
    let sheet = sheet(&studio, "board.png");
    let rows = pictures(&sheet);
    assert_eq!(rows.iter().map(Vec::len).collect::<Vec<_>>(), [4, 2]);
    for (area, shot) in rows.concat().into_iter().zip(&studio.timeline(&script, &[]).shots) {
        let at = format!("{}s", shot.middle() as f32 / 30.0);
        assert!(
            part(&sheet, area) == studio.frame(&script, &at, &["--size", "480x270", "--subtitles", "none"]),
            "{at}"
        );
    }
    assert!(!studio.path("board-2.png").exists());
}

#[test]
fn a_shots_time_line_and_words_stand_under_it() {
    let studio = Studio::new();
    // The strip with the time and line, and the one with the words, under the second picture.
    let legend = |script: &str| {
        storyboard(&studio, script, &[]).ok();
        let sheet = sheet(&studio, "board.png");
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
    let studio = Studio::new();
    let run = storyboard(&studio, &dialogue(35), &[]).ok();
    assert!(run.stdout.contains("board.png") && run.stdout.contains("board-2.png"), "{run}");
    assert_eq!(["board.png", "board-2.png"].map(|name| pictures(&sheet(&studio, name)).concat().len()), [32, 3]);
    storyboard(&studio, &dialogue(2), &[]).ok().says("`board-2.png` is not a page of this storyboard");
}

#[test]
fn seeds_stand_side_by_side_with_the_picks_of_each() {
    let studio = Studio::new();
    let variants = [("green", GREEN), ("yellow", YELLOW), ("red", RED)];
    for (name, colour) in variants {
        studio.figure(&format!("characters/cy/states/neutral/front-34/{name}.png"), colour);
    }
    studio.tone("characters/cy/states/neutral/audio/hum.wav", 300.0, 1.0, 0.3);
    studio.location("fog", [GREY; 3]);
    let script = "@fog\ncy: One.\ncy: [nervous] Two.\n";
    let run = storyboard(&studio, script, &["--seeds", "1,2,3,4"]).ok();
    assert_eq!(run.stderr.matches("warning").count(), 1, "{run}");

    let sheet = sheet(&studio, "board.png");
    let rows = pictures(&sheet);
    assert_eq!(rows.iter().map(Vec::len).collect::<Vec<_>>(), [4, 4]);
    let mut picks = std::collections::BTreeSet::new();
    for (column, seed) in ["1", "2", "3", "4"].into_iter().enumerate() {
        for (row, shot) in rows.iter().zip(&studio.timeline(script, &["--seed", seed]).shots) {
            let (name, colour) = variants.into_iter().find(|(name, _)| shot.asset("speaker").contains(name)).unwrap();
            assert!(part(&sheet, row[column]).count(|pixel| near(pixel, colour, 8)) > 2000, "seed {seed}");
            picks.insert(name);
        }
    }
    assert!(picks.len() > 1);
}

#[test]
fn a_vertical_episode_has_vertical_pictures() {
    let studio = Studio::new();
    storyboard(&studio, &dialogue(7), &["--size", "1080x1920"]).ok();
    let rows = pictures(&sheet(&studio, "board.png"));
    assert_eq!((rows[0].len(), rows[0][0].width(), rows[0][0].height()), (6, 270, 480));
}

#[test]
fn a_faulty_script_or_option_leaves_the_old_sheet() {
    let studio = Studio::new();
    studio.write("board.png", "old");
    storyboard(&studio, "@cafe\nanna: Hello.\n", &["--seeds", "1,2"]).exits(1).says("anna");
    for seeds in ["1,two", "", "1,2,3,4,5,6,7,8,9"] {
        storyboard(&studio, &dialogue(1), &["--seeds", seeds]).exits(2).says("1,2,3");
    }
    storyboard(&studio, &dialogue(1), &["--seeds", "1,2", "--seed", "3"]).exits(2);
    studio.run(&["storyboard", SCRIPT, "-o", "board.pdf"]).exits(1).says(".png");
    assert_eq!(studio.read_text("board.png"), "old");
}

#[test]
fn no_page_replaces_an_input() {
    let studio = Studio::new();
    let (first, second) = ("assets/locations/cafe/exposition/street.png", "locations/cafe/exposition/street-2.png");
    studio.flat(second, GREY);
    studio.write(SCRIPT, dialogue(35));
    studio.run(&["storyboard", SCRIPT, "-o", first]).exits(1).says("street-2.png` is an input");
    assert!(!studio.path(first).exists());
}
