//! `import DIR`: a whole shoot at once.

use std::fs;

use crate::import::{SHEET, import};
use crate::support::*;

const ANA: &str = "assets/characters/ana/states/happy";

/// A pillar before a green sheet, in the show folder.
fn photograph(show: &TestShow, file: &str, colour: Rgb) {
    let pixel = |x, y| if pillar(colour, x, y) == CLEAR { opaque(SHEET) } else { opaque(colour) };
    show.picture(&format!("../{file}"), (WIDTH, HEIGHT), pixel);
}

/// The files that a script can use, from the asset folder on.
fn assets(show: &TestShow) -> Vec<String> {
    let root = show.path("assets");
    let relative = |file: &std::path::PathBuf| file.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
    files_under(&root).iter().map(relative).filter(|file| !file.starts_with('.')).collect()
}

fn colour_in(show: &TestShow, file: &str) -> Rgb {
    Frame::open(&show.path(file)).pixel(160, 90)
}

#[test]
fn a_shoot_is_planned_filed_and_then_skipped() {
    let show = TestShow::empty();
    photograph(&show, "shoot/Ana_Happy_Front.PNG", RED);
    photograph(&show, "shoot/IMG_0042.png", RED);
    show.figure("../shoot/ana/happy/back.png", BLUE);
    show.flat("../shoot/kitchen_left.png", GREEN);
    show.tone("../shoot/ana_happy.wav", 440.0, 0.5, 0.25);
    show.write("shoot/._Ana_Happy_Front.PNG", "litter");

    let plan = import(&show, "shoot --key auto --dry-run").ok().says("IMG_0042.png: its name does not say");
    assert!(plan.stdout.contains("back.png -> ana/happy/back-34/back\n"), "{plan}");
    assert!(plan.stdout.contains("4 to import, 0 to skip, 1 not placed"), "{plan}");
    assert!(files_under(&show.path("assets")).is_empty());

    import(&show, "shoot --key auto").ok().says("IMG_0042.png").never_says("._Ana");
    let filed = [
        "characters/ana/states/happy/audio/ana_happy.wav",
        "characters/ana/states/happy/back-34/back.png",
        "characters/ana/states/happy/front-34/Ana_Happy_Front.png",
        "locations/kitchen/backgrounds/left.png",
    ];
    assert_eq!(assets(&show), filed);
    // The key is for the characters alone.
    assert_eq!(show.read("assets/locations/kitchen/backgrounds/left.png"), show.read("shoot/kitchen_left.png"));
    assert!(show.frame("@kitchen\nana: [happy] Hello.\n", "0s", CLEAN).count(|pixel| near(pixel, RED, 6)) > 1000);

    // From above, so that the assets and the before-and-after picture are among what it meets.
    photograph(&show, "shoot/ana_happy_side.png", RED);
    let again = import(&show, ". --key auto").ok();
    assert!(again.stdout.contains("1 imported, 4 skipped, 0 failed"), "{again}");
    assert_eq!(assets(&show).len(), 5);
}

#[test]
fn recordings_of_one_name_are_all_kept_whenever_they_come() {
    let show = TestShow::empty();
    show.figure("../shoot/day2/ana_happy_front.png", RED);
    show.figure("../shoot/day3/ana_happy_front.png", BLUE);
    show.flat("../shoot/day2/cafe_left.png", GREEN);
    show.flat("../shoot/day3/cafe_left.png", YELLOW);
    import(&show, "shoot").ok().says("is @cafe/left too");
    show.figure("../shoot/day1/ana_happy_front.png", CYAN);
    for options in ["", " --force"] {
        import(&show, &format!("shoot{options}")).ok();
        assert_eq!(assets(&show).len(), 4);
        for (number, colour) in [("", RED), ("-2", BLUE), ("-3", CYAN)] {
            assert_colour(colour_in(&show, &format!("{ANA}/front-34/ana_happy_front{number}.png")), colour, number);
        }
        assert_colour(colour_in(&show, "assets/locations/cafe/backgrounds/left.png"), GREEN, "the first room");
    }
}

#[test]
fn what_is_there_is_replaced_only_by_force() {
    let show = TestShow::empty();
    show.figure("characters/ana/states/happy/back-34/back.png", GREY);
    show.figure("../shoot/ana/happy/back.png", BLUE);
    show.figure("../shoot/ana/happy/front.png", RED);
    import(&show, "shoot").ok();
    show.figure("../shoot/ana/happy/front.png", CYAN);
    let again = import(&show, "shoot").ok().says("--force");
    assert!(again.stdout.contains("it has changed") && again.stdout.contains("is there already"), "{again}");
    let assert_colours = |front: Rgb, back: Rgb| {
        assert_colour(colour_in(&show, &format!("{ANA}/front-34/front.png")), front, "the front");
        assert_colour(colour_in(&show, &format!("{ANA}/back-34/back.png")), back, "the back");
    };
    assert_colours(RED, GREY);
    import(&show, "shoot --force").ok();
    assert_colours(CYAN, BLUE);
}

#[test]
fn a_bad_file_does_not_stop_the_rest() {
    let show = TestShow::empty();
    show.write("shoot/ana_angry_front.mov", "not a film");
    show.write("shoot/ana_glad_front.mov", "");
    show.figure("../shoot/ana_happy_front.png", RED);
    #[cfg(unix)]
    std::os::unix::fs::symlink(".", show.path("shoot/loop")).unwrap();
    let run = import(&show, "shoot").exits(1).says("ana_angry_front.mov").says("ana_glad_front.mov` is empty");
    assert!(run.stdout.contains("1 imported, 0 skipped, 2 failed"), "{run}");
    assert_eq!(assets(&show), ["characters/ana/states/happy/front-34/ana_happy_front.png"]);
}

#[test]
fn the_frames_of_an_animation_do_not_become_variants() {
    let show = TestShow::empty();
    for number in 1..=12 {
        show.figure(&format!("../shoot/ana/happy/front/wave/{number}.png"), RED);
    }
    show.figure("../shoot/ana/happy/back/1.png", RED);
    show.figure("../shoot/ana/happy/back/2.png", BLUE);
    let plan = import(&show, "shoot --dry-run").ok().says("wave: it holds the frames of one clip");
    assert!(plan.stdout.contains("2 to import, 0 to skip, 1 not placed"), "{plan}");
}

#[test]
fn a_folder_that_is_no_shoot_is_refused() {
    let show = TestShow::new();
    fs::create_dir(show.path("shoot")).unwrap();
    import(&show, "shoot").exits(1).says("no recording").says("ana_happy_front.mov");
    import(&show, "shoot --as music").exits(1).says("one file");
    import(&show, "assets/characters --force").exits(1).says("is in the asset folder");
    for number in 0..=5000 {
        fs::write(show.path(format!("shoot/{number}.jpg")), "").unwrap();
    }
    import(&show, "shoot").exits(1).says("over 5000");
}

#[test]
fn one_file_needs_no_place_if_its_name_gives_one() {
    let show = TestShow::empty();
    show.figure("../ana_happy_front_idle.png", RED);
    show.figure("../take.png", RED);
    import(&show, "ana_happy_front_idle.png --dry-run").ok();
    import(&show, "take.png").exits(1).says("--as");
    assert!(assets(&show).is_empty());
    import(&show, "ana_happy_front_idle.png").ok();
    assert_eq!(assets(&show), ["characters/ana/states/happy/front-34/idle.png"]);
}
