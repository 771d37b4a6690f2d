//! `import --key`: screens of any colour, what happens to the figure's own colours, and the warnings.

use crate::import::{FRONT, SHEET, SKIN, decoded, film, import};
use crate::support::*;

const DARK_SKIN: Rgb = [125, 80, 50];
const SHIRT: Rgb = [150; 3];

/// How many pixels inside a head on a pair of shoulders a point is, and the figure's colour there.
fn bust(x: u32, y: u32, skin: Rgb) -> (f32, Rgb) {
    let x = x as f32 - 160.0;
    let y = y as f32;
    let in_head = 45.0 - x.hypot(y - 65.0);
    let in_shirt = (80.0 - x.abs()).min(y - 105.0);
    if in_head > in_shirt { (in_head, skin) } else { (in_shirt, SHIRT) }
}

#[test]
fn any_strong_sheet_is_found_and_the_inside_of_the_figure_keeps_its_colour() {
    let show = TestShow::empty();
    for (sheet, skin, key) in [
        ([230, 205, 50], SKIN, "auto"),
        ([230, 205, 50], DARK_SKIN, "yellow"),
        ([200, 32, 38], SKIN, "auto"),
        ([200, 32, 38], DARK_SKIN, "auto"),
        ([240, 130, 25], SKIN, "auto"),
        ([205, 45, 170], DARK_SKIN, "auto"),
        ([110, 50, 180], SKIN, "auto"),
        ([30, 190, 200], SKIN, "auto"),
    ] {
        show.picture("../photo.png", (WIDTH, HEIGHT), |x, y| match bust(x, y, skin) {
            (0.0.., colour) => opaque(colour),
            _ => opaque(sheet.map(|level| (level as f32 * (1.0 - x as f32 / 1000.0)) as u8)),
        });
        import(&show, &format!("photo.png --as cy/neutral/front-34 --key {key} --force")).ok().never_says("warning");
        for (at, [red, green, blue, alpha]) in (0..).zip(decoded(&show, &format!("{FRONT}/photo.png"))) {
            let y = at / WIDTH;
            let (depth, colour) = bust(at % WIDTH, y, skin);
            let is_at_the_collar = (100..114).contains(&y);
            let is_right = match depth {
                ..-3.0 => alpha == 0,
                4.0.. => alpha == 255 && (is_at_the_collar || near([red, green, blue], colour, 4)),
                _ => true,
            };
            assert!(is_right, "{sheet:?} behind {skin:?}: {:?} at {}, {y}", [red, green, blue, alpha], at % WIDTH);
        }
    }
}

#[test]
fn spill_goes_at_the_outline_and_a_pale_green_badge_stays() {
    const BADGE: Rgb = [130, 170, 135];
    let show = TestShow::empty();
    show.picture("../photo.png", (WIDTH, HEIGHT), |x, y| match bust(x, y, SKIN) {
        _ if (150..170).contains(&x) && (140..160).contains(&y) => opaque(BADGE),
        (..0.0, _) => opaque(SHEET),
        (depth, [red, green, blue]) => opaque([red, green + (4.0 * (6.0 - depth)) as u8, blue]),
    });
    import(&show, "photo.png --as cy/neutral/front-34 --key auto").ok();
    let row = &decoded(&show, &format!("{FRONT}/photo.png"))[150 * 320..][..320];
    assert!(row[82..100].iter().all(|&[red, green, _, alpha]| alpha > 200 && green <= red + 4), "{:?}", &row[78..100]);
    let [red, green, blue, alpha] = row[160];
    assert!(alpha == 255 && near([red, green, blue], BADGE, 2), "{:?}", row[160]);
}

#[test]
fn a_face_that_fills_the_picture_is_not_taken_for_a_screen() {
    let show = TestShow::empty();
    let face = |x: u32, y: u32| opaque(if x.abs_diff(90) < 70 && y > 10 { DARK_SKIN } else { WHITE });
    show.picture("../photo.png", (180, 240), face);
    import(&show, "photo.png --as cy/neutral/front-34 --key auto").exits(1).says("--key white");
}

#[test]
fn only_what_is_not_the_figure_gets_the_warning_about_the_edges() {
    type Shape = fn(u32, u32) -> bool;
    let person: Shape = |x, y| (x.abs_diff(160) < 30 && y > 20) || (x.abs_diff(160) < 70 && y > 90);
    let cases: [(&str, Shape, Option<&str>); 7] = [
        ("shoulders from side to side", |_, y| y > 110, None),
        ("hair that the top cuts", |x, y| x.abs_diff(160) < 95 && y < 100, None),
        ("leaning on one side", |x, y| x < 160 && y > 28, None),
        ("a hand in the corner", |x, y| x < 120 && x.abs_diff(y) < 20, None),
        ("a wall", |x, _| x > 300, Some("at the right")),
        ("a ceiling that meets the head", |_, y| y < 24, Some("at the top")),
        ("a sheet that sags", |x, y| x + y < 50, Some("at the left")),
    ];
    let show = TestShow::empty();
    for (name, shape, warning) in cases {
        println!("{name}");
        let pixel = |x, y| opaque(if person(x, y) || shape(x, y) { [200, 170, 150] } else { SHEET });
        show.picture("../photo.png", (WIDTH, HEIGHT), pixel);
        let run = import(&show, "photo.png --as cy/neutral/front-34 --key auto --force").ok();
        match warning {
            Some(edge) => run.says(edge).says("--crop"),
            None => run.never_says("warning"),
        };
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let show = TestShow::empty();
    film(&show, "take.mp4", SHEET);
    let with_threads = |threads: &str| {
        let mut command = show.command(&["import", "take.mp4", "--as", "cy/neutral/front", "--key", "auto", "--force"]);
        command.env("RAYON_NUM_THREADS", threads);
        finish(command).ok();
        show.read(&format!("{FRONT}/take.webm"))
    };
    assert!(with_threads("1") == with_threads("5"));
}

#[test]
fn what_is_transparent_stays_so_through_a_crop_a_scaling_and_a_key() {
    let show = TestShow::empty();
    let pixel = |x: u32, _| match x {
        ..40 => CLEAR,
        80..120 => opaque(RED),
        _ => opaque(SHEET),
    };
    // An odd side is scaled to an even one.
    for size in [(200, 100), (200, 101)] {
        show.picture("../photo.png", size, pixel);
        import(&show, "photo.png --as cy/neutral/front-34 --key auto --crop 10,0,0,0 --force").ok();
        let row = &decoded(&show, &format!("{FRONT}/photo.png"))[50 * 180..][..180];
        assert_eq!([10, 40, 80, 150].map(|x| row[x][3]), [0, 0, 255, 0], "{size:?}");
        assert!(near([row[80][0], row[80][1], row[80][2]], RED, 3), "{:?}", row[80]);
    }
}
