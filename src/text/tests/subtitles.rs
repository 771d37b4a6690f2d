//! How a subtitle looks, and where it stands.

use super::*;
use crate::base::units::Rgb;
use crate::model::timeline::Manner;

#[test]
fn a_subtitle_is_52_pixels_centred_and_a_tenth_above_the_bottom() {
    // DejaVu's capitals are 0.73 em high.
    assert!((37..=39).contains(&InkedPixels::white(&subtitle("HEH")).down().len()));
    let ink = InkedPixels::white(&subtitle("Happy piggy"));
    assert!((ink.across().start + ink.across().end - 1920).abs() <= 6, "{:?}", ink.across());
    assert!((ink.down().end - 972).abs() <= 2, "{:?}", ink.down());
}

#[test]
fn a_dark_outline_surrounds_every_tail_and_stacked_mark() {
    for text in ["gjpqy ÅÉ", "Ẩn Ỗ ệ", "ปี่ น้ำ ฎู", "Z\u{302}\u{303}\u{304}\u{308}\u{323}\u{324}"]
    {
        let sprite = subtitle(text);
        for (x, y) in InkedPixels::white(&sprite).0 {
            for (right, down) in [(-3, 0), (3, 0), (0, -3), (0, 3), (2, 2), (-2, -2)] {
                let near = sprite.image.get_pixel((x + right - sprite.x) as u32, (y + down - sprite.y) as u32);
                assert!(near[3] > 240, "{text}: {near:?} beside {x}, {y}");
            }
        }
        let rim = InkedPixels::of(&sprite, |pixel| (20..235).contains(&pixel[3]) && pixel[0] > 40);
        assert_eq!(rim.0, [], "{text}: the soft edge is dark");
    }
}

#[test]
fn a_long_subtitle_has_two_even_lines() {
    let ink = InkedPixels::white(&subtitle("NOBODY HERE HAS EVER SEEN SUCH ENORMOUS HATS"));
    let widths: Vec<_> = ink.bands().into_iter().map(|band| ink.within(band).across().len()).collect();
    assert!(widths.len() == 2 && widths[0].abs_diff(widths[1]) < 150, "{widths:?}");
}

#[test]
fn narration_leans_and_a_thought_is_blue_and_bracketed() {
    let drawn = |text, manner| FONTS.usual_subtitle(&Words { manner, ..spoken(text) }, Size::FULL_HD);
    let lean = |text, manner| {
        let ink = InkedPixels::white(&drawn(text, manner));
        let Range { start, end } = ink.down();
        ink.within(start + 4..start + 5).across().start - ink.within(end - 5..end - 4).across().start
    };
    // The second has no italic of its own.
    for stem in ["I", "丨"] {
        assert!(lean(stem, Manner::Speech) == 0 && lean(stem, Manner::Narration) >= 4, "{stem}");
    }
    let thought = drawn("o", Manner::Thought);
    assert_eq!(InkedPixels::coloured(&thought, [255; 3]).0, []);
    assert_eq!(InkedPixels::of(&thought, |[red, _, blue, _]| blue > 240 && red < 200).blots().len(), 3);
}

#[test]
fn a_label_opens_the_line_in_a_legible_colour() {
    let labelled = |text, colour| {
        FONTS.usual_subtitle(&Words { label: Some("Ana".to_owned()), colour, ..spoken(text) }, Size::FULL_HD)
    };
    let sprite = labelled("Hello", Some(Rgb([0, 255, 0])));
    assert!(InkedPixels::coloured(&sprite, [0, 255, 0]).across().end < InkedPixels::white(&sprite).across().start);
    let sprite = labelled("שלום", None);
    assert!(InkedPixels::coloured(&sprite, [255, 214, 102]).across().start > InkedPixels::white(&sprite).across().end);
    let navy = labelled("Hello", Some(Rgb([0, 0, 128])));
    assert!(InkedPixels::of(&navy, |[red, _, blue, _]| red > 130 && blue.saturating_sub(red) > 30).0.len() > 500);
}

#[test]
fn a_subtitle_stays_within_a_frame_of_any_shape() {
    let widest = Words { label: Some("W".repeat(200)), manner: Manner::Thought, ..spoken(&"W".repeat(84)) };
    for frame in SHAPES {
        for words in [&widest, &spoken("Hi"), &spoken(&"漢".repeat(32))] {
            assert_framed(&FONTS.usual_subtitle(words, frame), frame);
        }
        assert_eq!(FONTS.usual_subtitle(&spoken(" \n\u{1c}"), frame), Sprite::default());
    }
}
