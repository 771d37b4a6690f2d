//! The order of fonts, their fingerprint, and files that are no fonts.

use std::path::PathBuf;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use tempfile::TempDir;

use super::*;
use crate::base::units::Rgb;
use crate::model::timeline::{Caption, Manner};

fn saved(files: &[&[u8]]) -> (TempDir, Vec<PathBuf>) {
    let folder = TempDir::new().unwrap();
    let paths: Vec<_> = (0..files.len()).map(|number| folder.path().join(format!("font{number}.ttf"))).collect();
    for (path, data) in paths.iter().zip(files) {
        std::fs::write(path, data).unwrap();
    }
    (folder, paths)
}

fn given(files: &[&[u8]]) -> Fonts {
    Fonts::new(&saved(files).1).unwrap()
}

#[test]
fn the_first_font_that_has_a_character_draws_it() {
    let mono = dejavu::sans_mono::regular();
    let serif = dejavu::serif::regular();
    let pitch = |fonts: &Fonts| {
        let blots = InkedPixels::white(&fonts.usual_subtitle(&spoken("iiiiiiiiiii"), Size::FULL_HD)).blots();
        blots[10].start - blots[0].start
    };
    // An `i` is 0.602 em wide in the one and 0.320 em in the other.
    assert!((pitch(&given(&[mono, serif])) - 313).abs() <= 1);
    let fonts = given(&[serif, mono]);
    assert!((pitch(&fonts) - 166).abs() <= 1);
    assert!(fonts.usual_subtitle(&spoken("שלום"), Size::FULL_HD) == subtitle("שלום"), "neither has Hebrew");
}

#[test]
fn a_mark_from_a_latin_font_ends_a_hebrew_word_on_its_left() {
    let fonts = given(&[dejavu::serif::regular()]);
    let widths = |text| {
        let blots = InkedPixels::white(&fonts.usual_subtitle(&spoken(text), Size::FULL_HD)).blots();
        blots.iter().map(|blot| blot.len() > 15).collect::<Vec<_>>()
    };
    assert_eq!(widths("שם!"), [false, true, true]);
    // Within a line that runs the other way, only the comma between the words is theirs.
    assert_eq!(widths("O שם, ש"), [true, true, false, true, true]);
}

#[test]
fn a_familys_italic_is_kept_for_narration() {
    let upright = dejavu::serif::regular();
    let italic = dejavu::serif::italic();
    let family = given(&[italic, upright]);
    for (manner, face) in [(Manner::Speech, upright), (Manner::Narration, italic)] {
        let words = Words { manner, ..spoken("a fable") };
        assert!(family.usual_subtitle(&words, SHAPES[0]) == given(&[face]).usual_subtitle(&words, SHAPES[0]));
    }
}

#[test]
fn only_what_no_font_has_is_missing() {
    assert_eq!(FONTS.missing("Où? 猫 🍎\u{fe0f} क्\u{200d}ष\u{3000}\u{ad}\n").len(), 0);
    assert_eq!(FONTS.missing("a\u{10fffd}b\u{378}\u{10fffd}"), ['\u{10fffd}', '\u{378}']);
    assert!(
        !InkedPixels::white(&FONTS.usual_subtitle(&spoken("\u{378}"), Size::FULL_HD)).0.is_empty(),
        "it is drawn as a box"
    );
}

#[test]
fn the_fingerprint_follows_the_contents_and_order_of_fonts_and_not_their_paths() {
    let mono = dejavu::sans_mono::regular();
    let serif = dejavu::serif::regular();
    let print = |files: &[&[u8]]| given(files).fingerprint("Hello");
    assert_eq!(print(&[mono, serif]), print(&[mono, serif]));
    assert_ne!(print(&[mono, serif]), print(&[serif, mono]));
    assert_ne!(print(&[mono]), print(&[&[mono, &[0]].concat()]));
    assert_ne!(print(&[mono]), print(&[]));
    assert_ne!(FONTS.fingerprint("ก"), FONTS.fingerprint("क"));
}

#[test]
fn a_text_looks_the_same_whatever_was_drawn_before_or_beside_it() {
    let texts = ["直接 hello", "直す 🍎", "नमस्ते।", "নমস্কার।"];
    let fresh = Fonts::new(&[]).unwrap();
    let draw = |fonts: &Fonts, text| (fonts.usual_subtitle(&spoken(text), SHAPES[0]), fonts.fingerprint(text));
    std::thread::scope(|scope| {
        let racing: Vec<_> = texts.iter().rev().map(|text| scope.spawn(|| draw(&fresh, text))).collect();
        for (text, raced) in texts.iter().zip(racing.into_iter().rev()) {
            assert!(draw(&FONTS, text) == raced.join().unwrap(), "{text}");
        }
    });
}

#[test]
fn a_file_that_is_no_whole_font_is_named() {
    let font = dejavu::serif::regular();
    let cases: [(&[u8], &str); 6] = [
        (b"", "not a font"),
        (b"<!doctype html>", "not a font"),
        (b"ttcf\0\x01\0\0\xff\xff\xff\xff", "not a font"),
        (b"wOF2\0\x01\0\0", "web font"),
        (&font[..100], "damaged"),
        (&font[..font.len() - 2000], "cut short"),
    ];
    for (data, reason) in cases {
        let message = Fonts::new(&saved(&[font, data]).1).err().unwrap().to_string();
        assert!(message.contains("font1.ttf") && message.contains(reason), "{message}");
    }
    assert!(Fonts::new(&["nowhere.ttf".into()]).err().unwrap().to_string().contains("nowhere.ttf"));
}

#[test]
fn any_text_is_drawn_within_the_frame() {
    let parts = [
        "a", "W ", "\n", "\r", "\t", "\0", "\u{1c}", "\u{85}", "\u{2029}", "\u{202e}", "\u{2067}", "\u{2069}",
        "\u{200d}", "\u{301}", "\u{fe0f}", "\u{a0}", "\u{ad}", "ש", "لا", "٣", "क्", "ि", "เ", "ำ", "漢", "。", "🇯",
        "👩", "(", "->", "\u{378}", "﷽",
    ];
    let mut random = ChaCha8Rng::seed_from_u64(9);
    let mut draw = |count: usize| random.next_u32() as usize % count;
    for round in 0..60 {
        let mut text = || (0..draw(24)).map(|_| parts[draw(parts.len())]).collect::<String>();
        let frame = SHAPES[3 + round % 2];
        let sprites = [
            FONTS.usual_subtitle(&Words { label: Some(text()), manner: Manner::Thought, ..spoken(&text()) }, frame),
            FONTS.caption(&Caption::Card { text: text(), ink: Rgb::WHITE, outlined: true }, frame),
            FONTS.caption(
                &Caption::Menu { prompt: Some(text()), options: vec![text()], chosen: Some(round % 3) },
                frame,
            ),
            FONTS.caption(&Caption::Board { text: text() }, frame),
        ];
        for Sprite { x, y, image } in sprites {
            assert!(x as u32 + image.width() <= frame.width && y as u32 + image.height() <= frame.height);
        }
        assert!(FONTS.label(&text(), 12.0, round as u32, round % 3, Rgb::BLACK).width() <= round as u32);
    }
}
