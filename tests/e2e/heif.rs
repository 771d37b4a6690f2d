//! HEIC and AVIF pictures, as libheif and libavif write them.

use std::fs;
use std::process::Command;

use crate::support::*;

/// A card that shows `cards/test.*` sharp and full screen, with a dot in the middle.
const CARD: &str = "@cafe\n[title-card]\ntext: \".\"\nduration: 1s\nbackground: test\n";
const SPEECH: &str = "@cafe\ncy: One two three.\n";
const FIGURE: &str = "assets/characters/cy/states/neutral/front-34/a.heic";

/// Runs a command line in the show folder.
#[track_caller]
fn encode(show: &TestShow, line: &str) {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(show.root());
    finish(command).ok();
}

/// A show with `in.png`, whose quarters are red, green, blue and yellow in reading order.
fn with_quarters(width: u32, height: u32) -> TestShow {
    let show = TestShow::new();
    let quarter = |x, y| usize::from(x >= width / 2) + 2 * usize::from(y >= height / 2);
    show.picture("../in.png", (width, height), |x, y| opaque([RED, GREEN, BLUE, YELLOW][quarter(x, y)]));
    show.asset("cards/test");
    show
}

#[track_caller]
fn assert_quarters(show: &TestShow, expected: [Rgb; 4], what: &str) {
    let frame = show.frame(CARD, "0s", &[]);
    // Close to the corners, where padding that was not cut off would show.
    let seen = [(0.01, 0.02), (0.99, 0.02), (0.01, 0.98), (0.99, 0.98)].map(|(x, y)| frame.at(x, y));
    assert!(seen.iter().zip(expected).all(|(&seen, expected)| near(seen, expected, 5)), "{what}: {seen:?}");
}

#[test]
fn a_photo_keeps_its_colours_at_any_size_depth_and_range() {
    let show = with_quarters(161, 91);
    for line in [
        "heif-enc -q 90 -p preset=ultrafast -t 64 in.png -o",
        "heif-enc -q 90 -p preset=ultrafast --matrix_coefficients 1 --full_range_flag 0 in.png -o",
        "avifenc -s 10 --min 0 --max 8 -y 420 in.png",
        "avifenc -s 10 --min 0 --max 8 -y 444 -d 10 -r limited --cicp 1/13/9 in.png",
        "avifenc -s 10 --lossless in.png",
    ] {
        encode(&show, &format!("{line} assets/cards/test.heic"));
        assert_quarters(&show, [RED, GREEN, BLUE, YELLOW], line);
    }
}

#[test]
fn a_display_p3_photo_is_brought_to_srgb() {
    let show = with_quarters(64, 64);
    show.picture("../in.png", (64, 64), |_, _| opaque([202, 60, 51]));
    show.write("p3.icc", moxcms::ColorProfile::new_display_p3().encode().unwrap());
    for options in ["--icc p3.icc", "--cicp 12/13/6"] {
        encode(&show, &format!("avifenc -s 10 --min 0 --max 4 {options} in.png assets/cards/test.avif"));
        assert_quarters(&show, [[220, 40, 40]; 4], options);
    }
}

#[test]
fn tiles_are_joined_and_then_cropped_turned_and_mirrored() {
    let show = with_quarters(256, 192);
    for (options, expected) in [
        ("", [RED, GREEN, BLUE, YELLOW]),
        ("--irot 3", [BLUE, RED, YELLOW, GREEN]),
        ("--imir 1", [GREEN, RED, YELLOW, BLUE]),
        ("--irot 1 --imir 0", [RED, BLUE, GREEN, YELLOW]),
        ("--crop 140,20,100,150", [GREEN, GREEN, YELLOW, YELLOW]),
    ] {
        encode(
            &show,
            &format!("avifenc -s 10 --min 0 --max 8 -y 420 --grid 4x3 {options} in.png assets/cards/test.avif"),
        );
        assert_quarters(&show, expected, options);
    }
}

#[test]
fn the_room_shows_around_and_through_a_figure() {
    let show = TestShow::new();
    show.tone("characters/cy/states/neutral/audio/a.wav", 440.0, 2.0, 0.25);
    // The upper part of the pillar lets half of the room through.
    let paint = |x, y| match pillar(PURPLE, x, y) {
        [red, green, blue, 255] if y < 80 => [red, green, blue, 128],
        pixel => pixel,
    };
    show.picture("../in.png", (WIDTH, HEIGHT), paint);
    let look = || show.frame(SPEECH, "0s", &["--strict", "--subtitles", "none"]);
    show.write(FIGURE, show.read("in.png"));
    let as_png = look();
    for line in [
        "heif-enc -q 95 -p preset=ultrafast in.png -o",
        "avifenc -s 10 --min 0 --max 4 in.png",
        "avifenc -s 10 --min 0 --max 4 --premultiply --grid 2x2 in.png",
    ] {
        encode(&show, &format!("{line} {FIGURE}"));
        let likeness = psnr(&look().0, &as_png.0);
        assert!(likeness > 36.0, "{line}: {likeness} dB");
    }
}

#[test]
fn an_animated_avif_keeps_the_alpha_of_each_frame() {
    let show = TestShow::new();
    show.tone("characters/cy/states/neutral/audio/a.wav", 440.0, 2.0, 0.25);
    // The colour never changes, so only the alpha can move the pillar.
    for (name, shift) in [("../first.png", 0), ("../second.png", 20)] {
        show.picture(name, (WIDTH, HEIGHT), |x, y| [PURPLE[0], PURPLE[1], PURPLE[2], pillar(PURPLE, x + shift, y)[3]]);
    }
    show.write(FIGURE, "");
    encode(&show, &format!("avifenc -s 10 --min 0 --max 4 --fps 2 first.png second.png {FIGURE}"));
    let [first, second] = ["0s", "0.6s"].map(|time| {
        let frame = show.frame(SPEECH, time, &["--strict", "--subtitles", "none"]);
        let figure = frame.find(PURPLE).unwrap();
        assert_colour(frame.pixel(figure.right + 5, 90), GREEN, time);
        figure
    });
    assert!(first.left.abs_diff(second.left) >= first.width() / 3, "{first:?} and {second:?}");
}

#[test]
fn a_cut_or_spoilt_photo_is_named_and_never_a_panic() {
    let show = with_quarters(128, 128);
    encode(&show, "avifenc -s 10 --grid 2x2 --irot 1 in.png whole.avif");
    let whole = show.read("whole.avif");
    let file = show.asset("cards/test.avif");
    for percent in [10, 50, 99] {
        fs::write(&file, &whole[..whole.len() * percent / 100]).unwrap();
        show.check(CARD, &[]).exits(1).says("test.avif` is corrupt");
    }
    let table_end = whole.windows(4).position(|name| name == b"mdat").unwrap() + 12;
    for at in (32..table_end).step_by(23) {
        let mut spoilt = whole.clone();
        spoilt[at] = 0xff;
        fs::write(&file, spoilt).unwrap();
        let run = show.check(CARD, &[]);
        assert!(run.status.success() || run.stderr.contains("test.avif"), "byte {at}: {run}");
    }
}

#[test]
fn a_codec_that_is_not_read_gets_an_error_that_says_how_to_convert() {
    let show = with_quarters(64, 64);
    encode(&show, "avifenc -s 10 in.png whole.avif");
    let mut bytes = show.read("whole.avif");
    while let Some(at) = bytes.windows(4).position(|name| name == b"av01") {
        bytes[at..at + 4].copy_from_slice(b"j2k1");
    }
    show.write("assets/cards/test.heif", bytes);
    show.check(CARD, &[]).exits(1).says("test.heif` is a kind of HEIF picture").says("export it as PNG");
}
