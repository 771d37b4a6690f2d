//! People are framed by their heads and bodies, however they were filmed.

use image::RgbaImage;

use crate::support::people::{Arm, HEAD_WIDTH, Headwear, Person};
use crate::support::*;

const PLAIN: Person = Person::WAIST_UP;
const FULL_LENGTH: Person = Person { canvas: (270, 480), head: [0.55, 0.2, 0.105], ..PLAIN };
const OFF_CENTRE: Person = Person { head: [0.25, 0.45, 0.17], ..PLAIN };

const PAIRS: [[Person; 2]; 5] = [
    [FULL_LENGTH, Person { head: [0.35, 0.25, 0.41], ..PLAIN }],
    [OFF_CENTRE, Person { headwear: Headwear::LongHair, ..PLAIN }],
    [Person { headwear: Headwear::Hat, ..PLAIN }, Person { arm: Arm::Raised, head: [0.6, 0.35, 0.2], ..PLAIN }],
    [Person { specks: true, ..FULL_LENGTH }, Person { canvas: (200, 360), head: [0.5, 0.25, 0.27], ..PLAIN }],
    [
        Person { headwear: Headwear::Collar, arm: Arm::Waving, ..PLAIN },
        Person { headwear: Headwear::Bun, ..OFF_CENTRE },
    ],
];

const EXCHANGE: &str = "@cafe\nana: One two.\nbo: One two.\n";

/// In a white room, `ana`'s face is red and `bo`'s is cyan.
fn filmed([ana, bo]: [Person; 2]) -> TestShow {
    let show = TestShow::new();
    show.location("cafe", [WHITE; 3]);
    for (name, person, skin) in [("ana", ana, RED), ("bo", bo, CYAN)] {
        save(&show, &format!("{name}/states/neutral/front-34"), &person.draw(skin));
        save(&show, &format!("{name}/states/neutral/back-34"), &person.draw(BLACK));
    }
    show
}

fn save(show: &TestShow, folder: &str, picture: &RgbaImage) {
    picture.save(show.asset(&format!("characters/{folder}/a.png"))).unwrap();
}

#[track_caller]
fn assert_well_framed(frame: &Frame, skin: Rgb, about: &str) -> Area {
    let (width, height) = frame.size();
    let head = frame.find(skin).unwrap_or_else(|| panic!("no head in {about}"));
    let above = |y: &u32| !near(frame.pixel(head.centre().0 as u32, *y), WHITE, 60);
    // With a hat or a bun.
    let top = (0..head.top).rev().take_while(above).last().unwrap_or(head.top);
    assert!((0.02..=0.2).contains(&(top as f32 / height as f32)), "the top of {head:?} is at {top} in {about}");
    assert!(head.left > 0 && head.right < width && head.bottom < height, "{head:?} is cropped in {about}");
    let whole_oval = std::f32::consts::FRAC_PI_4 * HEAD_WIDTH * (head.height() as f32).powi(2);
    let shown = frame.count(|pixel| near(pixel, skin, 60)) as f32 / whole_oval;
    assert!(shown > 0.9, "only {shown} of the face shows in {about}");
    let under_the_head = frame.pixel(head.centre().0 as u32, height - 1);
    assert!(!near(under_the_head, WHITE, 60), "the figure floats in {about}");
    head
}

#[test]
fn ten_people_are_well_framed_in_every_shot_move_and_frame_shape() {
    let moves = ["centre", "dramatic-zoom", "dolly", "pan"];
    let mut script = String::from("@cafe\n");
    for (index, shot) in ["ots", "two-shot", "single", "close-up"].into_iter().enumerate() {
        script += &format!("ana: [{shot}] Yes.\nbo: Yes.\n[camera: dramatic-zoom]\nana: Yes.\n");
        script += &format!("[camera: {}]\nana: Yes.\n", moves[index]);
    }
    for (pair, other_size) in PAIRS.into_iter().zip(["240x240", "180x320", "640x180", "180x320", "240x240"]) {
        let show = filmed(pair);
        let plan = show.timeline(&script, &["--fps", "3"]);
        for size in ["320x180", other_size] {
            let movie = show.render(&script, &["--size", size, "--fps", "3", "--subtitles", "none"]);
            let mut heads = Vec::new();
            for shot in &plan.shots {
                let skin = if shot.layer("speaker").unwrap().character.as_deref() == Some("ana") { RED } else { CYAN };
                let about = format!("line {} at {size} with {pair:?}", shot.line);
                heads.push(assert_well_framed(&movie.frame(shot.end - 1), skin, &about));
            }
            let width = movie.frame(0).size().0 as f32;
            for (head, third) in heads.iter().zip([1.0 / 3.0, 2.0 / 3.0]) {
                assert!((head.centre().0 / width - third).abs() < 0.03, "{head:?} at {size} with {pair:?}");
            }
            let ratio = heads[0].height() as f32 / heads[1].height() as f32;
            assert!((0.8..1.25).contains(&ratio), "one head is {ratio} times the other at {size} with {pair:?}");
        }
    }
}

#[test]
fn states_filmed_from_one_spot_do_not_jump_and_one_from_elsewhere_is_framed_anew() {
    let show = filmed([OFF_CENTRE, PLAIN]);
    let mut leaning = Person { arm: Arm::Raised, ..OFF_CENTRE }.draw(RED);
    // The head, which ends at row 145, is moved to the right and the body is not.
    for row in leaning.chunks_mut(480 * 4).take(145) {
        row.rotate_right(4 * 6);
    }
    save(&show, "ana/states/happy/front-34", &leaning);
    save(&show, "ana/states/sad/front-34", &FULL_LENGTH.draw(RED));
    let script = "@cafe\nana: One two.\nana: [happy] One two.\nana: [sad] One two.\n";
    let [plain, happy, sad] = ["0.5s", "1.7s", "3s"].map(|at| show.frame(script, at, CLEAN));
    let side_of_body = |frame: &Frame| frame.row(170).iter().position(|pixel| pixel[0] < 160).unwrap();
    assert_eq!(side_of_body(&plain), side_of_body(&happy), "the body has moved");
    assert!(happy.find(RED).unwrap().left > plain.find(RED).unwrap().left + 3, "the lean is lost");
    assert!((assert_well_framed(&sad, RED, "the other spot").centre().0 - 106.7).abs() < 4.0);
}

#[test]
fn a_head_that_moves_in_a_clip_stays_whole_in_a_zoom() {
    let show = filmed([PLAIN; 2]);
    std::fs::remove_file(show.asset("characters/ana/states/neutral/front-34/a.png")).unwrap();
    let rising =
        |step: u8| Person { canvas: (WIDTH, HEIGHT), head: [0.4, 0.4 - 0.01 * f32::from(step), 0.25], ..PLAIN };
    let frames = [0, 0, 1, 2, 4, 5].map(|step| rising(step).draw(RED));
    show.clip("characters/ana/states/neutral/front-34/a.webm", 6, |n, x, y| frames[n as usize].get_pixel(x, y).0);
    let movie = show.render("@cafe\n[camera: dramatic-zoom]\nana: [single] Yes.\n", CLEAN);
    for number in 0..movie.frames() {
        assert_well_framed(&movie.frame(number), RED, &format!("frame {number}"));
    }
}

#[test]
fn a_well_framed_figure_is_copied_as_it_was() {
    let show = filmed([Person { canvas: (WIDTH, HEIGHT), head: [0.5, 0.3, 0.38], ..PLAIN }; 2]);
    let by_figure = show.frame(EXCHANGE, "0s", CLEAN);
    for name in ["ana", "bo"] {
        show.write(&format!("assets/characters/{name}/character.toml"), "framing = \"canvas\"\n");
    }
    assert!(by_figure == show.frame(EXCHANGE, "0s", CLEAN));
}

#[test]
fn canvas_scale_and_offset_turn_the_search_off_even_at_their_defaults() {
    let show = filmed([OFF_CENTRE, PLAIN]);
    for settings in ["framing = \"canvas\"", "scale = 1.0", "offset = [0, 0]"] {
        show.write("assets/characters/ana/character.toml", settings);
        let head = show.frame(EXCHANGE, "0s", CLEAN).find(RED).unwrap();
        let (x, y) = head.centre();
        assert!((x - 26.7).abs() <= 2.0 && (y - 81.0).abs() <= 2.0 && head.height().abs_diff(31) <= 3, "{head:?}");
    }
}

#[test]
fn a_given_head_overrules_the_search() {
    let show = filmed([PLAIN; 2]);
    // A block with a face painted on it.
    let block =
        |x, y| if (20..40).contains(&x) && (60..90).contains(&y) { opaque(RED) } else { pillar(GREY, x + 130, y) };
    show.picture("characters/ana/states/neutral/front-34/a.png", (WIDTH, HEIGHT), block);
    show.write("assets/characters/ana/character.toml", "head = [0.094, 0.417, 0.167]\n");
    let head = show.frame(EXCHANGE, "0s", CLEAN).find(RED).unwrap();
    assert!((head.centre().0 - 106.7).abs() <= 2.0 && head.top.abs_diff(18) <= 2, "{head:?}");
    assert!(head.height().abs_diff(52) <= 3, "{head:?}");
    show.write("assets/characters/ana/character.toml", "head = [0.094, 0.417, 0.167]\noffset = [0.1, 0]\n");
    assert!(show.frame(EXCHANGE, "0s", CLEAN).find(RED).unwrap().left.abs_diff(head.left + 31) <= 3);
}

#[test]
fn a_cut_side_is_out_of_the_frame_or_faded() {
    // The picture's sides cut the first at the elbows, and the second close beside the head.
    for (canvas, is_faded) in [((204, 360), false), ((100, 360), true)] {
        let show = filmed([Person { canvas, head: [0.5, 0.2, 0.27], ..PLAIN }, PLAIN]);
        let frame = show.frame("@cafe\nana: Yes.\n", "0s", &["--size", "640x360", "--subtitles", "none"]);
        assert_well_framed(&frame, RED, &format!("{canvas:?}"));
        let row = frame.row(359);
        let part_clear = row.iter().filter(|pixel| (90..235).contains(&pixel[0])).count();
        assert_eq!(part_clear > 16, is_faded, "{part_clear} pixels are part clear with {canvas:?}");
        let left_edge = |y| frame.row(y).iter().position(|pixel| pixel[0] < 160);
        assert!(is_faded || left_edge(320) != left_edge(359), "the figure has a straight side");
    }
}

#[test]
fn import_marks_the_head_that_it_finds() {
    let show = TestShow::empty();
    let person = OFF_CENTRE.draw(RED);
    let on_green = |x, y| Some(person.get_pixel(x, y).0).filter(|pixel| *pixel != CLEAR).unwrap_or([0, 200, 60, 255]);
    show.picture("../photo.png", OFF_CENTRE.canvas, on_green);
    show.run(&["import", "photo.png", "--as", "cy/neutral/front-34", "--key", "auto", "--compare", "seen.png"]).ok();
    let mark = Frame::open(&show.path("seen.png")).find([255, 0, 255]).unwrap();
    let (x, y) = mark.centre();
    assert!((x - 120.0).abs() <= 3.0 && (y - 121.5).abs() <= 4.0 && mark.height().abs_diff(50) <= 6, "{mark:?}");
}
